/* The solids of a mould, in the face's own axes: x to its left, y up and z forward. */
#pragma once

#include "core/base/progress.h"
#include "core/data/mesh.h"

typedef struct {
    int outer_count;
    float cell_mm; /* of the grid that the solids are carved on */
    float wall_mm;
    float inlet_mm, vent_mm; /* diameters */
} MienMouldOptions;

/* The outer parts are equal wedges round an axis along z, counter-clockwise from the top. */
typedef struct {
    MienVec2 axis;
    int count;
} MienWedges;

MienWedges mien_wedges_of(const MienMesh *hull, int count);

/* The unit vector from the axis, at `turn` wedges from the top. */
MienVec3 mien_wedges_direction(const MienWedges *wedges, float turn);

int mien_wedges_find(const MienWedges *wedges, MienVec3 point);

/* The core and then each outer part, as closed meshes. The core has the keys, and a bore from its back to each of
 * `gates`: the inlet, and then the vents. */
GPtrArray *mien_mould_carve(const MienMesh *hull, const MienMouldOptions *options, const GArray *gates,
                            MienProgress *progress, GError **error);
