#include "core/physical/skin/crossings.h"

#include "core/geometry/adjacency.h"
#include "core/look/stage.h"

typedef struct {
    MienBounds bounds;
    int triangle;
} Box;

static int compare_boxes(const void *a, const void *b)
{
    float first = ((const Box *)a)->bounds.low.y, second = ((const Box *)b)->bounds.low.y;
    return (first > second) - (first < second);
}

/* Whether an edge of `edges` goes through the inside of `face`. */
static gboolean pierces(const MienVec3 *points, const int *edges, const int *face)
{
    /* In millimetres: triangles in one plane only seem to cross, by rounding. */
    const float clearance = 1e-3f;
    MienVec3 normal = mien_normalise(mien_triangle_cross(points, face));
    for (int edge = 0; edge < 3; edge++) {
        MienVec3 from = points[edges[edge]], to = points[edges[(edge + 1) % 3]];
        float above = mien_dot(mien_subtract(from, points[face[0]]), normal);
        float below = -mien_dot(mien_subtract(to, points[face[0]]), normal);
        if (above * below <= 0 || MIN(fabsf(above), fabsf(below)) < clearance)
            continue;
        MienVec3 hit = mien_lerp(from, to, above / (above + below));
        int inside = 0;
        for (int side = 0; side < 3; side++)
            inside += mien_dot(normal, mien_cross(mien_subtract(points[face[side]], hit),
                                                  mien_subtract(points[face[(side + 1) % 3]], hit))) > 0;
        if (inside == 3)
            return TRUE;
    }
    return FALSE;
}

static gboolean cross(const MienVec3 *points, const int *a, const int *b)
{
    for (int corner = 0; corner < 3; corner++)
        if (a[corner] == b[0] || a[corner] == b[1] || a[corner] == b[2])
            return FALSE;
    return pierces(points, a, b) || pierces(points, b, a);
}

/* Sweeps the triangles' boxes along y. */
guint8 *mien_find_crossings(const MienTopology *topology, const MienVec3 *points)
{
    int count = topology->triangle_count;
    g_autofree Box *boxes = g_new(Box, count);
    for (int triangle = 0; triangle < count; triangle++) {
        boxes[triangle] = (Box){MIEN_BOUNDS_EMPTY, triangle};
        for (int corner = 0; corner < 3; corner++)
            mien_bounds_add(&boxes[triangle].bounds, points[topology->triangles[triangle][corner]]);
    }
    qsort(boxes, count, sizeof *boxes, compare_boxes);
    guint8 *crosses = g_new0(guint8, count);
    for (const Box *a = boxes; a < boxes + count; a++)
        for (const Box *b = a + 1; b < boxes + count && b->bounds.low.y <= a->bounds.high.y; b++) {
            gboolean overlap = (b->bounds.low.x <= a->bounds.high.x) & (a->bounds.low.x <= b->bounds.high.x) &
                               (b->bounds.low.z <= a->bounds.high.z) & (a->bounds.low.z <= b->bounds.high.z);
            if (overlap && cross(points, topology->triangles[a->triangle], topology->triangles[b->triangle]))
                crosses[a->triangle] = crosses[b->triangle] = TRUE;
        }
    return crosses;
}
