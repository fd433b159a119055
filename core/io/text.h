/* The one place that turns a file's bytes into text. It takes byte-order marks, UTF-16 and UTF-32, any line ends and a
 * stray NUL at the end, and gives lines that end in '\n'. */
#pragma once

#include "core/base/progress.h"

#define MIEN_MOST_TEXT_BYTES (1 << 30)

/* A whole file, as UTF-8. One that is larger than the limit, or than the memory, is refused before it is read. */
char *mien_text_read(const char *path, GError **error);
char *mien_text_read_up_to(const char *path, gsize most_bytes, GError **error);

/* `length` bytes as UTF-8. Bytes that are not UTF-8 already are taken for Windows-1252. */
char *mien_text_to_utf8(const char *bytes, gsize length);

/* A file does not say what its code page is. This warns if one of the names read from it shows that the guess was
 * wrong. */
void mien_text_warn_of_garbled(MienProgress *progress, const char *path, char *const *names, int count);

/* A file too large to hold whole. Pass the names in it through mien_text_to_utf8(). */
typedef struct MienTextStream MienTextStream;

MienTextStream *mien_text_stream_open(const char *path, GError **error);
void mien_text_stream_free(MienTextStream *stream);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienTextStream, mien_text_stream_free)

/* Replaces `block` with the next whole lines, about `size` bytes of them; it is empty at the end. A line that ends in
 * a backslash stays with the next. The file's last line may lack its '\n'. */
gboolean mien_text_stream_read(MienTextStream *stream, gsize size, GString *block, GError **error);

/* How much has been read, from 0 to 1. */
double mien_text_stream_fraction(const MienTextStream *stream);

/* Fails with "path:line: " and the message; with "path: " for line 0. */
gboolean mien_fail_at(GError **error, const char *path, gint64 line, const char *format, ...) G_GNUC_PRINTF(4, 5);

/* Fails with the message for a file that ends too soon. */
gboolean mien_fail_truncated(GError **error, const char *path, gint64 line);

/* Whether `size` more bytes can be had. Ask before an allocation whose size a file decides. */
gboolean mien_check_memory(const char *path, gsize size, GError **error);
