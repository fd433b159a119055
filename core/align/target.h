/* A scan as something to fit to: a smooth surface, placed in the wrap's frame, in millimetres. */
#pragma once

#include "core/base/transform.h"
#include "core/data/mesh.h"
#include "core/geometry/surface.h"

typedef struct {
    const MienMesh *scan; /* borrowed */
    MienSurface *surface;
    MienVec3 *normals; /* by the scan's winding */
    guint8 *border;
    float outward; /* −1 for a scan that is wound inside out, else 1 */
    MienTransform from_scan, to_scan;
} MienTarget;

MienTarget *mien_target_new(const MienMesh *scan);
void mien_target_free(MienTarget *target);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienTarget, mien_target_free)

void mien_target_place(MienTarget *target, const MienTransform *from_scan);

/* Sets `outward` by a vote of `count` points with outward `normals` that lie roughly on the scan. */
void mien_target_orient(MienTarget *target, const MienVec3 *points, const MienVec3 *normals, int count);

/* The nearest point within `reach` where the scan faces about the way of `normal`. FALSE if there is none, or if it is
 * on the scan's border, which is nearest to everything that the scan lacks. */
gboolean mien_target_match(const MienTarget *target, MienVec3 point, MienVec3 normal, float reach, MienHit *hit);

/* The scan's point under or over `point`, along `normal`, within `reach`. Only `at` and `distance` are set. */
gboolean mien_target_project(const MienTarget *target, MienVec3 point, MienVec3 normal, float reach, MienHit *hit);
