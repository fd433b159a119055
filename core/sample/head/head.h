/* The sculpt: one symmetrical head, which both the template and the actor are variations of. */
#pragma once

#include "core/sample/head/loft.h"

typedef struct MienHead {
    MienMesh *mesh;
    MienTrait *traits; /* one for each vertex */
} MienHead;

void mien_head_init(MienHead *head);
void mien_head_clear(MienHead *head);

/* Whether a vertex is skin that faces the outside. */
gboolean mien_head_is_exposed(const MienHead *head, int vertex);
