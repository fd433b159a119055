/* The colours that stand for numbers, the same in the viewer, its legends and reports. All are sRGB, from 0 to 1. */
#pragma once

#include "core/data/map.h"
#include "core/data/mask.h"
#include "core/data/take.h"
#include "core/data/wrap.h"

/* A wrap that strays this far from its scan is poor. */
#define MIEN_HEAT_RANGE_MM 0.5f

/* The backdrop shades from one to the other. */
#define MIEN_BACKDROP_TOP ((MienVec3){0.19f, 0.20f, 0.225f})
#define MIEN_BACKDROP_BOTTOM ((MienVec3){0.09f, 0.095f, 0.11f})

/* Blue at 0, through green and yellow, to red at 1. */
MienVec3 mien_heat_colour(float heat);

/* A distinct colour for each layer of a mask, curve of a take, and so on. */
MienVec3 mien_series_colour(int index);

/* All of a take's channels, those that move most first: the order in which its curves are chosen and coloured. */
int *mien_busiest_channels(const MienTake *take);

/* A tint covers a mesh's own colour: four bytes for each vertex, a colour and its opacity. */
GBytes *mien_heat_tint(const MienWrap *wrap, float range_mm);
GBytes *mien_mask_tint(const MienMask *mask);

/* The magnitude that a signed or flow map shows at full strength: nearly its largest. 1 for other maps. */
float mien_map_range(const MienMap *map);

/* How a pixel's `channels` look. Signed values are offsets from grey; flow has its direction as hue, and is black where
 * it is unknown. */
MienVec3 mien_pixel_colour(const MienImage *image, const float *channels, float range);

/* An image as it looks, in 8 bits, shrunk by a whole factor until neither side passes `most_size`. */
MienImage *mien_image_for_display(const MienImage *image, float range, int most_size);
MienMap *mien_map_for_display(const MienMap *map, int most_size);

/* One UV tile of squares whose hue tells where in the tile they are. It lasts as long as the program. */
const MienImage *mien_checker_image(void);
