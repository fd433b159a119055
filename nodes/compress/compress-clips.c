/* Compress Clips: all of an actor's captured frames as one basis, for geometry and for texture. */
#include "core/data/clips.h"
#include "core/data/take.h"
#include "core/pca/geometry.h"
#include "nodes/compress/compressing.h"

/* For a take of one frame, which has no rate. */
#define USUAL_FRAMES_PER_SECOND 30

static const MienPort inputs[] = {
    {"meshes", &mien_mesh_type, N_("Meshes"), N_("The head in every frame, named like “smile.00012”."), MIEN_PORT_SET},
    {"images", &mien_map_type, N_("Images"), N_("Its texture in every frame."), MIEN_PORT_SET | MIEN_PORT_OPTIONAL},
    {"takes", &mien_take_type, N_("Takes"), N_("The takes that the frames are of, for their times."), MIEN_PORT_SET},
    MIEN_REGIONS_PORT,
    {0},
};

static const MienPort outputs[] = {
    {"clips", &mien_clips_type, N_("Clips"), N_("One geometry basis, one texture basis, and weights for each frame.")},
    {0},
};

static const MienParameter parameters[] = {
    {"tolerance", MIEN_PARAMETER_NUMBER, N_("Tolerance"),
     N_("How far the vertices that move may be, on average, from where they were captured."), "mm", 0.05,
     .minimum = 0.001, .maximum = 10, .slider_minimum = 0.01, .slider_maximum = 0.5},
    {"shapes", MIEN_PARAMETER_INTEGER, N_("Most shapes"), N_("The geometry takes no more components than this."),
     .initial = 96, .minimum = 1, .maximum = MIEN_PCA_MOST_SHAPES},
    MIEN_COMPONENT_PARAMETERS,
    MIEN_PCA_PARAMETERS(99.9, TRUE),
    {0},
};

/* Lists the takes in `takes`, and the names of all their frames in `frames`. */
static gboolean list_frames(MienRun *run, char *const *names, MienCapturedTake *takes, GPtrArray *frames,
                            GError **error)
{
    for (int i = 0; i < mien_run_set_size(run, "takes"); i++) {
        g_autoptr(MienTake) take = mien_run_set_load(run, "takes", i, error);
        if (!take)
            return FALSE;
        int count = take->frame_count;
        double seconds = count > 1 ? take->times[count - 1] - take->times[0] : 0;
        takes[i] =
            (MienCapturedTake){(int)frames->len, count, seconds > 0 ? (count - 1) / seconds : USUAL_FRAMES_PER_SECOND};
        for (int frame = 0; frame < count; frame++)
            g_ptr_array_add(frames, g_strdup_printf("%s.%05d", names[i], frame));
    }
    int count = (int)frames->len, mesh_count = mien_run_set_size(run, "meshes");
    g_ptr_array_add(frames, NULL);
    return (count > 0 && mesh_count <= count) ||
           mien_fail(
               error, MIEN_ERROR_INPUT,
               _("There are %d meshes for the %d frames of the takes. Wire in the takes that they were captured from."),
               mesh_count, count);
}

static MienMesh *load_mesh(gpointer data, int index, GError **error)
{
    const MienRunItems *items = data;
    return mien_run_set_load(items->run, items->port, items->indices[index], error);
}

/* One take that is no set has no name of its own, and goes by its frames'. */
static void name_single_take(MienRun *run, GStrv names)
{
    const char *frame = mien_run_set_name(run, "meshes", 0), *dot = strrchr(frame, '.');
    if (dot && !names[1]) {
        g_free(names[0]);
        names[0] = g_strndup(frame, dot - frame);
    }
}

static gboolean run(MienRun *run, GError **error)
{
    g_auto(MienRunItems) take_items = mien_run_items(run, "takes"), meshes = {0}, images = {0};
    g_autofree MienCapturedTake *takes = g_new(MienCapturedTake, take_items.count);
    g_autoptr(GPtrArray) frames = g_ptr_array_new_with_free_func(g_free);
    gboolean has_images = mien_run_set_size(run, "images") > 0;
    name_single_take(run, take_items.names);
    if (!list_frames(run, take_items.names, takes, frames, error) ||
        !mien_run_named_items(run, "meshes", (char **)frames->pdata, &meshes, error) ||
        (has_images && !mien_run_named_items(run, "images", (char **)frames->pdata, &images, error)))
        return FALSE;
    g_autofree float *weights = NULL;
    g_autoptr(MienRig) geometry = mien_pca_compress_meshes(
        &(MienMeshSet){meshes.count, meshes.names, load_mesh, &meshes}, mien_run_number(run, "tolerance"),
        mien_run_integer(run, "shapes"), &weights, mien_run_progress(run), error);
    g_autoptr(MienBasis) basis =
        geometry && has_images
            ? mien_run_pca_compress(run, mien_run_items_as_maps(&images, FALSE), mien_run_pca_options(run), error)
            : NULL;
    if (!geometry || (has_images && !basis))
        return FALSE;
    MienClips *clips = mien_clips_new(geometry, basis, take_items.count, take_items.names, takes);
    memcpy(clips->geometry_weights, weights, (gsize)clips->frame_count * geometry->shape_count * sizeof *weights);
    return mien_run_output(run, "clips", clips);
}

const MienNodeType mien_node_compress_clips = {
    .id = "compress-clips",
    .version = 1,
    .family = N_("Compress"),
    .label = N_("Compress Clips"),
    .help = N_("Compresses every captured frame of an actor to one basis of shapes and one of textures, so that clips "
               "blend by their weights. Frames are read a few at a time."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
