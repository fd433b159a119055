#include "core/physical/material/specimen.h"

#include "core/physical/solid/statics.h"

#include <math.h>

/* The pulls that are simulated, evenly spaced. With rest, they fix a polynomial of this degree. */
#define PULLS 5

/* Along the half of the specimen that is simulated, and across it. */
#define CELLS_ALONG 7
#define CELLS_ACROSS 4

struct MienPulling {
    double travel_mm;
    double forces[PULLS + 1];
    double (*motions)[2][PULLS + 1];
};

/* Kuhn's six tetrahedra: one for each order in which to walk the box's three directions. */
static void split_box(int first, const int strides[3], int *tetrahedra)
{
    for (int walk = 0; walk < 6; walk++) {
        int axis = walk / 2, next = (axis + 1 + walk % 2) % 3, *corners = tetrahedra + 4 * walk;
        corners[0] = first;
        corners[1 + walk % 2] = first + strides[axis];
        corners[2 - walk % 2] = first + strides[axis] + strides[next];
        corners[3] = first + strides[0] + strides[1] + strides[2];
    }
}

MienBody *mien_block_new(const double size[3], const int cells[3], double bias)
{
    const int strides[3] = {1, cells[0] + 1, (cells[0] + 1) * (cells[1] + 1)};
    int corner_count = strides[2] * (cells[2] + 1), box_count = 0;
    g_autofree double *corners = g_new(double, (3 * corner_count));
    g_autofree int *tetrahedra = g_new(int, (24 * corner_count));
    for (int corner = 0; corner < corner_count; corner++) {
        gboolean starts_box = TRUE;
        for (int i = 0; i < 3; i++) {
            int step = corner / strides[i] % (cells[i] + 1);
            corners[3 * corner + i] = size[i] * pow((double)step / cells[i], i == 0 ? bias : 1);
            starts_box &= step < cells[i];
        }
        if (starts_box)
            split_box(corner, strides, tetrahedra + 24 * box_count++);
    }
    return mien_body_new(corner_count, corners, 6 * box_count, tetrahedra);
}

static MienBodyPoint tie(const MienBody *body, const double point[3])
{
    MienBodyPoint best = {0}, tied;
    double least = INFINITY;
    for (int element = 0; element < body->element_count; element++) {
        double distance = mien_body_tie(body, element, point, &tied);
        best = distance < least ? tied : best;
        least = MIN(least, distance);
    }
    return best;
}

static void record(MienPulling *pulling, int pull, const MienStatics *statics, const MienSpecimen *specimen,
                   const double *places, const MienBodyPoint *points, int count)
{
    const MienBody *body = statics->body;
    g_autofree double *reactions = mien_statics_reactions(statics);
    for (int node = 0; node < body->node_count; node++)
        pulling->forces[pull] -= body->rest[node][0] == 0 ? 4 * reactions[3 * node] : 0;
    for (int i = 0; i < count; i++) {
        double moved[3], travel = pulling->travel_mm * pull / PULLS;
        mien_body_sample(body, &points[i], statics->displacements, moved);
        pulling->motions[i][0][pull] = places[2 * i] > specimen->length / 2 ? travel - moved[0] : moved[0];
        pulling->motions[i][1][pull] = places[2 * i + 1] < 0 ? -moved[1] : moved[1];
    }
}

/* An eighth of the specimen is simulated, since the rest mirrors it. */
MienPulling *mien_pulling_new(const MienSpecimen *specimen, double poisson, double travel_mm, const double *places,
                              int count, MienProgress *progress, GError **error)
{
    const double size[3] = {specimen->length / 2, specimen->width / 2, specimen->thickness / 2};
    g_autoptr(MienBody) body = mien_block_new(size, (int[]){CELLS_ALONG, CELLS_ACROSS, 1}, 2);
    g_autofree guint8 *held = g_new(guint8, (3 * body->node_count));
    for (int at = 0; at < 3 * body->node_count; at++) {
        const double *rest = body->rest[at / 3];
        held[at] = rest[0] == 0 || (at % 3 == 0 ? rest[0] == size[0] : rest[at % 3] == 0);
    }
    MienSolid solid = mien_solid_of(1, poisson);
    g_autoptr(MienStatics) statics = mien_statics_new(body, &solid, held, error);
    if (!statics)
        return NULL;
    statics->tolerance_mm = 1e-5 * specimen->length;
    g_autofree MienBodyPoint *points = g_new(MienBodyPoint, count);
    for (int i = 0; i < count; i++)
        points[i] = tie(body, (double[]){size[0] - fabs(places[2 * i] - size[0]), fabs(places[2 * i + 1]), size[2]});

    g_autoptr(MienPulling) pulling = g_new0(MienPulling, 1);
    pulling->travel_mm = travel_mm;
    pulling->motions = g_malloc0_n(count, sizeof *pulling->motions);
    g_autofree double *wanted = mien_body_field(body);
    for (int pull = 1; pull <= PULLS; pull++) {
        for (int node = 0; node < body->node_count; node++)
            wanted[3 * node] = body->rest[node][0] == 0 ? 0 : travel_mm / 2 * pull / PULLS;
        if (!mien_statics_move(statics, wanted, progress, error))
            return NULL;
        record(pulling, pull, statics, specimen, places, points, count);
    }
    return g_steal_pointer(&pulling);
}

void mien_pulling_free(MienPulling *pulling)
{
    if (pulling)
        g_free(pulling->motions);
    g_free(pulling);
}

/* Lagrange's polynomial through the pulls, going on straight beyond them. */
static double interpolate(const MienPulling *pulling, const double values[PULLS + 1], double travel_mm)
{
    double at = PULLS * travel_mm / pulling->travel_mm, sum = 0;
    if (at > PULLS)
        return values[PULLS] + (at - PULLS) * (values[PULLS] - values[PULLS - 1]);
    if (at < 0)
        return at * values[1];
    for (int pull = 1; pull <= PULLS; pull++) {
        double term = values[pull];
        for (int other = 0; other <= PULLS; other++)
            term *= other == pull ? 1 : (at - other) / (pull - other);
        sum += term;
    }
    return sum;
}

double mien_pulling_force(const MienPulling *pulling, double travel_mm)
{
    return interpolate(pulling, pulling->forces, travel_mm);
}

double mien_pulling_travel(const MienPulling *pulling, double force)
{
    double low = -pulling->travel_mm, high = 4 * pulling->travel_mm;
    for (int halving = 0; halving < 45; halving++) {
        double middle = (low + high) / 2;
        *(mien_pulling_force(pulling, middle) > force ? &high : &low) = middle;
    }
    return (low + high) / 2;
}

void mien_pulling_motion(const MienPulling *pulling, double travel_mm, int index, double motion[2])
{
    for (int i = 0; i < 2; i++)
        motion[i] = interpolate(pulling, pulling->motions[index][i], travel_mm);
}
