/* A scene as a rig, with its take and its colour. */
#include "core/io/image/image-file.h"
#include "core/io/mesh/limits.h"
#include "core/io/mesh/scene-private.h"
#include "core/io/rig/logic.h"

/* Where curves bend or jump between their keyframes, frames are added to reach this many a second. */
#define FRAMES_A_SECOND 30

/* Keyframes this many seconds apart are one frame. */
#define SAME_TIME 1e-6

/* A vertex that loses less than this of its shares is not worth a warning. */
#define LEAST_LOST_SHARE 1e-3f

/* Returns whether all of its joints found room. Those that did take over the shares of those that did not. */
static gboolean bind_vertex(const MienSceneBinding *binding, const int *joint_of_node, MienInfluences *influences)
{
    float kept = 0;
    *influences = (MienInfluences){0};
    for (int slot = 0, count = 0; slot <= MIEN_MOST_INFLUENCES && binding->shares[slot] > 0; slot++) {
        int joint = joint_of_node[binding->nodes[slot]];
        if (joint >= 0 && count == MIEN_MOST_INFLUENCES)
            break;
        kept += binding->shares[slot];
        if (joint >= 0) {
            influences->joints[count] = joint;
            influences->shares[count++] = binding->shares[slot];
        }
    }
    for (int i = 0; kept > 0 && i < MIEN_MOST_INFLUENCES; i++)
        influences->shares[i] /= kept;
    return kept >= (1 - LEAST_LOST_SHARE) * binding->total;
}

static gboolean add_joints(const MienScene *scene, const int *joined, MienRig *rig, const char *path, GError **error)
{
    if (!mien_limit_check(MIEN_LIMIT_JOINTS, scene->hierarchy->bones->len, path, error))
        return FALSE;
    g_autofree int *joint_of_node = g_new(int, scene->hierarchy->nodes->len);
    g_autoptr(MienJoints) joints =
        mien_hierarchy_joints(scene->hierarchy, rig->neutral.topology->vertex_count, joint_of_node);
    gboolean all_kept = TRUE;
    for (guint copy = 0; joints && copy < scene->vertices->len; copy++)
        all_kept &= bind_vertex(mien_scene_binding(scene, copy), joint_of_node, &joints->influences[joined[copy]]);
    for (int joint = 0; joints && joint < joints->count; joint++)
        if (!isfinite(mien_length(joints->pivots[joint])))
            return mien_fail_at(error, path, 0, _("the joint “%s” has a number that is not finite. Repair it."),
                                joints->names[joint]);
    if (!all_kept)
        mien_progress_warn(scene->progress, _("Some vertices follow more than %d joints. The strongest are kept."),
                           MIEN_MOST_INFLUENCES);
    mien_rig_set_joints(rig, joints);
    return TRUE;
}

static gboolean add_offsets(const MienScene *scene, const int *joined, MienRig *rig, const char *path, GError **error)
{
    for (int shape = 0; shape < rig->shape_count; shape++)
        for (guint copy = 0; copy < scene->vertices->len; copy++) {
            MienVec3 offset = mien_scene_offset(scene, shape, copy);
            if (!isfinite(offset.x + offset.y + offset.z))
                return mien_fail_at(error, path, 0, _("the shape “%s” has a number that is not finite. Repair it."),
                                    rig->shape_names[shape]);
            mien_rig_shape(rig, shape)[joined[copy]] = offset;
        }
    return TRUE;
}

MienRig *mien_scene_to_rig(MienScene *scene, const char *path, GError **error)
{
    g_autofree int *joined = NULL;
    g_autoptr(MienScan) scan = mien_scene_join(scene, &joined, path, scene->progress, error);
    if (!scan || !mien_limit_check_shapes(scene->shape_names->len, scan->mesh.topology->vertex_count, path, error))
        return NULL;
    g_autoptr(MienRig) flat =
        mien_rig_new(&scan->mesh, (int)scene->shape_names->len, (char **)scene->shape_names->pdata);
    mien_rig_set_textures(flat, scan->textures, scan->texture_count);
    if (!add_offsets(scene, joined, flat, path, error) || !add_joints(scene, joined, flat, path, error))
        return NULL;
    /* Another program may have renamed shapes and kept the logic, which no artist can mend in such a file. */
    g_autoptr(GError) cause = NULL;
    MienRig *rig = mien_rig_logic_apply(flat, scene->logic, path, &cause);
    if (!rig)
        mien_progress_warn(scene->progress, _("Correctives are read as plain shapes. %s"), cause->message);
    return rig ? rig : g_steal_pointer(&flat);
}

static int compare_times(gconstpointer first, gconstpointer second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* The curves that a take would show. */
static GPtrArray *list_curves(const MienScene *scene)
{
    GPtrArray *curves = g_ptr_array_new();
    for (guint shape = 0; shape < scene->shape_curves->len; shape++)
        if (scene->shape_curves->pdata[shape])
            g_ptr_array_add(curves, scene->shape_curves->pdata[shape]);
    const MienHierarchy *hierarchy = scene->hierarchy;
    g_autofree guint8 *is_above_bone = g_new0(guint8, hierarchy->nodes->len);
    for (int index = (int)hierarchy->nodes->len - 1; index >= 0; index--) {
        const MienSceneNode *node = mien_hierarchy_node(hierarchy, index);
        if (!node->is_bone && !is_above_bone[index])
            continue;
        if (node->parent >= 0)
            is_above_bone[node->parent] = TRUE;
        for (int i = 0; i < MIEN_NODE_NUMBERS; i++)
            if (node->curves[i])
                g_ptr_array_add(curves, node->curves[i]);
    }
    return curves;
}

/* The time of every keyframe, once. Clears `is_linear` if any curve is not. */
static GArray *gather_times(const GPtrArray *curves, gboolean *is_linear)
{
    GArray *times = g_array_new(FALSE, FALSE, sizeof(double));
    const GArray *before = NULL;
    for (guint c = 0; c < curves->len; c++) {
        const GArray *curve = curves->pdata[c];
        for (guint i = 0; i < curve->len; i++) {
            MienKeyframe key = g_array_index(curve, MienKeyframe, i);
            *is_linear &= key.ease == MIEN_EASE_LINEAR;
            if (!before || i >= before->len || g_array_index(before, MienKeyframe, i).time != key.time)
                g_array_append_val(times, key.time);
        }
        before = curve;
    }
    g_array_sort(times, compare_times);
    double *all = (double *)times->data;
    guint count = 0;
    for (guint i = 0; i < times->len; i++)
        if (count == 0 || all[i] - all[count - 1] > SAME_TIME)
            all[count++] = all[i];
    return g_array_set_size(times, count);
}

/* How many frames stand for keyframe `i` and the gap after it. */
static double frames_from(const GArray *times, guint i, gboolean is_linear)
{
    const double *all = (double *)times->data;
    return is_linear || i + 1 == times->len ? 1 : MAX(round((all[i + 1] - all[i]) * FRAMES_A_SECOND), 1);
}

gboolean mien_scene_to_take(const MienScene *scene, const MienRig *rig, MienTake **take, const char *path,
                            GError **error)
{
    *take = NULL;
    g_autoptr(GPtrArray) curves = list_curves(scene);
    gboolean is_linear = TRUE;
    g_autoptr(GArray) times = gather_times(curves, &is_linear);
    if (times->len == 0)
        return TRUE;
    double frame_count = 0, width = scene->shape_names->len + scene->hierarchy->bones->len;
    for (guint i = 0; i < times->len; i++)
        frame_count += frames_from(times, i, is_linear);
    if (!mien_limit_check(MIEN_LIMIT_FRAMES, frame_count, path, error) ||
        !mien_limit_check(MIEN_LIMIT_SAMPLES, frame_count * width, path, error))
        return FALSE;
    MienTake *made =
        mien_take_new((int)frame_count, 0, NULL, rig ? rig->shape_count : 0, rig ? rig->shape_names : NULL);
    const double *keys = (double *)times->data;
    for (guint i = 0, frame = 0; i < times->len; i++)
        for (int step = 0, steps = (int)frames_from(times, i, is_linear); step < steps; step++)
            made->times[frame++] = keys[i] - keys[0] + (step > 0 ? (keys[i + 1] - keys[i]) * step / steps : 0);
    for (int channel = 0; channel < made->channel_count; channel++) {
        const GArray *curve = scene->shape_curves->pdata[mien_names_find(
            (char **)scene->shape_names->pdata, (int)scene->shape_names->len, made->channel_names[channel])];
        for (int frame = 0; curve && frame < made->frame_count; frame++)
            mien_take_weights(made, frame)[channel] = (float)mien_curve_value(curve, keys[0] + made->times[frame]);
    }
    if (!mien_hierarchy_animate(scene->hierarchy, made, keys[0]))
        mien_progress_warn(scene->progress, _("The animation scales a joint or the head. That is left out."));
    if (scene->animation_count > 1)
        mien_progress_warn(scene->progress, _("Only the first of %d animations is read."), scene->animation_count);
    *take = made;
    return TRUE;
}

gboolean mien_scene_to_colour(const MienScene *scene, MienMap **colour, const char *path, GError **error)
{
    g_autoptr(MienMap) map = NULL;
    for (guint i = 0; i < scene->tiles->len; i++) {
        MienSceneTile tile = g_array_index(scene->tiles, MienSceneTile, i);
        g_autoptr(MienImage) image = mien_image_decode(tile.texture, path, MIEN_CONTENT_COLOUR, error);
        if (!image)
            return FALSE;
        if (map)
            mien_map_add_tile(map, tile.udim, image);
        else
            map = mien_map_new(tile.udim, image);
    }
    *colour = g_steal_pointer(&map);
    return TRUE;
}
