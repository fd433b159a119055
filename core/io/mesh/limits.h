/* The most that a mesh or rig file may hold. Readers check what a file claims before they make room for it, so that a
 * few damaged bytes cannot ask for all the memory. docs/formats.md states the numbers. */
#pragma once

#include "core/base/error.h"

typedef enum {
    MIEN_LIMIT_VERTICES, /* of a scene, with every instance counted */
    MIEN_LIMIT_CORNERS,
    MIEN_LIMIT_MATERIALS,
    MIEN_LIMIT_SHAPES,
    MIEN_LIMIT_OFFSETS, /* shapes × vertices */
    MIEN_LIMIT_JOINTS,
    MIEN_LIMIT_NODES,
    MIEN_LIMIT_NESTING,
    MIEN_LIMIT_RECORDS, /* of an FBX file */
    MIEN_LIMIT_FRAMES,
    MIEN_LIMIT_SAMPLES, /* frames × (shapes + joints) */
} MienLimit;

/* Fails, naming the file and the limit, if `count` is over it. A double holds any product of counts. */
gboolean mien_limit_check(MienLimit limit, double count, const char *path, GError **error);

/* The same for the shapes of a rig, and for their offsets. */
gboolean mien_limit_check_shapes(double shape_count, double vertex_count, const char *path, GError **error);
