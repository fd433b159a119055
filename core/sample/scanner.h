/* A simulated photogrammetry rig. It sees the actor from outside along a sweep of rays, so a scan has its own triangles
 * and UVs, fuses the eyes and teeth to the skin, and webs over what could not be seen. */
#pragma once

#include "core/data/image.h"
#include "core/data/scan.h"

typedef struct {
    const MienMesh *mesh;      /* the actor in an expression, in the sculpt's place */
    const MienImage *diffuse;  /* its skin, in tile 1001 */
    const MienImage *wrinkles; /* from mien_wrinkles_pose() */
    int triangle_count;
    guint32 seed;
} MienSitting;

/* The scan, in the mesh's own coordinates, and its texture, which is as large as the diffuse map. */
MienScan *mien_scanner_scan(const MienSitting *sitting, MienImage **texture);
