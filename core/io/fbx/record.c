#include "core/io/fbx/record.h"

#include <libdeflate.h>
#include <math.h>

G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN);

#define BINARY_SIGNATURE "Kaydara FBX Binary  "
#define VERSION_OFFSET 23
#define FIRST_WIDE_VERSION 7500 /* from which a record's offsets have 64 bits */
#define DEEPEST_RECORD 32

/* Deflate shrinks nothing by more than this, so a longer list is a damaged length. */
#define BEST_COMPRESSION 1032

static MienFbxRecord *add_record(MienFbxRecord *parent, const char *name, gsize length)
{
    MienFbxRecord *record = g_new(MienFbxRecord, 1);
    *record = (MienFbxRecord){g_strndup(name, length), g_ptr_array_new_with_free_func(g_free),
                              g_array_new(FALSE, FALSE, sizeof(double)),
                              g_ptr_array_new_with_free_func((GDestroyNotify)mien_fbx_record_free)};
    if (parent)
        g_ptr_array_add(parent->children, record);
    return record;
}

void mien_fbx_record_free(MienFbxRecord *record)
{
    g_free(record->name);
    g_ptr_array_unref(record->strings);
    g_array_unref(record->numbers);
    g_ptr_array_unref(record->children);
    g_free(record);
}

typedef struct {
    const char *start, *at, *end;
    gsize offset_size;
    const char *const *lists;
} Cursor;

/* Passes `size` bytes and returns them; NULL at the end of the file. */
static const char *take(Cursor *cursor, guint64 size)
{
    const char *bytes = size <= (guint64)(cursor->end - cursor->at) ? cursor->at : NULL;
    cursor->at = bytes ? bytes + size : cursor->end;
    return bytes;
}

static guint64 take_count(Cursor *cursor, gsize size)
{
    guint64 count = 0;
    const char *bytes = take(cursor, size);
    if (bytes)
        memcpy(&count, bytes, size);
    return count;
}

static gsize size_of(char type)
{
    return type == 'd' || type == 'l' ? 8 : type == 'f' || type == 'i' ? 4 : type == 'y' ? 2 : 1;
}

static void add_numbers(MienFbxRecord *record, char type, const char *bytes, gsize count)
{
    for (gsize i = 0; bytes && i < count; i++) {
        union {
            gint64 l;
            gint32 i;
            double d;
            float f;
        } raw = {0};
        memcpy(&raw, bytes + i * size_of(type), size_of(type));
        double number = type == 'd' ? raw.d : type == 'f' ? (double)raw.f : type == 'l' ? (double)raw.l : raw.i;
        g_array_append_val(record->numbers, number);
    }
}

static void read_list(Cursor *cursor, MienFbxRecord *record, char type)
{
    guint64 count = take_count(cursor, 4), is_deflated = take_count(cursor, 4), stored = take_count(cursor, 4);
    guint64 size = count * size_of(type);
    const char *bytes = take(cursor, stored);
    if (!bytes || !g_strv_contains(cursor->lists, record->name) || size > stored * (is_deflated ? BEST_COMPRESSION : 1))
        return;
    g_autofree char *inflated = is_deflated ? g_try_malloc(size) : NULL;
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    if (!is_deflated || (inflated && !libdeflate_zlib_decompress(inflater, bytes, stored, inflated, size, NULL)))
        add_numbers(record, type, is_deflated ? inflated : bytes, count);
    libdeflate_free_decompressor(inflater);
}

/* A property is a letter for its type, in lower case for a list, and then its data. */
static void read_property(Cursor *cursor, MienFbxRecord *record)
{
    char type = (char)take_count(cursor, 1), single = g_ascii_tolower(type);
    if (type == 'S' || type == 'R') {
        guint64 length = take_count(cursor, 4);
        const char *text = take(cursor, length);
        if (text && type == 'S')
            g_ptr_array_add(record->strings, g_strndup(text, length));
    } else if (type == single) {
        read_list(cursor, record, type);
    } else {
        add_numbers(record, single, take(cursor, size_of(single)), 1);
    }
}

/* A record is where it ends, its properties' count and size, its name, its properties and its children. */
static void read_binary(Cursor *cursor, MienFbxRecord *parent, int depth)
{
    while (depth < DEEPEST_RECORD) {
        guint64 end = take_count(cursor, cursor->offset_size), count = take_count(cursor, cursor->offset_size);
        take(cursor, cursor->offset_size);
        guint64 length = take_count(cursor, 1);
        const char *name = take(cursor, length);
        if (!name || end < (guint64)(cursor->at - cursor->start) || end > (guint64)(cursor->end - cursor->start) ||
            length == 0)
            return;
        MienFbxRecord *record = add_record(parent, name, length);
        Cursor inner = {cursor->start, cursor->at, cursor->start + end, cursor->offset_size, cursor->lists};
        for (guint64 i = 0; i < count && inner.at < inner.end; i++)
            read_property(&inner, record);
        read_binary(&inner, record, depth + 1);
        cursor->at = inner.end;
    }
}

/* Text is `Name: 1, "two" { children }`, and a list is the child `a: 1,2,3`. */
static const char *read_text(const char *at, MienFbxRecord *parent, const char *const *lists, int depth)
{
    MienFbxRecord *record = NULL;
    while (*(at += strspn(at, " \t\r\n,")) && *at != '}' && depth < DEEPEST_RECORD) {
        gsize length = strcspn(at + 1, *at == '"' ? "\"" : *at == ';' ? "\r\n" : " \t\r\n,:{}") + 1;
        if (*at == '{') {
            at = read_text(at + 1, record ? record : parent, lists, depth + 1);
            continue;
        }
        if (*at == '"' && record)
            g_ptr_array_add(record->strings, g_strndup(at + 1, length - 1));
        else if (at[length] == ':' && length == 1 && *at == 'a')
            record = g_strv_contains(lists, parent->name) ? parent : NULL;
        else if (at[length] == ':')
            record = add_record(parent, at, length);
        else if (record && (g_ascii_isdigit(*at) || *at == '-'))
            g_array_append_vals(record->numbers, &(double){g_ascii_strtod(at, NULL)}, 1);
        at += length + (at[length] == ':' || at[length] == '"');
    }
    return at + (*at != '\0');
}

MienFbxRecord *mien_fbx_parse(GBytes *file, const char *const *lists)
{
    MienFbxRecord *root = add_record(NULL, "", 0);
    const char *start = g_bytes_get_data(file, NULL);
    if (!g_str_has_prefix(start, BINARY_SIGNATURE)) {
        read_text(start, root, lists, 0);
        return root;
    }
    Cursor cursor = {start, start, start + g_bytes_get_size(file), .lists = lists};
    take(&cursor, VERSION_OFFSET);
    cursor.offset_size = take_count(&cursor, 4) >= FIRST_WIDE_VERSION ? 8 : 4;
    read_binary(&cursor, root, 0);
    return root;
}

const MienFbxRecord *mien_fbx_child(const MienFbxRecord *record, const char *name)
{
    static GPtrArray no_pointers;
    static GArray no_numbers;
    static const MienFbxRecord empty = {(char *)"", &no_pointers, &no_numbers, &no_pointers};
    for (guint i = 0; i < record->children->len; i++)
        if (g_str_equal(((MienFbxRecord *)record->children->pdata[i])->name, name))
            return record->children->pdata[i];
    return &empty;
}

const char *mien_fbx_string(const MienFbxRecord *record, guint index)
{
    return index < record->strings->len ? record->strings->pdata[index] : "";
}

double mien_fbx_number(const MienFbxRecord *record, gsize index)
{
    return index < record->numbers->len ? g_array_index(record->numbers, double, index) : NAN;
}
