#include "core/physical/design/field.h"

#include "core/geometry/adjacency.h"
#include "core/physical/skin/sheet.h"

/* From where the skin is attached, the distance over which its thickness becomes free. */
#define EASING_MM 4

/* Keeps a plane from tilting where its samples lie on a line; in the squared radius of its kernel. */
#define TILT_COST 1e-4

/* From 0 at the attachments to 1. */
static float *find_freedom(const MienMount *mount)
{
    float *freedom = g_new(float, mount->vertex_count);
    for (int vertex = 0; vertex < mount->vertex_count; vertex++)
        freedom[vertex] = INFINITY;
    for (int node = 0; node < mount->body->node_count; node++)
        for (int end = 0; mount->owners[node] != MIEN_NODE_IS_FREE && end < 2; end++)
            freedom[mount->body->ends[node][end] % mount->vertex_count] = 0;
    mien_sheet_spread(&mount->shell->sheet, freedom, NULL);
    for (int vertex = 0; vertex < mount->vertex_count; vertex++)
        freedom[vertex] = mien_smoothstep(0, EASING_MM, MIN(freedom[vertex], EASING_MM));
    return freedom;
}

/* Each sample goes to the free vertex that is furthest from the others. */
static void place_samples(MienThicknessField *field, const MienMesh *sheet, int wanted, const float *freedom,
                          const float *density)
{
    g_autofree float *distances = g_new(float, field->vertex_count);
    for (int vertex = 0; vertex < field->vertex_count; vertex++)
        distances[vertex] = INFINITY;
    field->places = g_new(int, wanted);
    while (field->sample_count < wanted) {
        int best = -1;
        float furthest = 0;
        for (int vertex = 0; vertex < field->vertex_count; vertex++) {
            float distance =
                freedom[vertex] > 0 ? distances[vertex] * sqrtf(1 + 3 * (density ? density[vertex] : 0)) : 0;
            best = distance > furthest ? vertex : best;
            furthest = MAX(furthest, distance);
        }
        if (best < 0)
            return;
        field->places[field->sample_count++] = best;
        distances[best] = 0;
        mien_sheet_spread(sheet, distances, NULL);
    }
}

/* The nearest samples in the UVs, nearest first, and one more, whose distance is the kernel's radius. */
static void find_nearest(const MienThicknessField *field, const MienVec2 *uvs, int vertex, int *samples,
                         double *distances)
{
    for (int i = 0; i <= MIEN_FIELD_REACH; i++) {
        samples[i] = 0;
        distances[i] = INFINITY;
    }
    for (int sample = 0; sample < field->sample_count; sample++) {
        MienVec2 uv = uvs[field->places[sample]];
        double distance = hypotf(uv.x - uvs[vertex].x, uv.y - uvs[vertex].y);
        for (int i = MIEN_FIELD_REACH; i >= 0 && distance < distances[i]; i--) {
            if (i < MIEN_FIELD_REACH) {
                samples[i + 1] = samples[i];
                distances[i + 1] = distances[i];
            }
            samples[i] = sample;
            distances[i] = distance;
        }
    }
    if (field->sample_count <= MIEN_FIELD_REACH)
        distances[MIEN_FIELD_REACH] = 2 * distances[field->sample_count - 1];
}

/* The value at the vertex of the plane that fits the samples best, under Wendland's kernel, is linear in their values.
 */
static void find_shares(MienThicknessField *field, const MienVec2 *uvs, int vertex, float freedom)
{
    int samples[MIEN_FIELD_REACH + 1];
    double distances[MIEN_FIELD_REACH + 1], weights[MIEN_FIELD_REACH], offsets[MIEN_FIELD_REACH][2];
    find_nearest(field, uvs, vertex, samples, distances);
    double radius = 1.001 * distances[MIEN_FIELD_REACH] + 1e-12, total = 0, mean[2] = {0};
    for (int i = 0; i < MIEN_FIELD_REACH; i++) {
        double r = MIN(distances[i] / radius, 1);
        weights[i] = pow(1 - r, 4) * (4 * r + 1);
        offsets[i][0] = (uvs[field->places[samples[i]]].x - uvs[vertex].x) / radius;
        offsets[i][1] = (uvs[field->places[samples[i]]].y - uvs[vertex].y) / radius;
        total += weights[i];
    }
    for (int i = 0; i < MIEN_FIELD_REACH; i++)
        for (int axis = 0; axis < 2; axis++)
            mean[axis] += weights[i] / total * offsets[i][axis];
    double uu = TILT_COST, uv = 0, vv = TILT_COST;
    for (int i = 0; i < MIEN_FIELD_REACH; i++) {
        double u = offsets[i][0] -= mean[0], v = offsets[i][1] -= mean[1];
        uu += weights[i] / total * u * u;
        uv += weights[i] / total * u * v;
        vv += weights[i] / total * v * v;
    }
    const double tilt[2] = {(vv * mean[0] - uv * mean[1]) / (uu * vv - uv * uv),
                            (uu * mean[1] - uv * mean[0]) / (uu * vv - uv * uv)};
    for (int i = 0; i < MIEN_FIELD_REACH; i++) {
        field->samples[vertex][i] = samples[i];
        field->shares[vertex][i] =
            freedom * weights[i] / total * (1 - tilt[0] * offsets[i][0] - tilt[1] * offsets[i][1]);
    }
}

/* On equilateral triangles ∫ |∇w|² is the sum of the squared differences along the edges, over √3. */
static void find_roughness(MienThicknessField *field, const MienTopology *topology)
{
    g_autoptr(MienAdjacency) adjacency = mien_adjacency_new(topology);
    field->roughness = g_new0(double, (field->sample_count * field->sample_count));
    for (int vertex = 0; vertex < field->vertex_count; vertex++)
        for (int edge = adjacency->starts[vertex]; edge < adjacency->starts[vertex + 1]; edge++) {
            int other = adjacency->neighbours[edge];
            for (int i = 0; i < MIEN_FIELD_REACH; i++) {
                double *row = field->roughness + field->samples[vertex][i] * field->sample_count;
                double share = field->shares[vertex][i] / sqrt(3);
                for (int j = 0; j < MIEN_FIELD_REACH; j++) {
                    row[field->samples[vertex][j]] += share * field->shares[vertex][j];
                    row[field->samples[other][j]] -= share * field->shares[other][j];
                }
            }
        }
}

MienThicknessField *mien_thickness_field_new(const MienMount *mount, int sample_count, const float *density,
                                             double least_mm, double most_mm)
{
    const MienShell *shell = mount->shell;
    MienThicknessField *field = g_new0(MienThicknessField, 1);
    int count = field->vertex_count = mount->vertex_count;
    g_autofree float *freedom = find_freedom(mount);
    g_autofree MienVec2 *uvs = mien_skin_volume_uvs(mount->animatronic.skin);
    place_samples(field, &shell->sheet, sample_count, freedom, density);
    field->samples = g_malloc0_n(count, sizeof *field->samples);
    field->shares = g_malloc0_n(count, sizeof *field->shares);
    field->start = g_new(double, count);
    field->least = g_new(double, count);
    field->most = g_new(double, count);
    for (int vertex = 0; vertex < count; vertex++) {
        double start = field->start[vertex] = shell->thickness[vertex];
        field->most[vertex] = CLAMP(most_mm, start, shell->deepest[vertex]);
        field->least[vertex] = MIN(least_mm, start);
        if (field->sample_count > 0)
            find_shares(field, uvs, vertex, freedom[vertex]);
    }
    field->lows = g_new(double, field->sample_count);
    field->highs = g_new(double, field->sample_count);
    for (int sample = 0; sample < field->sample_count; sample++) {
        int vertex = field->places[sample];
        field->lows[sample] = log(field->least[vertex] / field->start[vertex]);
        field->highs[sample] = log(field->most[vertex] / field->start[vertex]);
    }
    if (field->sample_count > 0)
        find_roughness(field, shell->sheet.topology);
    return field;
}

void mien_thickness_field_free(MienThicknessField *field)
{
    if (!field)
        return;
    gpointer arrays[] = {field->samples, field->shares, field->start, field->least,    field->most,
                         field->places,  field->lows,   field->highs, field->roughness};
    for (gsize i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_free(arrays[i]);
    g_free(field);
}

double *mien_thickness_field_evaluate(const MienThicknessField *field, const MienMount *mount, const double *values,
                                      double *slopes)
{
    double *thickness = g_new(double, mount->vertex_count);
    for (int own = 0; own < mount->vertex_count; own++) {
        int vertex = mount->vertices[own];
        double w = 0, most = MIN(field->most[vertex], mount->shell->deepest[own]);
        for (int i = 0; i < MIEN_FIELD_REACH; i++)
            w += field->shares[vertex][i] * values[field->samples[vertex][i]];
        double free = field->start[vertex] * exp(w);
        thickness[own] = MIN(MAX(free, field->least[vertex]), most);
        if (slopes)
            slopes[own] = thickness[own] == free ? free : 0;
    }
    return thickness;
}
