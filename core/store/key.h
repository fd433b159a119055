/* Keys: 128-bit XXH3 hashes that name a result by everything that went into it. */
#pragma once

#include <gio/gio.h>

typedef struct {
    guint8 bytes[16];
} MienKey;

MienKey mien_key_of(gconstpointer data, gsize size);

/* Each folds one more part into `key`. Parts cannot run together: "ab", "c" differs from "a", "bc". */
void mien_key_add(MienKey *key, MienKey part);
void mien_key_add_text(MienKey *key, const char *text);
void mien_key_add_number(MienKey *key, double number);

/* For hash tables of MienKey pointers. */
guint mien_key_hash(gconstpointer key);
gboolean mien_key_equal(gconstpointer a, gconstpointer b);

/* mien_key_of() a file's contents. Within a process, a file is read again only if its inode has changed since. */
gboolean mien_key_of_file(const char *path, MienKey *key, GCancellable *cancellable, GError **error);

/* What this process knows of files' keys, so that a farm's workers need not each read every input to plan. */
GBytes *mien_known_files_save(void);
void mien_known_files_load(GBytes *saved);

/* As 32 hexadecimal digits. Parsing accepts NULL. */
char *mien_key_format(MienKey key);
gboolean mien_key_parse(const char *text, MienKey *key);
