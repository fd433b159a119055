#include "core/io/mesh/ply.h"

#include "core/base/file.h"
#include "core/io/mesh/builder.h"
#include "core/io/mesh/limits.h"
#include "core/io/mesh/ply-header.h"
#include "core/io/mesh/texture.h"
#include "core/io/number.h"
#include "core/io/side-file.h"
#include "core/io/text.h"

#include <unistd.h>

#define LONGEST_HEADER (64 << 10)
#define RECORDS_PER_STEP (1 << 18)

typedef struct {
    const char *path;
    const MienPlyHeader *header;
    const char *at, *end;
    gint64 line; /* 0 in a binary file */
    MienMeshBuilder *mesh;
    GArray *vertex_uvs;    /* MienVec2 */
    GArray *float_colours; /* MienVec3 */
    /* The record last read. */
    double values[MIEN_PLY_UNUSED + 1];
    GArray *corners, *corner_uvs; /* double */
    const char *start;
} Reader;

/* Remarks are no part of PLY's body, but people add them. */
static void skip_blanks(Reader *reader)
{
    while (g_ascii_isspace(*reader->at) || *reader->at == '#') {
        reader->line += *reader->at == '\n';
        reader->at = *reader->at == '#' ? strchrnul(reader->at, '\n') : reader->at + 1;
    }
}

static gboolean read_text_number(Reader *reader, double *number, GError **error)
{
    skip_blanks(reader);
    if (*reader->at == '\0')
        return mien_fail_truncated(error, reader->path, reader->line);
    const char *end = mien_number_scan(reader->at, number);
    /* A NaN among normals, which are not used, does no harm; elsewhere it is refused later. */
    if (!end || (*end && !g_ascii_isspace(*end)))
        *number = NAN;
    reader->at += strcspn(reader->at, " \t\n\v\f");
    return TRUE;
}

static gboolean read_number(Reader *reader, const MienPlyType *type, double *number, GError **error)
{
    if (reader->header->encoding == MIEN_PLY_TEXT)
        return read_text_number(reader, number, error);
    if (reader->end - reader->at < type->size)
        return mien_fail_truncated(error, reader->path, 0);
    gboolean is_big = reader->header->encoding == MIEN_PLY_BIG_ENDIAN;
    guint64 bits = 0;
    for (int i = 0; i < type->size; i++)
        bits = bits << 8 | (guint8)reader->at[is_big ? i : type->size - 1 - i];
    reader->at += type->size;
    if (type->size == sizeof(double))
        memcpy(number, &bits, sizeof *number);
    else if (type->is_float)
        *number = *(float *)memcpy(&(float){0}, &(guint32){(guint32)bits}, sizeof(float));
    else
        *number = (double)bits - (type->is_signed && bits >> (8 * type->size - 1) ? ldexp(1, 8 * type->size) : 0);
    return TRUE;
}

static gboolean read_list(Reader *reader, const MienPlyProperty *property, GError **error)
{
    GArray *list = property->role == MIEN_PLY_CORNERS      ? reader->corners
                   : property->role == MIEN_PLY_CORNER_UVS ? reader->corner_uvs
                                                           : NULL;
    double count = 0, unused;
    if (!read_number(reader, property->count_type, &count, error))
        return FALSE;
    if (!(count >= 0 && count <= G_MAXUINT16))
        return mien_fail_at(error, reader->path, reader->line, _("a list has no sound length. Export the mesh again."));
    double *numbers = list ? (double *)g_array_set_size(list, (guint)count)->data : NULL;
    for (int i = 0; i < (int)count; i++)
        if (!read_number(reader, property->type, list ? &numbers[i] : &unused, error))
            return FALSE;
    return TRUE;
}

static gboolean read_record(Reader *reader, const MienPlyElement *element, GError **error)
{
    for (guint i = 0; i < element->properties->len; i++) {
        const MienPlyProperty *property = &g_array_index(element->properties, MienPlyProperty, i);
        if (property->count_type ? !read_list(reader, property, error)
                                 : !read_number(reader, property->type, &reader->values[property->role], error))
            return FALSE;
    }
    if (reader->header->encoding != MIEN_PLY_TEXT || strchr("\n#", reader->at[strspn(reader->at, " \t")]))
        return TRUE;
    return mien_fail_at(
        error, reader->path, reader->line,
        _("this line, or the one before, has other numbers than the header says. Export the mesh again."));
}

static MienVec3 three_values(const Reader *reader, MienPlyRole first)
{
    const double *values = reader->values + first;
    return (MienVec3){(float)values[0], (float)values[1], (float)values[2]};
}

static gboolean add_vertex(Reader *reader, const MienPlyElement *element, GError **error)
{
    MienVec3 point = three_values(reader, MIEN_PLY_X);
    if (!element->types[MIEN_PLY_X] || !element->types[MIEN_PLY_Y] || !element->types[MIEN_PLY_Z] ||
        !isfinite(point.x + point.y + point.z))
        return mien_fail_at(error, reader->path, reader->line,
                            _("a vertex needs three finite numbers. Repair the mesh and export it again."));
    g_array_append_val(reader->mesh->points, point);
    const MienPlyType *colour = element->types[MIEN_PLY_RED];
    if (colour && colour->is_float) {
        g_array_append_vals(reader->float_colours, (MienVec3[]){three_values(reader, MIEN_PLY_RED)}, 1);
    } else if (colour) {
        float white = colour->size == sizeof(guint16) ? G_MAXUINT16 : G_MAXUINT8;
        mien_mesh_builder_colour(reader->mesh, (int)reader->mesh->points->len - 1,
                                 mien_scale(three_values(reader, MIEN_PLY_RED), 1 / white));
    }
    MienVec2 uv = {(float)reader->values[MIEN_PLY_U], (float)reader->values[MIEN_PLY_V]};
    if (element->types[MIEN_PLY_U] && element->types[MIEN_PLY_V])
        g_array_append_val(reader->vertex_uvs, uv);
    return TRUE;
}

static gboolean add_face(Reader *reader, GError **error)
{
    const double *corners = (double *)reader->corners->data, *uvs = (double *)reader->corner_uvs->data;
    guint count = reader->corners->len, vertex_count = reader->mesh->points->len;
    if (reader->corner_uvs->len > 0 && reader->corner_uvs->len != 2 * count)
        return mien_fail_at(error, reader->path, reader->line,
                            _("a face needs one UV for each corner. Export the mesh again."));
    for (guint i = 0; i < count; i++) {
        if (!(corners[i] >= 0 && corners[i] < vertex_count && corners[i] == floor(corners[i])))
            return mien_fail_at(error, reader->path, reader->line,
                                _("a face uses vertex %.10g of %u. Export the mesh again."), corners[i], vertex_count);
        int vertex = (int)corners[i];
        if (reader->corner_uvs->len == 2 * count)
            mien_mesh_builder_corner(reader->mesh, vertex, &(MienVec2){(float)uvs[2 * i], (float)uvs[2 * i + 1]});
        else if (reader->vertex_uvs->len == vertex_count)
            mien_mesh_builder_corner(reader->mesh, vertex, &g_array_index(reader->vertex_uvs, MienVec2, vertex));
        else
            mien_mesh_builder_corner(reader->mesh, vertex, NULL);
    }
    int material_count = (int)reader->mesh->material_names->len;
    float texture = (float)reader->values[MIEN_PLY_TEXTURE];
    mien_mesh_builder_face(reader->mesh, material_count > 0 ? (int)mien_clamp(texture, 0, material_count - 1) : -1);
    return TRUE;
}

/* Without `is_wanted` it is only passed. */
static gboolean read_element(Reader *reader, const MienPlyElement *element, gboolean is_wanted, MienProgress *progress,
                             GError **error)
{
    if ((element->is_vertex || element->is_face) &&
        !mien_limit_check(element->is_vertex ? MIEN_LIMIT_VERTICES : MIEN_LIMIT_CORNERS,
                          (element->is_vertex ? 1.0 : 3.0) * element->count, reader->path, error))
        return FALSE;
    for (int record = 0; record < element->count && element->properties->len > 0; record++) {
        if (!read_record(reader, element, error) ||
            (is_wanted && element->is_vertex && !add_vertex(reader, element, error)) ||
            (is_wanted && element->is_face && !add_face(reader, error)))
            return FALSE;
        if (record % RECORDS_PER_STEP == 0 &&
            !mien_progress_step(progress, (double)(reader->at - reader->start) / (double)(reader->end - reader->start),
                                error))
            return FALSE;
    }
    return TRUE;
}

static gboolean is_at_end(Reader *reader)
{
    if (reader->header->encoding == MIEN_PLY_TEXT)
        skip_blanks(reader);
    while (reader->at < reader->end && strchr("\r\n", *reader->at))
        reader->at++;
    return reader->at >= reader->end;
}

static gboolean read_elements(Reader *reader, MienProgress *progress, GError **error)
{
    /* Faces that come before their vertices are read again afterwards. */
    const MienPlyElement *early_faces = NULL;
    Reader at_faces = *reader;
    for (guint i = 0; i < reader->header->elements->len; i++) {
        const MienPlyElement *element = &g_array_index(reader->header->elements, MienPlyElement, i);
        if (element->is_face && reader->mesh->points->len == 0 && !early_faces) {
            early_faces = element;
            at_faces = *reader;
        }
        if (!read_element(reader, element, element != early_faces, progress, error))
            return FALSE;
    }
    if (!is_at_end(reader))
        return mien_fail_at(error, reader->path, reader->line,
                            _("it holds more than its header says. Export the mesh again."));
    return !early_faces || read_element(&at_faces, early_faces, TRUE, progress, error);
}

/* The header of a binary file; NULL for any other, which must be decoded as text first. */
static MienPlyHeader *read_binary_header(const char *path)
{
    int file = mien_file_open(path, NULL);
    if (file < 0)
        return NULL;
    g_autofree char *head = g_malloc0(LONGEST_HEADER + 1);
    g_autoptr(MienPlyHeader) header =
        read(file, head, LONGEST_HEADER) > 0 ? mien_ply_header_parse(head, path, NULL) : NULL;
    close(file);
    return header && header->encoding != MIEN_PLY_TEXT ? g_steal_pointer(&header) : NULL;
}

/* A text file, whole or only as far as a header can reach. */
static GBytes *read_text(const char *path, gsize size, GError **error)
{
    g_autoptr(MienTextStream) stream = mien_text_stream_open(path, error);
    g_autoptr(GString) text = g_string_new(NULL);
    if (!stream || !mien_text_stream_read(stream, size, text, error))
        return NULL;
    return g_string_free_to_bytes(g_steal_pointer(&text));
}

static MienScan *read_body(const char *path, const MienPlyHeader *header, GBytes *file, MienProgress *progress,
                           GError **error)
{
    gsize size;
    const char *bytes = g_bytes_get_data(file, &size);
    g_autoptr(MienMeshBuilder) mesh = mien_mesh_builder_new();
    g_autoptr(GArray) vertex_uvs = g_array_new(FALSE, FALSE, sizeof(MienVec2));
    g_autoptr(GArray) float_colours = g_array_new(FALSE, FALSE, sizeof(MienVec3));
    g_autoptr(GArray) corners = g_array_new(FALSE, FALSE, sizeof(double));
    g_autoptr(GArray) corner_uvs = g_array_new(FALSE, FALSE, sizeof(double));
    Reader reader = {path,
                     header,
                     bytes + MIN(header->size, size),
                     bytes + size,
                     header->encoding == MIEN_PLY_TEXT ? header->line_count + 1 : 0,
                     mesh,
                     vertex_uvs,
                     float_colours,
                     .corners = corners,
                     .corner_uvs = corner_uvs,
                     .start = bytes};
    for (guint i = 0; header->textures->len > 1 && i < header->textures->len; i++) {
        g_autofree char *name = g_strdup_printf("texture%u", i);
        mien_mesh_builder_material(mesh, name, MIEN_DEFAULT_MATERIAL_COLOUR);
    }
    if (!read_elements(&reader, progress, error))
        return NULL;
    mien_mesh_builder_colours(mesh, float_colours);
    return mien_mesh_builder_finish(mesh, path, error);
}

MienScan *mien_ply_read(const char *path, MienProgress *progress, GError **error)
{
    g_autoptr(MienPlyHeader) header = read_binary_header(path);
    g_autoptr(GBytes) file = header ? mien_file_read(path, error) : read_text(path, G_MAXSSIZE, error);
    if (file && !header)
        header = mien_ply_header_parse(g_bytes_get_data(file, NULL), path, error);
    g_autoptr(MienScan) scan = file && header ? read_body(path, header, file, progress, error) : NULL;
    for (guint i = 0; scan && i < header->textures->len; i++)
        if (!mien_texture_attach(scan, (int)i, path, path, header->textures->pdata[i], progress, error))
            return NULL;
    return g_steal_pointer(&scan);
}

void mien_ply_side_files(const char *path, GPtrArray *paths)
{
    g_autoptr(MienPlyHeader) header = read_binary_header(path);
    g_autoptr(GBytes) head = header ? NULL : read_text(path, LONGEST_HEADER, NULL);
    if (head)
        header = mien_ply_header_parse(g_bytes_get_data(head, NULL), path, NULL);
    for (guint i = 0; header && i < header->textures->len; i++)
        g_ptr_array_add(paths, mien_side_file_find(path, header->textures->pdata[i]));
}
