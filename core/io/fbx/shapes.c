/* A mesh has deformers, which have a channel for each shape. A channel's last target is the shape, and any others are
 * its in-betweens. Weights are in per cent. */
#include "core/io/fbx/geometry.h"
#include "core/io/mesh/limits.h"
#include "core/io/rig/logic.h"
#include "core/io/rig/skeleton.h"

typedef struct {
    const MienFbxDocument *document;
    MienScene *scene;
    int first, count; /* of the mesh's vertices in the scene */
} Reader;

GPtrArray *mien_fbx_channels(const MienFbxObject *mesh)
{
    GPtrArray *channels = g_ptr_array_new();
    g_autoptr(GPtrArray) deformers = mien_fbx_connected(mesh, "Deformer", "BlendShape", NULL);
    for (guint d = 0; d < deformers->len && mien_limit_check(MIEN_LIMIT_SHAPES, channels->len, "", NULL); d++) {
        const MienFbxObject *deformer = deformers->pdata[d];
        GPtrArray *own = mien_fbx_connected(deformer, "Deformer", "BlendShapeChannel", NULL);
        /* Maya names a channel after its deformer: "blendShape1.smile". */
        g_autofree char *prefix = g_strconcat(deformer->name, ".", NULL);
        for (guint i = 0; i < own->len; i++) {
            MienFbxObject *channel = own->pdata[i];
            if (channel->number < 0 && g_str_has_prefix(channel->name, prefix))
                channel->name += strlen(prefix);
            channel->number = 0;
        }
        g_ptr_array_extend_and_steal(channels, own);
    }
    return channels;
}

/* An offset for each vertex, or NULL. */
static MienVec3 *read_target(const Reader *reader, const MienFbxRecord *target)
{
    const MienFbxRecord *index_list = mien_fbx_child(target, "Indexes"),
                        *move_list = mien_fbx_child(target, "Vertices");
    if (index_list->count > (gsize)reader->count || move_list->count != 3 * index_list->count)
        return NULL;
    g_autofree double *indices = mien_fbx_list(index_list), *moves = mien_fbx_list(move_list);
    g_autofree MienVec3 *offsets = indices && moves ? g_new0(MienVec3, reader->count + 1) : NULL;
    for (gsize i = 0; offsets && i < index_list->count; i++) {
        if (!(indices[i] >= 0 && indices[i] < reader->count))
            return NULL;
        offsets[(int)indices[i]] = mien_fbx_vector(moves, i);
    }
    return g_steal_pointer(&offsets);
}

/* Returns the shape, or −1. */
static int add_shape(const Reader *reader, const char *name, const MienVec3 *offsets, GError **error)
{
    MienScene *scene = reader->scene;
    int shape = mien_scene_shape(scene, name, (int)scene->shape_names->len);
    if (!mien_limit_check_shapes(scene->shape_names->len, scene->vertices->len, reader->document->path, error))
        return -1;
    for (int vertex = 0; vertex < reader->count; vertex++)
        mien_scene_set_offset(scene, shape, reader->first + vertex, offsets[vertex]);
    return shape;
}

/* The name that the logic has for an in-between, from Mien's notes or from another mesh. It is added if it is new. */
static char *name_in_between(MienScene *scene, int shape, float peak, const char *target_name)
{
    char **names = (char **)scene->shape_names->pdata;
    JsonObject *entry;
    for (int i = 0; (entry = mien_element_object(mien_member_array(scene->logic, "correctives"), i)); i++)
        if ((float)mien_member_number(entry, "peak", 0) == peak &&
            g_str_equal(mien_element_text(mien_member_array(entry, "drivers"), 0, ""), names[shape]))
            return g_strdup(mien_member_text(entry, "name", ""));
    g_autofree char *wanted = *target_name && !g_str_equal(target_name, names[shape])
                                  ? mien_text_to_utf8(target_name, strlen(target_name))
                                  : g_strdup_printf("%s_%d", names[shape], (int)lrintf(100 * peak));
    char *name = mien_name_make_unique(wanted, names, (int)scene->shape_names->len);
    mien_rig_logic_add(scene->logic, name, names + shape, 1, peak);
    return name;
}

/* A target is the whole pose at its weight. What a rig keeps is what that adds to the shape's share. */
static gboolean read_in_between(const Reader *reader, const MienFbxObject *target, float peak, int shape,
                                const MienVec3 *full, GError **error)
{
    if (!(peak > 0 && peak < 1)) {
        mien_progress_warn(reader->scene->progress, _("An in-between of “%s” lies outside its range, and is left out."),
                           (char *)reader->scene->shape_names->pdata[shape]);
        return TRUE;
    }
    g_autofree MienVec3 *offsets = read_target(reader, target->record);
    if (!offsets)
        return mien_fbx_fail(reader->document, "Shape", error);
    for (int vertex = 0; vertex < reader->count; vertex++)
        offsets[vertex] = mien_add_scaled(offsets[vertex], full[vertex], -peak);
    g_autofree char *name = name_in_between(reader->scene, shape, peak, target->name);
    return add_shape(reader, name, offsets, error) >= 0;
}

static gboolean read_weights(const Reader *reader, const MienFbxObject *owner, const char *property, double full_weight,
                             int shape, GError **error)
{
    GArray *curve;
    if (!mien_fbx_curve(owner, property, NULL, 1 / full_weight, &curve))
        return mien_fbx_fail(reader->document, "AnimationCurve", error);
    if (curve)
        mien_scene_set_curve(reader->scene, shape, curve);
    return TRUE;
}

static gboolean read_channel(const Reader *reader, const MienFbxObject *channel, GError **error)
{
    g_autoptr(GPtrArray) targets = mien_fbx_connected(channel, "Geometry", "Shape", NULL);
    const MienFbxObject *last = targets->len > 0 ? targets->pdata[targets->len - 1] : NULL;
    g_autofree MienVec3 *full = last ? read_target(reader, last->record) : g_new0(MienVec3, reader->count + 1);
    /* With one target, Blender fills this list with something else: a weight for each vertex. */
    const MienFbxRecord *peak_list = mien_fbx_child(channel->record, "FullWeights");
    g_autofree double *peaks = targets->len > 1 && peak_list->count == targets->len ? mien_fbx_list(peak_list) : NULL;
    if (!full || (targets->len > 1 && !peaks))
        return mien_fbx_fail(reader->document, "Shape", error);
    double full_weight = peaks && peaks[targets->len - 1] > 0 ? peaks[targets->len - 1] : 100;
    int shape = add_shape(reader, channel->name, full, error);
    for (guint i = 0; shape >= 0 && peaks && i + 1 < targets->len; i++)
        if (!read_in_between(reader, targets->pdata[i], (float)(peaks[i] / full_weight), shape, full, error))
            return FALSE;
    return shape >= 0 && read_weights(reader, channel, "DeformPercent", full_weight, shape, error);
}

/* Before FBX 2012, shapes lay inside their mesh, and their weights were its properties. */
static gboolean read_old_shape(const Reader *reader, const MienFbxObject *mesh, const MienFbxRecord *target,
                               GError **error)
{
    g_autofree MienVec3 *offsets = read_target(reader, target);
    if (!offsets)
        return mien_fbx_fail(reader->document, "Shape", error);
    int shape = add_shape(reader, mien_fbx_string(target, 0), offsets, error);
    return shape >= 0 && read_weights(reader, mesh, mien_fbx_string(target, 0), 100, shape, error);
}

gboolean mien_fbx_read_shapes(const MienFbxDocument *document, const MienFbxObject *mesh, MienScene *scene, int first,
                              GError **error)
{
    Reader reader = {document, scene, first, (int)scene->vertices->len - first};
    for (guint i = 0; i < mesh->record->children->len; i++) {
        const MienFbxRecord *child = mesh->record->children->pdata[i];
        if (g_str_equal(child->name, "Shape") && !read_old_shape(&reader, mesh, child, error))
            return FALSE;
    }
    g_autoptr(GPtrArray) channels = mien_fbx_channels(mesh);
    for (guint i = 0; i < channels->len; i++)
        if (!read_channel(&reader, channels->pdata[i], error))
            return FALSE;
    return TRUE;
}
