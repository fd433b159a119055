#include "core/io/mesh/obj.h"

#include "core/base/parallel.h"
#include "core/io/mesh/mtl.h"
#include "core/io/mesh/obj-block.h"
#include "core/io/text.h"

/* A block stays in a core's cache from being read to being parsed; a batch keeps many cores busy. */
#define BLOCK_BYTES (256 << 10)
#define BATCH_BLOCKS 32

/* The signs of a file cut off among its faces. They are statistics, so they are not asked of a small mesh. */
#define FEWEST_VERTICES_TO_JUDGE 100
#define MOST_UNUSED_SHARE 0.01
#define MOST_EDGE_RATIO 2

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
    gboolean ends_mid_line, names_library;
} Reader;

static MienObjBlock *take_block(Reader *reader)
{
    MIEN_LOCK(&reader->lock);
    MienObjBlock *block = &reader->blocks[reader->block_count];
    if (reader->error || !mien_text_stream_read(reader->stream, BLOCK_BYTES, block->text, &reader->error) ||
        block->text->len == 0)
        return NULL;
    reader->block_count++;
    reader->ends_mid_line = block->text->str[block->text->len - 1] != '\n';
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

static void store_colours(Reader *reader)
{
    float brightest = 0;
    for (gsize i = 0; i < 3 * (gsize)reader->colours->len; i++)
        brightest = MAX(brightest, g_array_index(reader->colours, float, i));
    /* Some programs write bytes. Colours from 0 to 1 may overshoot a little, but never to 2. */
    float scale = brightest >= 2 ? 1 / 255.0f : 1;
    for (int vertex = (int)reader->colours->len - 1; vertex >= 0; vertex--)
        mien_mesh_builder_colour(reader->mesh, vertex,
                                 mien_scale(g_array_index(reader->colours, MienVec3, vertex), scale));
}

static double unused_share(const MienTopology *topology)
{
    g_autofree guint8 *used = g_new0(guint8, topology->vertex_count);
    for (int corner = 0; corner < topology->corner_count; corner++)
        used[topology->corner_vertices[corner]] = TRUE;
    int unused = 0;
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        unused += !used[vertex];
    return (double)unused / topology->vertex_count;
}

/* The file's last number is a corner's UV, or its vertex if there are no UVs. */
static float edge_before(const MienMesh *mesh, int corner)
{
    const MienTopology *topology = mesh->topology;
    if (!topology->corner_uvs)
        return mien_distance(mesh->points[topology->corner_vertices[corner - 1]],
                             mesh->points[topology->corner_vertices[corner]]);
    MienVec2 a = topology->uvs[topology->corner_uvs[corner - 1]], b = topology->uvs[topology->corner_uvs[corner]];
    return hypotf(a.x - b.x, a.y - b.y);
}

/* A cut through the last index leaves a valid file, but one whose last edge leaps across the mesh. */
static gboolean last_edge_leaps(const MienMesh *mesh)
{
    const MienTopology *topology = mesh->topology;
    float longest = 0;
    for (int face = 0; face + 1 < topology->face_count; face++)
        for (int corner = topology->face_starts[face] + 1; corner < topology->face_starts[face + 1]; corner++)
            longest = fmaxf(longest, edge_before(mesh, corner));
    return edge_before(mesh, topology->corner_count - 1) > MOST_EDGE_RATIO * longest;
}

/* OBJ has no end mark, so a cut between two numbers shows only in what it leaves. */
static gboolean check_ending(const Reader *reader, const MienMesh *mesh, MienProgress *progress, GError **error)
{
    if (mesh->topology->face_count == 0 || mesh->topology->vertex_count < FEWEST_VERTICES_TO_JUDGE)
        return TRUE;
    double unused = unused_share(mesh->topology);
    if (reader->ends_mid_line && (unused > MOST_UNUSED_SHARE || last_edge_leaps(mesh)))
        return mien_fail_at(error, reader->path, reader->places[0].line,
                            _("the file seems truncated: it stops in the middle of a line, with its surface "
                              "unfinished. Copy or export it again; if it is whole, add a line end to it."));
    if (unused > MOST_UNUSED_SHARE) {
        g_autofree char *name = g_path_get_basename(reader->path);
        mien_progress_warn(progress, _("%.0f%% of the vertices of %s are in no face. Check that the file is whole."),
                           100 * unused, name);
    }
    return TRUE;
}

static MienScan *read_mesh(Reader *reader, MienProgress *progress, GError **error)
{
    if (!read_blocks(reader, progress, error) || !check_indices(reader, error))
        return NULL;
    store_colours(reader);
    g_autoptr(MienScan) scan = mien_mesh_builder_finish(reader->mesh, reader->path, error);
    return scan && check_ending(reader, &scan->mesh, progress, error) ? g_steal_pointer(&scan) : NULL;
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
