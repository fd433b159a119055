#include "core/physical/skin/area.h"

#include "core/base/parallel.h"
#include "core/geometry/adjacency.h"
#include "core/geometry/surface.h"
#include "core/look/stage.h"
#include "core/physical/skin/crossings.h"
#include "core/physical/skin/sheet.h"

/* From an adult's brows to the chin. Locators that span less say little about the size of the face. */
#define LEAST_HEIGHT_MM 125

/* The face lies in an ellipsoid about its centre, with these half-axes, in heights. */
#define HALF_WIDTH 0.88f
#define HALF_HEIGHT 0.76f
#define HALF_DEPTH 0.68f

/* Skin that sees less of the sky than this is inside the head, unless it is only a small crease. */
#define LEAST_OPENNESS 0.3f
#define CREASE_MM2 60
#define RAY_COUNT 48

/* Parts as large as this, such as eyeballs, hide skin. Lashes and the films over the eyes do not. */
#define SOLID_PART_MM2 700

/* Between two borders. */
#define LEAST_SLIT_MM 1.0f

/* Of the area: islands that are smaller are dropped. */
#define LEAST_PIECE 0.03f

guint8 *mien_skin_area_triangles(const MienMesh *head)
{
    g_autoptr(MienParts) parts = mien_parts_new(head->topology, head->points);
    return g_steal_pointer(&parts->skin_triangles);
}

MienFaceAxes mien_face_axes(const MienMesh *head)
{
    MienTransform stage = mien_stage_mesh(head), back = mien_transform_invert(&stage);
    MienMirror mirror = mien_mirror_of(head->locators, &stage);
    MienFaceAxes axes = {mien_transform_direction(&back, (MienVec3){1, 0, 0}),
                         mien_transform_direction(&back, (MienVec3){0, 1, 0}),
                         mien_transform_direction(&back, (MienVec3){0, 0, 1})};
    MienVec3 nose = head->points[0];
    for (int vertex = 1; vertex < head->topology->vertex_count; vertex++)
        if (mien_dot(mien_subtract(head->points[vertex], nose), axes.forward) > 0)
            nose = head->points[vertex];
    float low = INFINITY, high = -INFINITY;
    for (int i = 0; i < head->locators->count; i++) {
        float rise = mien_dot(mien_subtract(head->locators->points[i], nose), axes.up);
        low = MIN(low, rise);
        high = MAX(high, rise);
    }
    axes.height = MAX(high - low, LEAST_HEIGHT_MM);
    axes.centre = mien_add_scaled(nose, axes.left, mien_dot(mien_subtract(mirror.point, nose), axes.left));
    if (high - low > 0.8f * LEAST_HEIGHT_MM)
        axes.centre = mien_add_scaled(axes.centre, axes.up, (low + high) / 2);
    return axes;
}

static float within_face(const MienFaceAxes *axes, MienVec3 point)
{
    MienVec3 offset = mien_scale(mien_subtract(point, axes->centre), 1 / axes->height);
    return 1 -
           mien_length((MienVec3){mien_dot(offset, axes->left) / HALF_WIDTH, mien_dot(offset, axes->up) / HALF_HEIGHT,
                                  mien_dot(offset, axes->forward) / HALF_DEPTH});
}

static MienMesh *weld_skin(const MienMesh *head, int **kept)
{
    const MienTopology *topology = head->topology;
    g_autofree guint8 *is_skin = mien_skin_area_triangles(head);
    g_autofree int *welded = mien_weld_seams(topology, head->points),
                   *corners = g_new(int, (3 * topology->triangle_count));
    int count = 0;
    for (int triangle = 0; triangle < topology->triangle_count; triangle++) {
        int *to = corners + 3 * count;
        for (int corner = 0; corner < 3; corner++)
            to[corner] = welded[topology->triangles[triangle][corner]];
        count += is_skin[triangle] && to[0] != to[1] && to[1] != to[2] && to[2] != to[0];
    }
    return mien_sheet_new(head->points, topology->vertex_count, corners, count, kept);
}

/* The area of the connected part that each vertex is in. */
static float *part_areas(const MienMesh *mesh)
{
    g_autoptr(MienParts) parts = mien_parts_new(mesh->topology, mesh->points);
    g_autofree float *sums = g_new0(float, parts->count);
    float *areas = mien_sheet_areas(mesh);
    for (int vertex = 0; vertex < mesh->topology->vertex_count; vertex++)
        sums[parts->of_vertex[vertex]] += areas[vertex];
    for (int vertex = 0; vertex < mesh->topology->vertex_count; vertex++)
        areas[vertex] = sums[parts->of_vertex[vertex]];
    return areas;
}

typedef struct {
    const MienSurface *solids;
    const MienVec3 *points, *normals;
    const float *wanted;
    float *openness;
} Sky;

/* Rays in a Fibonacci spiral, weighted by their cosine. */
static void look_at_sky(int begin, int end, gpointer data)
{
    const Sky *sky = data;
    for (int vertex = begin; vertex < end; vertex++) {
        MienVec3 normal = sky->normals[vertex], u = mien_perpendicular(normal), v = mien_cross(normal, u);
        MienVec3 origin = mien_add_scaled(sky->points[vertex], normal, 0.02f);
        int open = RAY_COUNT;
        for (int ray = 0; ray < RAY_COUNT && sky->wanted[vertex] > -0.2f; ray++) {
            float sine = sqrtf((ray + 0.5f) / RAY_COUNT), turn = 2.39996323f * ray;
            MienVec3 sideways = mien_add_scaled(mien_scale(u, sine * cosf(turn)), v, sine * sinf(turn));
            open -= mien_surface_blocks(sky->solids, origin, mien_add_scaled(sideways, normal, sqrtf(1 - sine * sine)),
                                        INFINITY);
        }
        sky->openness[vertex] = (float)open / RAY_COUNT - LEAST_OPENNESS;
    }
}

/* So few rays would leave the borders ragged. */
static void smooth(const MienAdjacency *adjacency, float *openness)
{
    g_autofree float *before = g_memdup2(openness, adjacency->vertex_count * sizeof *openness);
    for (int vertex = 0; vertex < adjacency->vertex_count; vertex++) {
        for (int edge = adjacency->starts[vertex]; edge < adjacency->starts[vertex + 1]; edge++)
            openness[vertex] += before[adjacency->neighbours[edge]];
        openness[vertex] /= (float)(adjacency->starts[vertex + 1] - adjacency->starts[vertex] + 1);
    }
}

static void fill_creases(const MienMesh *skin, const MienAdjacency *adjacency, float *openness)
{
    int count = skin->topology->vertex_count;
    g_autofree float *areas = mien_sheet_areas(skin);
    g_autofree int *hollow = g_new(int, count);
    g_autofree guint8 *seen = g_new0(guint8, count);
    for (int seed = 0; seed < count; seed++) {
        if (seen[seed] || openness[seed] > 0)
            continue;
        int size = 1;
        float area = 0;
        seen[hollow[0] = seed] = TRUE;
        for (int i = 0; i < size; i++) {
            area += areas[hollow[i]];
            for (int edge = adjacency->starts[hollow[i]]; edge < adjacency->starts[hollow[i] + 1]; edge++) {
                int other = adjacency->neighbours[edge];
                if (!seen[other] && openness[other] <= 0)
                    seen[hollow[size++] = other] = TRUE;
            }
        }
        for (int i = 0; area < CREASE_MM2 && i < size; i++)
            openness[hollow[i]] = LEAST_OPENNESS;
    }
}

/* Positive where the skin is on the outside. */
static float *find_openness(const MienMesh *head, const MienMesh *skin, const float *wanted)
{
    int count = skin->topology->vertex_count;
    g_autofree float *sizes = part_areas(head);
    g_autofree guint8 *solid = g_new(guint8, head->topology->triangle_count);
    for (int triangle = 0; triangle < head->topology->triangle_count; triangle++)
        solid[triangle] = sizes[head->topology->triangles[triangle][0]] > SOLID_PART_MM2;
    g_autoptr(MienSurface) solids = mien_surface_new(head->topology, head->points, solid);
    g_autofree MienVec3 *normals = g_new(MienVec3, count);
    mien_vertex_normals(skin->topology, skin->points, normals);
    float *openness = g_new(float, count);
    mien_parallel_for(count, 256, look_at_sky, &(Sky){solids, skin->points, normals, wanted, openness});
    g_autoptr(MienAdjacency) adjacency = mien_adjacency_new(skin->topology);
    for (int round = 0; round < 2; round++)
        smooth(adjacency, openness);
    fill_creases(skin, adjacency, openness);
    return openness;
}

static MienMesh *drop_islands(const MienMesh *sheet)
{
    g_autofree float *sizes = part_areas(sheet);
    float largest = 0;
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++)
        largest = MAX(largest, sizes[vertex]);
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++)
        sizes[vertex] -= LEAST_PIECE * largest;
    return mien_sheet_cut(sheet, sizes);
}

static gboolean is_painted(const MienMask *mask)
{
    for (int vertex = 0; mask && vertex < mask->mesh.topology->vertex_count; vertex++)
        if (mask->weights[vertex] > 0)
            return TRUE;
    return FALSE;
}

MienMesh *mien_skin_area(const MienMesh *head, const MienFaceAxes *axes, const MienMask *mask, GError **error)
{
    g_autofree int *kept = NULL;
    g_autoptr(MienMesh) skin = weld_skin(head, &kept);
    int count = skin->topology->vertex_count, inside = 0;
    gboolean painted = is_painted(mask);
    g_autofree float *field = g_new(float, count);
    for (int vertex = 0; vertex < count; vertex++)
        field[vertex] = painted ? mask->weights[kept[vertex]] - 0.5f : within_face(axes, skin->points[vertex]);
    g_autofree float *openness = find_openness(head, skin, field);
    for (int vertex = 0; vertex < count; vertex++) {
        field[vertex] = MIN(openness[vertex], field[vertex]);
        inside += field[vertex] > 0;
    }
    if (inside < 3) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("The skin has no area. Paint more of the outside of the face, at more than half strength."));
        return NULL;
    }
    g_autoptr(MienMesh) cut = mien_sheet_cut(skin, field);
    return drop_islands(cut);
}

/* Along the sheet and away from its border, by a step that leaves the triangles their shape. */
static MienVec3 step_back(const MienMesh *sheet, const MienAdjacency *adjacency, const int *next, int vertex,
                          MienVec3 normal)
{
    MienVec3 point = sheet->points[vertex], along = mien_normalise(mien_subtract(sheet->points[next[vertex]], point));
    float step = LEAST_SLIT_MM / 3;
    for (int edge = adjacency->starts[vertex]; edge < adjacency->starts[vertex + 1]; edge++) {
        MienVec3 offset = mien_subtract(sheet->points[adjacency->neighbours[edge]], point);
        step = MIN(step, mien_length(offset) / 10);
        if (next[adjacency->neighbours[edge]] == vertex)
            along = mien_subtract(along, mien_normalise(offset));
    }
    return mien_scale(mien_normalise(mien_cross(normal, along)), step);
}

void mien_skin_area_part_edges(MienMesh *sheet, const MienMesh *area)
{
    enum { MOST_ROUNDS = 8 };
    const MienTopology *topology = sheet->topology;
    int count = topology->vertex_count;
    g_autoptr(MienSurface) surface = mien_surface_new(area->topology, area->points, NULL);
    g_autoptr(MienAdjacency) adjacency = mien_adjacency_new(topology);
    g_autofree int *next = mien_sheet_borders(topology);
    g_autofree MienVec3 *normals = g_new(MienVec3, count), *swollen = g_new(MienVec3, count),
                        *steps = g_new0(MienVec3, count);
    gboolean has_moved = TRUE;
    for (int round = 0; has_moved && round < MOST_ROUNDS; round++) {
        mien_vertex_normals(topology, sheet->points, normals);
        for (int vertex = 0; vertex < count; vertex++) {
            if (next[vertex] >= 0)
                steps[vertex] = step_back(sheet, adjacency, next, vertex, normals[vertex]);
            MienVec3 outwards = mien_normalise(mien_subtract(normals[vertex], mien_normalise(steps[vertex])));
            swollen[vertex] = mien_add_scaled(sheet->points[vertex], outwards, LEAST_SLIT_MM / 2);
        }
        g_autofree guint8 *crosses = mien_find_crossings(topology, swollen);
        has_moved = FALSE;
        for (int corner = 0; corner < 3 * topology->triangle_count; corner++) {
            int vertex = topology->triangles[corner / 3][corner % 3];
            MienHit hit;
            if (!crosses[corner / 3] || mien_length(steps[vertex]) == 0 ||
                !mien_surface_nearest_facing(surface, mien_add(sheet->points[vertex], steps[vertex]), LEAST_SLIT_MM,
                                             normals[vertex], 0, &hit))
                continue;
            sheet->points[vertex] = hit.position;
            steps[vertex] = (MienVec3){0};
            has_moved = TRUE;
        }
    }
}
