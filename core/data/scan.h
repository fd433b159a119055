/* A mesh as it came from the scanner, in its own unit and place, with its colour. */
#pragma once

#include "core/data/mesh.h"

typedef struct {
    MienMesh mesh;
    guint8 (*vertex_colours)[3]; /* sRGB; may be NULL */
    /* Texture i belongs to material i; a mesh without materials has at most one. Each is the bytes of its image file,
     * a tenth the size of its pixels, or NULL for an untextured material. */
    int texture_count;
    GBytes **textures;
} MienScan;

MIEN_DECLARE_VALUE(MienScan, scan)

/* Refs `topology` and takes `points`. */
MienScan *mien_scan_new(const MienTopology *topology, MienVec3 *points);

/* Refs `image_file`. */
void mien_scan_set_texture(MienScan *scan, int material, GBytes *image_file);
