#include "core/io/image/exr.h"

#include "core/base/srgb.h"
#include "core/io/image/codec.h"

#include <openexr.h>

#define MOST_CHANNELS 4

/* Two channels of colour are grey and alpha; two of flow are written as red and green. */
static const char *const grey_names[MOST_CHANNELS + 1] = {"Y", "A"};
static const char *const colour_names[MOST_CHANNELS + 1] = {"R", "G", "B", "A"};

static void ignore_error(exr_const_context_t context, exr_result_t code, const char *message) {}

static int64_t read_bytes(exr_const_context_t context, void *file, void *to, uint64_t wanted, uint64_t offset,
                          exr_stream_error_func_ptr_t report)
{
    gsize size = g_bytes_get_size(file), count = offset < size ? MIN(wanted, size - offset) : 0;
    if (count > 0)
        memcpy(to, (const char *)g_bytes_get_data(file, NULL) + offset, count);
    return (int64_t)count;
}

static int64_t size_of(exr_const_context_t context, void *file)
{
    return (int64_t)g_bytes_get_size(file);
}

static int64_t write_bytes(exr_const_context_t context, void *data, const void *from, uint64_t count, uint64_t offset,
                           exr_stream_error_func_ptr_t report)
{
    GString *file = data;
    while (file->len < offset)
        g_string_append_c(file, '\0');
    g_string_overwrite_len(file, offset, from, (gssize)count);
    return (int64_t)count;
}

/* Points the channels named in `names` at the image, from pixel (x, y) on. */
static void aim_channels(exr_coding_channel_info_t *channels, int count, const char *const *names,
                         const MienImage *image, int x, int y)
{
    for (exr_coding_channel_info_t *channel = channels; channel < channels + count; channel++) {
        int index = mien_names_find((char *const *)names, image->channels, channel->channel_name);
        channel->decode_to_ptr =
            index < 0 ? NULL : (guint8 *)((float *)image->pixels + mien_image_index(image, x, y) + index);
        channel->user_data_type = EXR_PIXEL_FLOAT;
        channel->user_bytes_per_element = sizeof(float);
        channel->user_pixel_stride = image->channels * (int)sizeof(float);
        channel->user_line_stride = (int)mien_codec_row_size(image);
    }
}

/* Fills `names` with the channels to read, and returns their count: 0 if some are subsampled, or none is known. */
static int choose_channels(const exr_attr_chlist_t *list, const char **names)
{
    g_autofree char **present = g_new(char *, list->num_channels);
    for (int i = 0; i < list->num_channels; i++) {
        present[i] = (char *)list->entries[i].name.str;
        if (list->entries[i].x_sampling != 1 || list->entries[i].y_sampling != 1)
            return 0;
    }
    /* Renderers put a layer's name before each channel's. Without plain channels, the first layer of colour is read. */
    gboolean is_colour = mien_names_find(present, list->num_channels, "R") >= 0;
    g_autofree char *layer = is_colour || mien_names_find(present, list->num_channels, "Y") >= 0 ? g_strdup("") : NULL;
    for (int i = 0; !layer && i < list->num_channels; i++)
        if ((is_colour = g_str_has_suffix(present[i], ".R")))
            layer = g_strndup(present[i], strlen(present[i]) - 1);
    int count = 0;
    for (const char *const *wanted = is_colour ? colour_names : grey_names; layer && *wanted; wanted++) {
        g_autofree char *name = g_strconcat(layer, *wanted, NULL);
        int index = mien_names_find(present, list->num_channels, name);
        if (index < 0)
            break;
        names[count++] = present[index];
    }
    if (count == 0 && list->num_channels == 1)
        names[count++] = present[0];
    return count;
}

static exr_result_t read_chunk(exr_context_t context, const exr_chunk_info_t *chunk, const char *const *names,
                               MienImage *image, int x, int y)
{
    if (chunk->width > image->width - x || chunk->height > image->height - y)
        return EXR_ERR_CORRUPT_CHUNK;
    exr_decode_pipeline_t pipeline = EXR_DECODE_PIPELINE_INITIALIZER;
    exr_result_t result = exr_decoding_initialize(context, 0, chunk, &pipeline);
    if (!result)
        aim_channels(pipeline.channels, pipeline.channel_count, names, image, x, y);
    result = result ? result : exr_decoding_choose_default_routines(context, 0, &pipeline);
    result = result ? result : exr_decoding_run(context, 0, &pipeline);
    exr_decoding_destroy(context, &pipeline);
    return result;
}

static exr_result_t read_chunks(exr_context_t context, int first_row, const char *const *names, MienImage *image)
{
    exr_storage_t storage;
    int across = image->width, down = 0;
    exr_result_t result = exr_get_storage(context, 0, &storage);
    if (result || (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED))
        return EXR_ERR_FEATURE_NOT_IMPLEMENTED;
    result = storage == EXR_STORAGE_TILED ? exr_get_tile_sizes(context, 0, 0, 0, &across, &down)
                                          : exr_get_scanlines_per_chunk(context, 0, &down);
    for (int y = 0; !result && y < image->height; y += down)
        for (int x = 0; !result && x < image->width; x += across) {
            exr_chunk_info_t chunk;
            result = storage == EXR_STORAGE_TILED
                         ? exr_read_tile_chunk_info(context, 0, x / across, y / down, 0, 0, &chunk)
                         : exr_read_scanline_chunk_info(context, 0, first_row + y, &chunk);
            result = result ? result : read_chunk(context, &chunk, names, image, x, y);
        }
    return result;
}

/* A file may hold less of its picture than the frame, or more. Takes `image`, which is what it holds. */
static MienImage *fill_frame(MienImage *image, exr_attr_box2i_t held, exr_attr_box2i_t frame, const char *name,
                             GError **error)
{
    if (memcmp(&held, &frame, sizeof held) == 0)
        return image;
    MienImage *whole =
        mien_codec_new_image((gint64)frame.max.x - frame.min.x + 1, (gint64)frame.max.y - frame.min.y + 1,
                             image->channels, image->depth, image->content, name, error);
    int left = MAX(held.min.x, frame.min.x), right = MIN(held.max.x, frame.max.x);
    for (gint64 y = MAX(held.min.y, frame.min.y); whole && left <= right && y <= MIN(held.max.y, frame.max.y); y++)
        memcpy((float *)whole->pixels + mien_image_index(whole, left - frame.min.x, (int)(y - frame.min.y)),
               (float *)image->pixels + mien_image_index(image, left - held.min.x, (int)(y - held.min.y)),
               sizeof(float) * image->channels * (right - left + 1));
    mien_value_unref(image);
    return whole;
}

MienImage *mien_exr_decode(GBytes *file, const char *name, MienContent content, GError **error)
{
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.error_handler_fn = ignore_error;
    setup.user_data = file;
    setup.read_fn = read_bytes;
    setup.size_fn = size_of;
    exr_context_t context = NULL;
    exr_attr_box2i_t window = {0}, frame = {0};
    const exr_attr_chlist_t *list = NULL;
    const char *names[MOST_CHANNELS];
    exr_result_t result = exr_start_read(&context, "EXR", &setup);
    result = result ? result : exr_get_data_window(context, 0, &window);
    result = result ? result : exr_get_display_window(context, 0, &frame);
    result = result ? result : exr_get_channels(context, 0, &list);
    int channels = result ? 0 : choose_channels(list, names);
    g_autoptr(MienImage) image = NULL;
    if (channels > 0)
        image = mien_codec_new_image((gint64)window.max.x - window.min.x + 1, (gint64)window.max.y - window.min.y + 1,
                                     channels, MIEN_DEPTH_FLOAT, content, name, error);
    else if (!result)
        result = EXR_ERR_FEATURE_NOT_IMPLEMENTED;
    result = image ? read_chunks(context, window.min.y, names, image) : result;
    exr_finish(&context);
    if (result == EXR_ERR_FEATURE_NOT_IMPLEMENTED)
        mien_fail_at(error, name, 0,
                     _("this kind of EXR cannot be read. Save it as flat RGB with ZIP or PIZ compression."));
    else if (result)
        mien_codec_fail(error, name, exr_get_default_error_message(result));
    else if (image)
        mien_codec_settle_floats(image);
    return result || !image ? NULL : fill_frame(g_steal_pointer(&image), window, frame, name, error);
}

static exr_result_t write_chunks(exr_context_t context, const char *const *names, const MienImage *image)
{
    int rows = 1;
    exr_result_t result = exr_get_scanlines_per_chunk(context, 0, &rows);
    for (int y = 0; !result && y < image->height; y += rows) {
        exr_chunk_info_t chunk;
        exr_encode_pipeline_t pipeline = EXR_ENCODE_PIPELINE_INITIALIZER;
        result = exr_write_scanline_chunk_info(context, 0, y, &chunk);
        result = result ? result : exr_encoding_initialize(context, 0, &chunk, &pipeline);
        if (!result)
            aim_channels(pipeline.channels, pipeline.channel_count, names, image, 0, y);
        result = result ? result : exr_encoding_choose_default_routines(context, 0, &pipeline);
        result = result ? result : exr_encoding_run(context, 0, &pipeline);
        exr_encoding_destroy(context, &pipeline);
    }
    return result;
}

GBytes *mien_exr_encode(const MienImage *image, GError **error)
{
    g_autoptr(MienImage) floats =
        mien_image_new(image->width, image->height, image->channels, MIEN_DEPTH_FLOAT, image->content);
    for (gsize i = 0, count = mien_image_sample_count(image); i < count; i++) {
        float sample = mien_image_get(image, i);
        ((float *)floats->pixels)[i] = mien_codec_is_colour(image, i) ? mien_srgb_to_linear(sample) : sample;
    }
    g_autoptr(GString) file = g_string_new(NULL);
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.error_handler_fn = ignore_error;
    setup.user_data = file;
    setup.write_fn = write_bytes;
    const char *const *names = image->channels < 3 && image->content != MIEN_CONTENT_FLOW ? grey_names : colour_names;
    exr_context_t context = NULL;
    int part;
    exr_result_t result = exr_start_write(&context, "EXR", EXR_WRITE_FILE_DIRECTLY, &setup);
    result = result ? result : exr_add_part(context, NULL, EXR_STORAGE_SCANLINE, &part);
    result = result ? result
                    : exr_initialize_required_attr_simple(context, 0, image->width, image->height, EXR_COMPRESSION_ZIP);
    for (int c = 0; !result && c < image->channels; c++)
        result = exr_add_channel(context, 0, names[c], EXR_PIXEL_FLOAT, EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1);
    result = result ? result : exr_write_header(context);
    result = result ? result : write_chunks(context, names, floats);
    exr_result_t finished = exr_finish(&context);
    if (!result && !finished)
        return g_string_free_to_bytes(g_steal_pointer(&file));
    mien_fail(error, MIEN_ERROR_FAILED, _("Cannot make an EXR (%s). Use TIFF."),
              exr_get_default_error_message(result ? result : finished));
    return NULL;
}
