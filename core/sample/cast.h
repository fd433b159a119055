/* The two faces made from the sculpt, and the named points on them. */
#pragma once

#include "core/data/rig.h"
#include "core/sample/head/head.h"

MienRig *mien_cast_template(const MienHead *head, const GArray *marks);
MienRig *mien_cast_actor(const MienHead *head, const GArray *marks);

typedef struct {
    char name[32];
    int vertex;
    gboolean painted; /* a dot on the actor's skin, which the template lacks */
} MienMark;

/* An array of MienMark. */
GArray *mien_cast_marks(const MienHead *head);

/* The same for the 71 markers that the actor wears when filmed. */
GArray *mien_cast_markers(const MienHead *head);

/* The actor's neutral with a smaller nose. */
MienMesh *mien_cast_sculpt(const MienMesh *neutral);

/* Where the marks lie among `points`. */
MienLocators *mien_marks_locate(const GArray *marks, const MienVec3 *points, gboolean with_dots);
