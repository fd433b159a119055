/* A finished picture of a subject, as the viewer would show it, for writing to a file. */
#pragma once

#include "core/render/renderer.h"
#include "core/view/look.h"

typedef struct {
    MienLook look;
    MienSize size;
    float yaw, pitch, zoom; /* a zoom of 1 shows the whole head or map */
    gboolean transparent;   /* or else it stands before the viewer's backdrop */
} MienStill;

/* 8-bit sRGB with straight alpha. With a NULL `renderer`, mien_raster_draw() stands in. */
MienImage *mien_still_draw(const MienStill *still, const MienSubject *subject, MienRenderer *renderer, GError **error);
