#include "core/mocap/eyes.h"

#include "core/mocap/names.h"
#include "core/mocap/skeleton.h"

#include <lapacke.h>

/* In millimetres: from a child's eye to a cartoon's. */
#define SMALLEST_RADIUS 7
#define LARGEST_RADIUS 45

/* In radii: how far a ball's points may be from it, and their mean from its centre (½ for half a ball). */
#define ROUGHEST 0.08f
#define MOST_LOPSIDED 0.8f

/* In radii from the centre: an iris and a cornea lie within this. */
#define EYE_REACH 1.25f

/* In radians: how far ARKit's eyeLook weights turn an eye at 1. */
#define LOOK_SIDEWAYS 0.61f
#define LOOK_DOWN 0.61f
#define LOOK_UP 0.44f

/* |p|² = 2 c·p + k is linear in the centre c, and the radius is √(k + |c|²). */
static MienBall fit_ball(const MienVec3 *points, int count)
{
    MienVec3 mean = {0};
    for (int i = 0; i < count; i++)
        mean = mien_lerp(mean, points[i], 1 / (float)(i + 1));
    double normal[4][4] = {{0}}, x[4] = {0}, roughness = 0;
    for (int i = 0; i < count; i++) {
        MienVec3 p = mien_subtract(points[i], mean);
        const double row[4] = {2 * p.x, 2 * p.y, 2 * p.z, 1};
        for (int j = 0; j < 4; j++) {
            x[j] += row[j] * mien_dot(p, p);
            for (int k = 0; k < 4; k++)
                normal[j][k] += row[j] * row[k];
        }
    }
    if (count < 16 || LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', 4, 1, normal[0], 4, x, 4) != 0)
        return (MienBall){0};
    MienVec3 offset = {(float)x[0], (float)x[1], (float)x[2]};
    MienBall ball = {mien_add(mean, offset), sqrtf((float)x[3] + mien_dot(offset, offset))};
    for (int i = 0; i < count; i++)
        roughness += fabsf(mien_distance(points[i], ball.centre) - ball.radius) / (float)count;
    return roughness < ROUGHEST * ball.radius && mien_length(offset) < MOST_LOPSIDED * ball.radius ? ball
                                                                                                   : (MienBall){0};
}

MienBall *mien_find_balls(const MienMesh *mesh, const MienParts *parts, const guint8 *moving)
{
    int count = mesh->topology->vertex_count;
    g_autofree int *starts = g_new0(int, parts->count + 1);
    g_autofree MienVec3 *sorted = g_new(MienVec3, count);
    for (int vertex = 0; vertex < count; vertex++)
        starts[parts->of_vertex[vertex]]++;
    for (int part = 0; part < parts->count; part++)
        starts[part + 1] += starts[part];
    for (int vertex = 0; vertex < count; vertex++)
        sorted[--starts[parts->of_vertex[vertex]]] = mesh->points[vertex];
    MienBall *balls = g_new0(MienBall, parts->count);
    float millimetres = mien_mesh_millimetres(mesh);
    for (int part = 0; part < parts->count; part++) {
        MienBall ball = part == parts->skin || moving[part]
                            ? (MienBall){0}
                            : fit_ball(sorted + starts[part], starts[part + 1] - starts[part]);
        if (ball.radius * millimetres > SMALLEST_RADIUS && ball.radius * millimetres < LARGEST_RADIUS)
            balls[part] = ball;
    }
    return balls;
}

/* Two balls of a size, side by side; the largest if an eye has several. The left is first. */
static gboolean find_pair(const MienBall *balls, int count, const MienTransform *upright, MienBall eyes[2])
{
    eyes[0] = eyes[1] = (MienBall){0};
    for (const MienBall *left = balls; left < balls + count; left++)
        for (const MienBall *right = balls; left->radius > 0 && right < balls + count; right++) {
            MienVec3 across = mien_transform_direction(upright, mien_subtract(left->centre, right->centre));
            gboolean is_pair = fabsf(left->radius - right->radius) < 0.2f * left->radius &&
                               across.x > 2 * left->radius && across.x < 10 * left->radius &&
                               hypotf(across.y, across.z) < across.x / 2;
            if (is_pair && left->radius + right->radius > eyes[0].radius + eyes[1].radius) {
                eyes[0] = *left;
                eyes[1] = *right;
            }
        }
    return eyes[0].radius > 0;
}

MienJoints *mien_eye_joints_new(const MienRig *rig, const MienTransform *upright)
{
    const MienMesh *mesh = &rig->neutral;
    g_autoptr(MienParts) parts = mien_parts_new(mesh->topology, mesh->points);
    g_autofree guint8 *moving = mien_moving_parts(rig, parts);
    g_autofree MienBall *balls = mien_find_balls(mesh, parts, moving);
    MienBall eyes[2];
    if (!find_pair(balls, parts->count, upright, eyes))
        return NULL;
    MienJoints *joints =
        mien_joints_new(2, (char *[]){(char *)MIEN_LEFT_EYE, (char *)MIEN_RIGHT_EYE}, mesh->topology->vertex_count);
    for (int eye = 0; eye < 2; eye++) {
        g_autofree guint8 *stays = g_memdup2(moving, parts->count);
        joints->pivots[eye] = eyes[eye].centre;
        for (int vertex = 0; vertex < joints->vertex_count; vertex++)
            stays[parts->of_vertex[vertex]] |=
                mien_distance(mesh->points[vertex], eyes[eye].centre) > EYE_REACH * eyes[eye].radius;
        for (int vertex = 0; vertex < joints->vertex_count; vertex++)
            if (!stays[parts->of_vertex[vertex]])
                joints->influences[vertex] = (MienInfluences){{eye}, {1}};
    }
    return joints;
}

static const MienSide sides[] = {MIEN_SIDE_LEFT, MIEN_SIDE_RIGHT};

/* Whether `names` has both "eye_L" and "eye_R", in any spelling. */
static gboolean find_eyes(char *const *names, int count, int found[2])
{
    g_autoptr(GArray) plain = mien_plain_names(names, count);
    for (int eye = 0; eye < 2; eye++)
        found[eye] = mien_plain_names_find(plain, "eye", sides[eye]);
    return found[0] >= 0 && found[1] >= 0;
}

enum { IN, OUT, UP, DOWN, LOOK_COUNT };

static gboolean find_looks(const MienTake *take, int channels[2][LOOK_COUNT])
{
    static const char *const stems[] = {"eyelookin", "eyelookout", "eyelookup", "eyelookdown"};
    g_autoptr(GArray) plain = mien_plain_names(take->channel_names, take->channel_count);
    gboolean has_any = FALSE;
    for (int eye = 0; eye < 2; eye++)
        for (int look = 0; look < LOOK_COUNT; look++) {
            channels[eye][look] = mien_plain_names_find(plain, stems[look], sides[eye]);
            has_any |= channels[eye][look] >= 0;
        }
    return has_any;
}

/* Radians to the actor's left, and down. */
static MienVec2 angles_of(const float *weights, const int *channels, int eye)
{
    float looks[LOOK_COUNT];
    for (int look = 0; look < LOOK_COUNT; look++)
        looks[look] = channels[look] >= 0 ? weights[channels[look]] : 0;
    return (MienVec2){(eye == 0 ? 1 : -1) * LOOK_SIDEWAYS * (looks[OUT] - looks[IN]),
                      LOOK_DOWN * looks[DOWN] - LOOK_UP * looks[UP]};
}

/* About X by the pitch, and then about Y by the yaw. */
static MienQuaternion turn_of(const float *weights, int channels[2][LOOK_COUNT], int eye, float share_of_other)
{
    MienVec2 own = angles_of(weights, channels[eye], eye), other = angles_of(weights, channels[1 - eye], 1 - eye);
    float yaw = (own.x + share_of_other * (other.x - own.x)) / 2,
          pitch = (own.y + share_of_other * (other.y - own.y)) / 2;
    return (MienQuaternion){cosf(yaw) * sinf(pitch), sinf(yaw) * cosf(pitch), -sinf(yaw) * sinf(pitch),
                            cosf(yaw) * cosf(pitch)};
}

gboolean mien_take_add_gaze(MienTake *solved, const MienTake *source, const MienRig *rig, const MienTransform *upright)
{
    const MienTake *looking = source->channel_count > 0 ? source : solved;
    int given[2], turned[2], channels[2][LOOK_COUNT];
    gboolean has_angles = find_eyes(source->joint_names, source->joint_count, given);
    if (!has_angles && !find_looks(looking, channels))
        return FALSE;
    gboolean has_own = rig->joints && find_eyes(rig->joints->names, rig->joints->count, turned);
    g_autoptr(MienJoints) found = has_own ? NULL : mien_eye_joints_new(rig, upright);
    if (!has_own && !found)
        return FALSE;
    mien_take_add_joints(solved, rig, found);
    find_eyes(solved->joint_names, solved->joint_count, turned);
    MienTransform back = mien_transform_invert(upright);
    for (int frame = 0; frame < solved->frame_count; frame++)
        for (int eye = 0; eye < 2; eye++) {
            MienQuaternion turn =
                has_angles ? mien_take_joint_poses(source, frame)[given[eye]].rotation
                           : turn_of(mien_take_weights(looking, frame), channels, eye, looking == solved ? 0.5f : 0);
            /* A take that is solved already has its turns in the rig's axes. */
            MienVec3 axis = {turn.x, turn.y, turn.z};
            axis = has_angles && source->joints ? axis : mien_transform_direction(&back, axis);
            mien_take_joint_poses(solved, frame)[turned[eye]].rotation =
                (MienQuaternion){axis.x, axis.y, axis.z, turn.w};
        }
    return TRUE;
}
