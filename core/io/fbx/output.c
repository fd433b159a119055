#include "core/io/fbx/output.h"

#include <libdeflate.h>

#define VERSION 7400
#define FIRST_ID 1000000
#define SMALLEST_DEFLATED 128
#define DEFLATE_LEVEL 1

/* A record starts with three words and the length of its name. One that is all zeros ends a run of children. */
#define END_MARK_SIZE 13

/* Autodesk's reader checks that a file's id and its footer are derived from its date. One date, whose two values are
 * known, also keeps the bytes the same from run to run. */
#define CREATION_TIME "1970-01-01 10:00:00:000"
#define FILE_ID "\x28\xb3\x2a\xeb\xb6\x24\xcc\xc2\xbf\xc8\xb0\x2a\xa9\x2b\xfc\xf1"
#define FOOTER_ID "\xfa\xbc\xab\x09\xd0\xc8\xd4\x66\xb1\x76\xfb\x83\x1c\xf7\x26\x7e"
#define LAST_BYTES "\xf8\x5a\x8c\x6a\xde\xf5\xd9\x7e\xec\xe9\x0c\xe3\x75\x8f\x29\x0b"
#define ID_SIZE 16
#define FOOTER_GAP 120

static const char *const class_names[MIEN_FBX_CLASS_COUNT] = {
    "Model", "NodeAttribute",  "Geometry",       "Material",           "Texture",       "Video", "Deformer",
    "Pose",  "AnimationStack", "AnimationLayer", "AnimationCurveNode", "AnimationCurve"};

typedef struct {
    gint64 object, owner;
    const char *property;
} Connection;

struct MienFbxOutput {
    GString *bytes;
    GArray *open; /* gsize: where each record starts that has not ended */
    GArray *connections;
    gsize count_places[MIEN_FBX_CLASS_COUNT], total_place;
    guint32 counts[MIEN_FBX_CLASS_COUNT], total;
    struct libdeflate_compressor *deflater;
};

static void append(MienFbxOutput *output, gconstpointer bytes, gsize size)
{
    g_string_append_len(output->bytes, bytes, (gssize)size);
}

static void append_word(MienFbxOutput *output, gsize word)
{
    append(output, &(guint32){(guint32)word}, sizeof(guint32));
}

static void append_zeros(MienFbxOutput *output, gsize count)
{
    for (gsize i = 0; i < count; i++)
        g_string_append_c(output->bytes, '\0');
}

static void set_word(MienFbxOutput *output, gsize place, gsize word)
{
    memcpy(output->bytes->str + place, &(guint32){(guint32)word}, sizeof(guint32));
}

static gsize start_record(MienFbxOutput *output, const char *name, gsize value_count)
{
    gsize start = output->bytes->len;
    append_word(output, 0);
    append_word(output, value_count);
    append_word(output, 0);
    g_string_append(g_string_append_c(output->bytes, (char)strlen(name)), name);
    return start;
}

static void end_values(MienFbxOutput *output, gsize start, const char *name)
{
    set_word(output, start, output->bytes->len);
    set_word(output, start + 2 * sizeof(guint32), output->bytes->len - start - END_MARK_SIZE - strlen(name));
}

static void append_value(MienFbxOutput *output, char type, va_list *values)
{
    g_string_append_c(output->bytes, type == 'N' ? 'S' : type);
    if (type == 'I' || type == 'C') {
        append(output, &(int){va_arg(*values, int)}, type == 'I' ? sizeof(int) : 1);
    } else if (type == 'L') {
        append(output, &(gint64){va_arg(*values, gint64)}, sizeof(gint64));
    } else if (type == 'D') {
        append(output, &(double){va_arg(*values, double)}, sizeof(double));
    } else if (type == 'R') {
        GBytes *bytes = va_arg(*values, GBytes *);
        append_word(output, g_bytes_get_size(bytes));
        append(output, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
    } else {
        g_autoptr(GString) text = g_string_new(va_arg(*values, const char *));
        if (type == 'N')
            g_string_append(g_string_append_len(text, "\0\1", 2), va_arg(*values, const char *));
        append_word(output, text->len);
        append(output, text->str, text->len);
    }
}

static gsize put_record(MienFbxOutput *output, const char *name, const char *types, va_list *values)
{
    gsize start = start_record(output, name, strlen(types));
    for (; *types; types++)
        append_value(output, *types, values);
    end_values(output, start, name);
    return start;
}

void mien_fbx_put(MienFbxOutput *output, const char *name, const char *types, ...)
{
    va_list values;
    va_start(values, types);
    put_record(output, name, types, &values);
    va_end(values);
}

void mien_fbx_begin(MienFbxOutput *output, const char *name, const char *types, ...)
{
    va_list values;
    va_start(values, types);
    gsize start = put_record(output, name, types, &values);
    va_end(values);
    g_array_append_val(output->open, start);
}

void mien_fbx_end(MienFbxOutput *output)
{
    append_zeros(output, END_MARK_SIZE);
    set_word(output, g_array_index(output->open, gsize, output->open->len - 1), output->bytes->len);
    g_array_set_size(output->open, output->open->len - 1);
}

void mien_fbx_put_list(MienFbxOutput *output, const char *name, char type, gconstpointer numbers, gsize count)
{
    gsize start = start_record(output, name, 1), size = count * (type == 'd' || type == 'l' ? 8 : 4);
    g_autofree char *deflated = size >= SMALLEST_DEFLATED ? g_malloc(size) : NULL;
    gsize deflated_size = deflated ? libdeflate_zlib_compress(output->deflater, numbers, size, deflated, size) : 0;
    g_string_append_c(output->bytes, type);
    append_word(output, count);
    append_word(output, deflated_size > 0);
    append_word(output, deflated_size > 0 ? deflated_size : size);
    append(output, deflated_size > 0 ? deflated : numbers, deflated_size > 0 ? deflated_size : size);
    end_values(output, start, name);
}

void mien_fbx_put_floats(MienFbxOutput *output, const char *name, gconstpointer floats, gsize count, double factor)
{
    g_autofree double *numbers = g_new(double, count);
    for (gsize i = 0; i < count; i++)
        numbers[i] = ((const float *)floats)[i] * factor;
    mien_fbx_put_list(output, name, 'd', numbers, count);
}

void mien_fbx_put_notes(MienFbxOutput *output, JsonObject *notes)
{
    g_autoptr(GBytes) bytes = mien_json_encode_object(notes);
    g_autofree char *text = g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
    mien_fbx_put(output, "P", "SSSSS", MIEN_FBX_PROPERTY, "KString", "", "U", g_strdelimit(text, "\n", ' '));
}

static void put_header(MienFbxOutput *output)
{
    static const struct {
        const char *name;
        int value;
    } stamp[] = {{"Version", 1000}, {"Year", 1970}, {"Month", 1},  {"Day", 1},
                 {"Hour", 10},      {"Minute", 0},  {"Second", 0}, {"Millisecond", 0}};
    append(output, MIEN_FBX_SIGNATURE "\0\x1a", sizeof MIEN_FBX_SIGNATURE + 2);
    append_word(output, VERSION);
    mien_fbx_begin(output, "FBXHeaderExtension", "");
    mien_fbx_put(output, "FBXHeaderVersion", "I", 1003);
    mien_fbx_put(output, "FBXVersion", "I", VERSION);
    mien_fbx_put(output, "EncryptionType", "I", 0);
    mien_fbx_begin(output, "CreationTimeStamp", "");
    for (gsize i = 0; i < G_N_ELEMENTS(stamp); i++)
        mien_fbx_put(output, stamp[i].name, "I", stamp[i].value);
    mien_fbx_end(output);
    mien_fbx_put(output, "Creator", "S", MIEN_FBX_CREATOR MIEN_VERSION);
    mien_fbx_end(output);
    g_autoptr(GBytes) id = g_bytes_new_static(FILE_ID, ID_SIZE);
    mien_fbx_put(output, "FileId", "R", id);
    mien_fbx_put(output, "CreationTime", "S", CREATION_TIME);
    mien_fbx_put(output, "Creator", "S", MIEN_FBX_CREATOR MIEN_VERSION);
}

MienFbxOutput *mien_fbx_output_new(void)
{
    MienFbxOutput *output = g_new(MienFbxOutput, 1);
    *output = (MienFbxOutput){g_string_new(NULL), g_array_new(FALSE, FALSE, sizeof(gsize)),
                              g_array_new(FALSE, FALSE, sizeof(Connection)),
                              .deflater = libdeflate_alloc_compressor(DEFLATE_LEVEL)};
    put_header(output);
    return output;
}

void mien_fbx_output_free(MienFbxOutput *output)
{
    if (output->bytes)
        g_string_free(output->bytes, TRUE);
    g_array_unref(output->open);
    g_array_unref(output->connections);
    libdeflate_free_compressor(output->deflater);
    g_free(output);
}

/* Returns where the number lies. */
static gsize put_count(MienFbxOutput *output, int count)
{
    mien_fbx_put(output, "Count", "I", count);
    return output->bytes->len - sizeof(int);
}

void mien_fbx_begin_objects(MienFbxOutput *output)
{
    mien_fbx_begin(output, "Definitions", "");
    mien_fbx_put(output, "Version", "I", 100);
    output->total_place = put_count(output, 0);
    mien_fbx_begin(output, "ObjectType", "S", "GlobalSettings");
    put_count(output, (int)++output->total);
    mien_fbx_end(output);
    for (int i = 0; i < MIEN_FBX_CLASS_COUNT; i++) {
        mien_fbx_begin(output, "ObjectType", "S", class_names[i]);
        output->count_places[i] = put_count(output, 0);
        mien_fbx_end(output);
    }
    mien_fbx_end(output);
    mien_fbx_begin(output, "Objects", "");
}

gint64 mien_fbx_begin_object(MienFbxOutput *output, MienFbxClass sort, const char *name, const char *label,
                             const char *kind)
{
    set_word(output, output->count_places[sort], ++output->counts[sort]);
    set_word(output, output->total_place, ++output->total);
    gint64 id = FIRST_ID + (gint64)output->total;
    mien_fbx_begin(output, class_names[sort], "LNS", id, name, label, kind);
    return id;
}

void mien_fbx_connect(MienFbxOutput *output, gint64 object, gint64 owner, const char *property)
{
    g_array_append_vals(output->connections, &(Connection){object, owner, property}, 1);
}

void mien_fbx_end_objects(MienFbxOutput *output)
{
    mien_fbx_end(output);
    mien_fbx_begin(output, "Connections", "");
    for (guint i = 0; i < output->connections->len; i++) {
        Connection link = g_array_index(output->connections, Connection, i);
        mien_fbx_put(output, "C", link.property ? "SLLS" : "SLL", link.property ? "OP" : "OO", link.object, link.owner,
                     link.property);
    }
    mien_fbx_end(output);
}

GBytes *mien_fbx_finish(MienFbxOutput *output, GError **error)
{
    append_zeros(output, END_MARK_SIZE);
    append(output, FOOTER_ID, ID_SIZE);
    append_zeros(output, ID_SIZE - output->bytes->len % ID_SIZE + sizeof(guint32));
    append_word(output, VERSION);
    append_zeros(output, FOOTER_GAP);
    append(output, LAST_BYTES, ID_SIZE);
    if (output->bytes->len <= G_MAXINT)
        return g_string_free_to_bytes(g_steal_pointer(&output->bytes));
    mien_fail(error, MIEN_ERROR_INPUT, _("The FBX file would be over 2 GB. Use smaller maps or a shorter take."));
    return NULL;
}
