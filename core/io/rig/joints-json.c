#include "core/io/rig/joints-json.h"

#include "core/io/mesh/limits.h"

/* Shares that were rounded for a text file may sum to a little over 1. */
#define MOST_TOTAL_SHARE 1.001f

static void store_shares(const MienJoints *joints, int joint, JsonObject *entry)
{
    JsonArray *vertices = mien_member_ensure_array(entry, "vertices");
    g_autoptr(GArray) shares = g_array_new(FALSE, FALSE, sizeof(float));
    for (int vertex = 0; vertex < joints->vertex_count; vertex++) {
        float share = 0;
        for (int i = 0; i < MIEN_MOST_INFLUENCES; i++)
            share += joints->influences[vertex].joints[i] == joint ? joints->influences[vertex].shares[i] : 0;
        if (share != 0) {
            json_array_add_int_element(vertices, vertex);
            g_array_append_val(shares, share);
        }
    }
    json_object_set_array_member(entry, "shares", mien_json_floats((float *)shares->data, (int)shares->len));
}

void mien_joints_store(const MienRig *rig, JsonObject *owner)
{
    const MienJoints *joints = rig->joints;
    for (int joint = 0; joints && joint < joints->count; joint++) {
        JsonObject *entry = mien_element_add_object(mien_member_ensure_array(owner, "joints"));
        json_object_set_string_member(entry, "name", joints->names[joint]);
        if (joints->parents[joint] >= 0)
            json_object_set_string_member(entry, "parent", joints->names[joints->parents[joint]]);
        json_object_set_array_member(entry, "pivot", mien_json_floats((const float *)&joints->pivots[joint], 3));
        store_shares(joints, joint, entry);
    }
}

static gboolean restore_shares(MienJoints *joints, int joint, JsonObject *entry)
{
    JsonArray *vertices = mien_member_array(entry, "vertices"), *shares = mien_member_array(entry, "shares");
    for (int i = 0; i < mien_element_count(vertices); i++) {
        int vertex = mien_element_index(vertices, i), slot = 0;
        float share = (float)mien_element_number(shares, i, -1), total = share;
        if (vertex < 0 || vertex >= joints->vertex_count || share < 0)
            return FALSE;
        MienInfluences *influences = &joints->influences[vertex];
        while (slot < MIEN_MOST_INFLUENCES && influences->shares[slot] != 0)
            total += influences->shares[slot++];
        if (slot == MIEN_MOST_INFLUENCES || !(total <= MOST_TOTAL_SHARE))
            return FALSE;
        influences->joints[slot] = share > 0 ? joint : 0;
        influences->shares[slot] = share;
    }
    return mien_element_count(vertices) == mien_element_count(shares);
}

static gboolean restore_place(MienJoints *joints, int joint, JsonObject *entry)
{
    const char *parent = mien_member_text(entry, "parent", NULL), *name = joints->names[joint];
    joints->parents[joint] = parent ? mien_names_find(joints->names, joint, parent) : -1;
    float *pivot = (float *)&joints->pivots[joint];
    for (int axis = 0; axis < 3; axis++)
        pivot[axis] = (float)mien_element_number(mien_member_array(entry, "pivot"), axis, NAN);
    return *name && mien_names_find(joints->names, joint, name) < 0 && (!parent || joints->parents[joint] >= 0) &&
           isfinite(mien_length(joints->pivots[joint]));
}

gboolean mien_joints_restore(MienRig *rig, JsonObject *owner, const char *path, GError **error)
{
    JsonArray *entries = mien_member_array(owner, "joints");
    int count = mien_element_count(entries);
    if (count == 0)
        return TRUE;
    if (!mien_limit_check(MIEN_LIMIT_JOINTS, count, path, error))
        return FALSE;
    g_autofree const char **names = g_new(const char *, count);
    for (int joint = 0; joint < count; joint++)
        names[joint] = mien_member_text(mien_element_object(entries, joint), "name", "");
    g_autoptr(MienJoints) joints = mien_joints_new(count, (char **)names, rig->neutral.topology->vertex_count);
    for (int joint = 0; joint < count; joint++) {
        if (!restore_place(joints, joint, mien_element_object(entries, joint)))
            return mien_fail_at(error, path, 0,
                                _("the joint “%s” needs a name of its own and a “pivot” of three numbers, and must "
                                  "come after its “parent”."),
                                names[joint]);
        if (!restore_shares(joints, joint, mien_element_object(entries, joint)))
            return mien_fail_at(error, path, 0,
                                _("the joint “%s” needs a share for each of its “vertices”, which count from 0. A "
                                  "vertex may have %d shares, which sum to 1 at most."),
                                names[joint], MIEN_MOST_INFLUENCES);
    }
    mien_rig_set_joints(rig, joints);
    return TRUE;
}
