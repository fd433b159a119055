#include "core/io/mesh/scene-private.h"

/* Keys of Mien's own materials start here, above those of any other. */
#define FIRST_OWN_KEY (1 << 24)

static void clear_material(gpointer data)
{
    MienSceneMaterial *material = data;
    g_free(material->name);
    g_bytes_unref(material->texture);
    g_bytes_unref(material->tile);
    g_free(material->file);
}

static void clear_tile(gpointer tile)
{
    g_bytes_unref(((MienSceneTile *)tile)->texture);
}

static void drop_curve(gpointer curve)
{
    if (curve)
        g_array_unref(curve);
}

MienScene *mien_scene_new(void)
{
    MienScene *scene = g_new(MienScene, 1);
    *scene = (MienScene){
        .vertices = g_array_new(FALSE, FALSE, sizeof(MienSceneVertex)),
        .uvs = g_array_new(FALSE, FALSE, sizeof(MienVec2)),
        .corner_uvs = g_array_new(FALSE, FALSE, sizeof(int)),
        .corners = g_array_new(FALSE, FALSE, sizeof(int)),
        .faces = g_array_new(FALSE, FALSE, sizeof(MienSceneFace)),
        .materials = g_array_new(FALSE, FALSE, sizeof(MienSceneMaterial)),
        .tiles = g_array_new(FALSE, FALSE, sizeof(MienSceneTile)),
        .bindings = g_array_new(FALSE, TRUE, sizeof(MienSceneBinding)),
        .shape_marks = g_array_new(FALSE, FALSE, sizeof(guint)),
        .shape_names = g_ptr_array_new_with_free_func(g_free),
        .shape_offsets = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref),
        .shape_curves = g_ptr_array_new_with_free_func(drop_curve),
        .hierarchy = mien_hierarchy_new(),
        .logic = json_object_new(),
    };
    g_array_set_clear_func(scene->materials, clear_material);
    g_array_set_clear_func(scene->tiles, clear_tile);
    return scene;
}

void mien_scene_free(MienScene *scene)
{
    GArray *arrays[] = {scene->vertices,  scene->uvs,   scene->corners,  scene->corner_uvs, scene->faces,
                        scene->materials, scene->tiles, scene->bindings, scene->shape_marks};
    for (gsize i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_array_unref(arrays[i]);
    g_ptr_array_unref(scene->shape_names);
    g_ptr_array_unref(scene->shape_offsets);
    g_ptr_array_unref(scene->shape_curves);
    mien_hierarchy_free(scene->hierarchy);
    json_object_unref(scene->logic);
    g_clear_pointer(&scene->locators, json_object_unref);
    mien_value_unref(scene->original);
    g_free(scene);
}

void mien_scene_begin_object(MienScene *scene, const MienPlacement *placement)
{
    scene->placement = *placement;
    scene->bone = -1;
    scene->object_count++;
}

void mien_scene_hang_object(MienScene *scene, int node, const MienPlacement *inner)
{
    MienPlacement outer;
    int bone = mien_hierarchy_hang(scene->hierarchy, node, &outer);
    MienPlacement placement = mien_placement_within(&outer, inner);
    mien_scene_begin_object(scene, &placement);
    scene->bone = bone;
}

void mien_scene_add_vertex(MienScene *scene, MienSceneVertex vertex)
{
    vertex.point = mien_placement_apply(&scene->placement, vertex.point, 1);
    vertex.object = scene->object_count;
    g_array_append_val(scene->vertices, vertex);
    if (scene->bone >= 0)
        mien_scene_add_share(scene, (int)scene->vertices->len - 1, scene->bone, 1);
}

static void add_corners(const MienScene *scene, GArray *corners, const int *indices, int count)
{
    gboolean is_mirrored = mien_placement_mirrors(&scene->placement);
    for (int i = 0; i < count; i++)
        g_array_append_vals(corners, &indices[is_mirrored ? (count - i) % count : i], 1);
}

void mien_scene_add_face(MienScene *scene, const int *vertices, int count, int material, int number)
{
    MienSceneFace face = {scene->object_count, number, (int)scene->corners->len, count, material};
    g_array_append_val(scene->faces, face);
    add_corners(scene, scene->corners, vertices, count);
}

void mien_scene_add_polygon(MienScene *scene, const int *vertices, const int *uvs, int count, int material)
{
    mien_scene_add_face(scene, vertices, count, material, 0);
    add_corners(scene, scene->corner_uvs, uvs, count);
}

void mien_scene_add_share(MienScene *scene, int vertex, int node, float share)
{
    if (!(share > 0 && isfinite(share)))
        return;
    if (scene->bindings->len <= (guint)vertex)
        g_array_set_size(scene->bindings, scene->vertices->len);
    MienSceneBinding *binding = &g_array_index(scene->bindings, MienSceneBinding, vertex);
    binding->total += share;
    int slot = 0;
    while (slot < MIEN_MOST_INFLUENCES && binding->shares[slot] > 0 && binding->nodes[slot] != node)
        slot++;
    share += binding->nodes[slot] == node ? binding->shares[slot] : 0;
    if (share < binding->shares[slot])
        return;
    for (; slot > 0 && binding->shares[slot - 1] < share; slot--) {
        binding->nodes[slot] = binding->nodes[slot - 1];
        binding->shares[slot] = binding->shares[slot - 1];
    }
    binding->nodes[slot] = node;
    binding->shares[slot] = share;
}

const MienSceneBinding *mien_scene_binding(const MienScene *scene, guint vertex)
{
    static const MienSceneBinding none;
    return vertex < scene->bindings->len ? &g_array_index(scene->bindings, MienSceneBinding, vertex) : &none;
}

int mien_scene_material(MienScene *scene, int key, const char *name, MienVec3 colour, GBytes *texture, const char *file)
{
    name = name && *name ? name : "material";
    gboolean is_taken = FALSE;
    for (guint i = 0; i < scene->materials->len; i++) {
        if (g_array_index(scene->materials, MienSceneMaterial, i).key == key)
            return (int)i;
        is_taken |= g_str_equal(g_array_index(scene->materials, MienSceneMaterial, i).name, name);
    }
    MienSceneMaterial material = {key,    is_taken ? g_strdup_printf("%s.%d", name, key) : g_strdup(name),
                                  colour, texture ? g_bytes_ref(texture) : NULL,
                                  NULL,   g_strdup(file)};
    return (int)g_array_append_val(scene->materials, material)->len - 1;
}

static void add_tile(MienScene *scene, int udim, GBytes *texture)
{
    guint at = 0;
    while (at < scene->tiles->len && g_array_index(scene->tiles, MienSceneTile, at).udim < udim)
        at++;
    if (at == scene->tiles->len || g_array_index(scene->tiles, MienSceneTile, at).udim != udim)
        g_array_insert_vals(scene->tiles, at, &(MienSceneTile){udim, g_bytes_ref(texture)}, 1);
}

int mien_scene_own_material(MienScene *scene, JsonObject *description, GBytes *texture, const char *file)
{
    const char *name = mien_member_text(description, "name", NULL);
    int number = CLAMP(mien_member_index(description, "material", 0), 0, G_MAXUINT16);
    int udim = mien_member_index(description, "udim", 0);
    gboolean is_tile = texture && udim >= 1001 && udim <= 1999;
    MienVec3 colour;
    for (int c = 0; c < 3; c++)
        ((float *)&colour)[c] =
            mien_clamp((float)mien_element_number(mien_member_array(description, "colour"), c, 1), 0, 1);
    int key = scene->original ? number : name ? FIRST_OWN_KEY + number : -1;
    int index = mien_scene_material(scene, key, name, colour, NULL, NULL);
    MienSceneMaterial *material = &g_array_index(scene->materials, MienSceneMaterial, index);
    if (is_tile) {
        add_tile(scene, udim, texture);
        material->tile = material->tile ? material->tile : g_bytes_ref(texture);
    } else if (!json_object_has_member(description, "standIn") && !material->texture && !material->file) {
        material->texture = texture ? g_bytes_ref(texture) : NULL;
        material->file = g_strdup(file);
    }
    return index;
}

int mien_scene_shape(MienScene *scene, const char *name, int position)
{
    g_autofree char *own =
        name && *name ? mien_text_to_utf8(name, strlen(name)) : g_strdup_printf("shape%d", position + 1);
    g_autofree char *stem = g_strdup(own);
    /* A shape's mark is how many vertices there were when it was last asked for. */
    guint *marks = (guint *)scene->shape_marks->data;
    for (int number = 2, shape;
         (shape = mien_names_find((char **)scene->shape_names->pdata, (int)scene->shape_names->len, own)) >= 0;
         number++) {
        if (marks[shape] != scene->vertices->len) {
            marks[shape] = scene->vertices->len;
            return shape;
        }
        g_free(own);
        own = g_strdup_printf("%s_%d", stem, number);
    }
    g_array_append_val(scene->shape_marks, scene->vertices->len);
    g_ptr_array_add(scene->shape_names, g_steal_pointer(&own));
    g_ptr_array_add(scene->shape_offsets, g_array_new(FALSE, TRUE, sizeof(MienVec3)));
    g_ptr_array_add(scene->shape_curves, NULL);
    return (int)scene->shape_names->len - 1;
}

void mien_scene_set_offset(MienScene *scene, int shape, int vertex, MienVec3 offset)
{
    GArray *offsets = scene->shape_offsets->pdata[shape];
    if (offsets->len <= (guint)vertex)
        g_array_set_size(offsets, scene->vertices->len);
    g_array_index(offsets, MienVec3, vertex) = mien_placement_apply(&scene->placement, offset, 0);
}

MienVec3 mien_scene_offset(const MienScene *scene, guint shape, guint vertex)
{
    const GArray *offsets = scene->shape_offsets->pdata[shape];
    return vertex < offsets->len ? g_array_index(offsets, MienVec3, vertex) : (MienVec3){0};
}

void mien_scene_set_curve(MienScene *scene, int shape, GArray *curve)
{
    if (!scene->shape_curves->pdata[shape])
        scene->shape_curves->pdata[shape] = g_array_ref(curve);
}

gboolean mien_scene_is_rig(const MienScene *scene)
{
    guint head_count = mien_hierarchy_head(scene->hierarchy) >= 0;
    return scene->shape_names->len > 0 || scene->hierarchy->bones->len > head_count;
}
