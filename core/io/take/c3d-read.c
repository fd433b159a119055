#include "core/io/take/c3d.h"

#include "core/base/file.h"
#include "core/io/take/sizing.h"
#include "core/io/text.h"

/* Places in the header, in bytes. */
enum { POINTS_AT = 2, ANALOGUES_AT = 4, FIRST_AT = 6, LAST_AT = 8, SCALE_AT = 12, DATA_BLOCK_AT = 16, RATE_AT = 20 };

/* The parameter section starts with this many bytes, of which the last names the processor. */
#define SECTION_HEADER 4

#define MOST_PARAMETER_BLOCKS 4096

typedef struct {
    int group; /* negative for a group's own record */
    const char *name;
    int name_length;
    int type;
    int width; /* the first dimension: the length of each text */
    gsize count;
    const guint8 *data;
} Parameter;

typedef struct {
    const char *path;
    const guint8 *bytes;
    gsize size;
    MienC3dProcessor processor;
    GArray *parameters;
} File;

typedef struct {
    double frame_count, point_count, rate, scale; /* a negative scale means floats */
    gsize start, frame_size;
} Layout;

static guint word_at(const File *file, const guint8 *at)
{
    return file->processor == MIEN_C3D_MIPS ? at[0] << 8 | at[1] : at[1] << 8 | at[0];
}

static float float_at(const File *file, const guint8 *at)
{
    guint32 first = word_at(file, at), second = word_at(file, at + 2);
    guint32 bits = file->processor == MIEN_C3D_INTEL ? second << 16 | first : first << 16 | second;
    /* DEC's fraction starts at ½, and its exponent has a bias of 128, with no infinity and no tiny numbers. */
    if (file->processor == MIEN_C3D_DEC) {
        int exponent = (int)(bits >> 23 & 0xff);
        float size = exponent > 0 ? ldexpf((float)((bits & 0x7fffff) | 0x800000), exponent - 128 - 24) : 0;
        return bits >> 31 ? -size : size;
    }
    float number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

/* Reads what follows a parameter's link, and gives where its description is. NULL if it makes no sense. */
static const guint8 *read_value(const guint8 *at, const guint8 *end, Parameter *parameter)
{
    if (end - at < 2 || end - at < 2 + at[1])
        return NULL;
    int dimension_count = at[1];
    parameter->type = at[0] == (guint8)MIEN_C3D_TEXT ? MIEN_C3D_TEXT : at[0];
    parameter->width = dimension_count > 0 ? at[2] : 1;
    parameter->data = at + 2 + dimension_count;
    double count = 1;
    for (int i = 0; i < dimension_count; i++)
        count = fmin(count * at[2 + i], G_MAXINT);
    parameter->count = (gsize)count;
    gsize size = parameter->count * ABS(parameter->type);
    gboolean has_type = ABS(parameter->type) == 1 || parameter->type == 2 || parameter->type == 4;
    return has_type && size <= (gsize)(end - parameter->data) ? parameter->data + size : NULL;
}

/* Each record links to the next. Some MIPS files have a link in the wrong byte order, which is told by its leading
 * exactly to the record's end when turned round. */
static void read_parameters(File *file, const guint8 *at, const guint8 *end)
{
    while (end - at >= 2 && at[0] != 0 && at[1] != 0) {
        Parameter parameter = {(gint8)at[1], (const char *)at + 2, ABS((gint8)at[0])};
        if (end - at < 4 + parameter.name_length)
            return;
        const guint8 *link = at + 2 + parameter.name_length;
        const guint8 *description = parameter.group > 0 ? read_value(link + 2, end, &parameter) : link + 2;
        if (description)
            g_array_append_val(file->parameters, parameter);
        gssize step = word_at(file, link), turned = GUINT16_SWAP_LE_BE((guint16)step);
        if (description && description < end && turned == description - link + 1 + *description)
            step = turned;
        if (step == 0 || step > end - link)
            return;
        at = link + step;
    }
}

static const Parameter *find_record(const File *file, int group, const char *name)
{
    for (guint i = 0; i < file->parameters->len; i++) {
        const Parameter *record = &g_array_index(file->parameters, Parameter, i);
        if ((group < 0 ? record->group < 0 : record->group == group) && record->name_length == (int)strlen(name) &&
            g_ascii_strncasecmp(record->name, name, record->name_length) == 0)
            return record;
    }
    return NULL;
}

static const Parameter *find(const File *file, const char *group_name, const char *name)
{
    const Parameter *group = find_record(file, -1, group_name);
    return group ? find_record(file, -group->group, name) : NULL;
}

/* Counts are unsigned. Two words are one of 32 bits, the low half first. */
static double number_of(const File *file, const char *group, const char *name, double fallback)
{
    const Parameter *parameter = find(file, group, name);
    if (!parameter || parameter->count == 0 || parameter->type == MIEN_C3D_TEXT)
        return fallback;
    if (parameter->type == MIEN_C3D_FLOAT)
        return isfinite(float_at(file, parameter->data)) ? float_at(file, parameter->data) : fallback;
    if (parameter->type == MIEN_C3D_BYTE)
        return parameter->data[0];
    return word_at(file, parameter->data) + (parameter->count == 2 ? 65536.0 * word_at(file, parameter->data + 2) : 0);
}

/* NULL past the last. */
static char *text_of(const Parameter *parameter, gsize index)
{
    if (!parameter || parameter->type != MIEN_C3D_TEXT || parameter->width == 0 ||
        (index + 1) * parameter->width > parameter->count)
        return NULL;
    const char *text = (const char *)parameter->data + index * parameter->width;
    return g_strstrip(mien_text_to_utf8(text, strnlen(text, parameter->width)));
}

/* A word cannot count beyond 65,535. Longer takes say their length in one of three other ways, or not at all. */
static double count_frames(const File *file, const Layout *layout)
{
    double first = word_at(file, file->bytes + FIRST_AT), last = word_at(file, file->bytes + LAST_AT);
    double stated = number_of(file, "POINT", "FRAMES", 0),
           held = floor((double)(file->size - layout->start) / (double)layout->frame_size);
    double in_trial =
        number_of(file, "TRIAL", "ACTUAL_END_FIELD", -1) - number_of(file, "TRIAL", "ACTUAL_START_FIELD", 1) + 1;
    double longer = number_of(file, "POINT", "LONG_FRAMES", 0);
    longer = longer > 0 ? longer : in_trial;
    stated = stated >= 1 ? floor(stated) : last - first + 1;
    if (stated > G_MAXUINT16)
        return stated;
    /* The word may have stuck at its highest, or wrapped round. A trimmed take may keep its old TRIAL group. */
    gboolean is_stuck = stated == G_MAXUINT16 || last == G_MAXUINT16;
    if (longer > stated && (is_stuck || (longer > G_MAXUINT16 && longer <= held)))
        return floor(longer);
    if (!is_stuck || longer > 0)
        return stated;
    /* Then the frames run up to the zeros that fill the last block. */
    gsize end = file->size;
    while (end > layout->start && file->bytes[end - 1] == 0)
        end--;
    return fmax(stated, fmin(held, ceil((double)(end - layout->start) / (double)layout->frame_size)));
}

static gboolean read_layout(const File *file, Layout *layout, GError **error)
{
    const guint8 *header = file->bytes;
    double block = word_at(file, header + DATA_BLOCK_AT);
    block = block > header[0] ? block : number_of(file, "POINT", "DATA_START", 0);
    layout->point_count = floor(number_of(file, "POINT", "USED", word_at(file, header + POINTS_AT)));
    layout->scale = number_of(file, "POINT", "SCALE", 0);
    layout->scale = layout->scale != 0 ? layout->scale : float_at(file, header + SCALE_AT);
    layout->rate = number_of(file, "POINT", "RATE", 0);
    layout->rate = layout->rate > 0 ? layout->rate : float_at(file, header + RATE_AT);
    if (layout->point_count < 1)
        return mien_fail_at(error, file->path, 0, _("there are no markers in it. Export the take with its points."));
    if (block < 2 || !isnormal((float)layout->scale) || !isnormal((float)layout->rate) || layout->rate < 0)
        return mien_fail_at(error, file->path, 0, _("its C3D header is damaged. Copy or export it again."));
    if (!mien_take_check_size(file->path, 0, layout->point_count, error))
        return FALSE;
    if ((block - 1) * MIEN_C3D_BLOCK > (double)file->size)
        return mien_fail_truncated(error, file->path, 0);
    layout->start = (gsize)(block - 1) * MIEN_C3D_BLOCK;
    layout->frame_size = (4 * (gsize)layout->point_count + word_at(file, header + ANALOGUES_AT)) *
                         (layout->scale < 0 ? MIEN_C3D_FLOAT : MIEN_C3D_WORD);
    layout->frame_count = count_frames(file, layout);
    if (layout->frame_count < 1)
        return mien_fail_at(error, file->path, 0, _("there are no frames in it. Export the take again."));
    if (layout->frame_count * (double)layout->frame_size > (double)(file->size - layout->start))
        return mien_fail_truncated(error, file->path, 0);
    return mien_take_check_size(file->path, layout->frame_count, layout->point_count, error);
}

/* A parameter holds 255 labels at most. Further ones are in LABELS2, LABELS3 and so on. */
static GStrv read_labels(const File *file, int count)
{
    GStrv labels = g_new0(char *, count + 1);
    int known = 0;
    const Parameter *parameter = find(file, "POINT", "LABELS");
    for (int next = 2; parameter && known < count; next++) {
        for (gsize i = 0; known < count && (labels[known] = text_of(parameter, i)); i++)
            known++;
        g_autofree char *name = g_strdup_printf("LABELS%d", next);
        parameter = find(file, "POINT", name);
    }
    for (; known < count; known++)
        labels[known] = g_strdup("");
    mien_marker_names_settle(labels);
    return labels;
}

static MienVec3 read_point(const File *file, const guint8 *frame, gsize marker, float scale)
{
    float v[4];
    for (gsize i = 0; i < 4; i++)
        v[i] = scale < 0 ? float_at(file, frame + (4 * marker + i) * MIEN_C3D_FLOAT)
                         : scale * (float)(gint16)word_at(file, frame + (4 * marker + i) * MIEN_C3D_WORD);
    gboolean is_hidden = v[3] < 0 || !isfinite(v[0] + v[1] + v[2]) || (v[0] == 0 && v[1] == 0 && v[2] == 0);
    return is_hidden ? (MienVec3){NAN, NAN, NAN} : (MienVec3){v[0], v[1], v[2]};
}

static gboolean open_file(File *file, GError **error)
{
    gsize section = file->size >= 2 ? (gsize)(file->bytes[0] - 1) * MIEN_C3D_BLOCK : 0;
    if (file->size < 2 || file->bytes[1] != MIEN_C3D_KEY || file->bytes[0] < 2)
        return mien_fail_at(error, file->path, 0, _("this is not a C3D file. Export the take again."));
    if (section + SECTION_HEADER > file->size)
        return mien_fail_truncated(error, file->path, 0);
    file->processor = file->bytes[section + SECTION_HEADER - 1];
    if (file->processor < MIEN_C3D_INTEL || file->processor > MIEN_C3D_MIPS)
        return mien_fail_at(error, file->path, 0,
                            _("its processor type is %d, not Intel's, DEC's or MIPS's. Export the take again."),
                            file->processor);
    /* The section's own count of blocks is often wrong, so it is taken to reach to the frames. */
    gsize data_block = word_at(file, file->bytes + DATA_BLOCK_AT);
    gsize blocks = data_block > file->bytes[0] ? data_block - file->bytes[0] : MOST_PARAMETER_BLOCKS;
    gsize end = MIN(file->size, section + MIN(blocks, MOST_PARAMETER_BLOCKS) * MIEN_C3D_BLOCK);
    read_parameters(file, file->bytes + section + SECTION_HEADER, file->bytes + end);
    return TRUE;
}

MienTake *mien_c3d_read(const char *path, GError **error)
{
    g_autoptr(GBytes) bytes = mien_file_read(path, error);
    if (!bytes)
        return NULL;
    g_autoptr(GArray) parameters = g_array_new(FALSE, FALSE, sizeof(Parameter));
    File file = {path, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), .parameters = parameters};
    Layout layout = {0};
    if (!open_file(&file, error) || !read_layout(&file, &layout, error))
        return NULL;
    g_auto(GStrv) labels = read_labels(&file, (int)layout.point_count);
    g_autofree char *unit = text_of(find(&file, "POINT", "UNITS"), 0);
    MienTake *take = mien_take_new((int)layout.frame_count, (int)layout.point_count, labels, 0, NULL);
    take->millimetres = unit ? mien_unit_millimetres(unit) : 0;
    for (int frame = 0; frame < take->frame_count; frame++) {
        take->times[frame] = frame / layout.rate;
        for (int marker = 0; marker < take->marker_count; marker++)
            mien_take_markers(take, frame)[marker] =
                read_point(&file, file.bytes + layout.start + frame * layout.frame_size, marker, (float)layout.scale);
    }
    return take;
}
