/* The parts of a head beside its skin, and how they belong to it. */
#pragma once

#include "core/data/mesh.h"
#include "core/geometry/surface.h"

typedef struct {
    GArray *vertices;         /* of int */
    gboolean grows_from_skin; /* a sheet that bends with the skin, as lashes do; else a body, such as an eyeball */
} MienLoosePart;

/* A MienLoosePart for each. `skin` is the surface of the head's largest part. */
GArray *mien_loose_parts(const MienMesh *head, const MienSurface *skin);
