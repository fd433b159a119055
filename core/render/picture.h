/* Small pictures of any value, for thumbnails and reports. They need no OpenGL, and any thread may make them. */
#pragma once

#include "core/data/map.h"

typedef struct {
    int width, height;
    gboolean heat_map;     /* colours a wrap by its distance from the scan */
    float heat_range_mm;   /* the distance that gets the hottest colour; 0 for MIEN_HEAT_RANGE_MM */
    const MienMap *colour; /* a texture for a mesh's skin, or NULL */
    float yaw;             /* degrees that the eye goes round a mesh, to the viewer's right */
} MienPictureOptions;

/* 8-bit sRGB with straight alpha (4 channels), of exactly the size asked for; clear where there is nothing. */
MienImage *mien_picture_of(gconstpointer value, const MienPictureOptions *options, GError **error);

/* Turns the premultiplied alpha of a newly drawn shot or map into straight alpha, as image files have it. */
void mien_picture_straighten(MienImage *picture);
