/* The template fitted to a scan: the template's topology, unit and axes, with head motion removed. Its locators are
 * the scan's own, and the rest of the template's and the neutral's, where they lie on this mesh. */
#pragma once

#include "core/base/transform.h"
#include "core/data/mesh.h"

typedef struct {
    MienMesh mesh;
    MienTransform from_scan; /* carries the scan onto this mesh */
    float *seen;             /* for each vertex: 1 where it lies on the scan, 0 where it is only carried along */
    float *distances;        /* for each vertex: millimetres to the scan; 0 where it is not seen */
} MienWrap;

MIEN_DECLARE_VALUE(MienWrap, wrap)

/* Refs `topology` and takes `points`. `seen` and `distances` start as zeros. */
MienWrap *mien_wrap_new(const MienTopology *topology, MienVec3 *points, const MienTransform *from_scan);
