#include "core/physical/solid/body.h"

#include <math.h>

/* Numbers the edges through a chain, for each corner, of the edges that it is the lower end of. */
static void add_edge_nodes(MienBody *body)
{
    int most = body->corner_count + 6 * body->element_count;
    g_autofree int *next = g_new0(int, most);
    body->ends = g_malloc_n(most, sizeof *body->ends);
    for (int corner = 0; corner < body->corner_count; corner++)
        body->ends[corner][0] = body->ends[corner][1] = corner;
    body->node_count = body->corner_count;
    for (int e = 0; e < body->element_count; e++)
        for (int edge = 0; edge < 6; edge++) {
            int a = body->elements[e][mien_element_edges[edge][0]], b = body->elements[e][mien_element_edges[edge][1]];
            int node = MIN(a, b);
            while (next[node] && body->ends[node][1] != MAX(a, b))
                node = next[node];
            if (body->ends[node][1] != MAX(a, b)) {
                node = next[node] = body->node_count++;
                body->ends[node][0] = MIN(a, b);
                body->ends[node][1] = MAX(a, b);
            }
            body->elements[e][4 + edge] = node;
        }
}

MienBody *mien_body_new(int corner_count, const double *corners, int element_count, const int *tetrahedra)
{
    MienBody *body = g_new0(MienBody, 1);
    body->corner_count = corner_count;
    body->element_count = element_count;
    body->elements = g_malloc_n(element_count, sizeof *body->elements);
    for (int e = 0; e < element_count; e++)
        memcpy(body->elements[e], tetrahedra + 4 * e, 4 * sizeof(int));
    add_edge_nodes(body);
    body->rest = g_malloc_n(body->node_count, sizeof *body->rest);
    mien_body_reshape(body, corners);
    return body;
}

void mien_body_free(MienBody *body)
{
    if (!body)
        return;
    g_free(body->elements);
    g_free(body->ends);
    g_free(body->rest);
    g_free(body);
}

void mien_body_reshape(MienBody *body, const double *corners)
{
    for (int node = 0; node < body->node_count; node++)
        for (int i = 0; i < 3; i++)
            body->rest[node][i] = (corners[3 * body->ends[node][0] + i] + corners[3 * body->ends[node][1] + i]) / 2;
}

double *mien_body_field(const MienBody *body)
{
    return g_new0(double, (3 * body->node_count));
}

void mien_body_measure(const MienBody *body, const MienSolid *solid, const double *displacements, int index,
                       MienElement *element)
{
    double corners[4][3], moved[MIEN_ELEMENT_NODES][3];
    mien_body_gather(body, index, (const double *)body->rest, 4, corners);
    mien_body_gather(body, index, displacements, MIEN_ELEMENT_NODES, moved);
    mien_element_measure(element, solid, corners, moved);
}

static void scatter(const MienBody *body, int element, const double values[MIEN_ELEMENT_NODES][3], double *field)
{
    for (int a = 0; a < MIEN_ELEMENT_NODES; a++)
        for (int i = 0; i < 3; i++)
            field[3 * body->elements[element][a] + i] += values[a][i];
}

double mien_body_energy(const MienBody *body, const MienSolid *solid, const double *displacements, double *gradient,
                        double *least_ratio)
{
    double energy = 0, least = INFINITY;
    if (gradient)
        memset(gradient, 0, body->node_count * sizeof *body->rest);
    for (int e = 0; e < body->element_count; e++) {
        MienElement element;
        double forces[MIEN_ELEMENT_NODES][3];
        mien_body_measure(body, solid, displacements, e, &element);
        energy += element.energy;
        for (int q = 0; q < 4; q++)
            least = MIN(least, element.volume_ratio[q]);
        if (!gradient)
            continue;
        mien_element_gradient(&element, forces);
        scatter(body, e, forces, gradient);
    }
    if (least_ratio)
        *least_ratio = least;
    return energy;
}

static gboolean touches(const MienBody *body, int element, const double *field, int count)
{
    for (int a = 0; field && a < count; a++) {
        const double *value = field + 3 * body->elements[element][a];
        if (value[0] != 0 || value[1] != 0 || value[2] != 0)
            return TRUE;
    }
    return FALSE;
}

void mien_body_gradient_change(const MienBody *body, const MienSolid *solid, const double *displacements,
                               const double *moved, const double *reshaped, double *change)
{
    double nodes[MIEN_ELEMENT_NODES][3] = {0}, corners[4][3] = {0}, forces[MIEN_ELEMENT_NODES][3];
    for (int e = 0; e < body->element_count; e++) {
        if (!touches(body, e, moved, MIEN_ELEMENT_NODES) && !touches(body, e, reshaped, 4))
            continue;
        MienElement element;
        mien_body_measure(body, solid, displacements, e, &element);
        if (moved)
            mien_body_gather(body, e, moved, MIEN_ELEMENT_NODES, nodes);
        if (reshaped)
            mien_body_gather(body, e, reshaped, 4, corners);
        mien_element_gradient_change(&element, nodes, corners, forces);
        scatter(body, e, forces, change);
    }
}

double mien_body_tie(const MienBody *body, int element, const double point[3], MienBodyPoint *tied)
{
    double corners[4][3], slopes[4][3], barycentric[4] = {1}, sum = 0, away[3] = {point[0], point[1], point[2]};
    mien_body_gather(body, element, (const double *)body->rest, 4, corners);
    mien_element_corner_slopes(corners, slopes);
    for (int corner = 0; corner < 4; corner++) {
        for (int i = 0; i < 3; i++)
            barycentric[corner] += slopes[corner][i] * (point[i] - corners[0][i]);
        sum += barycentric[corner] = MAX(barycentric[corner], 0);
    }
    for (int corner = 0; corner < 4; corner++) {
        barycentric[corner] /= sum;
        for (int i = 0; i < 3; i++)
            away[i] -= barycentric[corner] * corners[corner][i];
    }
    tied->element = element;
    mien_element_shares(barycentric, tied->shares);
    return sqrt(away[0] * away[0] + away[1] * away[1] + away[2] * away[2]);
}

void mien_body_sample(const MienBody *body, const MienBodyPoint *point, const double *field, double value[3])
{
    value[0] = value[1] = value[2] = 0;
    for (int a = 0; a < MIEN_ELEMENT_NODES; a++)
        for (int i = 0; i < 3; i++)
            value[i] += point->shares[a] * field[3 * body->elements[point->element][a] + i];
}
