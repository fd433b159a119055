#include "core/io/fbx/record.h"

#include "core/io/mesh/limits.h"
#include "core/io/text.h"

#include <libdeflate.h>
#include <math.h>

G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN);

#define VERSION_OFFSET 23
#define FIRST_WIDE_VERSION 7500 /* from which a record's offsets have 64 bits */
#define DEEPEST_RECORD 32

/* Deflate shrinks nothing by more than this, so a longer list is a damaged length. */
#define BEST_COMPRESSION 1032

typedef struct {
    const char *start, *at, *end;
    gsize offset_size;
    gboolean is_cut, is_damaged;
    int record_count;
} Parser;

static gboolean goes_on(const Parser *parser)
{
    return !parser->is_cut && !parser->is_damaged &&
           mien_limit_check(MIEN_LIMIT_RECORDS, parser->record_count, "", NULL);
}

static MienFbxRecord *add_record(Parser *parser, MienFbxRecord *parent, const char *name, gsize length)
{
    MienFbxRecord *record = g_new(MienFbxRecord, 1);
    *record = (MienFbxRecord){g_strndup(name, length), g_ptr_array_new_with_free_func(g_free),
                              g_array_new(FALSE, FALSE, sizeof(double)),
                              .children = g_ptr_array_new_with_free_func((GDestroyNotify)mien_fbx_record_free)};
    if (parent)
        g_ptr_array_add(parent->children, record);
    parser->record_count++;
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

static void add_number(MienFbxRecord *record, double number, gint64 id)
{
    if (record->numbers->len < G_N_ELEMENTS(record->ids))
        record->ids[record->numbers->len] = id;
    g_array_append_val(record->numbers, number);
}

/* Passes `size` bytes and returns them; NULL at the end of the file. */
static const char *take(Parser *parser, guint64 size)
{
    const char *bytes = size <= (guint64)(parser->end - parser->at) ? parser->at : NULL;
    parser->at = bytes ? bytes + size : parser->end;
    parser->is_cut |= !bytes;
    return bytes;
}

static guint64 take_count(Parser *parser, gsize size)
{
    guint64 count = 0;
    const char *bytes = take(parser, size);
    if (bytes)
        memcpy(&count, bytes, size);
    return count;
}

static gsize size_of(char type)
{
    return type == 'd' || type == 'l' ? 8 : type == 'f' || type == 'i' ? 4 : type == 'y' ? 2 : 1;
}

static double number_at(const char *bytes, char type)
{
    union {
        gint64 l;
        gint32 i;
        double d;
        float f;
    } raw = {0};
    memcpy(&raw, bytes, size_of(type));
    return type == 'd' ? raw.d : type == 'f' ? (double)raw.f : type == 'l' ? (double)raw.l : raw.i;
}

/* Binary has "name", a NUL, a 1 and "Class". */
static char *copy_string(const char *text, gsize length)
{
    const char *mark = memmem(text, length, "\0\1", 2);
    if (!mark)
        return g_strndup(text, length);
    g_autofree char *label = g_strndup(mark + 2, text + length - mark - 2);
    return g_strconcat(label, "::", text, NULL);
}

/* A property is a letter for its type, in lower case for a list, and then its data. */
static void read_property(Parser *parser, MienFbxRecord *record)
{
    char type = (char)take_count(parser, 1), single = g_ascii_tolower(type);
    if (!strchr("SRLDIFYCBZldifcb", type)) {
        parser->is_damaged = TRUE;
    } else if (type == 'S') {
        guint64 length = take_count(parser, 4);
        const char *text = take(parser, length);
        if (text)
            g_ptr_array_add(record->strings, copy_string(text, length));
    } else if (type == 'R' || type == single) {
        record->type = type;
        record->count = type == 'R' ? 0 : take_count(parser, 4);
        record->is_deflated = type != 'R' && take_count(parser, 4);
        record->packed_size = take_count(parser, 4);
        record->packed = take(parser, record->packed_size);
        parser->is_damaged |=
            record->count * size_of(type) > record->packed_size * (record->is_deflated ? BEST_COMPRESSION : 1);
    } else {
        guint64 bits = take_count(parser, size_of(single));
        add_number(record, number_at((const char *)&bits, single), single == 'i' ? (gint32)bits : (gint64)bits);
    }
}

/* A record is where it ends, its properties' count and size, its name, its properties and its children. One of zeros
 * ends a run of them. */
static void read_binary(Parser *parser, MienFbxRecord *parent, const char *parent_end, int depth)
{
    parser->is_damaged |= depth > DEEPEST_RECORD;
    while (goes_on(parser) && (depth == 0 || parser->at < parent_end)) {
        guint64 end = take_count(parser, parser->offset_size), count = take_count(parser, parser->offset_size);
        take(parser, parser->offset_size);
        guint64 length = take_count(parser, 1);
        const char *name = take(parser, length);
        parser->is_cut |= end > (guint64)(parser->end - parser->start);
        if (parser->is_cut || end == 0)
            return;
        MienFbxRecord *record = add_record(parser, parent, name, length);
        for (guint64 i = 0; i < count && !parser->is_cut && !parser->is_damaged; i++)
            read_property(parser, record);
        read_binary(parser, record, parser->start + end, depth + 1);
        parser->is_damaged |= parser->at > parser->start + end;
        parser->at = parser->start + end;
    }
}

static void read_word(MienFbxRecord *record, const char *word, gsize length)
{
    if (*word == '"') {
        GString *text = g_string_new_len(word + 1, (gssize)length - 1);
        g_string_replace(text, "&quot;", "\"", 0);
        g_ptr_array_add(record->strings, g_string_free(text, FALSE));
    } else if (*word == '*') {
        record->count = MIN(g_ascii_strtoull(word + 1, NULL, 10), G_MAXUINT32);
    } else if (g_ascii_isdigit(*word) || *word == '-' || *word == '.') {
        char *end;
        double number = g_ascii_strtod(word, &end);
        add_number(record, end == word + length ? number : NAN, g_ascii_strtoll(word, NULL, 10));
    }
}

/* Text is `Name: 1, "two" { children }`, and a list is `Name: *3 { a: 1,2,3 }`. */
static void read_text(Parser *parser, MienFbxRecord *parent, int depth)
{
    parser->is_damaged |= depth > DEEPEST_RECORD;
    MienFbxRecord *record = NULL;
    while (goes_on(parser) && *(parser->at += strspn(parser->at, " \t\n,"))) {
        const char *word = parser->at++;
        if (*word == '}') {
            parser->is_damaged |= depth == 0;
            return;
        }
        if (*word == '{') {
            read_text(parser, record ? record : parent, depth + 1);
            continue;
        }
        gsize length = strcspn(word + 1, *word == '"' ? "\"" : *word == ';' ? "\n" : " \t\n,:{}") + 1;
        if (word[length] == ':')
            record = length == 1 && *word == 'a' ? parent : add_record(parser, parent, word, length);
        else if (record)
            read_word(record, word, length);
        parser->at = word + length + (word[length] == ':' || word[length] == '"');
    }
    parser->is_cut |= depth > 0 && goes_on(parser);
}

/* A record takes a hundred times the bytes of its name, so those of a text are counted before any is made. */
static double count_names(const char *text)
{
    gsize count = 0;
    for (const char *at = text; *at; at++)
        count += at[0] == ':' && at[1] != ':' && at > text && at[-1] != ':';
    return (double)count;
}

MienFbxRecord *mien_fbx_parse(GBytes *file, const char *path, GError **error)
{
    const char *start = g_bytes_get_data(file, NULL);
    Parser parser = {start, start, start + g_bytes_get_size(file)};
    g_autoptr(MienFbxRecord) root = add_record(&parser, NULL, "", 0);
    if (g_bytes_get_size(file) > 0 && g_str_has_prefix(start, MIEN_FBX_SIGNATURE)) {
        take(&parser, VERSION_OFFSET);
        parser.offset_size = take_count(&parser, 4) >= FIRST_WIDE_VERSION ? 8 : 4;
        read_binary(&parser, root, parser.end, 0);
    } else {
        g_autofree char *text = mien_text_read(path, error);
        if (!(parser.at = text))
            return NULL;
        if (!mien_limit_check(MIEN_LIMIT_RECORDS, count_names(text), path, error))
            return NULL;
        read_text(&parser, root, 0);
    }
    if (parser.is_cut)
        mien_fail_truncated(error, path, 0);
    else if (parser.is_damaged)
        mien_fail_at(error, path, 0, _("it is damaged, or is no FBX file. Export it again."));
    else if (mien_limit_check(MIEN_LIMIT_RECORDS, parser.record_count, path, error))
        return g_steal_pointer(&root);
    return NULL;
}

static const MienFbxRecord *empty_record(void)
{
    static GPtrArray no_pointers;
    static GArray no_numbers;
    static const MienFbxRecord empty = {(char *)"", &no_pointers, &no_numbers, .children = &no_pointers};
    return &empty;
}

const MienFbxRecord *mien_fbx_child(const MienFbxRecord *record, const char *name)
{
    for (guint i = 0; i < record->children->len; i++)
        if (g_str_equal(((MienFbxRecord *)record->children->pdata[i])->name, name))
            return record->children->pdata[i];
    return empty_record();
}

const char *mien_fbx_string(const MienFbxRecord *record, guint index)
{
    return index < record->strings->len ? record->strings->pdata[index] : "";
}

double mien_fbx_number(const MienFbxRecord *record, gsize index)
{
    return index < record->numbers->len ? g_array_index(record->numbers, double, index) : NAN;
}

static gboolean inflate_list(const MienFbxRecord *record, char *bytes)
{
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    gboolean is_whole = !libdeflate_zlib_decompress(inflater, record->packed, record->packed_size, bytes,
                                                    record->count * size_of(record->type), NULL);
    libdeflate_free_decompressor(inflater);
    return is_whole;
}

double *mien_fbx_list(const MienFbxRecord *record)
{
    if (!record->packed && record->count != record->numbers->len)
        return NULL;
    g_autofree double *numbers = g_try_new(double, record->count + 1);
    gboolean is_deflated = record->is_deflated && record->count > 0;
    g_autofree char *inflated = is_deflated ? g_try_malloc_n(record->count, size_of(record->type)) : NULL;
    if (!numbers || (is_deflated && !(inflated && inflate_list(record, inflated))))
        return NULL;
    const char *bytes = is_deflated ? inflated : record->packed;
    for (gsize i = 0; i < record->count; i++)
        numbers[i] = bytes ? number_at(bytes + i * size_of(record->type), record->type) : mien_fbx_number(record, i);
    return g_steal_pointer(&numbers);
}

GBytes *mien_fbx_content(const MienFbxRecord *record)
{
    if (record->type == 'R')
        return record->packed_size > 0 ? g_bytes_new(record->packed, record->packed_size) : NULL;
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    for (guint i = 0; i < record->strings->len; i++) {
        gsize size;
        g_autofree guchar *part = g_base64_decode(record->strings->pdata[i], &size);
        g_byte_array_append(bytes, part, (guint)size);
    }
    return bytes->len > 0 ? g_byte_array_free_to_bytes(g_steal_pointer(&bytes)) : NULL;
}

const MienFbxRecord *mien_fbx_property(const MienFbxRecord *object, const char *name)
{
    const GPtrArray *properties = mien_fbx_child(object, "Properties70")->children;
    for (guint i = 0; i < properties->len; i++)
        if (g_str_equal(mien_fbx_string(properties->pdata[i], 0), name))
            return properties->pdata[i];
    return empty_record();
}

void mien_fbx_read_numbers(const MienFbxRecord *object, const char *name, double *numbers, int count)
{
    const GArray *values = mien_fbx_property(object, name)->numbers;
    if (values->len >= (guint)count)
        memcpy(numbers, values->data, count * sizeof *numbers);
}
