#include "core/io/camera/track-file.h"

#include "core/base/file.h"
#include "core/io/camera/track-table.h"
#include "core/io/number.h"
#include "core/io/table.h"

/* Tracks with more gaps than this for each point that was read are damaged, and would only fill the memory. */
#define MOST_GAPS_FOR_A_POINT 1000

/* Two cameras' frame rates are one if they are this near; 29.97 and 30 are. */
#define RATE_TOLERANCE 0.02

GPtrArray *mien_track_files(const char *path, GError **error)
{
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    if (!g_file_test(path, G_FILE_TEST_IS_DIR)) {
        g_ptr_array_add(paths, g_strdup(path));
        return g_steal_pointer(&paths);
    }
    g_auto(GStrv) names = mien_folder_list(path, error);
    for (int i = 0; names && names[i]; i++)
        if (mien_path_has_suffix(names[i], ".csv") || mien_path_has_suffix(names[i], ".tsv"))
            g_ptr_array_add(paths, g_build_filename(path, names[i], NULL));
    if (names && paths->len == 0)
        mien_fail_at(error, path, 0, _("there is no CSV file in it. Choose the folder that has one for each camera."));
    return paths->len > 0 ? g_steal_pointer(&paths) : NULL;
}

static int compare_frames(gconstpointer first, gconstpointer second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* Every frame that a camera has, once and rising. */
static GArray *list_frames(const GArray *points)
{
    GArray *frames = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < points->len; i++)
        if (i == 0 || g_array_index(points, MienTrackPoint, i).frame != g_array_index(frames, double, frames->len - 1))
            g_array_append_val(frames, g_array_index(points, MienTrackPoint, i).frame);
    g_array_sort(frames, compare_frames);
    double *values = &g_array_index(frames, double, 0);
    guint count = 0;
    for (guint i = 0; i < frames->len; i++)
        if (count == 0 || values[i] != values[count - 1])
            values[count++] = values[i];
    return g_array_set_size(frames, count);
}

/* NaN for a file without times. */
static double rate_of(const GArray *points, guint begin, guint end)
{
    const MienTrackPoint *first = &g_array_index(points, MienTrackPoint, begin);
    const MienTrackPoint *last = &g_array_index(points, MienTrackPoint, end - 1);
    return last->seconds > first->seconds ? (last->frame - first->frame) / (last->seconds - first->seconds) : NAN;
}

/* Times that are missing or do not rise, as OpenFace's zeros for a folder of pictures, give way to `frame_rate`. */
static void settle_times(MienTracks *tracks, const GArray *frames, double frame_rate)
{
    gboolean rises = !isnan(tracks->times[0]);
    for (int frame = 1; frame < tracks->frame_count; frame++)
        rises &= tracks->times[frame] > tracks->times[frame - 1];
    for (int frame = 0; !rises && frame < tracks->frame_count; frame++)
        tracks->times[frame] = (g_array_index(frames, double, frame) - g_array_index(frames, double, 0)) / frame_rate;
}

/* Camera c's points end at ends[c]. */
static MienTracks *assemble(const MienTrackList *list, const guint *ends, const GPtrArray *paths, double frame_rate,
                            GError **error)
{
    g_autoptr(GArray) frames = list_frames(list->points);
    if ((double)frames->len * paths->len * list->landmarks->len > (double)MOST_GAPS_FOR_A_POINT * list->points->len) {
        mien_fail_at(error, paths->pdata[0], 0,
                     _("hardly a landmark has the same name in two frames. Check the column of names."));
        return NULL;
    }
    g_auto(GStrv) cameras = g_new0(char *, paths->len + 1);
    for (guint i = 0; i < paths->len; i++) {
        g_autofree char *stem = mien_path_stem(paths->pdata[i]);
        cameras[i] = g_utf8_make_valid(stem, -1);
    }
    MienTracks *tracks = mien_tracks_new((int)frames->len, (int)paths->len, cameras, (int)list->landmarks->len,
                                         (char **)list->landmarks->pdata);
    for (guint i = list->points->len, camera = paths->len - 1, frame = 0; i-- > 0;) {
        const MienTrackPoint *point = &g_array_index(list->points, MienTrackPoint, i);
        camera -= camera > 0 && i < ends[camera - 1];
        g_array_binary_search(frames, &point->frame, compare_frames, &frame);
        mien_tracks_at(tracks, (int)frame, (int)camera)[point->landmark] = point->sighting;
        tracks->times[frame] = point->seconds;
    }
    settle_times(tracks, frames, frame_rate);
    return tracks;
}

MienTracks *mien_tracks_read(const char *path, double frame_rate, GError **error)
{
    g_autoptr(GPtrArray) paths = mien_track_files(path, error);
    if (!paths)
        return NULL;
    g_autoptr(GPtrArray) landmarks = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GHashTable) places = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(MienTrackPoint));
    g_autofree guint *ends = g_new(guint, paths->len);
    MienTrackList list = {landmarks, places, points};
    for (guint i = 0; i < paths->len; i++) {
        guint begin = points->len;
        if (!mien_track_table_read(paths->pdata[i], &list, error))
            return NULL;
        ends[i] = points->len;
        double rate = rate_of(points, begin, ends[i]), first_rate = rate_of(points, 0, ends[0]);
        if (fabs(rate / first_rate - 1) > RATE_TOLERANCE) {
            mien_fail_at(error, paths->pdata[i], 0,
                         _("the frame rates do not match: it has %.4g frames a second, and %s has %.4g. Track footage "
                           "of one frame rate."),
                         rate, (const char *)paths->pdata[0], first_rate);
            return NULL;
        }
    }
    return assemble(&list, ends, paths, frame_rate, error);
}

GBytes *mien_tracks_encode(const MienTracks *tracks, int camera)
{
    static const char *const parts[] = {"x", "y", "confidence"};
    GString *csv = g_string_new("frame,timestamp");
    for (gsize part = 0; part < G_N_ELEMENTS(parts); part++)
        for (int landmark = 0; landmark < tracks->landmark_count; landmark++) {
            g_autofree char *title = g_strconcat(parts[part], "_", tracks->landmark_names[landmark], NULL);
            mien_table_append_text(g_string_append_c(csv, ','), title);
        }
    for (int frame = 0; frame < tracks->frame_count; frame++) {
        g_string_append_printf(csv, "\n%d,", frame + 1);
        mien_append_seconds(csv, tracks->times[frame]);
        for (gsize part = 0; part < G_N_ELEMENTS(parts); part++)
            for (int landmark = 0; landmark < tracks->landmark_count; landmark++) {
                MienSighting seen = mien_tracks_at(tracks, frame, camera)[landmark];
                g_string_append_c(csv, ',');
                if (seen.confidence > 0)
                    mien_append_float(csv, (float[]){seen.pixel.x, seen.pixel.y, seen.confidence}[part]);
            }
    }
    return g_string_free_to_bytes(g_string_append_c(csv, '\n'));
}
