/* Draws shots without OpenGL, for thumbnails, reports and machines that have none. The look is the same, but for
 * lashes, clear parts and the changes that a basis makes. */
#pragma once

#include "core/render/shot.h"

MienImage *mien_raster_draw(const MienShot *shot);

/* Mixes `colour` (sRGB) by `opacity` into a premultiplied picture, along a line. */
void mien_raster_line(MienImage *picture, MienVec2 from, MienVec2 to, MienVec3 colour, float opacity);

/* Adds the shot's markers to its picture. */
void mien_raster_markers(MienImage *picture, const MienShot *shot);
