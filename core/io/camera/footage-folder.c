#include "core/io/camera/footage-folder.h"

#include "core/base/file.h"
#include "core/io/image/image-file.h"
#include "core/io/text.h"

typedef struct {
    gint64 number;
    char *path;
} Picture;

/* One camera's pictures of one take. */
typedef struct {
    char *folder;
    GArray *pictures; /* rising */
    gint64 stride;    /* between their numbers */
} Sequence;

static void clear_picture(gpointer picture)
{
    g_free(((Picture *)picture)->path);
}

static void clear_sequence(gpointer data)
{
    Sequence *sequence = data;
    g_free(sequence->folder);
    g_array_unref(sequence->pictures);
}

static void clear_take(gpointer data)
{
    MienFootageTake *take = data;
    g_free(take->name);
    g_strfreev(take->cameras);
    g_ptr_array_unref(take->paths);
}

/* The last run of digits before the extension, or -1. */
static gint64 number_in(const char *name)
{
    const int most_digits = 15;
    const char *end = strrchr(name, '.');
    while (end > name && !g_ascii_isdigit(end[-1]))
        end--;
    const char *digits = end;
    while (digits > name && g_ascii_isdigit(digits[-1]) && end - digits < most_digits)
        digits--;
    return digits < end ? g_ascii_strtoll(digits, NULL, 10) : -1;
}

static int compare_pictures(gconstpointer first, gconstpointer second)
{
    const Picture *a = first, *b = second;
    return (a->number > b->number) - (a->number < b->number);
}

static gint64 number_at(const Sequence *sequence, guint index)
{
    return g_array_index(sequence->pictures, Picture, index).number;
}

/* Has no pictures if `folder` is no folder of them. */
static Sequence list_sequence(const char *parent, const char *name)
{
    Sequence sequence = {g_build_filename(parent, name, NULL), g_array_new(FALSE, FALSE, sizeof(Picture)), 1};
    g_array_set_clear_func(sequence.pictures, clear_picture);
    g_auto(GStrv) names = mien_folder_list(sequence.folder, NULL);
    for (int i = 0; names && names[i]; i++)
        if (mien_image_file_is(names[i]) && number_in(names[i]) >= 0)
            g_array_append_vals(sequence.pictures,
                                &(Picture){number_in(names[i]), g_build_filename(sequence.folder, names[i], NULL)}, 1);
    g_array_sort(sequence.pictures, compare_pictures);
    for (guint i = 1; i < sequence.pictures->len; i++) {
        gint64 gap = number_at(&sequence, i) - number_at(&sequence, i - 1);
        sequence.stride = i == 1 ? gap : MIN(sequence.stride, gap);
    }
    return sequence;
}

static gboolean fail_missing(const Sequence *sequence, gint64 number, GError **error)
{
    return mien_fail_at(error, sequence->folder, 0,
                        _("frame %lld is missing. Restore its picture, or copy the frame beside it under its number."),
                        (long long)number);
}

static gboolean check_sequence(const Sequence *sequence, GError **error)
{
    for (guint i = 1; i < sequence->pictures->len; i++) {
        const Picture *picture = &g_array_index(sequence->pictures, Picture, i), *before = picture - 1;
        if (picture->number == before->number)
            return mien_fail(error, MIEN_ERROR_INPUT,
                             _("%s and %s are the same frame. Move one of them out of the folder."), before->path,
                             picture->path);
    }
    for (guint i = 1; i < sequence->pictures->len; i++)
        if (number_at(sequence, i) != number_at(sequence, i - 1) + sequence->stride)
            return fail_missing(sequence, number_at(sequence, i - 1) + sequence->stride, error);
    return TRUE;
}

static gboolean check_pair(const Sequence *shorter, const Sequence *longer, GError **error)
{
    guint count = shorter->pictures->len, most = longer->pictures->len;
    if (count == most)
        return TRUE;
    if (!mien_frame_counts_are_near((int)count, (int)most))
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("The frame rates do not match: %s has %u frames, and %s has %u. Export every camera at one "
                           "frame rate, and over the same time."),
                         shorter->folder, count, longer->folder, most);
    gboolean starts_late = number_at(shorter, count - 1) == number_at(longer, most - 1);
    return fail_missing(shorter, starts_late ? number_at(longer, 0) : number_at(shorter, count - 1) + shorter->stride,
                        error);
}

/* Adds nothing if `folder` holds no camera. */
static gboolean add_take(GArray *takes, const char *folder, GError **error)
{
    g_autoptr(GArray) sequences = g_array_new(FALSE, FALSE, sizeof(Sequence));
    g_array_set_clear_func(sequences, clear_sequence);
    g_auto(GStrv) names = mien_folder_list(folder, NULL);
    guint longest = 0;
    for (int i = 0; names && names[i]; i++) {
        Sequence sequence = list_sequence(folder, names[i]);
        g_array_append_val(sequences, sequence);
        if (!check_sequence(&sequence, error))
            return FALSE;
        if (sequence.pictures->len > g_array_index(sequences, Sequence, longest).pictures->len)
            longest = sequences->len - 1;
        if (sequence.pictures->len == 0)
            g_array_set_size(sequences, sequences->len - 1);
    }
    for (guint i = 0; i < sequences->len; i++)
        if (!check_pair(&g_array_index(sequences, Sequence, i), &g_array_index(sequences, Sequence, longest), error))
            return FALSE;
    if (sequences->len == 0)
        return TRUE;
    MienFootageTake take = {g_filename_display_basename(folder),
                            (int)g_array_index(sequences, Sequence, 0).pictures->len,
                            g_new0(char *, sequences->len + 1), g_ptr_array_new_with_free_func(g_free)};
    for (guint i = 0; i < sequences->len; i++) {
        const Sequence *sequence = &g_array_index(sequences, Sequence, i);
        take.cameras[i] = g_filename_display_basename(sequence->folder);
        for (int frame = 0; frame < take.frame_count; frame++)
            g_ptr_array_add(take.paths, g_strdup(g_array_index(sequence->pictures, Picture, frame).path));
    }
    g_array_append_val(takes, take);
    return TRUE;
}

GArray *mien_footage_folder_list(const char *path, GError **error)
{
    g_autoptr(GArray) takes = g_array_new(FALSE, FALSE, sizeof(MienFootageTake));
    g_array_set_clear_func(takes, clear_take);
    g_auto(GStrv) names = mien_folder_list(path, error);
    if (!names)
        return NULL;
    for (int i = 0; names[i]; i++) {
        g_autofree char *folder = g_build_filename(path, names[i], NULL);
        if (!add_take(takes, folder, error))
            return NULL;
    }
    if (takes->len == 0 && !add_take(takes, path, error))
        return NULL;
    if (takes->len > 0)
        return g_steal_pointer(&takes);
    mien_fail_at(error, path, 0,
                 _("there is no footage in it. Lay it out as smile/left/00012.jpg: a folder for each take, and in that "
                   "a folder of numbered pictures for each camera."));
    return NULL;
}
