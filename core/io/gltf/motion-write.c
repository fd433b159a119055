#include "core/io/gltf/motion-write.h"

/* glTF holds a vertex's bones in sets of this many. */
#define SET_SIZE 4

void mien_gltf_add_bindings(MienGlb *glb, const MienSkeleton *skeleton, JsonObject *attributes, const int *vertices,
                            int count)
{
    for (int first = 0; skeleton->count > 1 && first < skeleton->most_bones; first += SET_SIZE) {
        g_autofree guint16 *bones = g_new0(guint16, (SET_SIZE * (gsize)count));
        g_autofree float *shares = g_new0(float, (SET_SIZE * (gsize)count));
        for (gsize i = 0; i < (gsize)count; i++)
            for (int slot = first; slot < MIN(first + SET_SIZE, MIEN_MOST_BONES_A_VERTEX); slot++) {
                bones[SET_SIZE * i + slot - first] = (guint16)skeleton->bindings[vertices[i]].bones[slot];
                shares[SET_SIZE * i + slot - first] = skeleton->bindings[vertices[i]].shares[slot];
            }
        json_object_set_int_member(attributes, first == 0 ? "JOINTS_0" : "JOINTS_1",
                                   mien_glb_add_joints(glb, bones, count));
        json_object_set_int_member(attributes, first == 0 ? "WEIGHTS_0" : "WEIGHTS_1",
                                   mien_glb_add_floats(glb, shares, count, SET_SIZE, MIEN_GLTF_VERTICES));
    }
}

static void add_skin(MienGlb *glb, const MienSkeleton *skeleton, float metres)
{
    JsonObject *skin = mien_glb_add(glb, "skins", NULL);
    json_object_set_int_member(skin, "skeleton", 1);
    g_autofree float *unbinds = g_new(float, (16 * (gsize)skeleton->count));
    for (int bone = 0; bone < skeleton->count; bone++) {
        JsonObject *node = mien_glb_add(glb, "nodes", NULL);
        json_object_set_string_member(node, "name", skeleton->names[bone]);
        MienVec3 rest = mien_scale(mien_skeleton_rest(skeleton, bone), metres);
        MienVec3 back = mien_scale(skeleton->pivots[bone], -metres);
        if (bone > 0) {
            json_object_set_array_member(node, "translation", mien_json_floats((float *)&rest, 3));
            JsonObject *parent =
                mien_element_object(mien_member_array(glb->root, "nodes"), skeleton->parents[bone] + 1);
            json_array_add_int_element(mien_member_ensure_array(parent, "children"), bone + 1);
        }
        json_array_add_int_element(mien_member_ensure_array(skin, "joints"), bone + 1);
        const float matrix[] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, back.x, back.y, back.z, 1};
        memcpy(unbinds + 16 * (gsize)bone, matrix, sizeof matrix);
    }
    json_object_set_int_member(skin, "inverseBindMatrices", mien_glb_add_matrices(glb, unbinds, skeleton->count));
}

static void add_channel(JsonObject *animation, int node, const char *path, int times, int values)
{
    JsonArray *samplers = mien_member_ensure_array(animation, "samplers");
    JsonObject *channel = mien_element_add_object(mien_member_ensure_array(animation, "channels"));
    json_object_set_int_member(channel, "sampler", mien_element_count(samplers));
    JsonObject *target = mien_member_add_object(channel, "target"), *sampler = mien_element_add_object(samplers);
    json_object_set_int_member(target, "node", node);
    json_object_set_string_member(target, "path", path);
    json_object_set_int_member(sampler, "input", times);
    json_object_set_int_member(sampler, "output", values);
}

static void add_animation(MienGlb *glb, const MienSkeleton *skeleton, float metres)
{
    int count = skeleton->frame_count;
    g_autofree float *seconds = g_new0(float, count);
    for (int frame = 1; frame < count; frame++)
        seconds[frame] = fmaxf((float)skeleton->times[frame], nextafterf(seconds[frame - 1], INFINITY));
    int times = mien_glb_add_floats(glb, seconds, count, 1, MIEN_GLTF_NO_TARGET);
    JsonObject *animation = mien_glb_add(glb, "animations", NULL);
    json_object_set_string_member(animation, "name", "take");
    if (skeleton->weights)
        add_channel(
            animation, 0, "weights", times,
            mien_glb_add_floats(glb, skeleton->weights, count * skeleton->target_count, 1, MIEN_GLTF_NO_TARGET));
    g_autofree MienQuaternion *rotations = g_new(MienQuaternion, count);
    g_autofree MienVec3 *offsets = g_new(MienVec3, count);
    for (int bone = 0; bone < skeleton->count; bone++) {
        if (!mien_skeleton_moves(skeleton, bone))
            continue;
        for (int frame = 0; frame < count; frame++) {
            MienJointPose pose = skeleton->poses[(gsize)frame * skeleton->count + bone];
            rotations[frame] = pose.rotation;
            offsets[frame] = mien_scale(pose.offset, metres);
        }
        int node = bone + (skeleton->count > 1);
        add_channel(animation, node, "rotation", times,
                    mien_glb_add_floats(glb, rotations, count, 4, MIEN_GLTF_NO_TARGET));
        add_channel(animation, node, "translation", times,
                    mien_glb_add_floats(glb, offsets, count, 3, MIEN_GLTF_NO_TARGET));
    }
}

void mien_gltf_add_scene(MienGlb *glb, const MienSkeleton *skeleton, float metres)
{
    json_object_set_int_member(glb->root, "scene", 0);
    JsonArray *roots = mien_member_ensure_array(mien_glb_add(glb, "scenes", NULL), "nodes");
    JsonObject *node = mien_glb_add(glb, "nodes", NULL);
    g_autofree char *skinned = mien_name_make_unique("face", skeleton->names, skeleton->count);
    json_object_set_string_member(node, "name", skeleton->count > 1 ? skinned : MIEN_HEAD_BONE);
    json_object_set_int_member(node, "mesh", 0);
    json_array_add_int_element(roots, 0);
    if (skeleton->count > 1) {
        json_object_set_int_member(node, "skin", 0);
        json_array_add_int_element(roots, 1);
        add_skin(glb, skeleton, metres);
    }
    if (skeleton->weights || skeleton->moves_head || skeleton->moves_joints)
        add_animation(glb, skeleton, metres);
}
