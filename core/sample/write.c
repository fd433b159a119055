/* The sample as files. */
#include "core/base/parallel.h"
#include "core/data/map.h"
#include "core/io/any-file.h"
#include "core/io/camera/colmap.h"
#include "core/io/camera/track-file.h"
#include "core/io/destination.h"
#include "core/io/take/poses-csv.h"
#include "core/sample/sample.h"
#include "core/sample/script.h"

/* Scans of more triangles or texels than this are made one at a time, so that memory does not grow with the cores. */
enum { LARGE_SCAN = 1 << 22 };

/* Of the filmed frames, every so many has its true map written: that takes longer than filming it. */
enum { TRUTH_STRIDE = 4 };

typedef struct {
    const char *folder;
    const MienSampleOptions *options;
    MienSample *sample;
    MienProgress *progress;
    GError **errors; /* one for each job */
    int jobs_done, failed;
} Writer;

/* Takes the reference to `value`. */
static gboolean write_value(const Writer *writer, gpointer value, const char *relative, GError **error)
{
    g_autoptr(MienValue) owned = value;
    g_autofree char *path = g_build_filename(writer->folder, relative, NULL);
    return mien_any_file_write(owned, path, error);
}

static gboolean write_image(const Writer *writer, const MienImage *image, const char *relative, GError **error)
{
    return write_value(writer, mien_map_new(0, image), relative, error);
}

static gboolean write_poses(const Writer *writer, GError **error)
{
    g_autoptr(MienRig) rig = mien_sample_true_rig(writer->sample);
    int count = writer->options->scan_count;
    g_autoptr(MienTake) poses = mien_take_new(count, 0, NULL, rig->shape_count, rig->shape_names);
    g_auto(GStrv) names = g_new0(char *, count + 1);
    for (int scan = 0; scan < count; scan++) {
        g_autoptr(MienPose) pose = mien_script_expression(rig, scan);
        memcpy(mien_take_weights(poses, scan), pose->weights, pose->count * sizeof(float));
        names[scan] = mien_sample_scan_name(scan);
    }
    MienDestination destination = {writer->folder};
    return mien_destination_write(&destination, "scans/" MIEN_POSES_FILE, mien_poses_encode(poses, names), error) &&
           mien_destination_write(&destination, "truth/wrapped/" MIEN_POSES_FILE, mien_poses_encode(poses, names),
                                  error);
}

static gboolean write_flow(const Writer *writer, GError **error)
{
    g_autoptr(MienImage) from = NULL, to = NULL, flow = NULL;
    mien_sample_flow_pair(writer->sample, &from, &to, &flow);
    return write_image(writer, from, "flow/from.png", error) && write_image(writer, to, "flow/to.png", error) &&
           write_image(writer, flow, "truth/flow.flo", error);
}

static gboolean write_rigs(const Writer *writer, GError **error)
{
    return write_value(writer, mien_sample_template(writer->sample), "template", error) &&
           write_value(writer, mien_sample_true_rig(writer->sample), "truth/rig", error) &&
           write_value(writer, mien_sample_sculpt(writer->sample), "sculpt/smaller_nose.obj", error);
}

static gboolean write_takes(const Writer *writer, GError **error)
{
    return write_value(writer, mien_sample_take(writer->sample), "take.trc", error) &&
           write_value(writer, mien_sample_true_weights(writer->sample), "truth/weights.csv", error);
}

static gboolean write_cameras(const Writer *writer, GError **error)
{
    const MienCameras *cameras = mien_studio_cameras(mien_sample_studio(writer->sample));
    g_autoptr(MienTracks) tracks = mien_sample_tracks(writer->sample);
    MienDestination destination = {writer->folder};
    for (int camera = 0; camera < cameras->count; camera++) {
        g_autofree char *name = g_strdup_printf("tracks/%s.csv", cameras->names[camera]);
        if (!mien_destination_write(&destination, name, mien_tracks_encode(tracks, camera), error))
            return FALSE;
    }
    return mien_destination_write(&destination, "cameras/" MIEN_COLMAP_LENSES, mien_colmap_encode_lenses(cameras),
                                  error) &&
           mien_destination_write(&destination, "cameras/" MIEN_COLMAP_POSES, mien_colmap_encode_poses(cameras), error);
}

static gboolean write_frame(const Writer *writer, int clip, int frame, GError **error)
{
    g_autoptr(MienImage) truth = NULL;
    g_autoptr(MienFootage) footage =
        mien_studio_film(mien_sample_studio(writer->sample), clip, frame, frame % TRUTH_STRIDE == 0 ? &truth : NULL);
    MienDestination destination = {writer->folder};
    for (int camera = 0; camera < footage->camera_count; camera++) {
        g_autofree char *name =
            g_strdup_printf("footage/%s/%s/%05d.jpg", footage->take, footage->cameras[camera], frame);
        if (!mien_destination_write(&destination, name, g_bytes_ref(footage->pictures[camera]), error))
            return FALSE;
    }
    g_autofree char *item = mien_frame_name(footage->take, frame), *map = g_strdup_printf("truth/takes/%s.png", item);
    return !truth || write_image(writer, truth, map, error);
}

static gboolean write_clip(const Writer *writer, int clip, GError **error)
{
    MienStudio *studio = mien_sample_studio(writer->sample);
    const MienTake *weights = mien_studio_true_weights(studio, clip);
    for (int frame = 0; frame < weights->frame_count; frame++)
        if (!mien_progress_step(writer->progress, mien_progress_fraction(writer->progress), error) ||
            !write_frame(writer, clip, frame, error))
            return FALSE;
    g_autofree char *take = g_strdup_printf("takes/%s.trc", mien_script_clip_name(clip));
    g_autofree char *truth = g_strdup_printf("truth/takes/%s.csv", mien_script_clip_name(clip));
    return write_value(writer, mien_studio_markers(studio, clip), take, error) &&
           write_value(writer, mien_value_ref(weights), truth, error);
}

static gboolean write_scan(const Writer *writer, int index, GError **error)
{
    g_autofree char *name = mien_sample_scan_name(index);
    g_autofree char *scan = g_strdup_printf("scans/%s.obj", name), *image = g_strdup_printf("images/%s.png", name);
    g_autofree char *wrapped = g_strdup_printf("truth/wrapped/%s.obj", name);
    g_autoptr(MienImage) diffuse = mien_sample_diffuse(writer->sample, index);
    return write_image(writer, diffuse, image, error) &&
           write_value(writer, mien_sample_scan(writer->sample, index), scan, error) &&
           write_value(writer, mien_sample_true_wrap(writer->sample, index), wrapped, error);
}

/* These jobs come first, then one for each clip, and then one for each scan. */
static gboolean (*const FIXED_JOBS[])(const Writer *, GError **) = {write_rigs, write_flow, write_takes, write_poses,
                                                                    write_cameras};
enum { FIRST_CLIP_JOB = G_N_ELEMENTS(FIXED_JOBS), FIRST_SCAN_JOB = FIRST_CLIP_JOB + MIEN_SAMPLE_CLIP_COUNT };

static gboolean run_job(const Writer *writer, int job, GError **error)
{
    if (job >= FIRST_SCAN_JOB)
        return write_scan(writer, job - FIRST_SCAN_JOB, error);
    return job >= FIRST_CLIP_JOB ? write_clip(writer, job - FIRST_CLIP_JOB, error) : FIXED_JOBS[job](writer, error);
}

static void run_jobs(int begin, int end, gpointer data)
{
    Writer *writer = data;
    double job_count = FIRST_SCAN_JOB + writer->options->scan_count;
    for (int job = begin; job < end && !g_atomic_int_get(&writer->failed); job++) {
        GError **error = &writer->errors[job];
        if (!mien_progress_step(writer->progress, g_atomic_int_get(&writer->jobs_done) / job_count, error) ||
            !run_job(writer, job, error))
            g_atomic_int_set(&writer->failed, TRUE);
        g_atomic_int_inc(&writer->jobs_done);
    }
}

static gboolean check_range(const char *what, int value, int least, int most, GError **error)
{
    /* Translators: the first %s is "The number of scans" or the like. */
    return (value >= least && value <= most) ||
           mien_fail(error, MIEN_ERROR_USAGE, _("%s is %d. Choose one from %d to %d."), what, value, least, most);
}

gboolean mien_sample_write(const char *folder, const MienSampleOptions *options, MienProgress *progress, GError **error)
{
    if (!check_range(_("The number of scans"), options->scan_count, 1, 1000, error) ||
        !check_range(_("The number of triangles"), options->scan_triangles, 1000, 20000000, error) ||
        !check_range(_("The texture size"), options->texture_size, 64, 8192, error))
        return FALSE;

    int job_count = FIRST_SCAN_JOB + options->scan_count;
    g_autoptr(MienSample) sample = mien_sample_new(options);
    g_autofree GError **errors = g_new0(GError *, job_count);
    Writer writer = {folder, options, sample, progress, errors};
    gboolean large = MAX(options->scan_triangles, options->texture_size * options->texture_size / 4) > LARGE_SCAN;
    mien_parallel_for(job_count, large ? job_count : 1, run_jobs, &writer);

    GError *first = NULL;
    for (int job = 0; job < job_count; job++)
        if (first)
            g_clear_error(&errors[job]);
        else
            first = errors[job];
    if (first)
        g_propagate_error(error, first);
    return !first && mien_progress_step(progress, 1, error);
}
