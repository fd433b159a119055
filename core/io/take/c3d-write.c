#include "core/io/take/c3d.h"

#include "core/io/take/sizing.h"

/* A dimension is one byte, and a record's link a signed word: 255 labels of this length just fit. */
#define MOST_LABELS 255
#define LONGEST_LABEL 128

/* The scale of a file of floats is such that the points would fit integers too. */
#define INTEGER_RANGE 32000

enum { POINT = 1, ANALOG, FORCE_PLATFORM, TRIAL };

static void append_word(GString *bytes, guint word)
{
    g_string_append_c(g_string_append_c(bytes, (char)(word & 0xff)), (char)(word >> 8 & 0xff));
}

static void append_float(GString *bytes, float number)
{
    guint32 bits;
    memcpy(&bits, &number, sizeof bits);
    append_word(bytes, bits);
    append_word(bytes, bits >> 16);
}

static void fill_block(GString *bytes)
{
    while (bytes->len % MIEN_C3D_BLOCK != 0)
        g_string_append_c(bytes, '\0');
}

/* A record is its name, a link over the rest, `body`, and an empty description. Takes `body`. */
static void append_record(GString *section, int group, const char *name, GString *body)
{
    g_string_append(g_string_append_c(g_string_append_c(section, (char)strlen(name)), (char)group), name);
    append_word(section, 2 + (guint)body->len + 1);
    g_string_append_c(g_string_append_len(section, body->str, (gssize)body->len), '\0');
    g_string_free(body, TRUE);
}

static void append_number(GString *section, int group, const char *name, int type, double number)
{
    GString *body = g_string_new_len((char[]){(char)type, 0}, 2);
    if (type == MIEN_C3D_FLOAT)
        append_float(body, (float)number);
    else
        append_word(body, (guint)number);
    append_record(section, group, name, body);
}

static void append_field(GString *section, const char *name, guint frame)
{
    GString *body = g_string_new_len((char[]){MIEN_C3D_WORD, 1, 2}, 3);
    append_word(body, frame);
    append_word(body, frame >> 16);
    append_record(section, TRIAL, name, body);
}

static void append_labels(GString *section, const MienTake *take)
{
    for (int first = 0; first < take->marker_count; first += MOST_LABELS) {
        int count = MIN(take->marker_count - first, MOST_LABELS), width = 1;
        for (int i = first; i < first + count; i++)
            width = MAX(width, (int)strnlen(take->marker_names[i], LONGEST_LABEL));
        GString *body = g_string_new_len((char[]){MIEN_C3D_TEXT, 2, (char)width, (char)count}, 4);
        for (int i = first; i < first + count; i++)
            g_string_append_printf(body, "%-*.*s", width, width, take->marker_names[i]);
        g_autofree char *name = first > 0 ? g_strdup_printf("LABELS%d", first / MOST_LABELS + 1) : g_strdup("LABELS");
        append_record(section, POINT, name, body);
    }
}

/* `data_block` counts from 1. */
static GString *parameter_section(const MienTake *take, float scale, float rate, gsize data_block)
{
    static const char *const groups[] = {[POINT] = "POINT", "ANALOG", "FORCE_PLATFORM", "TRIAL"};
    GString *section =
        g_string_new_len((char[]){1, MIEN_C3D_KEY, (char)MIN(data_block - 2, G_MAXUINT8), MIEN_C3D_INTEL}, 4);
    for (int group = POINT; group <= TRIAL; group++)
        append_record(section, -group, groups[group], g_string_new(NULL));
    append_number(section, POINT, "USED", MIEN_C3D_WORD, take->marker_count);
    append_number(section, POINT, "SCALE", MIEN_C3D_FLOAT, scale);
    append_number(section, POINT, "RATE", MIEN_C3D_FLOAT, rate);
    append_number(section, POINT, "DATA_START", MIEN_C3D_WORD, (double)data_block);
    append_number(section, POINT, "FRAMES", MIEN_C3D_WORD, MIN(take->frame_count, G_MAXUINT16));
    append_number(section, POINT, "LONG_FRAMES", MIEN_C3D_FLOAT, take->frame_count);
    append_field(section, "ACTUAL_START_FIELD", 1);
    append_field(section, "ACTUAL_END_FIELD", take->frame_count);
    append_number(section, ANALOG, "USED", MIEN_C3D_WORD, 0);
    append_number(section, ANALOG, "RATE", MIEN_C3D_FLOAT, rate);
    append_number(section, FORCE_PLATFORM, "USED", MIEN_C3D_WORD, 0);
    const char *unit = mien_unit_name(take->millimetres);
    if (unit)
        append_record(section, POINT, "UNITS",
                      g_string_append(g_string_new_len((char[]){MIEN_C3D_TEXT, 1, (char)strlen(unit)}, 3), unit));
    append_labels(section, take);
    fill_block(g_string_append_len(section, "\0", 2));
    return section;
}

static void append_header(GString *bytes, const MienTake *take, float scale, float rate, gsize data_block)
{
    g_string_append_len(bytes, (char[]){2, MIEN_C3D_KEY}, 2);
    /* Points, analogue values, the first and last frames, and the longest gap that was filled. */
    const guint words[] = {take->marker_count, 0, 1, MIN(take->frame_count, G_MAXUINT16), 0};
    for (gsize i = 0; i < G_N_ELEMENTS(words); i++)
        append_word(bytes, words[i]);
    append_float(bytes, scale);
    append_word(bytes, (guint)data_block);
    append_word(bytes, 0);
    append_float(bytes, rate);
    fill_block(bytes);
}

GBytes *mien_c3d_encode(const MienTake *take, const char *name, GError **error)
{
    g_autoptr(MienTake) even = mien_take_even_markers(take, name, error);
    if (!even)
        return NULL;
    const MienVec3 *end = mien_take_markers(even, even->frame_count);
    float furthest = 1, rate = mien_take_rate(take);
    for (const MienVec3 *point = even->markers; point < end; point++)
        furthest = fmaxf(fmaxf(furthest, fabsf(point->x)), fmaxf(fabsf(point->y), fabsf(point->z)));
    float scale = -furthest / INTEGER_RANGE;
    /* The section says where it ends, so it is made once to be measured. */
    g_autoptr(GString) draft = parameter_section(even, scale, rate, 2);
    gsize data_block = 2 + draft->len / MIEN_C3D_BLOCK;
    g_autoptr(GString) section = parameter_section(even, scale, rate, data_block);
    GString *bytes = g_string_new(NULL);
    append_header(bytes, even, scale, rate, data_block);
    g_string_append_len(bytes, section->str, (gssize)section->len);
    for (const MienVec3 *point = even->markers; point < end; point++) {
        for (int axis = 0; axis < 3; axis++)
            append_float(bytes, isnan(point->x) ? 0 : ((const float *)point)[axis]);
        append_float(bytes, isnan(point->x) ? -1 : 0);
    }
    fill_block(bytes);
    return g_string_free_to_bytes(bytes);
}
