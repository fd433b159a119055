/* Points and rectangles on the canvas, in its own units: pixels at a zoom of 1, with y downwards. */
#pragma once

#include <glib.h>

typedef struct {
    double x, y;
} MienPoint;

typedef struct {
    double x, y, width, height;
} MienRectangle;

static inline MienRectangle mien_rectangle_between(MienPoint a, MienPoint b)
{
    return (MienRectangle){MIN(a.x, b.x), MIN(a.y, b.y), ABS(a.x - b.x), ABS(a.y - b.y)};
}

static inline MienPoint mien_rectangle_centre(MienRectangle r)
{
    return (MienPoint){r.x + r.width / 2, r.y + r.height / 2};
}

static inline MienRectangle mien_rectangle_grow(MienRectangle r, double margin)
{
    return (MienRectangle){r.x - margin, r.y - margin, r.width + 2 * margin, r.height + 2 * margin};
}

/* A rectangle of no width counts as nothing. */
static inline MienRectangle mien_rectangle_union(MienRectangle a, MienRectangle b)
{
    if (a.width <= 0)
        return b;
    return mien_rectangle_between((MienPoint){MIN(a.x, b.x), MIN(a.y, b.y)},
                                  (MienPoint){MAX(a.x + a.width, b.x + b.width), MAX(a.y + a.height, b.y + b.height)});
}

static inline gboolean mien_rectangle_holds(MienRectangle r, MienPoint p)
{
    return p.x >= r.x && p.x <= r.x + r.width && p.y >= r.y && p.y <= r.y + r.height;
}

static inline gboolean mien_rectangle_encloses(MienRectangle outer, MienRectangle inner)
{
    return mien_rectangle_holds(outer, (MienPoint){inner.x, inner.y}) &&
           mien_rectangle_holds(outer, (MienPoint){inner.x + inner.width, inner.y + inner.height});
}

static inline gboolean mien_rectangle_overlaps(MienRectangle a, MienRectangle b)
{
    return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}
