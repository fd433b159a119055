/* The 2D view of a map. Its tiles lie side by side on a sheet, as UDIMs do: a tile is one unit wide, and y points up.
 * Only the pixels in view are read, so a picture of an 8K map costs no more than one of a small map. */
#pragma once

#include "core/data/map.h"
#include "core/render/camera.h"
#include "core/render/model.h"

typedef struct {
    MienMap *map;
    float range;        /* see mien_map_range() */
    MienModel *overlay; /* whose skin's UVs are drawn over it; may be NULL */
    MienSize size;
    MienVec2 centre; /* the place on the sheet that is in the middle of the picture */
    float zoom;      /* pixels of the picture in one unit of the sheet */
} MienFlatView;

/* Sets the centre and the zoom to show every tile, or only the first, which is where a face usually is. */
void mien_flat_fit(MienFlatView *view, gboolean every_tile);

/* From a place in the picture to the sheet. */
MienVec2 mien_flat_unproject(const MienFlatView *view, MienVec2 place);

/* The tile and its pixel at a place in the picture, or NULL. */
const MienTile *mien_flat_pick(const MienFlatView *view, MienVec2 place, int *x, int *y);

/* 8-bit sRGB with premultiplied alpha. */
MienImage *mien_flat_draw(const MienFlatView *view);
