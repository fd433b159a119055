#include "core/store/key.h"

#include "core/base/file.h"
#include "core/base/parallel.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

/* Compiled in, so that it is vectorised whatever the system library was built for. */
#define XXH_INLINE_ALL
#include <xxhash.h>

#define READ_SIZE (1 << 16)

/* File times tick as slowly as every 2 s, so a younger file could change again and keep its stamp. */
#define SETTLING_SECONDS 3

/* Unlike the size and the modification date, an inode's change time cannot be set back. The device is left out,
 * since each host numbers a network share differently. */
typedef struct {
    gint64 inode, size, changed_seconds, changed_nanoseconds;
} Stamp;

typedef struct {
    Stamp stamp;
    MienKey key;
} KnownFile;

static GMutex known_lock;
static GHashTable *known_files; /* path → KnownFile */

static MienKey from_hash(XXH128_hash_t hash)
{
    XXH128_canonical_t canonical;
    XXH128_canonicalFromHash(&canonical, hash);
    MienKey key;
    memcpy(key.bytes, canonical.digest, sizeof key.bytes);
    return key;
}

MienKey mien_key_of(gconstpointer data, gsize size)
{
    return from_hash(XXH3_128bits(data, size));
}

void mien_key_add(MienKey *key, MienKey part)
{
    MienKey both[] = {*key, part};
    *key = mien_key_of(both, sizeof both);
}

void mien_key_add_text(MienKey *key, const char *text)
{
    mien_key_add(key, mien_key_of(text, text ? strlen(text) + 1 : 0));
}

void mien_key_add_number(MienKey *key, double number)
{
    mien_key_add(key, mien_key_of(&number, sizeof number));
}

guint mien_key_hash(gconstpointer key)
{
    guint hash;
    memcpy(&hash, key, sizeof hash);
    return hash;
}

gboolean mien_key_equal(gconstpointer a, gconstpointer b)
{
    return memcmp(a, b, sizeof(MienKey)) == 0;
}

static gboolean hash_contents(int file, const char *path, MienKey *key, GCancellable *cancellable, GError **error)
{
    guint8 buffer[READ_SIZE];
    XXH3_state_t state;
    XXH3_INITSTATE(&state);
    XXH3_128bits_reset(&state);
    for (gssize count; (count = read(file, buffer, READ_SIZE)) != 0;) {
        if (count < 0 && errno != EINTR)
            return mien_file_fail_to_read(path, errno, error);
        if (g_cancellable_is_cancelled(cancellable))
            return mien_fail_cancelled(error);
        XXH3_128bits_update(&state, buffer, MAX(count, 0));
    }
    *key = from_hash(XXH3_128bits_digest(&state));
    return TRUE;
}

static gboolean recall(const char *path, KnownFile *file)
{
    MIEN_LOCK(&known_lock);
    const KnownFile *known = known_files ? g_hash_table_lookup(known_files, path) : NULL;
    if (!known || memcmp(&known->stamp, &file->stamp, sizeof(Stamp)) != 0)
        return FALSE;
    file->key = known->key;
    return TRUE;
}

static void remember(const char *path, const KnownFile *file)
{
    MIEN_LOCK(&known_lock);
    if (!known_files)
        known_files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_hash_table_insert(known_files, g_strdup(path), g_memdup2(file, sizeof *file));
}

gboolean mien_key_of_file(const char *path, MienKey *key, GCancellable *cancellable, GError **error)
{
    int file = mien_file_open(path, error);
    if (file < 0)
        return FALSE;
    struct stat status = {0};
    gboolean settled =
        fstat(file, &status) == 0 && status.st_ctim.tv_sec + SETTLING_SECONDS < g_get_real_time() / G_USEC_PER_SEC;
    KnownFile known = {{(gint64)status.st_ino, status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec}};
    gboolean hashed = recall(path, &known) || hash_contents(file, path, &known.key, cancellable, error);
    close(file);
    if (hashed && settled)
        remember(path, &known);
    *key = known.key;
    return hashed;
}

GBytes *mien_known_files_save(void)
{
    MIEN_LOCK(&known_lock);
    GByteArray *bytes = g_byte_array_new();
    GHashTableIter files;
    if (known_files)
        g_hash_table_iter_init(&files, known_files);
    for (gpointer path, file; known_files && g_hash_table_iter_next(&files, &path, &file);) {
        g_byte_array_append(bytes, file, sizeof(KnownFile));
        g_byte_array_append(bytes, path, strlen(path) + 1);
    }
    return g_byte_array_free_to_bytes(bytes);
}

void mien_known_files_load(GBytes *saved)
{
    gsize size;
    const char *bytes = g_bytes_get_data(saved, &size);
    for (gsize at = 0; size - at > sizeof(KnownFile);) {
        KnownFile file;
        memcpy(&file, bytes + at, sizeof file);
        at += sizeof file;
        if (!memchr(bytes + at, '\0', size - at))
            return;
        remember(bytes + at, &file);
        at += strlen(bytes + at) + 1;
    }
}

char *mien_key_format(MienKey key)
{
    GString *text = g_string_new(NULL);
    for (gsize i = 0; i < sizeof key.bytes; i++)
        g_string_append_printf(text, "%02x", key.bytes[i]);
    return g_string_free(text, FALSE);
}

gboolean mien_key_parse(const char *text, MienKey *key)
{
    if (!text || strlen(text) != 2 * sizeof key->bytes || strspn(text, "0123456789abcdef") != strlen(text))
        return FALSE;
    for (gsize i = 0; i < sizeof key->bytes; i++)
        key->bytes[i] = 16 * g_ascii_xdigit_value(text[2 * i]) + g_ascii_xdigit_value(text[2 * i + 1]);
    return TRUE;
}
