/* OBJ has no end mark, so a file that was cut off among its faces shows only in what it leaves. */
#pragma once

#include "core/base/progress.h"
#include "core/data/mesh.h"

typedef enum {
    MIEN_OBJ_ENDS_MID_LINE,
    MIEN_OBJ_ENDS_AFTER_FACE,
    MIEN_OBJ_ENDS_OTHERWISE, /* such as with a remark, which a cut among faces cannot leave */
} MienObjEnding;

/* `text` is the file's last lines, and is not empty. */
MienObjEnding mien_obj_ending(const GString *text);

/* Fails for a mesh that seems cut off, and warns of one that only has stray vertices. `line` is the file's last. */
gboolean mien_obj_check_ending(const MienMesh *mesh, MienObjEnding ending, const char *path, gint64 line,
                               MienProgress *progress, GError **error);

/* Whether the mesh could be taken for a cut one, unless its file ends with a remark. */
gboolean mien_obj_needs_end_mark(const MienMesh *mesh);
