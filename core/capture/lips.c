#include "core/capture/lips.h"

#include "core/geometry/skinning.h"
#include "core/io/json-file.h"
#include "core/mocap/face.h"

/* NaN for anything but three numbers. */
static MienVec3 read_point(JsonObject *object, const char *member)
{
    JsonArray *array = mien_member_array(object, member);
    return (MienVec3){(float)mien_element_number(array, 0, NAN), (float)mien_element_number(array, 1, NAN),
                      (float)mien_element_number(array, 2, NAN)};
}

static gboolean is_sound(MienVec3 point)
{
    return isfinite(mien_length(point));
}

static JsonObject *keys_of(JsonObject *bones, const char *bone)
{
    return mien_member_object(mien_member_object(bones, bone), "keys");
}

static int compare_frames(gconstpointer a, gconstpointer b)
{
    return *(const int *)a - *(const int *)b;
}

GArray *mien_lip_key_frames(JsonObject *bones, const char *bone, const char *take)
{
    GArray *frames = g_array_new(FALSE, FALSE, sizeof(int));
    g_autofree char *prefix = g_strconcat(take, ".", NULL);
    g_autoptr(GList) names = bones ? json_object_get_members(bones) : NULL;
    for (GList *name = names; name; name = name->next) {
        JsonObject *keys = !bone || g_str_equal(bone, name->data) ? keys_of(bones, name->data) : NULL;
        g_autoptr(GList) items = keys ? json_object_get_members(keys) : NULL;
        for (GList *item = items; item; item = item->next) {
            gint64 frame;
            if (g_str_has_prefix(item->data, prefix) &&
                g_ascii_string_to_signed((char *)item->data + strlen(prefix), 10, 0, G_MAXINT, &frame, NULL))
                g_array_append_vals(frames, &(int){(int)frame}, 1);
        }
    }
    g_array_sort(frames, compare_frames);
    return frames;
}

static MienVec3 key_at(JsonObject *keys, const char *take, int frame)
{
    g_autofree char *item = mien_frame_name(take, frame);
    return keys && json_object_has_member(keys, item) ? read_point(keys, item) : (MienVec3){0};
}

MienVec3 mien_lip_offset(JsonObject *bones, const char *bone, const MienFootage *footage)
{
    g_autoptr(GArray) frames = mien_lip_key_frames(bones, bone, footage->take);
    int before = 0, after = footage->frame_count - 1;
    for (guint i = 0; i < frames->len; i++) {
        int frame = g_array_index(frames, int, i);
        before = frame <= footage->frame ? frame : before;
        after = frame >= footage->frame ? MIN(frame, after) : after;
    }
    JsonObject *keys = keys_of(bones, bone);
    return mien_lerp(key_at(keys, footage->take, before), key_at(keys, footage->take, after),
                     after > before ? mien_smoothstep(before, after, footage->frame) : 0);
}

char *mien_lips_add_bone(JsonObject *bones, MienVec3 rest)
{
    char *name = NULL;
    for (int number = 1; !name || json_object_has_member(bones, name); number++) {
        g_free(name);
        name = g_strdup_printf("lip_%d", number);
    }
    json_object_set_array_member(mien_member_add_object(bones, name), "rest", mien_json_floats(&rest.x, 3));
    return name;
}

void mien_lips_set_key(JsonObject *bones, const char *bone, const char *take, int frame, const MienVec3 *offset)
{
    JsonObject *own = mien_member_object(bones, bone), *keys = keys_of(bones, bone);
    g_autofree char *item = mien_frame_name(take, frame);
    if (own && offset)
        json_object_set_array_member(keys ? keys : mien_member_add_object(own, "keys"), item,
                                     mien_json_floats(&offset->x, 3));
    else if (keys)
        json_object_remove_member(keys, item);
}

/* The bones come first among `handles`. The marker bones follow as handles that never move. */
static void move_skin(MienCapturedFrame *frame, const MienRig *rig, MienLocators *handles, const MienVec3 *offsets,
                      float reach)
{
    int bone_count = handles->count;
    for (int joint = 0; joint < rig->joints->count; joint++) {
        g_autofree char *name = g_strconcat("\n", rig->joints->names[joint], NULL);
        if (mien_locators_find(frame->markers, rig->joints->names[joint]) >= 0)
            mien_locators_set(handles, name, rig->joints->pivots[joint]);
    }
    g_autoptr(MienJoints) joints = mien_skin_to_markers(&rig->neutral, handles, reach);
    g_autofree MienJointPose *poses = g_new(MienJointPose, handles->count);
    for (int i = 0; i < handles->count; i++)
        poses[i] = (MienJointPose){{.w = 1}, i < bone_count ? offsets[i] : (MienVec3){0}};
    mien_joints_apply(joints, poses, frame->mesh.points);
}

gboolean mien_lips_apply(MienCapturedFrame *frame, const MienRig *rig, const MienFootage *footage, JsonObject *bones,
                         float reach_mm, GError **error)
{
    if (!bones)
        return TRUE;
    const MienMesh *neutral = &rig->neutral;
    g_autoptr(MienSurface) skin = mien_skin_surface_new(neutral);
    g_autoptr(MienLocators) handles = mien_locators_new();
    g_autofree MienVec3 *offsets = g_new0(MienVec3, json_object_get_size(bones));
    g_autoptr(GList) names = json_object_get_members(bones);
    gboolean moves = FALSE;
    for (GList *name = names; name; name = name->next) {
        MienVec3 rest = read_point(mien_member_object(bones, name->data), "rest");
        MienVec3 offset = offsets[handles->count] = mien_lip_offset(bones, name->data, footage);
        MienHit hit;
        if (!is_sound(rest) || !is_sound(offset) ||
            !mien_surface_nearest(skin, rest, reach_mm / frame->cameras->millimetres, &hit))
            return mien_fail(error, MIEN_ERROR_INPUT,
                             _("The keyed bone “%s” is damaged, or belongs to another head. Remove it, or reset Keyed "
                               "bones."),
                             (const char *)name->data);
        mien_locators_set(handles, name->data, rest);
        mien_locators_set(frame->bones, name->data,
                          mien_add(mien_topology_blend(neutral->topology, frame->mesh.points, hit.at), offset));
        moves |= mien_length(offset) > 0;
    }
    if (moves)
        move_skin(frame, rig, handles, offsets, reach_mm / frame->cameras->millimetres);
    return TRUE;
}
