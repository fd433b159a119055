#include "core/io/mesh/hierarchy.h"

#include "core/io/rig/skeleton.h"
#include "core/io/text.h"

/* Baked animation gives still nodes curves too, which stray by rounding. */
#define STILL_TOLERANCE 1e-5

static void clear_node(gpointer data)
{
    MienSceneNode *node = data;
    g_free(node->name);
    for (int i = 0; i < MIEN_NODE_NUMBERS; i++)
        g_clear_pointer(&node->curves[i], g_array_unref);
}

MienHierarchy *mien_hierarchy_new(void)
{
    MienHierarchy *hierarchy = g_new(MienHierarchy, 1);
    *hierarchy = (MienHierarchy){g_array_new(FALSE, FALSE, sizeof(MienSceneNode)),
                                 g_array_new(FALSE, FALSE, sizeof(int)), MIEN_PLACEMENT_IDENTITY};
    g_array_set_clear_func(hierarchy->nodes, clear_node);
    return hierarchy;
}

void mien_hierarchy_free(MienHierarchy *hierarchy)
{
    g_array_unref(hierarchy->nodes);
    g_array_unref(hierarchy->bones);
    g_free(hierarchy);
}

MienSceneNode mien_scene_node(int parent)
{
    return (MienSceneNode){.parent = parent,
                           .numbers = {0, 0, 0, 0, 0, 0, 1, 1, 1, 1},
                           .before = MIEN_PLACEMENT_IDENTITY,
                           .between = MIEN_PLACEMENT_IDENTITY,
                           .after = MIEN_PLACEMENT_IDENTITY};
}

static MienPlacement place_in_parent(const MienSceneNode *node, const double *numbers)
{
    const double *rotation = numbers + MIEN_NODE_ROTATION;
    const MienPlacement factors[] = {
        node->before,
        node->angle_order ? mien_placement_from_angles(rotation, node->angle_order)
                          : mien_placement_from_quaternion(rotation),
        node->between,
        mien_placement_scale_and_move(numbers + MIEN_NODE_SCALE, NULL),
        node->after,
    };
    MienPlacement placement = mien_placement_scale_and_move(NULL, numbers + MIEN_NODE_TRANSLATION);
    for (gsize i = 0; i < G_N_ELEMENTS(factors); i++)
        placement = mien_placement_within(&placement, &factors[i]);
    return placement;
}

int mien_hierarchy_add(MienHierarchy *hierarchy, const char *name, MienSceneNode node)
{
    int number = (int)hierarchy->nodes->len;
    node.name = name && *name ? mien_text_to_utf8(name, strlen(name)) : g_strdup_printf("node%d", number);
    MienPlacement local = place_in_parent(&node, node.numbers);
    node.rest = node.bind = mien_placement_within(
        node.parent < 0 ? &hierarchy->root : &mien_hierarchy_node(hierarchy, node.parent)->rest, &local);
    g_array_append_val(hierarchy->nodes, node);
    return number;
}

static void add_bone(MienHierarchy *hierarchy, int node)
{
    if (!mien_hierarchy_node(hierarchy, node)->is_bone)
        g_array_append_val(hierarchy->bones, node);
    mien_hierarchy_node(hierarchy, node)->is_bone = TRUE;
}

void mien_hierarchy_bind(MienHierarchy *hierarchy, int node, const MienPlacement *bind)
{
    MienSceneNode *joint = mien_hierarchy_node(hierarchy, node);
    if (!joint->is_joint)
        joint->bind = *bind;
    joint->is_joint = TRUE;
    add_bone(hierarchy, node);
}

static gboolean leaves_its_rest(const MienSceneNode *node)
{
    for (int i = 0; i < MIEN_NODE_NUMBERS; i++)
        for (guint key = 0; node->curves[i] && key < node->curves[i]->len; key++)
            if (fabs(g_array_index(node->curves[i], MienKeyframe, key).value - node->numbers[i]) >
                STILL_TOLERANCE * MAX(1, fabs(node->numbers[i])))
                return TRUE;
    return FALSE;
}

int mien_hierarchy_hang(MienHierarchy *hierarchy, int node, MienPlacement *placement)
{
    *placement = mien_hierarchy_node(hierarchy, node)->rest;
    for (; node >= 0; node = mien_hierarchy_node(hierarchy, node)->parent) {
        const MienSceneNode *bone = mien_hierarchy_node(hierarchy, node);
        if (bone->is_joint) {
            MienPlacement unposed = mien_placement_invert(&bone->rest);
            unposed = mien_placement_within(&bone->bind, &unposed);
            *placement = mien_placement_within(&unposed, placement);
        }
        if (bone->is_bone || leaves_its_rest(bone)) {
            add_bone(hierarchy, node);
            return node;
        }
    }
    hierarchy->has_still_vertices = TRUE;
    return -1;
}

static int bone_above(const MienHierarchy *hierarchy, int node)
{
    do
        node = mien_hierarchy_node(hierarchy, node)->parent;
    while (node >= 0 && !mien_hierarchy_node(hierarchy, node)->is_bone);
    return node;
}

int mien_hierarchy_head(const MienHierarchy *hierarchy)
{
    int top = -1, top_count = 0;
    for (guint i = 0; i < hierarchy->bones->len; i++)
        if (bone_above(hierarchy, g_array_index(hierarchy->bones, int, i)) < 0) {
            top = g_array_index(hierarchy->bones, int, i);
            top_count++;
        }
    if (top_count != 1 || hierarchy->has_still_vertices)
        return -1;
    const MienSceneNode *bone = mien_hierarchy_node(hierarchy, top);
    gboolean is_named =
        !g_ascii_strcasecmp(bone->name, MIEN_HEAD_BONE) || g_str_equal(bone->name, MIEN_SPARE_HEAD_BONE);
    return is_named || !bone->is_joint ? top : -1;
}

/* Numbers a bone after those above it. */
static void number_joint(const MienHierarchy *hierarchy, int node, int head, int *joint_of_node, GArray *order)
{
    if (node < 0 || node == head || joint_of_node[node] >= 0)
        return;
    number_joint(hierarchy, bone_above(hierarchy, node), head, joint_of_node, order);
    joint_of_node[node] = (int)order->len;
    g_array_append_val(order, node);
}

MienJoints *mien_hierarchy_joints(const MienHierarchy *hierarchy, int vertex_count, int *joint_of_node)
{
    for (guint node = 0; node < hierarchy->nodes->len; node++)
        joint_of_node[node] = -1;
    int head = mien_hierarchy_head(hierarchy);
    g_autoptr(GArray) order = g_array_new(FALSE, FALSE, sizeof(int));
    for (guint i = 0; i < hierarchy->bones->len; i++)
        number_joint(hierarchy, g_array_index(hierarchy->bones, int, i), head, joint_of_node, order);
    if (order->len == 0)
        return NULL;
    const int *nodes = (int *)order->data;
    g_auto(GStrv) names = g_new0(char *, order->len + 1);
    for (int joint = 0; joint < (int)order->len; joint++)
        names[joint] = mien_name_make_unique(mien_hierarchy_node(hierarchy, nodes[joint])->name, names, joint);
    MienJoints *joints = mien_joints_new((int)order->len, names, vertex_count);
    for (int joint = 0; joint < joints->count; joint++) {
        int above = bone_above(hierarchy, nodes[joint]);
        joints->parents[joint] = above < 0 ? -1 : joint_of_node[above];
        joints->pivots[joint] =
            mien_placement_apply(&mien_hierarchy_node(hierarchy, nodes[joint])->bind, (MienVec3){0}, 1);
    }
    return joints;
}

/* Between two keyframes a quaternion turns evenly, the short way round. */
static void turn_evenly(GArray *const *curves, double time, double *quaternion)
{
    double share, cosine = 0;
    const MienKeyframe *keys[4];
    for (int i = 0; i < 4; i++)
        keys[i] = mien_curve_find(curves[i], time, &share);
    if (share == 0 || keys[0]->ease != MIEN_EASE_LINEAR)
        return;
    for (int i = 0; i < 4; i++)
        cosine += keys[i][0].value * keys[i][1].value;
    double angle = MAX(acos(MIN(fabs(cosine), 1)), 1e-6);
    for (int i = 0; i < 4; i++)
        quaternion[i] =
            sin((1 - share) * angle) * keys[i][0].value + copysign(sin(share * angle), cosine) * keys[i][1].value;
}

/* `is_needed` flags the bones and all that is above them. */
static void place_nodes(const MienHierarchy *hierarchy, const guint8 *is_needed, double time, MienPlacement *world)
{
    for (guint index = 0; index < hierarchy->nodes->len; index++) {
        if (!is_needed[index])
            continue;
        const MienSceneNode *node = mien_hierarchy_node(hierarchy, (int)index);
        double numbers[MIEN_NODE_NUMBERS];
        for (int i = 0; i < MIEN_NODE_NUMBERS; i++)
            numbers[i] = node->curves[i] ? mien_curve_value(node->curves[i], time) : node->numbers[i];
        if (!node->angle_order && node->curves[MIEN_NODE_ROTATION])
            turn_evenly(node->curves + MIEN_NODE_ROTATION, time, numbers + MIEN_NODE_ROTATION);
        MienPlacement local = place_in_parent(node, numbers);
        world[index] = mien_placement_within(node->parent < 0 ? &hierarchy->root : &world[node->parent], &local);
    }
}

/* Flags `node` and those above it. Returns whether any that was not flagged yet has a curve. */
static gboolean need_node(const MienHierarchy *hierarchy, int node, guint8 *is_needed)
{
    gboolean has_curves = FALSE;
    for (; node >= 0 && !is_needed[node]; node = mien_hierarchy_node(hierarchy, node)->parent) {
        is_needed[node] = TRUE;
        for (int i = 0; i < MIEN_NODE_NUMBERS; i++)
            has_curves |= mien_hierarchy_node(hierarchy, node)->curves[i] != NULL;
    }
    return has_curves;
}

/* What a node does to the vertices that follow it. */
static MienPlacement motion_of(const MienHierarchy *hierarchy, const MienPlacement *world, int node)
{
    MienPlacement unbind = mien_placement_invert(&mien_hierarchy_node(hierarchy, node)->bind);
    return mien_placement_within(&world[node], &unbind);
}

gboolean mien_hierarchy_animate(const MienHierarchy *hierarchy, MienTake *take, double start)
{
    int count = (int)hierarchy->nodes->len, head = mien_hierarchy_head(hierarchy);
    g_autofree int *joint_of_node = g_new(int, count);
    g_autoptr(MienJoints) joints = mien_hierarchy_joints(hierarchy, 0, joint_of_node);
    g_autofree guint8 *is_needed = g_new0(guint8, count);
    if (need_node(hierarchy, head, is_needed))
        take->head = g_new(MienHeadPose, take->frame_count);
    gboolean joints_move = FALSE, is_rigid = TRUE;
    for (guint i = 0; i < hierarchy->bones->len; i++)
        joints_move |= need_node(hierarchy, g_array_index(hierarchy->bones, int, i), is_needed);
    if (joints && joints_move)
        mien_take_set_joints(take, joints->count, joints->names);

    g_autofree MienPlacement *world = g_new0(MienPlacement, count);
    for (int frame = 0; (take->head || take->joint_count > 0) && frame < take->frame_count; frame++) {
        place_nodes(hierarchy, is_needed, start + take->times[frame], world);
        MienPlacement whole = head < 0 ? MIEN_PLACEMENT_IDENTITY : motion_of(hierarchy, world, head);
        MienPlacement back = mien_placement_invert(&whole);
        MienJointPose pose = mien_placement_pose(&whole, (MienVec3){0}, &is_rigid);
        if (take->head)
            take->head[frame] = (MienHeadPose){pose.rotation, pose.offset};
        for (int node = 0; joints && joints_move && node < count; node++) {
            if (joint_of_node[node] < 0)
                continue;
            MienPlacement motion = motion_of(hierarchy, world, node), own = mien_placement_within(&back, &motion);
            mien_take_joint_poses(take, frame)[joint_of_node[node]] =
                mien_placement_pose(&own, joints->pivots[joint_of_node[node]], &is_rigid);
        }
    }
    return is_rigid;
}
