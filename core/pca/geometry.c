#include "core/pca/geometry.h"

#include "core/pca/sketch.h"

#include <cblas.h>

#define CHUNK MIEN_PCA_CHUNK
#define BATCH 32

/* The sketch keeps so many more components than are asked for, so that those it drops on the way are weak ones. */
#define SPARE_RANK 24

typedef struct {
    const MienMeshSet *meshes;
    MienProgress *progress;
    MienMesh *first;
    int length;   /* of a frame, in floats */
    float *moves; /* each vertex's largest offset */
    double energy;
} Frames;

static void clear_frames(Frames *frames)
{
    mien_value_unref(frames->first);
    g_free(frames->moves);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Frames, clear_frames)

/* A frame's offsets from the first. `pass` is 0 or 1. */
static gboolean read_offsets(const Frames *frames, int frame, int pass, MienVec3 *offsets, GError **error)
{
    const MienMeshSet *meshes = frames->meshes;
    g_autoptr(MienMesh) mesh = meshes->load(meshes->data, frame, error);
    if (!mesh || !mien_progress_step(frames->progress, (pass + (double)frame / meshes->count) / 2, error))
        return FALSE;
    int count = frames->first->topology->vertex_count;
    if (mesh->topology->vertex_count != count)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("“%s” has %d vertices, but “%s” has %d. Capture every take on the same head."),
                         meshes->names[frame], mesh->topology->vertex_count, meshes->names[0], count);
    for (int vertex = 0; vertex < count; vertex++)
        offsets[vertex] = mien_subtract(mesh->points[vertex], frames->first->points[vertex]);
    return TRUE;
}

static gboolean sketch_frames(Frames *frames, MienPcaSketch *sketch, GError **error)
{
    g_autofree MienVec3 *offsets = g_malloc0((gsize)sketch->chunk_count * CHUNK * sizeof(float));
    for (int frame = 0; frame < frames->meshes->count; frame++) {
        if (!read_offsets(frames, frame, 0, offsets, error))
            return FALSE;
        for (int vertex = 0; vertex < frames->length / 3; vertex++) {
            float square = mien_dot(offsets[vertex], offsets[vertex]);
            frames->energy += square;
            frames->moves[vertex] = MAX(frames->moves[vertex], sqrtf(square));
        }
        int held = mien_pca_sketch_add(sketch, 1);
        for (int chunk = 0; chunk < sketch->chunk_count; chunk++)
            memcpy(mien_pca_sketch_rows(sketch, chunk, held), (float *)offsets + (gsize)chunk * CHUNK,
                   CHUNK * sizeof(float));
    }
    mien_pca_sketch_finish(sketch);
    return TRUE;
}

/* `tolerance` is in the meshes' unit. */
static int count_needed(const Frames *frames, const MienPcaSketch *sketch, double tolerance)
{
    int moving = 0, count = 1;
    for (int vertex = 0; vertex < frames->length / 3; vertex++)
        moving += frames->moves[vertex] > tolerance;
    double allowed = tolerance * tolerance * moving * frames->meshes->count,
           left = frames->energy - sketch->energies[0];
    /* What is weaker than a float's rounding of the strongest is no component. */
    while (count < sketch->held_count && left > allowed && sketch->energies[count] > 1e-7f * sketch->energies[0])
        left -= sketch->energies[count++];
    return count;
}

/* Its shapes are orthonormal. */
static MienRig *make_rig(const Frames *frames, const MienPcaSketch *sketch, int count)
{
    g_auto(GStrv) names = g_new0(char *, count + 1);
    for (int k = 0; k < count; k++)
        names[k] = g_strdup_printf("component%03d", k + 1);
    MienRig *rig = mien_rig_new(frames->first, count, names);
    for (int k = 0; k < count; k++) {
        float *shape = (float *)mien_rig_shape(rig, k);
        for (int i = 0; i < frames->length; i++)
            shape[i] = mien_pca_sketch_rows(sketch, i / CHUNK, k)[i % CHUNK];
        for (int earlier = 0; earlier < k; earlier++) {
            const float *other = (float *)mien_rig_shape(rig, earlier);
            cblas_saxpy(frames->length, -(float)cblas_dsdot(frames->length, shape, 1, other, 1), other, 1, shape, 1);
        }
        double length = sqrt(cblas_dsdot(frames->length, shape, 1, shape, 1));
        cblas_sscal(frames->length, length > 0 ? (float)(1 / length) : 0, shape, 1);
        rig->ranges[k] = (MienRange){-1, 1};
    }
    return rig;
}

/* Fills `weights`, and gives the mean and the largest distance of a vertex from where it decodes to. */
static gboolean project_frames(const Frames *frames, const MienRig *rig, float *weights, MienVec2 *misses,
                               GError **error)
{
    int n = rig->shape_count, length = frames->length, frame_count = frames->meshes->count;
    gsize vertex_count = length / 3;
    g_autofree MienVec3 *offsets = g_new(MienVec3, (BATCH * vertex_count));
    double sum = 0;
    for (int first = 0; first < frame_count; first += BATCH) {
        int count = MIN(BATCH, frame_count - first);
        for (int i = 0; i < count; i++)
            if (!read_offsets(frames, first + i, 1, offsets + i * vertex_count, error))
                return FALSE;
        float *batch = weights + (gsize)first * n;
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, count, n, length, 1, (float *)offsets, length,
                    (float *)rig->offsets, length, 0, batch, n);
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, count, length, n, -1, batch, n, (float *)rig->offsets,
                    length, 1, (float *)offsets, length);
        for (gsize i = 0; i < count * vertex_count; i++) {
            float miss = mien_length(offsets[i]);
            sum += miss;
            misses->y = MAX(misses->y, miss);
        }
    }
    misses->x = (float)(sum / ((double)frame_count * (double)vertex_count));
    return TRUE;
}

static void scale_to_unit_weights(MienRig *rig, float *weights, int frame_count)
{
    gsize n = rig->shape_count;
    for (int k = 0; k < rig->shape_count; k++) {
        float largest = fabsf(weights[cblas_isamax(frame_count, weights + k, (int)n) * n + k]);
        if (largest == 0)
            continue;
        for (int frame = 0; frame < frame_count; frame++)
            weights[frame * n + k] /= largest;
        cblas_sscal(3 * rig->neutral.topology->vertex_count, largest, (float *)mien_rig_shape(rig, k), 1);
    }
}

MienRig *mien_pca_compress_meshes(const MienMeshSet *meshes, double tolerance_mm, int most_count, float **weights,
                                  MienProgress *progress, GError **error)
{
    g_auto(Frames) frames = {meshes, progress, meshes->load(meshes->data, 0, error)};
    if (!frames.first)
        return NULL;
    frames.length = 3 * frames.first->topology->vertex_count;
    frames.moves = g_new0(float, frames.first->topology->vertex_count);
    g_autoptr(MienPcaSketch) sketch =
        mien_pca_sketch_new((frames.length + CHUNK - 1) / CHUNK, meshes->count, most_count + SPARE_RANK);
    if (!sketch_frames(&frames, sketch, error))
        return NULL;
    float millimetres = mien_mesh_millimetres(frames.first);
    int needed = count_needed(&frames, sketch, tolerance_mm / millimetres);
    g_autoptr(MienRig) rig = make_rig(&frames, sketch, MIN(needed, most_count));
    g_autofree float *found = g_new0(float, ((gsize)meshes->count * rig->shape_count));
    MienVec2 misses = {0};
    if (!project_frames(&frames, rig, found, &misses, error))
        return NULL;
    scale_to_unit_weights(rig, found, meshes->count);
    if (needed > most_count)
        mien_progress_warn(
            progress, _("%d shapes cannot hold the geometry to within %g mm. Allow more, or clean the takes of noise."),
            most_count, tolerance_mm);
    mien_progress_figure(progress, "geometry_components", rig->shape_count);
    mien_progress_figure(progress, "geometry_error_mm", misses.x * millimetres);
    mien_progress_figure(progress, "largest_geometry_error_mm", misses.y * millimetres);
    *weights = g_steal_pointer(&found);
    return g_steal_pointer(&rig);
}
