#include "core/store/packed.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/data/archive.h"

#include <zstd.h>

#define CHUNK_SIZE ((gsize)1 << 20)
#define ZSTD_LEVEL 1

/* A chunk that is not a tenth smaller is kept raw. A chunk of full size is therefore raw, and any other is zstd. */
#define WORTHWHILE_SIZE(size) ((size)*9 / 10)

typedef struct {
    MienPacked *packed;
    guint8 *archive;
} Codec;

static gsize chunk_count(gsize size)
{
    return size / CHUNK_SIZE + (size % CHUNK_SIZE > 0);
}

static gsize chunk_size(const MienPacked *packed, int part)
{
    return MIN(CHUNK_SIZE, packed->size - part * CHUNK_SIZE);
}

static void compress_chunk(int part, int end, gpointer data)
{
    Codec *codec = data;
    const guint8 *raw = codec->archive + part * CHUNK_SIZE;
    gsize size = chunk_size(codec->packed, part);
    g_autofree guint8 *buffer = g_malloc(size);
    gsize compressed = ZSTD_compress(buffer, WORTHWHILE_SIZE(size), raw, size, ZSTD_LEVEL);
    codec->packed->chunks->pdata[part] =
        ZSTD_isError(compressed) ? g_bytes_new(raw, size) : g_bytes_new(buffer, compressed);
}

/* A chunk that does not decode leaves zeros, which fail the checksum. */
static void decompress_chunk(int part, int end, gpointer data)
{
    Codec *codec = data;
    gsize stored_size, size = chunk_size(codec->packed, part);
    gconstpointer stored = g_bytes_get_data(codec->packed->chunks->pdata[part], &stored_size);
    if (stored_size == size)
        memcpy(codec->archive + part * CHUNK_SIZE, stored, size);
    else
        ZSTD_decompress(codec->archive + part * CHUNK_SIZE, size, stored, stored_size);
}

MienPacked mien_pack(gconstpointer value)
{
    g_autoptr(GBytes) archive = mien_archive_save(value);
    MienPacked packed = {.chunks = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref)};
    Codec codec = {&packed, (guint8 *)g_bytes_get_data(archive, &packed.size)};
    packed.checksum = mien_key_of(codec.archive, packed.size);
    g_ptr_array_set_size(packed.chunks, (int)chunk_count(packed.size));
    mien_parallel_for((int)packed.chunks->len, 1, compress_chunk, &codec);
    return packed;
}

gpointer mien_unpack(MienPacked *packed, const MienType *type)
{
    if (packed->chunks->len != chunk_count(packed->size))
        return NULL;
    Codec codec = {packed, mien_prefer_huge_pages(g_try_malloc0(packed->size + 1), packed->size)};
    if (!codec.archive)
        return NULL;
    g_autoptr(GBytes) archive = g_bytes_new_take(codec.archive, packed->size);
    mien_parallel_for((int)packed->chunks->len, 1, decompress_chunk, &codec);
    mien_packed_clear(packed);
    MienKey checksum = mien_key_of(codec.archive, packed->size);
    return mien_key_equal(&checksum, &packed->checksum) ? mien_archive_load(type, archive) : NULL;
}
