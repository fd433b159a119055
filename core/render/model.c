#include "core/render/model.h"

#include "core/data/rig.h"
#include "core/geometry/adjacency.h"
#include "core/geometry/tangents.h"
#include "core/io/image/image-file.h"
#include "core/render/palette.h"
#include "core/render/reduce.h"
#include "core/render/skin-layout.h"
#include "core/render/stage.h"
#include "core/render/stand-ins.h"

static gboolean scan_has_colours(const MienMesh *mesh)
{
    if (!mien_value_is(mesh, &mien_scan_type))
        return FALSE;
    const MienScan *scan = (const MienScan *)mesh;
    for (int i = 0; i < scan->texture_count; i++)
        if (scan->textures[i] && mesh->topology->corner_uvs)
            return TRUE;
    return scan->vertex_colours != NULL;
}

typedef struct {
    MienFinish finish;
    int material, udim;
    int place, triangle;
} Sorted;

static int compare_looks(const Sorted *a, const Sorted *b)
{
    if (a->finish != b->finish)
        return (int)a->finish - (int)b->finish;
    return a->material != b->material ? a->material - b->material : a->udim - b->udim;
}

static int compare_sorted(gconstpointer first, gconstpointer second)
{
    const Sorted *a = first, *b = second;
    int looks = compare_looks(a, b);
    return looks != 0 ? looks : a->place - b->place;
}

/* Scanners write triangles in any order. Drawn from the face backwards, with neighbours together, fewer hidden pixels
 * are shaded and more vertices are shared. */
static int drawing_place(const MienModel *model, int triangle)
{
    const float cells = 64;
    MienVec3 point =
        mien_transform_point(&model->stage, model->mesh->points[model->mesh->topology->triangles[triangle][0]]);
    const float axes[] = {-point.z / 4, point.y, point.x};
    int place = 0;
    for (int axis = 0; axis < 3; axis++)
        place = place * (int)cells + (int)mien_clamp(cells * (axes[axis] / 3 + 0.5f), 0, cells - 1);
    return place;
}

static int triangle_udim(const MienTopology *topology, int triangle)
{
    MienVec2 centre = {0};
    for (int corner = 0; topology->triangle_uvs && corner < 3; corner++) {
        centre.x += topology->uvs[topology->triangle_uvs[triangle][corner]].x / 3;
        centre.y += topology->uvs[topology->triangle_uvs[triangle][corner]].y / 3;
    }
    return mien_udim_of(centre);
}

/* The triangles that show, with those of one look together. */
static GArray *sort_triangles(const MienModel *model, const guint8 *finishes)
{
    const MienTopology *topology = model->mesh->topology;
    GArray *sorted = g_array_sized_new(FALSE, FALSE, sizeof(Sorted), topology->triangle_count);
    for (int triangle = 0; triangle < topology->triangle_count; triangle++) {
        Sorted entry = {finishes[triangle], mien_topology_triangle_material(topology, triangle),
                        triangle_udim(topology, triangle), drawing_place(model, triangle), triangle};
        if (entry.finish != MIEN_FINISH_HIDDEN)
            g_array_append_val(sorted, entry);
    }
    g_array_sort(sorted, compare_sorted);
    return sorted;
}

static void make_parts(MienModel *model, const GArray *sorted)
{
    const MienTopology *topology = model->mesh->topology;
    g_autoptr(GArray) parts = g_array_new(FALSE, FALSE, sizeof(MienPart));
    for (guint i = 0; i < sorted->len; i++) {
        const Sorted *entry = &g_array_index(sorted, Sorted, i);
        if (i == 0 || compare_looks(entry - 1, entry) != 0) {
            MienVec3 colour =
                topology->material_count > 1 ? topology->material_colours[entry->material] : MIEN_CLAY_COLOUR;
            g_array_append_val(parts, ((MienPart){entry->finish, entry->material, entry->udim, (int)i, 0, colour}));
        }
        g_array_index(parts, MienPart, parts->len - 1).triangle_count++;
    }
    model->part_count = (int)parts->len;
    model->parts = g_array_steal(parts, NULL);
}

/* Numbers pairs of a vertex and something else. Each vertex has a short chain of the pairs that it is in. */
typedef struct {
    int *first; /* for each vertex: 1 + its newest pair, or 0 */
    int *next, *seconds;
    int count;
} Pairs;

static Pairs pairs_new(int vertex_count, int most)
{
    return (Pairs){g_new0(int, vertex_count), g_new(int, most), g_new(int, most)};
}

static void pairs_clear(Pairs *pairs)
{
    g_free(pairs->first);
    g_free(pairs->next);
    g_free(pairs->seconds);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Pairs, pairs_clear)

static int pairs_number(Pairs *pairs, int vertex, int second)
{
    for (int link = pairs->first[vertex]; link; link = pairs->next[link - 1])
        if (pairs->seconds[link - 1] == second)
            return link - 1;
    pairs->seconds[pairs->count] = second;
    pairs->next[pairs->count] = pairs->first[vertex];
    return (pairs->first[vertex] = ++pairs->count) - 1;
}

/* Only a rig can have a normal map. */
static MienVec3 *find_tangents(const MienModel *model, const GArray *sorted)
{
    const MienMesh *mesh = model->mesh;
    if (!mesh->topology->triangle_uvs || !mien_value_is(mesh, &mien_rig_type))
        return NULL;
    g_autofree guint8 *skin = g_new0(guint8, mesh->topology->triangle_count);
    for (const Sorted *entry = (Sorted *)sorted->data; entry < (Sorted *)sorted->data + sorted->len; entry++)
        skin[entry->triangle] = entry->finish == MIEN_FINISH_SKIN;
    g_autofree MienVec3 *normals = mien_model_normals(model, mesh->points);
    return mien_uv_tangents(mesh->topology, mesh->points, normals, skin);
}

static void split_vertices(MienModel *model, const GArray *sorted)
{
    const MienTopology *topology = model->mesh->topology;
    const MienScan *scan = model->has_colours ? (const MienScan *)model->mesh : NULL;
    g_autofree MienVec3 *tangents = find_tangents(model, sorted);
    model->triangle_count = (int)sorted->len;
    g_auto(Pairs) pairs = pairs_new(topology->vertex_count, 3 * model->triangle_count);
    model->triangles = g_malloc_n(model->triangle_count, sizeof *model->triangles);
    model->sources = g_new(int, 3 * model->triangle_count);
    model->vertices = g_new(MienModelVertex, 3 * model->triangle_count);
    for (int i = 0; i < model->triangle_count; i++)
        for (int corner = 0; corner < 3; corner++) {
            int triangle = g_array_index(sorted, Sorted, i).triangle, source = topology->triangles[triangle][corner];
            int uv = topology->triangle_uvs ? topology->triangle_uvs[triangle][corner] : -1;
            int vertex = model->triangles[i][corner] = pairs_number(&pairs, source, uv);
            model->sources[vertex] = source;
            model->vertices[vertex] = (MienModelVertex){uv >= 0 ? topology->uvs[uv] : (MienVec2){0}, {255, 255, 255}};
            if (tangents) {
                memcpy(model->vertices[vertex].tangent, &tangents[uv], sizeof *tangents);
                model->vertices[vertex].tangent[3] = copysignf(1, mien_triangle_uv_cross(topology, triangle));
            }
            if (scan && scan->vertex_colours)
                memcpy(model->vertices[vertex].colour, scan->vertex_colours[source], 3);
        }
    model->vertex_count = pairs.count;
    model->sources = g_renew(int, model->sources, pairs.count);
    model->vertices = g_renew(MienModelVertex, model->vertices, pairs.count);
}

static void find_edges(MienModel *model, const GArray *sorted)
{
    const MienTopology *topology = model->mesh->topology;
    g_auto(Pairs) pairs = pairs_new(model->vertex_count, 3 * model->triangle_count);
    model->edges = g_malloc_n(3 * model->triangle_count, sizeof *model->edges);
    for (int i = 0; i < model->triangle_count; i++) {
        const Sorted *entry = &g_array_index(sorted, Sorted, i);
        if (entry->finish > MIEN_FINISH_GUMS)
            break;
        /* A polygon is a fan: only its first triangle's first side and its last one's last side are on its rim. */
        int face = mien_topology_triangle_face(topology, entry->triangle);
        const gboolean on_rim[] = {entry->triangle == topology->face_starts[face] - 2 * face, TRUE,
                                   entry->triangle + 1 == topology->face_starts[face + 1] - 2 * (face + 1)};
        for (int side = 0; side < 3; side++) {
            int a = model->triangles[i][side], b = model->triangles[i][(side + 1) % 3];
            if (on_rim[side])
                memcpy(model->edges[pairs_number(&pairs, MIN(a, b), MAX(a, b))], (int[]){a, b}, sizeof *model->edges);
        }
        if (entry->finish == MIEN_FINISH_SKIN)
            model->skin_edge_count = pairs.count;
    }
    model->edge_count = pairs.count;
    model->edges = g_realloc_n(model->edges, pairs.count, sizeof *model->edges);
}

/* `files` has one for each of the first `count` materials, or NULL. */
static void decode_textures(MienModel *model, GBytes *const *files, int count, int most_size)
{
    for (MienPart *part = model->parts; part < model->parts + model->part_count; part++) {
        if (part > model->parts && part[-1].material == part->material) {
            part->texture = mien_value_ref(part[-1].texture);
        } else if (part->material < count && files[part->material]) {
            g_autoptr(MienImage) image = mien_image_decode(files[part->material], "", MIEN_CONTENT_COLOUR, NULL);
            if (image && image->channels == 4 && part->finish == MIEN_FINISH_LASHES)
                part->texture = mien_image_convert(image, MIEN_DEPTH_8);
            else if (image)
                part->texture = mien_image_for_display(image, 1, most_size);
        }
    }
}

MienModel *mien_model_new(const MienMesh *mesh, int most_triangles, int most_texture_size)
{
    MienModel *model = mien_value_new(&mien_model_type);
    model->full_triangle_count = mesh->topology->triangle_count;
    if (model->full_triangle_count > most_triangles && mien_value_is(mesh, &mien_scan_type))
        model->mesh = &mien_scan_reduce((const MienScan *)mesh, most_triangles / 2)->mesh;
    else
        model->mesh = mien_value_ref(mesh);
    model->stage = mien_stage_mesh(model->mesh);
    model->has_colours = scan_has_colours(model->mesh);
    mien_model_measure(model);

    /* A scan with colours is all skin, in however many pieces it comes. */
    g_autofree guint8 *finishes = model->has_colours ? g_new0(guint8, model->mesh->topology->triangle_count)
                                                     : mien_triangle_finishes(model->mesh);
    g_autoptr(GArray) sorted = sort_triangles(model, finishes);
    make_parts(model, sorted);
    split_vertices(model, sorted);
    find_edges(model, sorted);
    mien_model_study_skin(model);
    const MienScan *scan = (const MienScan *)model->mesh;
    const MienRig *rig = (const MienRig *)model->mesh;
    if (mesh->topology->corner_uvs && model->has_colours)
        decode_textures(model, scan->textures, scan->texture_count, most_texture_size);
    else if (mesh->topology->corner_uvs && mien_value_is(mesh, &mien_rig_type))
        decode_textures(model, rig->textures, rig->texture_count, most_texture_size);
    if (!model->has_colours)
        mien_model_add_stand_ins(model);
    return model;
}

gboolean mien_models_alike(const MienModel *a, const MienModel *b)
{
    /* On the stage, a mean distance that no expression and no other actor's head comes near. */
    const float apart = 0.25f;
    enum { TRIED = 100 };
    int count = a->mesh->topology->vertex_count;
    if (count != b->mesh->topology->vertex_count || count == 0)
        return FALSE;
    float sum = 0;
    for (gint64 i = 0; i < TRIED; i++)
        sum += mien_distance(a->mesh->points[i * count / TRIED], b->mesh->points[i * count / TRIED]);
    return sum / TRIED * a->stage.scale < apart;
}

MienVec3 *mien_model_normals(const MienModel *model, const MienVec3 *points)
{
    int count = model->mesh->topology->vertex_count;
    MienVec3 *normals = g_new(MienVec3, count);
    mien_vertex_normals(model->mesh->topology, points, normals);
    for (int vertex = 0; model->welds && vertex < count; vertex++)
        if (model->welds[vertex] != vertex)
            normals[model->welds[vertex]] = mien_add(normals[model->welds[vertex]], normals[vertex]);
    /* A weld is the lowest of its vertices, so it comes first. */
    for (int vertex = 0; model->welds && vertex < count; vertex++)
        normals[vertex] =
            model->welds[vertex] == vertex ? mien_normalise(normals[vertex]) : normals[model->welds[vertex]];
    return normals;
}

MienPosedVertex *mien_model_pose_at(const MienModel *model, const MienVec3 *points)
{
    g_autofree MienVec3 *normals = mien_model_normals(model, points);
    MienPosedVertex *posed = g_new(MienPosedVertex, model->vertex_count);
    for (int vertex = 0; vertex < model->vertex_count; vertex++)
        posed[vertex] = (MienPosedVertex){points[model->sources[vertex]], normals[model->sources[vertex]]};
    return posed;
}

MienPosedVertex *mien_model_pose(const MienModel *model, const float *shape_weights)
{
    g_autofree MienVec3 *points = mien_mesh_copy_points(model->mesh);
    if (shape_weights)
        mien_rig_evaluate((const MienRig *)model->mesh, shape_weights, points);
    return mien_model_pose_at(model, points);
}

static void clear_model(gpointer value)
{
    MienModel *model = value;
    for (int i = 0; i < model->part_count; i++)
        mien_value_unref(model->parts[i].texture);
    mien_value_unref(model->mesh);
    g_free(model->sources);
    g_free(model->welds);
    g_free(model->vertices);
    g_free(model->triangles);
    g_free(model->edges);
    g_free(model->parts);
}

/* It never flows on a wire, so it has no label and is never archived. */
const MienType mien_model_type = {.id = "model", .size = sizeof(MienModel), .clear = clear_model};
