#include "core/sample/head/loft.h"

static const struct {
    const char *name;
    MienVec3 colour;
} MATERIALS[MIEN_STUFF_COUNT] = {
    [MIEN_STUFF_SKIN] = {"skin", {0.80f, 0.62f, 0.52f}},
    [MIEN_STUFF_MOUTH] = {"mouth", {0.27f, 0.10f, 0.10f}},
    [MIEN_STUFF_OUTER_SCLERA] = {"sclera_outer", {0.69f, 0.61f, 0.58f}},
    [MIEN_STUFF_SCLERA] = {"sclera", {0.72f, 0.66f, 0.63f}},
    [MIEN_STUFF_LIMBUS] = {"iris_rim", {0.20f, 0.17f, 0.15f}},
    [MIEN_STUFF_OUTER_IRIS] = {"iris_outer", {0.22f, 0.16f, 0.11f}},
    [MIEN_STUFF_IRIS] = {"iris", {0.29f, 0.20f, 0.13f}},
    [MIEN_STUFF_INNER_IRIS] = {"iris_inner", {0.25f, 0.155f, 0.10f}},
    [MIEN_STUFF_PUPIL] = {"pupil", {0.02f, 0.02f, 0.02f}},
    [MIEN_STUFF_TEETH] = {"teeth", {0.96f, 0.89f, 0.82f}},
    [MIEN_STUFF_GUMS] = {"gums", {0.72f, 0.38f, 0.38f}},
    [MIEN_STUFF_TONGUE] = {"tongue", {0.58f, 0.29f, 0.29f}},
};

struct MienLoft {
    GArray *knots;   /* MienKnot */
    GArray *corners; /* int: four knots a quad */
    GArray *stuffs;  /* guint16 */
};

MienLoft *mien_loft_new(void)
{
    MienLoft *loft = g_new(MienLoft, 1);
    loft->knots = g_array_new(FALSE, FALSE, sizeof(MienKnot));
    loft->corners = g_array_new(FALSE, FALSE, sizeof(int));
    loft->stuffs = g_array_new(FALSE, FALSE, sizeof(guint16));
    return loft;
}

void mien_loft_free(MienLoft *loft)
{
    g_array_unref(loft->knots);
    g_array_unref(loft->corners);
    g_array_unref(loft->stuffs);
    g_free(loft);
}

MienKnot *mien_loft_knot(const MienLoft *loft, int knot)
{
    return &g_array_index(loft->knots, MienKnot, knot);
}

int mien_loft_add(MienLoft *loft, MienVec3 point, MienVec2 uv, MienTrait trait)
{
    MienKnot knot = {point, uv, trait, (int)loft->knots->len};
    g_array_append_val(loft->knots, knot);
    return knot.vertex_of;
}

int mien_loft_add_seam(MienLoft *loft, int knot, MienVec2 uv)
{
    MienKnot twin = *mien_loft_knot(loft, knot);
    twin.uv = uv;
    g_array_append_val(loft->knots, twin);
    return (int)loft->knots->len - 1;
}

void mien_loft_quad(MienLoft *loft, const int knots[4], float side, MienStuff stuff)
{
    int reversed[4] = {knots[0], knots[3], knots[2], knots[1]};
    guint16 material = stuff;
    g_array_append_vals(loft->corners, side > 0 ? knots : reversed, 4);
    g_array_append_val(loft->stuffs, material);
}

static MienStuff stuff_of(const MienExtrusion *extrusion, int ring)
{
    return extrusion->stuffs ? extrusion->stuffs[ring] : extrusion->stuff;
}

static MienVec2 on_ellipse(MienVec2 centre, MienVec2 radii, float angle, float side)
{
    return (MienVec2){centre.x + side * radii.x * cosf(angle), centre.y + radii.y * sinf(angle)};
}

/* UVs run straight from the rim to the inner ellipse, spaced as the points are, so they cannot overlap. */
static void add_spoke(MienLoft *loft, const MienRing *ring, int spoke, const MienExtrusion *extrusion)
{
    MienKnot rim = *mien_loft_knot(loft, ring->knots[spoke]);
    MienVec3 points[MIEN_MOST_RINGS + 1] = {mien_on_side(rim.point, ring->side)};
    float angle = ring->angles[spoke], lengths[MIEN_MOST_RINGS + 1] = {0};
    extrusion->spoke(extrusion->data, points[0], angle, points + 1);
    for (int step = 1; step <= extrusion->ring_count; step++)
        lengths[step] = lengths[step - 1] + mien_distance(points[step - 1], points[step]) + 0.02f;

    MienVec2 end = on_ellipse(extrusion->uv_centre, extrusion->uv_radii, angle, ring->side);
    for (int step = 1; step <= extrusion->ring_count; step++) {
        float along = lengths[step] / lengths[extrusion->ring_count];
        MienVec2 uv = {mien_mix(rim.uv.x, end.x, along), mien_mix(rim.uv.y, end.y, along)};
        mien_loft_add(loft, mien_on_side(points[step], ring->side), uv, (MienTrait){extrusion->part, step, angle});
    }
}

static void close_ring(MienLoft *loft, const MienRing *ring, const MienExtrusion *extrusion)
{
    MienVec3 middle = {0};
    for (int spoke = 0; spoke < ring->count; spoke++)
        middle = mien_add_scaled(middle, mien_loft_knot(loft, ring->knots[spoke])->point, 1.0f / ring->count);
    int pole = mien_loft_add(loft, middle, extrusion->uv_centre, (MienTrait){extrusion->part, extrusion->ring_count});
    for (int spoke = 0; spoke < ring->count; spoke += 2)
        mien_loft_quad(
            loft, (int[]){pole, ring->knots[spoke], ring->knots[spoke + 1], ring->knots[(spoke + 2) % ring->count]},
            ring->side, stuff_of(extrusion, extrusion->ring_count));
}

void mien_loft_extrude(MienLoft *loft, MienRing *ring, const MienExtrusion *extrusion)
{
    int first = (int)loft->knots->len;
    for (int spoke = 0; spoke < ring->count; spoke++)
        add_spoke(loft, ring, spoke, extrusion);
    for (int step = 0; step < extrusion->ring_count; step++) {
        MienRing outer = *ring;
        for (int spoke = 0; spoke < ring->count; spoke++)
            ring->knots[spoke] = first + spoke * extrusion->ring_count + step;
        for (int spoke = 0; spoke < ring->count; spoke++) {
            int next = (spoke + 1) % ring->count;
            int quad[5] = {outer.knots[spoke], outer.knots[next], ring->knots[next], ring->knots[spoke], quad[0]};
            /* Each quarter splits its quads along the mirror image of its neighbour's diagonal. */
            gboolean turned = sinf(ring->angles[spoke] + ring->angles[next]) < 0;
            mien_loft_quad(loft, quad + turned, ring->side, stuff_of(extrusion, step));
        }
    }
    if (extrusion->closed)
        close_ring(loft, ring, extrusion);
}

static void spoke_after_edge(gconstpointer data, MienVec3 rim, float angle, MienVec3 *points)
{
    const MienExtrusion *whole = data;
    MienVec3 all[MIEN_MOST_RINGS];
    whole->spoke(whole->data, rim, angle, all);
    memcpy(points, all + 1, (whole->ring_count - 1) * sizeof *points);
}

void mien_loft_shell(MienLoft *loft, int spoke_count, float side, float uv_radius, const MienExtrusion *extrusion)
{
    MienRing ring = {spoke_count, side};
    for (int spoke = 0; spoke < spoke_count; spoke++) {
        float angle = ring.angles[spoke] = MIEN_TURN * spoke / spoke_count;
        MienVec3 points[MIEN_MOST_RINGS];
        extrusion->spoke(extrusion->data, (MienVec3){0}, angle, points);
        MienVec2 uv = on_ellipse(extrusion->uv_centre, (MienVec2){uv_radius, uv_radius}, angle, side);
        ring.knots[spoke] =
            mien_loft_add(loft, mien_on_side(points[0], side), uv, (MienTrait){extrusion->part, 0, angle});
    }
    MienExtrusion rest = *extrusion;
    rest.ring_count--;
    rest.spoke = spoke_after_edge;
    rest.data = extrusion;
    rest.uv_radii = (MienVec2){uv_radius / 8, uv_radius / 8};
    mien_loft_extrude(loft, &ring, &rest);
}

static MienTopology *new_topology(const MienLoft *loft)
{
    MienTopology *topology = mien_value_new(&mien_topology_type);
    topology->face_count = (int)loft->stuffs->len;
    topology->corner_count = (int)loft->corners->len;
    topology->face_starts = g_new(int, topology->face_count + 1);
    for (int face = 0; face <= topology->face_count; face++)
        topology->face_starts[face] = 4 * face;
    topology->corner_vertices = g_new(int, topology->corner_count);
    topology->corner_uvs = g_new(int, topology->corner_count);
    topology->uvs = g_new(MienVec2, loft->knots->len);
    topology->face_materials = g_memdup2(loft->stuffs->data, loft->stuffs->len * sizeof(guint16));
    topology->material_count = MIEN_STUFF_COUNT;
    topology->material_names = g_new0(char *, MIEN_STUFF_COUNT + 1);
    topology->material_colours = g_new(MienVec3, MIEN_STUFF_COUNT);
    for (int stuff = 0; stuff < MIEN_STUFF_COUNT; stuff++) {
        topology->material_names[stuff] = g_strdup(MATERIALS[stuff].name);
        topology->material_colours[stuff] = MATERIALS[stuff].colour;
    }
    return topology;
}

MienMesh *mien_loft_finish(const MienLoft *loft, MienTrait **traits)
{
    g_autoptr(MienTopology) topology = new_topology(loft);
    MienVec3 *points = g_new(MienVec3, loft->knots->len);
    *traits = g_new(MienTrait, loft->knots->len);
    /* Both count from 1, so that 0 stands for a knot not met yet. */
    g_autofree int *vertex_numbers = g_new0(int, loft->knots->len), *uv_numbers = g_new0(int, loft->knots->len);
    for (int corner = 0; corner < topology->corner_count; corner++) {
        int index = g_array_index(loft->corners, int, corner);
        const MienKnot *knot = mien_loft_knot(loft, index);
        if (!vertex_numbers[knot->vertex_of]) {
            points[topology->vertex_count] = mien_loft_knot(loft, knot->vertex_of)->point;
            (*traits)[topology->vertex_count] = knot->trait;
            vertex_numbers[knot->vertex_of] = ++topology->vertex_count;
        }
        if (!uv_numbers[index]) {
            topology->uvs[topology->uv_count] = knot->uv;
            uv_numbers[index] = ++topology->uv_count;
        }
        topology->corner_vertices[corner] = vertex_numbers[knot->vertex_of] - 1;
        topology->corner_uvs[corner] = uv_numbers[index] - 1;
    }
    mien_topology_finish(topology);
    return mien_mesh_new(topology, points);
}
