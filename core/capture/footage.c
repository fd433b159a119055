#include "core/capture/footage.h"

#include "core/data/archive.h"
#include "core/io/image/image-file.h"

MienFootage *mien_footage_new(const char *take, int frame, int frame_count, char *const *cameras)
{
    MienFootage *footage = mien_value_new(&mien_footage_type);
    footage->take = g_strdup(take);
    footage->frame = frame;
    footage->frame_count = frame_count;
    footage->camera_count = (int)g_strv_length((char **)cameras);
    footage->cameras = mien_names_copy(cameras, footage->camera_count);
    footage->pictures = g_new0(GBytes *, footage->camera_count);
    return footage;
}

MienImage *mien_footage_picture(const MienFootage *footage, int camera, GError **error)
{
    g_autofree char *name =
        g_strdup_printf(_("%s/%s, frame %d"), footage->take, footage->cameras[camera], footage->frame);
    g_autoptr(MienImage) decoded = mien_image_decode(footage->pictures[camera], name, MIEN_CONTENT_COLOUR, error);
    g_autoptr(MienImage) bytes = decoded ? mien_image_convert(decoded, MIEN_DEPTH_8) : NULL;
    if (!bytes || bytes->channels == 3)
        return g_steal_pointer(&bytes);
    MienImage *picture = mien_image_new(bytes->width, bytes->height, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    for (gsize i = 0; i < mien_image_sample_count(picture); i++)
        ((guint8 *)picture->pixels)[i] =
            ((guint8 *)bytes->pixels)[i / 3 * bytes->channels + (bytes->channels > 3 ? i % 3 : 0)];
    return picture;
}

MienMap *mien_footage_sheet(const MienFootage *footage)
{
    g_autoptr(GPtrArray) pictures = g_ptr_array_new_with_free_func((GDestroyNotify)mien_value_unref);
    int width = 0, height = 0;
    for (int camera = 0; camera < footage->camera_count; camera++) {
        MienImage *picture = mien_footage_picture(footage, camera, NULL);
        if (!picture)
            continue;
        g_ptr_array_add(pictures, picture);
        width += picture->width;
        height = MAX(height, picture->height);
    }
    g_autoptr(MienImage) sheet = width > 0 ? mien_image_new(width, height, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR) : NULL;
    for (int i = 0, left = 0; sheet && i < (int)pictures->len; i++) {
        const MienImage *picture = pictures->pdata[i];
        for (int y = 0; y < picture->height; y++)
            memcpy((guint8 *)sheet->pixels + mien_image_index(sheet, left, y),
                   (const guint8 *)picture->pixels + mien_image_index(picture, 0, y), 3 * (gsize)picture->width);
        left += picture->width;
    }
    return sheet ? mien_map_new(0, sheet) : NULL;
}

char *mien_frame_name(const char *take, int frame)
{
    return g_strdup_printf("%s.%05d", take, frame);
}

/* 24 and 25 frames a second differ by 4%. */
gboolean mien_frame_counts_are_near(int count, int other)
{
    return ABS(count - other) <= MAX(2, MAX(count, other) / 30);
}

double mien_take_mean_rate(const MienTake *take)
{
    return take->frame_count > 1 ? (take->frame_count - 1) / (take->times[take->frame_count - 1] - take->times[0]) : 0;
}

gboolean mien_footage_check_take(const MienFootage *footage, const MienTake *take, GError **error)
{
    int filmed = footage->frame_count, recorded = take->frame_count;
    double rate = mien_take_mean_rate(take);
    if (filmed == recorded)
        return TRUE;
    if (!mien_frame_counts_are_near(filmed, recorded))
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("The frame rates of “%s” do not match: its markers have %d frames at %.4g a second, and its "
                           "footage has %d, which makes %.4g a second. Set Frame rate in Marker Bones to the "
                           "footage's, or trim both to the same time."),
                         footage->take, recorded, rate, filmed, rate * filmed / MAX(recorded, 1));
    return mien_fail(
        error, MIEN_ERROR_INPUT,
        _("A frame is missing at the start or the end of “%s”: its markers have %d frames, and its footage "
          "has %d. Restore it, or trim both to the same frames."),
        footage->take, recorded, filmed);
}

static void archive_footage(gpointer value, MienArchive *archive)
{
    MienFootage *footage = value;
    mien_archive_string(archive, &footage->take);
    mien_archive_field(archive, &footage->frame);
    mien_archive_field(archive, &footage->frame_count);
    mien_archive_count(archive, &footage->camera_count);
    mien_archive_names(archive, &footage->cameras, footage->camera_count);
    mien_archive_require(archive, footage->take && footage->frame >= 0 && footage->frame < footage->frame_count);
    if (mien_archive_loaded(archive))
        footage->pictures = g_new0(GBytes *, footage->camera_count);
    for (int i = 0; footage->pictures && i < footage->camera_count; i++)
        mien_archive_bytes(archive, &footage->pictures[i]);
}

static void clear_footage(gpointer value)
{
    MienFootage *footage = value;
    for (int i = 0; footage->pictures && i < footage->camera_count; i++)
        g_bytes_unref(footage->pictures[i]);
    g_free(footage->pictures);
    g_strfreev(footage->cameras);
    g_free(footage->take);
}

const MienType mien_footage_type = {"footage",           N_("footage"), NULL,
                                    sizeof(MienFootage), clear_footage, archive_footage};
