#include "core/io/fbx/geometry.h"

#include "core/io/mesh/limits.h"

typedef enum { BY_CORNER, BY_VERTEX, BY_POLYGON, ALL_SAME } Mapping;

/* UVs, colours or materials: a list of values, which corners find directly or through a list of indices. */
typedef struct {
    Mapping mapping;
    double *values, *indices;
    gsize value_count, index_count;
} Layer;

static void layer_clear(Layer *layer)
{
    g_free(layer->values);
    g_free(layer->indices);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Layer, layer_clear)

static gboolean read_layer(const MienFbxRecord *element, const char *values, const char *indices, int width,
                           Layer *layer)
{
    const char *mapping = mien_fbx_string(mien_fbx_child(element, "MappingInformationType"), 0);
    const char *reference = mien_fbx_string(mien_fbx_child(element, "ReferenceInformationType"), 0);
    layer->mapping = g_str_equal(mapping, "ByPolygonVertex")                                         ? BY_CORNER
                     : g_str_equal(mapping, "ByPolygon")                                             ? BY_POLYGON
                     : g_str_has_prefix(mapping, "ByVert") || g_str_equal(mapping, "ByControlPoint") ? BY_VERTEX
                                                                                                     : ALL_SAME;
    const MienFbxRecord *value_list = mien_fbx_child(element, values), *index_list = mien_fbx_child(element, indices);
    layer->value_count = value_list->count / width;
    layer->index_count = g_str_has_prefix(reference, "Index") ? index_list->count : 0;
    return mien_limit_check(MIEN_LIMIT_CORNERS, (double)MAX(layer->value_count, layer->index_count), "", NULL) &&
           (layer->values = mien_fbx_list(value_list)) &&
           (layer->index_count == 0 || (layer->indices = mien_fbx_list(index_list)));
}

/* Sets `index` to a corner's value, or to −1 for a corner without one. FALSE if the layer is too short. */
static gboolean look_up(const Layer *layer, int corner, int vertex, int polygon, int *index)
{
    double at =
        (int[]){[BY_CORNER] = corner, [BY_VERTEX] = vertex, [BY_POLYGON] = polygon, [ALL_SAME] = 0}[layer->mapping];
    *index = -1;
    if (layer->indices)
        at = at < (double)layer->index_count ? layer->indices[(int)at] : NAN;
    if (layer->value_count == 0 || at < 0)
        return TRUE;
    if (at < (double)layer->value_count)
        *index = (int)at;
    return *index >= 0;
}

const char *mien_fbx_file_name(const MienFbxRecord *texture)
{
    const char *name = mien_fbx_string(mien_fbx_child(texture, "RelativeFilename"), 0);
    return *name ? name : mien_fbx_string(mien_fbx_child(texture, "FileName"), 0);
}

static const MienFbxObject *colour_texture(const MienFbxObject *material)
{
    static const char *const properties[] = {"DiffuseColor", "Maya|baseColor", "Maya|TEX_color_map",
                                             "3dsMax|Parameters|base_color_map"};
    const MienFbxObject *texture = NULL;
    for (gsize i = 0; !texture && i < G_N_ELEMENTS(properties); i++)
        texture = mien_fbx_first(material, "Texture", NULL, properties[i]);
    return texture
               ? texture
               : mien_fbx_first(mien_fbx_first(material, "LayeredTexture", NULL, properties[0]), "Texture", NULL, NULL);
}

/* An image that several textures show is embedded only once. */
static GBytes *embedded_image(const MienFbxDocument *document, const MienFbxObject *texture)
{
    const MienFbxObject *video = mien_fbx_first(texture, "Video", NULL, NULL);
    GBytes *content = video ? mien_fbx_content(mien_fbx_child(video->record, "Content")) : NULL;
    const GPtrArray *all = mien_fbx_child(document->root, "Objects")->children;
    for (guint i = 0; video && !content && i < all->len; i++)
        if (g_str_equal(mien_fbx_file_name(all->pdata[i]), mien_fbx_file_name(video->record)))
            content = mien_fbx_content(mien_fbx_child(all->pdata[i], "Content"));
    return content;
}

static int read_material(const MienFbxDocument *document, const MienFbxObject *material, MienScene *scene)
{
    const MienFbxObject *texture = colour_texture(material);
    g_autoptr(GBytes) image = embedded_image(document, texture);
    const char *file = texture && *mien_fbx_file_name(texture->record) ? mien_fbx_file_name(texture->record) : NULL;
    g_autoptr(JsonObject) description = mien_fbx_notes(material);
    if (description)
        return mien_scene_own_material(scene, description, image, file);
    MienVec3 grey = MIEN_DEFAULT_MATERIAL_COLOUR;
    double colour[] = {grey.x, grey.y, grey.z}, factor = 1;
    mien_fbx_read_numbers(material->record, "DiffuseColor", colour, 3);
    mien_fbx_read_numbers(material->record, "DiffuseFactor", &factor, 1);
    for (int c = 0; c < 3; c++)
        colour[c] = mien_clamp((float)(colour[c] * factor), 0, 1);
    return mien_scene_material(scene, (int)scene->materials->len, material->name, mien_fbx_vector(colour, 0), image,
                               file);
}

typedef struct {
    Layer uvs, colours, materials;
    const GPtrArray *model_materials;
    int first_vertex, vertex_count, first_uv;
} Lookups;

static int material_of(const Lookups *lookups, int polygon, MienScene *scene)
{
    int index;
    look_up(&lookups->materials, 0, 0, polygon, &index);
    double slot = index < 0 ? 0 : lookups->materials.values[index];
    if (slot >= 0 && slot < lookups->model_materials->len)
        return ((MienFbxObject *)lookups->model_materials->pdata[(int)slot])->number;
    return mien_scene_material(scene, -1, NULL, MIEN_DEFAULT_MATERIAL_COLOUR, NULL, NULL);
}

static gboolean read_polygons(const Lookups *lookups, const double *corners, int corner_count, MienScene *scene)
{
    g_autofree int *vertices = g_new(int, corner_count), *uvs = g_new(int, corner_count);
    int count = 0;
    for (int corner = 0, polygon = 0; corner < corner_count; corner++) {
        /* The last index of each polygon is stored as its complement, and so is negative. */
        double vertex = corners[corner] < 0 ? -corners[corner] - 1 : corners[corner];
        int uv, colour;
        if (!(vertex >= 0 && vertex < lookups->vertex_count) ||
            !look_up(&lookups->uvs, corner, (int)vertex, polygon, &uv) ||
            !look_up(&lookups->colours, corner, (int)vertex, polygon, &colour))
            return FALSE;
        vertices[count] = lookups->first_vertex + (int)vertex;
        if (colour >= 0) {
            MienSceneVertex *added = &g_array_index(scene->vertices, MienSceneVertex, vertices[count]);
            added->has_colour = TRUE;
            added->colour = mien_fbx_vector(lookups->colours.values + 4 * (gsize)colour, 0);
        }
        uvs[count++] = uv < 0 ? -1 : lookups->first_uv + uv;
        if (corners[corner] < 0) {
            mien_scene_add_polygon(scene, vertices, uvs, count, material_of(lookups, polygon++, scene));
            count = 0;
        }
    }
    return count == 0;
}

gboolean mien_fbx_read_geometry(const MienFbxDocument *document, const MienFbxObject *model, const MienFbxObject *mesh,
                                MienScene *scene, GError **error)
{
    const MienFbxRecord *point_list = mien_fbx_child(mesh->record, "Vertices");
    const MienFbxRecord *corner_list = mien_fbx_child(mesh->record, "PolygonVertexIndex");
    g_autofree double *points = mien_fbx_list(point_list), *corners = mien_fbx_list(corner_list);
    if (!points || point_list->count % 3 != 0)
        return mien_fbx_fail(document, "Vertices", error);
    g_auto(Layer) uvs = {0}, colours = {0}, materials = {0};
    if (!read_layer(mien_fbx_child(mesh->record, "LayerElementUV"), "UV", "UVIndex", 2, &uvs) ||
        !read_layer(mien_fbx_child(mesh->record, "LayerElementColor"), "Colors", "ColorIndex", 4, &colours) ||
        !read_layer(mien_fbx_child(mesh->record, "LayerElementMaterial"), "Materials", "", 1, &materials))
        return mien_fbx_fail(document, "LayerElement", error);
    g_autoptr(GPtrArray) own = mien_fbx_connected(model, "Material", NULL, NULL);
    for (guint i = 0; i < own->len; i++) {
        MienFbxObject *material = own->pdata[i];
        material->number = material->number < 0 ? read_material(document, material, scene) : material->number;
        if (!mien_limit_check(MIEN_LIMIT_MATERIALS, scene->materials->len, document->path, error))
            return FALSE;
    }
    Lookups lookups = {
        uvs, colours, materials, own, (int)scene->vertices->len, (int)(point_list->count / 3), (int)scene->uvs->len};
    for (int vertex = 0; vertex < lookups.vertex_count; vertex++) {
        /* Placed before it is rounded, so that a mesh in another unit than the file's comes back to the last bit. */
        mien_scene_add_vertex(scene, (MienSceneVertex){.number = vertex});
        g_array_index(scene->vertices, MienSceneVertex, lookups.first_vertex + vertex).point =
            mien_placement_apply_doubles(&scene->placement, points + 3 * (gsize)vertex, 1);
    }
    for (gsize uv = 0; uv < uvs.value_count; uv++)
        g_array_append_vals(scene->uvs, &(MienVec2){(float)uvs.values[2 * uv], (float)uvs.values[2 * uv + 1]}, 1);
    return (corners && read_polygons(&lookups, corners, (int)corner_list->count, scene)) ||
           mien_fbx_fail(document, "PolygonVertexIndex", error);
}
