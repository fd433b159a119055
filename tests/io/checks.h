/* What the tests of file formats share. */
#pragma once

#include "core/base/file.h"
#include "core/data/rig.h"
#include "core/io/any-file.h"
#include "tests/support/support.h"

static inline char *write_bytes(const char *name, gconstpointer bytes, gsize size)
{
    char *path = test_path(name);
    g_autoptr(GBytes) contents = g_bytes_new(bytes, size);
    g_assert_true(mien_file_write(path, contents, NULL));
    return path;
}

static inline gpointer read_path(const char *path, MienProgress *progress)
{
    g_autoptr(GError) error = NULL;
    gpointer value = mien_any_file_read(path, progress, &error);
    g_assert_no_error(error);
    return value;
}

static inline gpointer read_text(const char *name, const char *text)
{
    g_autofree char *path = test_write(name, text);
    return read_path(path, NULL);
}

static inline gpointer write_and_read(gconstpointer value, const char *name)
{
    g_autofree char *path = test_path(name);
    g_autoptr(GError) error = NULL;
    mien_any_file_write(value, path, &error);
    g_assert_no_error(error);
    return read_path(path, NULL);
}

static inline void assert_path_refused(const char *path, const char *part)
{
    g_autoptr(GError) error = NULL;
    g_assert_null(mien_any_file_read(path, NULL, &error));
    g_assert_error(error, MIEN_ERROR, MIEN_ERROR_INPUT);
    assert_contains(error->message, part);
}

static inline void assert_refused(const char *name, const char *text, const char *part)
{
    g_autofree char *path = test_write(name, text);
    assert_path_refused(path, part);
}

/* Cuts a scratch file at places all along it: each stump must be refused, by name. */
static inline void assert_stumps_refused(const char *name)
{
    g_autofree char *path = test_path(name), *stump_name = g_strconcat("cut-", name, NULL);
    g_autoptr(GBytes) whole = mien_file_read(path, NULL);
    gsize size = g_bytes_get_size(whole);
    for (gsize length = 0; length + 8 < size; length += size / 23 + 1) {
        g_autofree char *stump = write_bytes(stump_name, g_bytes_get_data(whole, NULL), length);
        assert_path_refused(stump, stump_name);
    }
}

static inline void assert_same_mesh(const MienMesh *a, const MienMesh *b)
{
    const MienTopology *s = a->topology, *t = b->topology;
    g_assert_cmpmem(a->points, s->vertex_count * sizeof(MienVec3), b->points, t->vertex_count * sizeof(MienVec3));
    g_assert_cmpmem(s->face_starts, s->face_count * sizeof(int), t->face_starts, t->face_count * sizeof(int));
    g_assert_cmpmem(s->corner_vertices, s->corner_count * sizeof(int), t->corner_vertices,
                    t->corner_count * sizeof(int));
    g_assert_cmpint(s->uv_count, ==, t->uv_count);
    for (int corner = 0; s->corner_uvs && corner < s->corner_count; corner++)
        g_assert_cmpmem(&s->uvs[s->corner_uvs[corner]], sizeof(MienVec2), &t->uvs[t->corner_uvs[corner]],
                        sizeof(MienVec2));
    g_assert_cmpmem(a->locators->points, a->locators->count * sizeof(MienVec3), b->locators->points,
                    b->locators->count * sizeof(MienVec3));
}

#define assert_near(point, ...) g_assert_cmpfloat(mien_distance((point), (MienVec3){__VA_ARGS__}), <, 1e-4)
