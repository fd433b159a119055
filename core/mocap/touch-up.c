/* Joints at the markers, which carry what the shapes miss. It matters most at lids and lips, where a millimetre is the
 * difference between shut and open. */
#include "core/mocap/solver.h"

#include "core/base/statistics.h"
#include "core/geometry/adjacency.h"
#include "core/geometry/skinning.h"
#include "core/mocap/eyes.h"
#include "core/mocap/skeleton.h"

/* A marker is on a lid or a lip if some shape parts it from skin within so many millimetres: by the least parting, and
 * by so much of their distance. */
#define NEAR_SKIN 13
#define NEAR_DEPTH 6 /* deeper than this lies the inside of the mouth */
#define LEAST_PARTING 4
#define PARTING_SHARE 0.6f

/* In millimetres: the patch that a joint holds, how far along the skin it pulls, and the most that it moves. */
#define JOINT_RADIUS 5
#define JOINT_REACH 25
#define FURTHEST_MOVE 8

/* Lashes and tear lines lie within so many millimetres of the skin, and differ from its motion by this share at most.
 */
#define CLINGING_REACH 15
#define CLINGING_MISS 0.5

/* In multiples of the tracker's noise: a miss below the first is noise, and one above the second is kept whole. */
#define NOISE_ONLY 2
#define SIGNAL_ONLY 5

/* So many frames to either side tell a spike from a pose that the rig cannot reach. */
#define SPIKE_FRAMES 2

/* In its radii from an eyeball's centre: skin within this is a lid. */
#define LID_REACH 1.6f

static gboolean is_at_opening(const MienMarkerRig *markers, const MienParts *parts, int marker)
{
    const MienRig *rig = markers->rig;
    const MienTopology *topology = rig->neutral.topology;
    MienVec3 place = mien_topology_blend(topology, rig->neutral.points, markers->places[marker]);
    MienVec3 normal =
        mien_normalise(mien_triangle_cross(rig->neutral.points, topology->triangles[markers->places[marker].triangle]));
    for (int vertex = 0; vertex < topology->vertex_count; vertex++) {
        float distance = mien_distance(rig->neutral.points[vertex], place) * markers->millimetres;
        float depth = fabsf(mien_dot(mien_subtract(rig->neutral.points[vertex], place), normal)) * markers->millimetres;
        if (distance > NEAR_SKIN || depth > NEAR_DEPTH || parts->of_vertex[vertex] != parts->skin)
            continue;
        for (int shape = 0; shape < rig->shape_count; shape++) {
            const MienVec3 *offsets = mien_rig_shape(rig, shape);
            float parting =
                mien_distance(offsets[vertex], mien_topology_blend(topology, offsets, markers->places[marker]));
            if (parting * markers->millimetres > fmaxf(LEAST_PARTING, PARTING_SHARE * distance))
                return TRUE;
        }
    }
    return FALSE;
}

/* The other parts follow the skin's joints if the shapes move them as they move the skin beside them. */
static void carry_clinging_parts(const MienRig *rig, const MienParts *parts, const guint8 *moving, float millimetres,
                                 MienJoints *joints)
{
    const MienTopology *topology = rig->neutral.topology;
    g_autoptr(MienSurface) skin = mien_surface_new(topology, rig->neutral.points, parts->skin_triangles);
    g_autofree int *beside = g_new(int, topology->vertex_count);
    g_autofree double *misses = g_new0(double, parts->count), *moves = g_new0(double, parts->count);
    for (int vertex = 0; vertex < topology->vertex_count; vertex++) {
        int part = parts->of_vertex[vertex];
        MienHit hit;
        beside[vertex] = -1;
        if (part == parts->skin || !moving[part] ||
            !mien_surface_nearest(skin, rig->neutral.points[vertex], CLINGING_REACH / millimetres, &hit))
            continue;
        const float *weights = hit.at.weights;
        beside[vertex] = topology->triangles[hit.at.triangle][weights[0] >= MAX(weights[1], weights[2]) ? 0
                                                              : weights[1] >= weights[2]                ? 1
                                                                                                        : 2];
        for (int shape = 0; shape < rig->shape_count; shape++) {
            const MienVec3 *offsets = mien_rig_shape(rig, shape);
            misses[part] += mien_distance(offsets[vertex], offsets[beside[vertex]]);
            moves[part] += mien_length(offsets[beside[vertex]]);
        }
    }
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        if (beside[vertex] >= 0 && misses[parts->of_vertex[vertex]] < CLINGING_MISS * moves[parts->of_vertex[vertex]])
            joints->influences[vertex] = joints->influences[beside[vertex]];
}

/* Skins to every marker on the skin, so that those without a joint hold their skin still. The first `count` of
 * `order` get the joints. */
static MienJoints *make_joints(const MienSolver *solver, const GArray *order, int count)
{
    const MienMarkerRig *markers = solver->markers;
    const MienMesh *neutral = &markers->rig->neutral;
    g_autoptr(MienLocators) places = mien_locators_new();
    for (guint i = 0; i < order->len; i++) {
        int marker = g_array_index(order, int, i);
        g_autofree char *name = g_strconcat("marker_", solver->take->marker_names[markers->in_take[marker]], NULL);
        mien_locators_set(places, name,
                          mien_topology_blend(neutral->topology, neutral->points, markers->places[marker]));
    }
    g_autoptr(MienJoints) all =
        mien_skin_to_patches(neutral, places, JOINT_RADIUS / markers->millimetres, JOINT_REACH / markers->millimetres);
    MienJoints *joints = mien_joints_new(MIN(count, all->count), all->names, all->vertex_count);
    memcpy(joints->pivots, all->pivots, joints->count * sizeof *joints->pivots);
    for (int vertex = 0; vertex < all->vertex_count; vertex++)
        for (int i = 0, kept = 0; i < MIEN_MOST_INFLUENCES; i++)
            if (all->influences[vertex].joints[i] < joints->count) {
                joints->influences[vertex].joints[kept] = all->influences[vertex].joints[i];
                joints->influences[vertex].shares[kept++] = all->influences[vertex].shares[i];
            }
    return joints;
}

/* NaN if the marker is hidden. */
static MienVec3 miss_at(const MienSolver *solver, int frame, int marker)
{
    const MienFrame *at = &solver->frames[CLAMP(frame, 0, solver->count - 1)];
    return at->has_pose ? at->misses[marker] : (MienVec3){NAN, NAN, NAN};
}

/* A miss that the solve did not trust counts only if the frames around have it too. */
static MienVec3 believed_miss(const MienSolver *solver, int frame, int marker)
{
    MienVec3 miss = miss_at(solver, frame, marker);
    int alike = 0;
    for (int other = frame - SPIKE_FRAMES; other <= frame + SPIKE_FRAMES; other++)
        alike += mien_distance(miss_at(solver, other, marker), miss) < mien_length(miss) / 2;
    gboolean is_believed =
        solver->frames[frame].trust[marker] == 1 || (alike > SPIKE_FRAMES && mien_length(miss) < 2 * FURTHEST_MOVE);
    return is_believed ? miss : (MienVec3){NAN, NAN, NAN};
}

/* Along one axis. White noise of size σ has second differences whose median length is 3.8 σ. */
static float tracker_noise(const MienSolver *solver, int marker)
{
    g_autofree float *bends = g_new(float, solver->count);
    int count = 0;
    for (int frame = 1; frame + 1 < solver->count; frame++) {
        MienVec3 around = mien_add(miss_at(solver, frame - 1, marker), miss_at(solver, frame + 1, marker));
        bends[count] = mien_length(mien_add_scaled(around, miss_at(solver, frame, marker), -2));
        count += !isnan(bends[count]);
    }
    return fmaxf(mien_median(bends, count) / 3.8f, 1e-6f);
}

/* A marker's misses with their gaps bridged. */
static MienVec3 *bridged_misses(const MienSolver *solver, int marker)
{
    MienVec3 *misses = g_new0(MienVec3, solver->count);
    for (int before = -1, after = 0; after <= solver->count; after++) {
        MienVec3 from = before >= 0 ? misses[before] : (MienVec3){0};
        MienVec3 to = after < solver->count ? believed_miss(solver, after, marker) : (MienVec3){0};
        if (isnan(to.x))
            continue;
        for (int frame = before + 1; frame <= MIN(after, solver->count - 1); frame++)
            misses[frame] = mien_lerp(from, to, (float)(frame - before) / (float)(after - before));
        before = after;
    }
    return misses;
}

static void move_joint(const MienSolver *solver, int marker, int joint, MienTake *solved)
{
    g_autofree MienVec3 *misses = bridged_misses(solver, marker);
    float noise = tracker_noise(solver, marker);
    for (int frame = 0; frame < solver->count; frame++) {
        MienVec3 around = mien_lerp(misses[MAX(frame - 1, 0)], misses[MIN(frame + 1, solver->count - 1)], 0.5f);
        /* Neighbours are averaged in only as far as the difference from them could be noise. */
        float sharpness = mien_smoothstep(SIGNAL_ONLY, 2 * SIGNAL_ONLY, mien_distance(around, misses[frame]) / noise);
        MienVec3 move = mien_lerp(around, misses[frame], (1 + 2 * sharpness) / 3);
        float length = mien_length(move), kept = mien_smoothstep(NOISE_ONLY, SIGNAL_ONLY, length / noise);
        mien_take_joint_poses(solved, frame)[joint].offset =
            mien_scale(move, kept * fminf(FURTHEST_MOVE / length, 1) / solver->markers->millimetres);
    }
}

/* A performer's eye has another size, so a lid that went wherever the marker goes would sink into the rig's eyeball.
 * It only opens and shuts instead, at the distance from the eye that the shapes give it. */
static void slide_on_eyeball(const MienRig *rig, MienSurfacePoint at, MienBall eyeball, int joint, MienTake *solved)
{
    const MienTopology *topology = rig->neutral.topology;
    MienVec3 rest = mien_subtract(mien_topology_blend(topology, rig->neutral.points, at), eyeball.centre);
    if (!(mien_length(rest) < LID_REACH * eyeball.radius))
        return;
    MienVec3 blink = {0};
    for (int shape = 0; shape < rig->shape_count; shape++) {
        MienVec3 move = mien_topology_blend(topology, mien_rig_shape(rig, shape), at);
        blink = mien_length(move) > mien_length(blink) ? move : blink;
    }
    MienVec3 hinge = mien_normalise(mien_cross(rest, blink));
    for (int frame = 0; frame < solved->frame_count; frame++) {
        MienVec3 arm = rest, *offset = &mien_take_joint_poses(solved, frame)[joint].offset;
        for (int shape = 0; shape < rig->shape_count; shape++)
            arm = mien_add_scaled(arm, mien_topology_blend(topology, mien_rig_shape(rig, shape), at),
                                  mien_take_weights(solved, frame)[shape]);
        *offset = mien_add_scaled(*offset, hinge, -mien_dot(*offset, hinge));
        if (mien_length(*offset) > 0)
            *offset = mien_subtract(mien_scale(mien_normalise(mien_add(arm, *offset)), mien_length(arm)), arm);
    }
}

void mien_solver_touch_up(const MienSolver *solver, MienTake *solved)
{
    const MienMarkerRig *markers = solver->markers;
    if (solver->options->touch_up == MIEN_TOUCH_UP_NONE)
        return;
    g_autoptr(MienParts) parts = mien_parts_new(markers->rig->neutral.topology, markers->rig->neutral.points);
    g_autoptr(GArray) order = g_array_new(FALSE, FALSE, sizeof(int));
    int count = 0;
    for (int marker = 0; marker < markers->count; marker++) {
        if (markers->places[marker].triangle < 0)
            continue;
        gboolean has_joint = solver->options->touch_up == MIEN_TOUCH_UP_ALL || is_at_opening(markers, parts, marker);
        g_array_insert_val(order, has_joint ? (guint)count++ : order->len, marker);
    }
    if (count == 0)
        return;
    g_autoptr(MienJoints) joints = make_joints(solver, order, count);
    g_autofree guint8 *moving = mien_moving_parts(markers->rig, parts);
    carry_clinging_parts(markers->rig, parts, moving, markers->millimetres, joints);
    mien_take_add_joints(solved, markers->rig, joints);
    g_autofree MienBall *balls = mien_find_balls(&markers->rig->neutral, parts, moving);
    for (int i = 0; i < joints->count; i++) {
        int marker = g_array_index(order, int, i);
        int joint = mien_names_find(solved->joint_names, solved->joint_count, joints->names[i]);
        move_joint(solver, marker, joint, solved);
        for (int part = 0; part < parts->count; part++)
            slide_on_eyeball(markers->rig, markers->places[marker], balls[part], joint, solved);
    }
}
