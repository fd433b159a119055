#include "core/io/gltf/motion-read.h"

#include "core/io/mesh/limits.h"

typedef struct {
    const MienGltfDocument *document;
    MienScene *scene;
    MienGltfNodes *nodes;
} Reader;

static const struct {
    const char *member;
    int first, width;
} groups[] = {
    {"translation", MIEN_NODE_TRANSLATION, 3}, {"rotation", MIEN_NODE_ROTATION, 4}, {"scale", MIEN_NODE_SCALE, 3}};

void mien_gltf_nodes_free(MienGltfNodes *nodes)
{
    for (int node = 0; node < nodes->file_node_count; node++)
        g_clear_pointer(&nodes->weights[node], g_ptr_array_unref);
    g_free(nodes->weights);
    g_array_unref(nodes->order);
    g_free(nodes->of_file);
    g_free(nodes->skins);
    g_free(nodes);
}

static int node_of(const MienGltfNodes *nodes, int file_node)
{
    return file_node >= 0 && file_node < nodes->file_node_count ? nodes->of_file[file_node] : -1;
}

static MienSceneNode read_node(JsonObject *json, int parent)
{
    MienSceneNode node = mien_scene_node(parent);
    JsonArray *listed = mien_member_array(json, "matrix");
    double matrix[16];
    for (int i = 0; i < 16; i++)
        matrix[i] = mien_element_number(listed, i, i % 5 == 0);
    node.after = mien_placement_from_matrix(matrix);
    for (gsize g = 0; !listed && g < G_N_ELEMENTS(groups); g++)
        for (int i = 0; i < groups[g].width; i++) {
            double *number = &node.numbers[groups[g].first + i];
            *number = mien_element_number(mien_member_array(json, groups[g].member), i, *number);
        }
    return node;
}

static gboolean read_tree(const Reader *reader, JsonArray *children, int parent, int depth, GError **error)
{
    if (!mien_limit_check(MIEN_LIMIT_NESTING, depth, reader->document->path, error))
        return FALSE;
    for (int i = 0; i < mien_element_count(children); i++) {
        int index = mien_element_index(children, i);
        JsonObject *json = mien_gltf_get(reader->document, "nodes", index);
        if (!json || reader->nodes->of_file[index] >= 0)
            return mien_gltf_fail(reader->document, "nodes", error);
        int node = reader->nodes->of_file[index] =
            mien_hierarchy_add(reader->scene->hierarchy, mien_member_text(json, "name", NULL), read_node(json, parent));
        g_array_append_val(reader->nodes->order, index);
        if (!read_tree(reader, mien_member_array(json, "children"), node, depth + 1, error))
            return FALSE;
    }
    return TRUE;
}

/* By the standard, a skinned mesh is placed by its joints and not by its node. It is read as it was bound, and put
 * where the first joint, at rest, takes it. */
static gboolean read_skin(const Reader *reader, int index)
{
    JsonObject *skin = mien_gltf_get(reader->document, "skins", index);
    JsonArray *joints = mien_member_array(skin, "joints");
    int accessor = mien_member_index(skin, "inverseBindMatrices", -1), count = -1;
    g_autofree double *matrices = mien_gltf_accessor(reader->document, accessor, 16, &count);
    if (mien_element_count(joints) == 0 || (accessor >= 0 && (!matrices || count < mien_element_count(joints))))
        return FALSE;
    MienPlacement *placement = &reader->nodes->skins[index];
    for (int i = 0; i < mien_element_count(joints); i++) {
        int node = node_of(reader->nodes, mien_element_index(joints, i));
        if (node < 0)
            return FALSE;
        MienPlacement unbind =
            matrices ? mien_placement_from_matrix(matrices + 16 * (gsize)i) : MIEN_PLACEMENT_IDENTITY;
        if (i == 0)
            *placement = mien_placement_within(&mien_hierarchy_node(reader->scene->hierarchy, node)->bind, &unbind);
        MienPlacement bind = mien_placement_invert(&unbind);
        bind = mien_placement_within(placement, &bind);
        mien_hierarchy_bind(reader->scene->hierarchy, node, &bind);
    }
    return TRUE;
}

static gboolean read_skins(const Reader *reader, GError **error)
{
    g_autofree guint8 *is_read = g_new0(guint8, reader->nodes->skin_count + 1);
    for (guint i = 0; i < reader->nodes->order->len; i++) {
        JsonObject *node = mien_gltf_get(reader->document, "nodes", g_array_index(reader->nodes->order, int, i));
        int skin = mien_member_index(node, "skin", -1);
        if (skin >= reader->nodes->skin_count || (skin >= 0 && !is_read[skin] && !read_skin(reader, skin)))
            return mien_gltf_fail(reader->document, "skins", error);
        if (skin >= 0)
            is_read[skin] = TRUE;
    }
    return TRUE;
}

/* A curve for each number of a sampler's keyframes, or NULL. `width` is that of its output's elements. */
static GPtrArray *read_curves(const MienGltfDocument *document, JsonObject *sampler, int width)
{
    const char *kind = mien_member_text(sampler, "interpolation", "");
    MienEase ease = g_str_equal(kind, "STEP")          ? MIEN_EASE_STEP
                    : g_str_equal(kind, "CUBICSPLINE") ? MIEN_EASE_CUBIC
                                                       : MIEN_EASE_LINEAR;
    /* A cubic keyframe is a row of slopes in, a row of values and a row of slopes out. */
    int key_count = -1, value_count = -1, rows = ease == MIEN_EASE_CUBIC ? 3 : 1;
    g_autofree double *times = mien_gltf_accessor(document, mien_member_index(sampler, "input", -1), 1, &key_count);
    g_autofree double *values =
        mien_gltf_accessor(document, mien_member_index(sampler, "output", -1), width, &value_count);
    if (!times || !values || value_count % ((gint64)key_count * rows) != 0)
        return NULL;
    gsize count = (gsize)value_count / key_count / rows * width;
    g_autoptr(GPtrArray) curves = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (gsize c = 0; c < count; c++) {
        GArray *curve = g_array_sized_new(FALSE, FALSE, sizeof(MienKeyframe), key_count);
        g_ptr_array_add(curves, curve);
        for (gsize key = 0; key < (gsize)key_count; key++) {
            const double *at = values + key * rows * count + c;
            MienKeyframe keyframe = {times[key], (float)at[rows / 2 * count], (float)at[0],
                                     (float)at[(rows - 1) * count], ease};
            g_array_append_val(curve, keyframe);
        }
        if (!mien_curve_is_sound(curve))
            return NULL;
    }
    return g_steal_pointer(&curves);
}

static gboolean read_channel(const Reader *reader, JsonObject *target, JsonObject *sampler)
{
    int file_node = mien_member_index(target, "node", -1), node = node_of(reader->nodes, file_node);
    const char *path = mien_member_text(target, "path", "");
    if (node >= 0 && g_str_equal(path, "weights") && !reader->nodes->weights[file_node])
        return (reader->nodes->weights[file_node] = read_curves(reader->document, sampler, 1)) != NULL;
    for (gsize g = 0; node >= 0 && g < G_N_ELEMENTS(groups); g++) {
        GArray **own = mien_hierarchy_node(reader->scene->hierarchy, node)->curves + groups[g].first;
        if (*own || !g_str_equal(path, groups[g].member))
            continue;
        g_autoptr(GPtrArray) curves = read_curves(reader->document, sampler, groups[g].width);
        if (!curves || (int)curves->len != groups[g].width)
            return FALSE;
        for (int i = 0; i < groups[g].width; i++)
            own[i] = g_array_ref(curves->pdata[i]);
    }
    return TRUE;
}

static JsonObject *sampler_of(JsonObject *animation, JsonObject *channel)
{
    return mien_element_object(mien_member_array(animation, "samplers"), mien_member_index(channel, "sampler", -1));
}

static gboolean read_animation(const Reader *reader, GError **error)
{
    const MienGltfDocument *document = reader->document;
    JsonObject *animation = mien_gltf_get(document, "animations", 0), *channel;
    JsonArray *channels = mien_member_array(animation, "channels");
    double sample_count = 0;
    for (int i = 0; (channel = mien_element_object(channels, i)); i++)
        sample_count += mien_gltf_count(document, mien_member_index(sampler_of(animation, channel), "output", -1));
    if (!mien_limit_check(MIEN_LIMIT_SAMPLES, sample_count, document->path, error))
        return FALSE;
    for (int i = 0; (channel = mien_element_object(channels, i)); i++)
        if (!read_channel(reader, mien_member_object(channel, "target"), sampler_of(animation, channel)))
            return mien_gltf_fail(document, "animations", error);
    reader->scene->animation_count = mien_element_count(mien_member_array(document->root, "animations"));
    return TRUE;
}

MienGltfNodes *mien_gltf_read_nodes(const MienGltfDocument *document, MienScene *scene, GError **error)
{
    int count = mien_element_count(mien_member_array(document->root, "nodes"));
    int skin_count = mien_element_count(mien_member_array(document->root, "skins"));
    JsonObject *shown = mien_gltf_get(document, "scenes", mien_member_index(document->root, "scene", 0));
    if (shown ? !mien_limit_check(MIEN_LIMIT_NODES, count, document->path, error)
              : !mien_gltf_fail(document, "scenes", error))
        return NULL;
    g_autoptr(MienGltfNodes) nodes = g_new(MienGltfNodes, 1);
    *nodes = (MienGltfNodes){g_array_new(FALSE, FALSE, sizeof(int)),
                             g_new(int, count),
                             g_new0(GPtrArray *, count),
                             g_new0(MienPlacement, skin_count),
                             count,
                             skin_count};
    for (int node = 0; node < count; node++)
        nodes->of_file[node] = -1;
    Reader reader = {document, scene, nodes};
    return read_tree(&reader, mien_member_array(shown, "nodes"), -1, 0, error) && read_skins(&reader, error) &&
                   read_animation(&reader, error)
               ? g_steal_pointer(&nodes)
               : NULL;
}

gboolean mien_gltf_read_bindings(const MienGltfDocument *document, const MienGltfNodes *nodes, int skin,
                                 JsonObject *attributes, MienScene *scene, int first, int count)
{
    JsonArray *joints = mien_member_array(mien_gltf_get(document, "skins", skin), "joints");
    for (int set = 0;; set++) {
        g_autofree char *bones_name = g_strdup_printf("JOINTS_%d", set),
                        *shares_name = g_strdup_printf("WEIGHTS_%d", set);
        int accessor = mien_member_index(attributes, bones_name, -1);
        if (accessor < 0)
            return TRUE;
        g_autofree double *bones = mien_gltf_accessor(document, accessor, 4, &count);
        g_autofree double *shares =
            mien_gltf_accessor(document, mien_member_index(attributes, shares_name, -1), 4, &count);
        if (!bones || !shares)
            return FALSE;
        for (gsize i = 0; i < 4 * (gsize)count; i++) {
            if (shares[i] == 0)
                continue;
            if (!(bones[i] >= 0 && bones[i] < mien_element_count(joints)))
                return FALSE;
            mien_scene_add_share(scene, first + (int)(i / 4), node_of(nodes, mien_element_index(joints, (int)bones[i])),
                                 (float)shares[i]);
        }
    }
}
