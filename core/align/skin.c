#include "core/align/skin.h"

#include "core/base/parallel.h"
#include "core/geometry/surface.h"

#include <cblas.h>

/* Fewer vertices than this cannot take the shape of a face. */
#define LEAST_VERTICES 50
/* Resistance to bending, against stretching: it keeps a pull on one point from raising a spike. */
#define BENDING 10.0f
/* Slivers would otherwise be stiff without bound, or fall apart. */
#define WEAKEST_EDGE 0.02f
#define STRONGEST_EDGE 10.0f

/* A part is rigid if no shape changes a distance within it by more than this. */
#define RIGID_TOLERANCE_MM 0.3f
/* How far along the skin an expression can turn it outwards. */
#define OUTER_DEPTH_MM 9.0f
/* Plain skin curves with a larger radius than this. */

#define PLAIN_RADIUS_MM 12.0f
#define RAY_LIFT_MM 0.05f

static MienTopology *extract_topology(MienSkin *skin)
{
    const MienTopology *whole = skin->rig->neutral.topology;
    MienTopology *topology = mien_value_new(&mien_topology_type);
    topology->vertex_count = skin->count;
    topology->face_starts = g_new0(int, whole->triangle_count + 1);
    topology->corner_vertices = g_new(int, 3 * whole->triangle_count);
    topology->corner_uvs = whole->triangle_uvs ? g_new(int, 3 * whole->triangle_count) : NULL;
    topology->uv_count = whole->uv_count;
    topology->uvs = g_memdup2(whole->uvs, whole->uv_count * sizeof *whole->uvs);
    for (int t = 0; t < whole->triangle_count; t++) {
        if (!skin->parts->skin_triangles[t])
            continue;
        for (int k = 0; k < 3; k++, topology->corner_count++) {
            topology->corner_vertices[topology->corner_count] = skin->of_vertex[whole->triangles[t][k]];
            if (topology->corner_uvs)
                topology->corner_uvs[topology->corner_count] = whole->triangle_uvs[t][k];
        }
        topology->face_starts[++topology->face_count] = topology->corner_count;
    }
    mien_topology_finish(topology);
    return topology;
}

static void number_vertices(MienSkin *skin)
{
    int count = skin->rig->neutral.topology->vertex_count;
    g_autofree int *welded = mien_weld_seams(skin->rig->neutral.topology, skin->rig->neutral.points);
    skin->vertices = g_new(int, count);
    skin->of_vertex = g_new(int, count);
    for (int v = 0; v < count; v++) {
        /* Lips or lids that only touch part in some shape; the two sides of a seam never do. */
        gboolean twin = welded[v] != v;
        for (int s = 0; twin && s < skin->rig->shape_count; s++) {
            const MienVec3 *shape = mien_rig_shape(skin->rig, s);
            twin = mien_distance(shape[v], shape[welded[v]]) * skin->millimetres < RIGID_TOLERANCE_MM;
        }
        if (skin->parts->of_vertex[v] != skin->parts->skin) {
            skin->of_vertex[v] = -1;
        } else if (twin) {
            skin->of_vertex[v] = skin->of_vertex[welded[v]];
        } else {
            skin->vertices[skin->count] = v;
            skin->of_vertex[v] = skin->count++;
        }
    }
}

/* An edge weighs the area beside it over its squared length: the cotangent weight of a regular mesh, but never
 * negative, and stiff where vertices are close and could most easily cross. */
static void build_elastic(MienSkin *skin)
{
    const MienAdjacency *adjacency = skin->adjacency;
    g_autofree float *weights = g_new0(float, adjacency->starts[skin->count]);
    skin->areas = g_new0(float, skin->count);
    for (int t = 0; t < skin->topology->triangle_count; t++) {
        const int *corners = skin->topology->triangles[t];
        float area = mien_length(mien_triangle_cross(skin->points, corners)) / 2;
        for (int k = 0; k < 3; k++) {
            int v = corners[k];
            skin->areas[v] += area / 3;
            for (int e = adjacency->starts[v]; e < adjacency->starts[v + 1]; e++) {
                int other = adjacency->neighbours[e];
                if (other != corners[(k + 1) % 3] && other != corners[(k + 2) % 3])
                    continue;
                float length = mien_distance(skin->points[v], skin->points[other]);
                weights[e] += mien_clamp(area / (1.5f * length * length), WEAKEST_EDGE, STRONGEST_EDGE);
            }
        }
    }
    skin->elastic = mien_elastic_new(skin->count, adjacency->starts, adjacency->neighbours, weights, BENDING);
}

static void measure_tension(int begin, int end, gpointer data)
{
    MienSkin *skin = data;
    int shape_count = skin->rig->shape_count, length = 3 * skin->count;
    g_autofree MienVec3 *tensions = g_new(MienVec3, (gsize)(end - begin) * skin->count);
    for (int s = begin; s < end; s++)
        mien_elastic_tension(skin->elastic, skin->shapes + (gsize)s * skin->count,
                             tensions + (gsize)(s - begin) * skin->count);
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, end - begin, shape_count, length, 1, &tensions->x, length,
                &skin->shapes->x, length, 0, skin->shape_tension + (gsize)begin * shape_count, shape_count);
}

static void gather_shapes(MienSkin *skin)
{
    int shape_count = skin->rig->shape_count;
    skin->shapes = g_new(MienVec3, (gsize)shape_count * skin->count);
    skin->mobility = g_new0(float, skin->count);
    for (int s = 0; s < shape_count; s++) {
        for (int v = 0; v < skin->count; v++) {
            MienVec3 offset = mien_scale(mien_rig_shape(skin->rig, s)[skin->vertices[v]], skin->millimetres);
            skin->shapes[(gsize)s * skin->count + v] = offset;
            skin->mobility[v] = MAX(skin->mobility[v], mien_length(offset));
        }
    }
    skin->shape_tension = g_new(float, ((gsize)shape_count * shape_count));
    mien_parallel_for(shape_count, 16, measure_tension, skin);
}

/* Each vertex is measured against the first of its part and the one before it. */
static void find_rigid_parts(MienSkin *skin)
{
    const MienRig *rig = skin->rig;
    const MienVec3 *points = rig->neutral.points;
    g_autofree int(*marks)[2] = g_malloc_n(skin->parts->count, sizeof *marks);
    skin->rigid_parts = g_new(guint8, skin->parts->count);
    for (int v = 0, known = 0; v < rig->neutral.topology->vertex_count; v++) {
        int part = skin->parts->of_vertex[v];
        if (part == known) {
            marks[known++][0] = marks[part][1] = v;
            skin->rigid_parts[part] = part != skin->parts->skin;
        }
        for (int i = 0; skin->rigid_parts[part] && i < 2 * rig->shape_count; i++) {
            const MienVec3 *shape = mien_rig_shape(rig, i / 2);
            int mark = marks[part][i % 2];
            MienVec3 span = mien_subtract(points[v], points[mark]);
            float change = mien_length(mien_add(span, mien_subtract(shape[v], shape[mark]))) - mien_length(span);
            skin->rigid_parts[part] = fabsf(change) * skin->millimetres < RIGID_TOLERANCE_MM;
        }
        marks[part][1] = v;
    }
}

static void find_outer(MienSkin *skin)
{
    const MienAdjacency *adjacency = skin->adjacency;
    g_autofree float *depths = g_new(float, skin->count);
    for (int v = 0; v < skin->count; v++)
        depths[v] = skin->exposed[v] ? 0 : OUTER_DEPTH_MM;
    for (gboolean changed = TRUE; changed;) {
        changed = FALSE;
        for (int v = 0; v < skin->count; v++) {
            for (int e = adjacency->starts[v]; depths[v] > 0 && e < adjacency->starts[v + 1]; e++) {
                int other = adjacency->neighbours[e];
                float depth = depths[other] + mien_distance(skin->points[v], skin->points[other]);
                changed |= depth < depths[v];
                depths[v] = MIN(depths[v], depth);
            }
        }
    }
    skin->outer = g_new(guint8, skin->count);
    for (int v = 0; v < skin->count; v++)
        skin->outer[v] = depths[v] < OUTER_DEPTH_MM;
}

static void find_plain(MienSkin *skin)
{
    g_autofree MienVec3 *normals = g_new(MienVec3, skin->count);
    g_autofree float *features = g_new0(float, skin->count);
    mien_vertex_normals(skin->topology, skin->points, normals);
    for (int v = 0; v < skin->count; v++) {

        for (int e = skin->adjacency->starts[v]; e < skin->adjacency->starts[v + 1]; e++) {
            int other = skin->adjacency->neighbours[e];
            if (mien_distance(normals[v], normals[other]) * PLAIN_RADIUS_MM >
                mien_distance(skin->points[v], skin->points[other]))
                features[v] = 1;
        }
    }
    mien_skin_smooth(skin, features, 2);
    skin->plain = g_new(guint8, skin->count);
    for (int v = 0; v < skin->count; v++)
        skin->plain[v] = features[v] == 0;
}

MienSkin *mien_skin_new(const MienRig *rig, GError **error)
{
    g_autoptr(MienSkin) skin = g_new0(MienSkin, 1);
    skin->rig = rig;
    skin->millimetres = mien_mesh_millimetres(&rig->neutral);
    skin->parts = mien_parts_new(rig->neutral.topology, rig->neutral.points);
    number_vertices(skin);
    if (skin->count < LEAST_VERTICES) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("The template's largest piece has fewer than %d vertices. Use a template whose skin is one "
                    "connected mesh."),
                  LEAST_VERTICES);
        return NULL;
    }

    g_autofree MienVec3 *whole = mien_skin_millimetre_points(skin, &rig->neutral);
    skin->topology = extract_topology(skin);
    skin->adjacency = mien_adjacency_new(skin->topology);
    skin->points = g_new(MienVec3, skin->count);
    mien_skin_gather(skin, whole, skin->points);
    build_elastic(skin);
    gather_shapes(skin);
    find_rigid_parts(skin);
    skin->exposed = g_new(guint8, skin->count);
    mien_skin_find_exposed(skin, whole, skin->exposed);
    find_outer(skin);
    find_plain(skin);
    return g_steal_pointer(&skin);
}

void mien_skin_free(MienSkin *skin)
{
    if (!skin)
        return;
    mien_parts_free(skin->parts);
    mien_value_unref(skin->topology);
    mien_adjacency_free(skin->adjacency);
    mien_elastic_free(skin->elastic);
    gpointer arrays[] = {skin->rigid_parts, skin->vertices, skin->of_vertex, skin->points,
                         skin->shapes,      skin->areas,    skin->mobility,  skin->shape_tension,
                         skin->exposed,     skin->outer,    skin->plain};
    for (gsize i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_free(arrays[i]);
    g_free(skin);
}

MienVec3 *mien_skin_millimetre_points(const MienSkin *skin, const MienMesh *mesh)
{
    MienVec3 *points = mien_mesh_copy_points(mesh);
    for (int v = 0; v < mesh->topology->vertex_count; v++)
        points[v] = mien_scale(points[v], skin->millimetres);
    return points;
}

void mien_skin_gather(const MienSkin *skin, const MienVec3 *whole, MienVec3 *points)
{
    for (int v = 0; v < skin->count; v++)
        points[v] = whole[skin->vertices[v]];
}

guint8 *mien_skin_solid_triangles(const MienSkin *skin)
{
    const MienTopology *whole = skin->rig->neutral.topology;
    guint8 *solid = g_new(guint8, whole->triangle_count);
    for (int t = 0; t < whole->triangle_count; t++)
        solid[t] = skin->parts->skin_triangles[t] || skin->rigid_parts[skin->parts->of_vertex[whole->triangles[t][0]]];
    return solid;
}

typedef struct {
    const MienSurface *solids;
    const MienVec3 *points, *normals;
    guint8 *exposed;
} Exposure;

/* A scanner needs two views of a point. The rays are the normal, and a cone around it. */
static void expose_vertices(int begin, int end, gpointer data)
{
    static const MienVec2 tilts[] = {{0, 0},       {1.2f, 0},     {-1.2f, 0},    {0, 1.2f},     {0, -1.2f},
                                     {1.4f, 1.4f}, {-1.4f, 1.4f}, {1.4f, -1.4f}, {-1.4f, -1.4f}};
    const Exposure *exposure = data;
    for (int v = begin; v < end; v++) {
        MienVec3 normal = exposure->normals[v];
        MienVec3 across =
            mien_normalise(mien_cross(normal, fabsf(normal.x) < 0.7f ? (MienVec3){1, 0, 0} : (MienVec3){0, 1, 0}));
        MienVec3 up = mien_cross(normal, across), origin = mien_add_scaled(exposure->points[v], normal, RAY_LIFT_MM);
        int views = 0;
        for (gsize i = 0; i < G_N_ELEMENTS(tilts) && views < 2; i++) {
            MienVec3 direction = mien_add_scaled(mien_add_scaled(normal, across, tilts[i].x), up, tilts[i].y);
            views += !mien_surface_blocks(exposure->solids, origin, mien_normalise(direction), INFINITY);
        }
        exposure->exposed[v] = views == 2;
    }
}

void mien_skin_find_exposed(const MienSkin *skin, const MienVec3 *whole, guint8 *exposed)
{
    g_autofree guint8 *solid = mien_skin_solid_triangles(skin);
    g_autoptr(MienSurface) solids = mien_surface_new(skin->rig->neutral.topology, whole, solid);
    g_autofree MienVec3 *points = g_new(MienVec3, skin->count), *normals = g_new(MienVec3, skin->count);
    mien_skin_gather(skin, whole, points);
    mien_vertex_normals(skin->topology, points, normals);
    mien_parallel_for(skin->count, 512, expose_vertices, &(Exposure){solids, points, normals, exposed});
}

void mien_skin_smooth(const MienSkin *skin, float *values, int rounds)
{
    const MienAdjacency *adjacency = skin->adjacency;
    g_autofree float *before = g_new(float, skin->count);
    for (int round = 0; round < rounds; round++) {
        memcpy(before, values, skin->count * sizeof *values);
        for (int v = 0; v < skin->count; v++) {
            for (int e = adjacency->starts[v]; e < adjacency->starts[v + 1]; e++)
                values[v] += before[adjacency->neighbours[e]];
            values[v] /= (float)(adjacency->starts[v + 1] - adjacency->starts[v] + 1);
        }
    }
}
