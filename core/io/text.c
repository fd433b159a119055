#include "core/io/text.h"

#include "core/base/file.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <unistd.h>

/* Some exporters write a C string's terminator, or DOS's end mark. A longer run of NULs is a copy that broke off. */
#define MOST_STRAY_BYTES 4
#define DOS_END_MARK 0x1a

/* No Western word has this many accented letters in a row. */
#define GARBLED_RUN 4

#define WHOLE_FILE_BLOCK (1 << 20)

/* Reading a file whole takes up to this many times its size: itself, a block, and the same in another encoding. */
#define WORKING_COPIES 4

struct MienTextStream {
    char *path;
    int file;
    char *converted; /* all the text of a file in a wide encoding, which is then read in the file's place */
    gsize position, end;
};

gboolean mien_fail_at(GError **error, const char *path, gint64 line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (line > 0)
        return mien_fail(error, MIEN_ERROR_INPUT, "%s:%" G_GINT64_FORMAT ": %s", path, line, message);
    return mien_fail(error, MIEN_ERROR_INPUT, "%s: %s", path, message);
}

gboolean mien_fail_truncated(GError **error, const char *path, gint64 line)
{
    return mien_fail_at(error, path, line, _("the file is truncated. Copy or export it again."));
}

gboolean mien_check_memory(const char *path, gsize size, GError **error)
{
    g_autofree void *room = g_try_malloc(MAX(size, 1));
    return room || mien_fail_at(error, path, 0,
                                _("there is not enough memory to read it. Close other programs, or export less."));
}

static gboolean read_at(MienTextStream *stream, gsize position, gsize size, char *bytes, GError **error)
{
    if (stream->converted) {
        memcpy(bytes, stream->converted + position, size);
        return TRUE;
    }
    for (gsize filled = 0; filled < size;) {
        gssize count = pread(stream->file, bytes + filled, size - filled, (off_t)(position + filled));
        if (count == 0)
            return mien_fail_truncated(error, stream->path, 0);
        if (count < 0 && errno != EINTR)
            return mien_fail_at(error, stream->path, 0, _("%s. Check the drive that holds it."), g_strerror(errno));
        filled += MAX(count, 0);
    }
    return TRUE;
}

/* From a byte-order mark, or from the NULs that pad the first two characters. NULL for a narrow encoding. */
static const char *wide_encoding(const guint8 head[4])
{
    if (memcmp(head, "\xff\xfe\0\0", 4) == 0)
        return "UTF-32LE";
    if (memcmp(head, "\0\0\xfe\xff", 4) == 0)
        return "UTF-32BE";
    if (memcmp(head, "\xff\xfe", 2) == 0 || (head[0] && !head[1] && head[2] && !head[3]))
        return "UTF-16LE";
    if (memcmp(head, "\xfe\xff", 2) == 0 || (!head[0] && head[1] && !head[2] && head[3]))
        return "UTF-16BE";
    return NULL;
}

static gboolean convert_wide(MienTextStream *stream, const char *encoding, GError **error)
{
    if (!mien_check_memory(stream->path, WORKING_COPIES * stream->end, error))
        return FALSE;
    g_autoptr(GBytes) bytes = mien_file_read(stream->path, error);
    if (!bytes)
        return FALSE;
    stream->converted = g_convert(g_bytes_get_data(bytes, NULL), (gssize)g_bytes_get_size(bytes), "UTF-8", encoding,
                                  NULL, &stream->end, NULL);
    return stream->converted ||
           mien_fail_at(error, stream->path, 0, _("the %s text is damaged. Save it again as UTF-8."), encoding);
}

/* Narrows the stream to the text between the marks at its two ends. */
static gboolean find_text(MienTextStream *stream, GError **error)
{
    char head[4] = {0}, last;
    if (!read_at(stream, 0, MIN(stream->end, sizeof head), head, error))
        return FALSE;
    const char *encoding = stream->end >= sizeof head ? wide_encoding((guint8 *)head) : NULL;
    if (encoding && !convert_wide(stream, encoding, error))
        return FALSE;
    while (stream->position + 3 <= stream->end && read_at(stream, stream->position, 3, head, NULL) &&
           memcmp(head, "\xef\xbb\xbf", 3) == 0)
        stream->position += 3;
    for (int i = 0; i < MOST_STRAY_BYTES && stream->end > stream->position; i++)
        if (read_at(stream, stream->end - 1, 1, &last, NULL) && (last == '\0' || last == DOS_END_MARK))
            stream->end--;
    return TRUE;
}

MienTextStream *mien_text_stream_open(const char *path, GError **error)
{
    int file = mien_file_open(path, error);
    if (file < 0)
        return NULL;
    g_autoptr(MienTextStream) stream = g_new(MienTextStream, 1);
    off_t size = lseek(file, 0, SEEK_END);
    *stream = (MienTextStream){.path = g_strdup(path), .file = file, .end = (gsize)MAX(size, 0)};
    return find_text(stream, error) ? g_steal_pointer(&stream) : NULL;
}

void mien_text_stream_free(MienTextStream *stream)
{
    close(stream->file);
    g_free(stream->converted);
    g_free(stream->path);
    g_free(stream);
}

static gboolean is_line_end(char c)
{
    return c == '\n' || c == '\r';
}

/* Where the last line starts that follows a finished one; 0 if there is none. */
static gsize last_line_start(const char *text, gsize length)
{
    for (gsize start = length - 1; start > 0; start--) {
        if (is_line_end(text[start]) || !is_line_end(text[start - 1]))
            continue;
        gsize end = start;
        while (end > 0 && is_line_end(text[end - 1]))
            end--;
        if (end == 0 || text[end - 1] != '\\')
            return start;
    }
    return 0;
}

static void unify_line_ends(GString *block)
{
    char *end = block->str + block->len, *from = memchr(block->str, '\r', block->len), *to = from;
    if (!from)
        return;
    while (from < end) {
        from += from[1] == '\n' ? 2 : 1;
        *to++ = '\n';
        char *next = strchrnul(from, '\r');
        memmove(to, from, next - from);
        to += next - from;
        from = next;
    }
    g_string_truncate(block, to - block->str);
}

gboolean mien_text_stream_read(MienTextStream *stream, gsize size, GString *block, GError **error)
{
    gsize left = stream->end - stream->position, length = 0;
    for (; length == 0 && left > 0; size *= 2) {
        g_string_set_size(block, MIN(size, left));
        if (!read_at(stream, stream->position, block->len, block->str, error))
            return FALSE;
        if (memchr(block->str, '\0', block->len))
            return mien_fail_at(error, stream->path, 0,
                                _("this is not a text file, or it is damaged. Copy or export it again."));
        length = size >= left ? left : last_line_start(block->str, block->len);
    }
    g_string_truncate(block, length);
    stream->position += length;
    unify_line_ends(block);
    return TRUE;
}

double mien_text_stream_fraction(const MienTextStream *stream)
{
    return stream->position < stream->end ? (double)stream->position / (double)stream->end : 1;
}

/* Windows-1252 leaves five bytes without a letter, and ISO 8859-1 none. */
static void append_western(GString *text, const char *bytes, gsize length)
{
    g_autofree char *letters = g_convert(bytes, (gssize)length, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);
    if (!letters)
        letters = g_convert(bytes, (gssize)length, "UTF-8", "ISO-8859-1", NULL, NULL, NULL);
    g_string_append(text, letters ? letters : "\ufffd");
}

/* Whether it has at least as many letters of several bytes as bytes that are not UTF-8. */
static gboolean is_mostly_utf8(const char *at, const char *end)
{
    gint64 balance = 0;
    for (const char *stop; at < end; at = stop + 1) {
        balance -= !g_utf8_validate_len(at, end - at, &stop);
        for (; at < stop; at++)
            balance += (guint8)*at >= 0xc0;
    }
    return balance >= 0;
}

char *mien_text_to_utf8(const char *bytes, gsize length)
{
    if (g_utf8_validate_len(bytes, length, NULL))
        return g_strndup(bytes, length);
    GString *text = g_string_new(NULL);
    const char *end = bytes + length;
    if (!is_mostly_utf8(bytes, end)) {
        append_western(text, bytes, length);
        return g_string_free(text, FALSE);
    }
    for (const char *stop; bytes < end; bytes = stop + 1) {
        g_utf8_validate_len(bytes, end - bytes, &stop);
        g_string_append_len(text, bytes, stop - bytes);
        append_western(text, stop, stop < end);
    }
    return g_string_free(text, FALSE);
}

/* Read as Western, Cyrillic and East Asian words are long runs of accented letters and signs. */
static gboolean looks_garbled(const char *name)
{
    int run = 0;
    for (; *name && run < GARBLED_RUN; name = g_utf8_next_char(name)) {
        gunichar letter = g_utf8_get_char(name);
        run = letter >= 0x80 && (letter <= 0x2dc || (letter >= 0x2013 && letter <= 0x2122)) ? run + 1 : 0;
    }
    return run == GARBLED_RUN;
}

void mien_text_warn_of_garbled(MienProgress *progress, const char *path, char *const *names, int count)
{
    for (int i = 0; i < count; i++)
        if (looks_garbled(names[i])) {
            mien_progress_warn(
                progress,
                _("%s: the name “%.40s” seems to be in a code page that is not Western. Save the file as UTF-8."), path,
                names[i]);
            return;
        }
}

static gboolean check_size(const char *path, gsize most_bytes, GError **error)
{
    GStatBuf status;
    gsize size = g_stat(path, &status) == 0 ? (gsize)status.st_size : 0;
    if (size > most_bytes)
        return mien_fail_at(
            error, path, 0,
            _("it is larger than the %d MB that such a file may be. Check that it is the right file, or export less."),
            (int)(most_bytes >> 20));
    return mien_check_memory(path, WORKING_COPIES * size, error);
}

char *mien_text_read(const char *path, GError **error)
{
    return mien_text_read_up_to(path, MIEN_MOST_TEXT_BYTES, error);
}

char *mien_text_read_up_to(const char *path, gsize most_bytes, GError **error)
{
    g_autoptr(MienTextStream) stream = check_size(path, most_bytes, error) ? mien_text_stream_open(path, error) : NULL;
    if (!stream)
        return NULL;
    /* In blocks, so that a huge file that is not text is refused before it fills the memory. */
    g_autoptr(GString) text = g_string_new(NULL), block = g_string_new(NULL);
    do {
        if (!mien_text_stream_read(stream, WHOLE_FILE_BLOCK, block, error))
            return NULL;
        g_string_append_len(text, block->str, (gssize)block->len);
    } while (block->len > 0);
    return mien_text_to_utf8(text->str, text->len);
}
