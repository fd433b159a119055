#include "core/io/mesh/obj.h"

#include "core/base/parallel.h"
#include "core/io/mesh/mtl.h"
#include "core/io/mesh/obj-block.h"
#include "core/io/mesh/obj-ending.h"
#include "core/io/text.h"

/* A block stays in a core's cache from being read to being parsed; a batch keeps many cores busy. */
#define BLOCK_BYTES (256 << 10)
#define BATCH_BLOCKS 32

/* Where a block's elements go in the whole mesh. */
typedef struct {
    int vertex, uv, face, corner;
    gint64 line;
} Place;

/* The highest index that the faces use. It is checked last, as faces may come before their vertices. */
typedef struct {
    int index;
    gint64 line;
} Reach;

typedef struct {
    const char *path;
    MienTextStream *stream;
    MienMeshBuilder *mesh;
    GMutex lock;
    GError *error;
    int block_count;
    MienObjBlock blocks[BATCH_BLOCKS];
    Place places[BATCH_BLOCKS + 1];
    Reach vertex_reaches[BATCH_BLOCKS], uv_reaches[BATCH_BLOCKS];
    int material; /* in use, or -1 */
    char *next_material;
    GArray *colours; /* MienVec3, as written: only all of them tell whether they run to 1 or to 255 */
    MienObjEnding ending;
    gboolean names_library;
} Reader;

static MienObjBlock *take_block(Reader *reader)
{
    MIEN_LOCK(&reader->lock);
    MienObjBlock *block = &reader->blocks[reader->block_count];
    if (reader->error || !mien_text_stream_read(reader->stream, BLOCK_BYTES, block->text, &reader->error) ||
        block->text->len == 0)
        return NULL;
    reader->block_count++;
    reader->ending = mien_obj_ending(block->text);
    return block;
}

static void parse_next_block(int begin, int end, gpointer reader)
{
    MienObjBlock *block = take_block(reader);
    if (block)
        mien_obj_block_parse(block);
}

static gboolean check_block(const Reader *reader, const MienObjBlock *block, gint64 first_line, GError **error)
{
    static const char *const faults[] = {
        [MIEN_OBJ_BAD_VERTEX] = N_("a vertex needs three finite numbers. Repair the mesh and export it again."),
        [MIEN_OBJ_BAD_UV] = N_("a UV needs finite numbers. Repair the mesh and export it again."),
        [MIEN_OBJ_BAD_FACE] =
            N_("a face needs three or more corners of one kind, numbered from 1. Export the mesh again."),
        [MIEN_OBJ_BAD_LINE] = N_("this line starts with no word of OBJ. Mend it, or export the mesh again."),
    };
    gint64 line = first_line + block->line_count + 1;
    if (block->fault == MIEN_OBJ_SOUND)
        return TRUE;
    if (block->fault_is_at_end)
        return mien_fail_truncated(error, reader->path, line);
    return mien_fail_at(error, reader->path, line, "%s", _(faults[block->fault]));
}

/* Gives the faces up to `end` the material in use. A material that no face uses is never made. */
static void assign_material(Reader *reader, int end)
{
    GArray *materials = reader->mesh->face_materials;
    int begin = (int)materials->len;
    if (end == begin)
        return;
    if (reader->next_material)
        reader->material =
            mien_mesh_builder_material(reader->mesh, reader->next_material, MIEN_DEFAULT_MATERIAL_COLOUR);
    g_clear_pointer(&reader->next_material, g_free);
    g_array_set_size(materials, end);
    for (int face = begin; face < end; face++)
        g_array_index(materials, guint16, face) = (guint16)reader->material;
}

static void follow_materials(Reader *reader, const MienObjBlock *block, int first_face)
{
    const MienObjMaterialUse *uses = block->material_uses.data;
    for (int i = 0; i < block->material_uses.count; i++) {
        if (reader->material < 0 && !reader->next_material)
            reader->next_material = g_strdup(MIEN_DEFAULT_MATERIAL);
        assign_material(reader, first_face + uses[i].face);
        g_autofree char *name = g_strstrip(mien_text_to_utf8(uses[i].name, uses[i].length));
        g_free(reader->next_material);
        reader->next_material = g_strdup(*name ? name : MIEN_DEFAULT_MATERIAL);
    }
    if (reader->material >= 0 || reader->next_material)
        assign_material(reader, first_face + block->face_ends.count);
}

static void gather_colours(Reader *reader, const MienObjBlock *block, int first_vertex)
{
    if (block->colours.count == 0)
        return;
    while ((int)reader->colours->len < first_vertex)
        g_array_append_vals(reader->colours, &(MienVec3){1, 1, 1}, 1);
    g_array_append_vals(reader->colours, block->colours.data, block->colours.count);
}

/* What must be done in the file's order: finds each block's place, and makes room for them all. */
static gboolean place_blocks(Reader *reader, GError **error)
{
    MienMeshBuilder *mesh = reader->mesh;
    gboolean has_uvs = mesh->corner_uvs->len > 0;
    for (int i = 0; i < reader->block_count; i++) {
        const MienObjBlock *block = &reader->blocks[i];
        Place at = reader->places[i];
        if (!check_block(reader, block, at.line, error))
            return FALSE;
        follow_materials(reader, block, at.face);
        gather_colours(reader, block, at.vertex);
        reader->places[i + 1] =
            (Place){at.vertex + block->points.count, at.uv + block->uvs.count, at.face + block->face_ends.count,
                    at.corner + block->corner_vertices.count, at.line + block->line_count};
        has_uvs |= block->corner_uvs.count > 0;
        reader->names_library |= block->names_library;
    }
    Place end = reader->places[reader->block_count];
    if (MAX(end.corner, MAX(end.vertex, end.uv)) > MIEN_OBJ_MOST_ELEMENTS)
        return mien_fail_at(error, reader->path, 0, _("it has more than %d vertices or corners. Decimate it."),
                            MIEN_OBJ_MOST_ELEMENTS);
    g_array_set_size(mesh->points, end.vertex);
    g_array_set_size(mesh->uvs, end.uv);
    g_array_set_size(mesh->face_starts, end.face + 1);
    g_array_set_size(mesh->corner_vertices, end.corner);
    while (has_uvs && (int)mesh->corner_uvs->len < reader->places[0].corner)
        g_array_append_vals(mesh->corner_uvs, &(int){MIEN_OBJ_NO_UV}, 1);
    g_array_set_size(mesh->corner_uvs, has_uvs ? end.corner : 0);
    return TRUE;
}

/* A negative index that counts back past the start of the file becomes one that no mesh reaches. */
static void copy_indices(const MienObjBlock *block, const int *from, int *to, int so_far, gint64 first_line,
                         Reach *reach)
{
    int highest = reach->index, corner = -1, face = 0;
    for (int i = 0; i < block->corner_vertices.count; i++) {
        int index = from[i];
        if (G_UNLIKELY(index < MIEN_OBJ_NO_UV)) {
            index += so_far - MIEN_OBJ_RELATIVE;
            index = index < 0 ? G_MAXINT : index;
        }
        to[i] = index;
        corner = index > highest ? i : corner;
        highest = MAX(highest, index);
    }
    if (corner < 0)
        return;
    while (((const int *)block->face_ends.data)[face] <= corner)
        face++;
    *reach = (Reach){highest, first_line + ((const int *)block->face_lines.data)[face] + 1};
}

static void copy_block(int index, int end, gpointer data)
{
    Reader *reader = data;
    const MienMeshBuilder *mesh = reader->mesh;
    const MienObjBlock *block = &reader->blocks[index];
    Place at = reader->places[index];
    if (block->points.count > 0)
        memcpy((MienVec3 *)mesh->points->data + at.vertex, block->points.data, block->points.count * sizeof(MienVec3));
    if (block->uvs.count > 0)
        memcpy((MienVec2 *)mesh->uvs->data + at.uv, block->uvs.data, block->uvs.count * sizeof(MienVec2));
    if (block->face_ends.count == 0)
        return;
    for (int face = 0; face < block->face_ends.count; face++)
        g_array_index(mesh->face_starts, int, at.face + face + 1) = at.corner + ((int *)block->face_ends.data)[face];
    copy_indices(block, block->corner_vertices.data, (int *)mesh->corner_vertices->data + at.corner, at.vertex, at.line,
                 &reader->vertex_reaches[index]);
    if (block->corner_uvs.count > 0)
        copy_indices(block, block->corner_uvs.data, (int *)mesh->corner_uvs->data + at.corner, at.uv, at.line,
                     &reader->uv_reaches[index]);
    else if (mesh->corner_uvs->len > 0)
        for (int corner = 0; corner < block->corner_vertices.count; corner++)
            g_array_index(mesh->corner_uvs, int, at.corner + corner) = MIEN_OBJ_NO_UV;
}

static gboolean read_blocks(Reader *reader, MienProgress *progress, GError **error)
{
    while (mien_text_stream_fraction(reader->stream) < 1) {
        reader->block_count = 0;
        mien_parallel_for(BATCH_BLOCKS, 1, parse_next_block, reader);
        if (reader->error) {
            g_propagate_error(error, reader->error);
            return FALSE;
        }
        if (!place_blocks(reader, error))
            return FALSE;
        mien_parallel_for(reader->block_count, 1, copy_block, reader);
        reader->places[0] = reader->places[reader->block_count];
        if (!mien_progress_step(progress, mien_text_stream_fraction(reader->stream), error))
            return FALSE;
    }
    return TRUE;
}

static gboolean check_indices(const Reader *reader, GError **error)
{
    int vertex_count = (int)reader->mesh->points->len, uv_count = (int)reader->mesh->uvs->len;
    for (int i = 0; i < BATCH_BLOCKS; i++) {
        Reach vertex = reader->vertex_reaches[i], uv = reader->uv_reaches[i];
        if (vertex.index == G_MAXINT || uv.index == G_MAXINT)
            return mien_fail_at(error, reader->path, vertex.index == G_MAXINT ? vertex.line : uv.line,
                                _("a face counts back past the start of the file. Export the mesh again."));
        if (vertex.index >= vertex_count)
            return mien_fail_at(error, reader->path, vertex.line,
                                _("a face uses vertex %d of %d. Export the mesh again."), vertex.index + 1,
                                vertex_count);
        if (uv.index >= uv_count)
            return mien_fail_at(error, reader->path, uv.line, _("a face uses UV %d of %d. Export the mesh again."),
                                uv.index + 1, uv_count);
    }
    return TRUE;
}

static MienScan *read_mesh(Reader *reader, MienProgress *progress, GError **error)
{
    if (!read_blocks(reader, progress, error) || !check_indices(reader, error))
        return NULL;
    mien_mesh_builder_colours(reader->mesh, reader->colours);
    g_autoptr(MienScan) scan = mien_mesh_builder_finish(reader->mesh, reader->path, error);
    return scan && mien_obj_check_ending(&scan->mesh, reader->ending, reader->path, reader->places[0].line, progress,
                                         error)
               ? g_steal_pointer(&scan)
               : NULL;
}

static MienScan *read_file(const char *path, gboolean *names_library, MienProgress *progress, GError **error)
{
    g_autoptr(MienTextStream) stream = mien_text_stream_open(path, error);
    if (!stream)
        return NULL;
    g_autoptr(MienMeshBuilder) mesh = mien_mesh_builder_new();
    g_autoptr(GArray) colours = g_array_new(FALSE, FALSE, sizeof(MienVec3));
    Reader reader = {.path = path, .stream = stream, .mesh = mesh, .material = -1, .colours = colours};
    g_mutex_init(&reader.lock);
    for (int i = 0; i < BATCH_BLOCKS; i++) {
        reader.blocks[i].text = g_string_new(NULL);
        reader.vertex_reaches[i].index = reader.uv_reaches[i].index = -1;
    }
    MienScan *scan = read_mesh(&reader, progress, error);
    for (int i = 0; i < BATCH_BLOCKS; i++)
        mien_obj_block_clear(&reader.blocks[i]);
    g_mutex_clear(&reader.lock);
    g_free(reader.next_material);
    *names_library = reader.names_library;
    return scan;
}

MienScan *mien_obj_read_geometry(const char *path, GError **error)
{
    gboolean names_library;
    return read_file(path, &names_library, NULL, error);
}

MienScan *mien_obj_read(const char *path, MienProgress *progress, GError **error)
{
    gboolean names_library;
    g_autoptr(MienScan) scan = read_file(path, &names_library, progress, error);
    return scan && mien_mtl_apply(scan, path, names_library, progress, error) ? g_steal_pointer(&scan) : NULL;
}
