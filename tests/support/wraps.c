#include "tests/support/wraps.h"

#include "core/align/wrapping.h"

#define FACE_MOBILITY_MM 2.0f
#define CREASE_RADIANS (G_PI / 3)

enum { ICP_ROUNDS = 30 };

MienWrap *test_wrap(const MienRig *template, const MienScan *scan, const MienWrap *neutral, MienProgress *progress)
{
    g_autoptr(GError) error = NULL;
    MienWrap *wrap = mien_wrap_scan(template, &scan->mesh, neutral, &MIEN_WRAP_OPTIONS_DEFAULT, progress, &error);
    g_assert_no_error(error);
    return wrap;
}

typedef struct {
    MienScan *const *scans;
    MienWrap **wraps;
} Items;

static MienScan *load_scan(int index, gpointer items, GError **error)
{
    return mien_value_ref(((Items *)items)->scans[index]);
}

static MienWrap *load_wrap(int index, gpointer items, GError **error)
{
    return mien_value_ref(((Items *)items)->wraps[index]);
}

static gboolean deliver(int index, MienWrap *aligned, gpointer items)
{
    mien_value_unref(((Items *)items)->wraps[index]);
    ((Items *)items)->wraps[index] = aligned;
    return TRUE;
}

void test_flow_align(const MienRig *template, int count, MienScan *const *scans, MienWrap **wraps,
                     const MienFlowAlignOptions *options, MienProgress *progress)
{
    g_auto(GStrv) names = g_new0(char *, count + 1);
    for (int i = 0; i < count; i++)
        names[i] = g_strdup_printf("%d", i);
    g_autoptr(GError) error = NULL;
    MienShoot shoot = {count, (const char *const *)names, load_scan, load_wrap, deliver, &(Items){scans, wraps}};
    mien_flow_align(template, &shoot, options, progress, &error);
    g_assert_no_error(error);
}

struct TestTie {
    const MienWrap *neutral;
    const MienMesh *true_neutral;
    MienTransform to_truth;
    float millimetres; /* in the truth's unit */
    int count;
    int *vertices;
    MienHit *hits;
};

TestTie *test_tie_new(const MienRig *template, const MienWrap *neutral, const MienMesh *true_neutral)
{
    g_autoptr(MienSkin) skin = mien_skin_new(template, NULL);
    TestTie *tie = g_new(TestTie, 1);
    *tie = (TestTie){neutral, true_neutral, .millimetres = mien_mesh_millimetres(true_neutral),
                     .vertices = g_new(int, skin->count), .hits = g_new(MienHit, skin->count)};
    g_autofree MienVec3 *from = g_new(MienVec3, skin->count), *to = g_new(MienVec3, skin->count);
    for (int v = 0; v < skin->count; v++) {
        if (skin->exposed[v] && skin->mobility[v] > FACE_MOBILITY_MM && neutral->seen[skin->vertices[v]] > 0) {
            from[tie->count] = neutral->mesh.points[skin->vertices[v]];
            to[tie->count] = true_neutral->points[skin->vertices[v]];
            tie->vertices[tie->count++] = skin->vertices[v];
        }
    }
    g_assert_cmpint(tie->count, >, skin->count / 10);
    g_autoptr(MienSurface) truth =
        mien_surface_new(true_neutral->topology, true_neutral->points, skin->parts->skin_triangles);
    for (int round = 0; round < ICP_ROUNDS; round++) {
        g_assert_true(mien_transform_fit(from, to, NULL, tie->count, FALSE, &tie->to_truth));
        for (int i = 0; i < tie->count; i++) {
            mien_surface_nearest(truth, mien_transform_point(&tie->to_truth, from[i]), INFINITY, &tie->hits[i]);
            to[i] = tie->hits[i].position;
        }
    }
    return tie;
}

void test_tie_free(TestTie *tie)
{
    g_free(tie->vertices);
    g_free(tie->hits);
    g_free(tie);
}

double test_tie_surface_error(const TestTie *tie)
{
    double sum = 0;
    for (int i = 0; i < tie->count; i++)
        sum += tie->hits[i].distance;
    return tie->millimetres * sum / tie->count;
}

double test_tie_drift(const TestTie *tie, const MienWrap *wrap, const MienMesh *truth)
{
    double sum = 0;
    for (int i = 0; i < tie->count; i++) {
        int v = tie->vertices[i];
        MienVec3 motion = mien_subtract(wrap->mesh.points[v], tie->neutral->mesh.points[v]);
        MienVec3 true_motion =
            mien_subtract(mien_topology_blend(truth->topology, truth->points, tie->hits[i].at), tie->hits[i].position);
        sum += mien_distance(mien_transform_direction(&tie->to_truth, motion), true_motion);
    }
    return tie->millimetres * sum / tie->count;
}

static double angle_between(const MienVec3 *normals, int a, int b)
{
    return acosf(mien_clamp(mien_dot(normals[a], normals[b]), -1, 1));
}

int test_count_creases(const MienRig *template, const MienMesh *mesh, const MienMesh *reference)
{
    g_autoptr(MienSkin) skin = mien_skin_new(template, NULL);
    int vertex_count = mesh->topology->vertex_count, count = 0;
    g_autofree MienVec3 *normals = g_new(MienVec3, vertex_count), *clean = g_new(MienVec3, vertex_count);
    mien_vertex_normals(mesh->topology, mesh->points, normals);
    mien_vertex_normals(mesh->topology, reference->points, clean);
    for (int v = 0; v < skin->count; v++) {
        for (int e = skin->adjacency->starts[v]; skin->exposed[v] && e < skin->adjacency->starts[v + 1]; e++) {
            int other = skin->adjacency->neighbours[e], a = skin->vertices[v], b = skin->vertices[other];
            count += other > v && skin->exposed[other] &&
                     !(angle_between(normals, a, b) < angle_between(clean, a, b) + CREASE_RADIANS);
        }
    }
    return count;
}

char *test_warnings(MienProgress *progress)
{
    GString *text = g_string_new(NULL);
    GPtrArray *notes = mien_progress_notes(progress);
    for (guint i = 0; i < notes->len; i++)
        if (((MienNote *)notes->pdata[i])->warning)
            g_string_append_printf(text, "%s\n", ((MienNote *)notes->pdata[i])->warning);
    return g_string_free(text, FALSE);
}

double test_figure(MienProgress *progress, const char *figure)
{
    double value = NAN;
    GPtrArray *notes = mien_progress_notes(progress);
    for (guint i = 0; i < notes->len; i++)
        if (g_strcmp0(((MienNote *)notes->pdata[i])->figure, figure) == 0)
            value = ((MienNote *)notes->pdata[i])->value;
    return value;
}
