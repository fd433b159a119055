/* Images as they flow on wires: one plain picture, or a texture in UDIM tiles. */
#pragma once

#include "core/base/vector.h"
#include "core/data/image.h"

typedef struct {
    int udim; /* 1001 + column + 10 · row; 0 for a plain picture */
    MienImage *image;
} MienTile;

typedef struct {
    MienValue value;
    int tile_count; /* at least 1 */
    MienTile *tiles;
} MienMap;

MIEN_DECLARE_VALUE(MienMap, map)

/* Both ref `image`. Add tiles in rising order. */
MienMap *mien_map_new(int udim, const MienImage *image);
void mien_map_add_tile(MienMap *map, int udim, const MienImage *image);

/* The image of that tile, or NULL. A plain picture stands for tile 1001. */
const MienImage *mien_map_tile(const MienMap *map, int udim);

/* The tile that holds `uv`. */
int mien_udim_of(MienVec2 uv);

/* The UV of a tile's lower left corner. */
MienVec2 mien_udim_origin(int udim);
