#include "core/data/archive.h"

#include "core/base/memory.h"

struct MienArchive {
    GString *output; /* NULL when reading; unlike GByteArray it can pass 4 GB */
    const char *input;
    gsize left;
    gboolean failed;
};

gboolean mien_archive_loaded(const MienArchive *archive)
{
    return !archive->output && !archive->failed;
}

void mien_archive_require(MienArchive *archive, gboolean condition)
{
    if (!archive->output && !condition)
        archive->failed = TRUE;
}

void mien_archive_raw(MienArchive *archive, gpointer field, gsize size)
{
    if (size == 0)
        return;
    if (archive->output) {
        gsize filled = archive->output->len;
        char *end = g_string_set_size(archive->output, filled + size)->str + filled;
        memcpy(mien_prefer_huge_pages(end, size), field, size);
        return;
    }
    mien_archive_require(archive, size <= archive->left);
    if (archive->failed)
        return;
    memcpy(field, archive->input, size);
    archive->input += size;
    archive->left -= size;
}

void mien_archive_count(MienArchive *archive, int *count)
{
    mien_archive_field(archive, count);
    mien_archive_require(archive, *count >= 0 && (gsize)*count <= archive->left);
    if (archive->failed)
        *count = 0;
}

static gboolean is_present(MienArchive *archive, gconstpointer pointer)
{
    guint8 present = pointer != NULL;
    mien_archive_field(archive, &present);
    return present && !archive->failed;
}

void mien_archive_block(MienArchive *archive, gpointer array, gsize count, gsize element_size, gboolean optional)
{
    gpointer *elements = array;
    if (optional && !is_present(archive, *elements))
        return;
    mien_archive_require(archive, count <= archive->left / element_size);
    if (archive->failed)
        return;
    if (!archive->output)
        *elements = mien_prefer_huge_pages(g_malloc_n(count, element_size), count * element_size);
    mien_archive_raw(archive, *elements, count * element_size);
}

void mien_archive_string(MienArchive *archive, char **string)
{
    if (!is_present(archive, *string))
        return;
    guint64 size = *string ? strlen(*string) + 1 : 0;
    mien_archive_field(archive, &size);
    mien_archive_array(archive, string, size);
    mien_archive_require(archive, *string && (*string)[size - 1] == '\0');
}

void mien_archive_bytes(MienArchive *archive, GBytes **bytes)
{
    if (!is_present(archive, *bytes))
        return;
    guint64 size = *bytes ? g_bytes_get_size(*bytes) : 0;
    guint8 *data = *bytes ? (guint8 *)g_bytes_get_data(*bytes, NULL) : NULL;
    mien_archive_field(archive, &size);
    mien_archive_array(archive, &data, size);
    if (mien_archive_loaded(archive))
        *bytes = g_bytes_new_take(data, size);
}

void mien_archive_names(MienArchive *archive, GStrv *names, int count)
{
    if (mien_archive_loaded(archive))
        *names = g_new0(char *, (gsize)count + 1);
    for (int i = 0; i < count && !archive->failed; i++) {
        mien_archive_string(archive, &(*names)[i]);
        mien_archive_require(archive, (*names)[i] != NULL);
    }
}

static void archive_fields(MienArchive *archive, gpointer value, const MienType *type)
{
    if (type->parent)
        archive_fields(archive, value, type->parent);
    if (!archive->failed && type->archive)
        type->archive(value, archive);
}

void mien_archive_value(MienArchive *archive, gpointer value, const MienType *type)
{
    gpointer *place = value;
    if (archive->failed)
        return;
    if (!archive->output)
        *place = mien_value_new(type);
    archive_fields(archive, *place, type);
}

void mien_archive_optional_value(MienArchive *archive, gpointer value, const MienType *type)
{
    if (is_present(archive, *(gpointer *)value))
        mien_archive_value(archive, value, type);
}

GBytes *mien_archive_save(gconstpointer value)
{
    MienArchive archive = {.output = g_string_new(NULL)};
    archive_fields(&archive, (gpointer)value, ((const MienValue *)value)->type);
    return g_string_free_to_bytes(archive.output);
}

gpointer mien_archive_load(const MienType *type, GBytes *bytes)
{
    MienArchive archive = {0};
    archive.input = g_bytes_get_data(bytes, &archive.left);
    g_autoptr(MienValue) value = NULL;
    mien_archive_value(&archive, &value, type);
    return archive.failed || archive.left > 0 ? NULL : g_steal_pointer(&value);
}
