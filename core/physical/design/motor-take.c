#include "core/physical/design/motor-take.h"

#include "core/base/parallel.h"
#include "core/io/number.h"
#include "core/io/table.h"
#include "core/physical/design/attempt.h"

#include <cblas.h>

/* Frames that one thread takes in a row, each starting from the last one's equilibrium. */
#define RUN_LENGTH 48

typedef struct {
    const MienMount *mount;
    const MienRig *rig;
    const MienTake *take;
    MienProgress *progress;
    gboolean simulates;
    int *channels;                  /* for each shape, or −1 */
    int width;                      /* of the residuals */
    double *sag, *answers, *normal; /* residuals at rest; their derivatives by the links' freedoms; and Gram's matrix */
    MienTake *result;
    double *misses, *motions; /* for each frame, in mm² */
    GError **errors;          /* for each run */
    int done;
} Solving;

/* How far the take moves each vertex of the skin's own shell from where the rig's neutral has it. */
static void find_target(const Solving *solving, int frame, MienVec3 *target)
{
    const MienRig *rig = solving->rig;
    const MienSkinVolume *skin = solving->mount->animatronic.skin;
    g_autofree float *weights = g_new(float, rig->shape_count);
    for (int shape = 0; shape < rig->shape_count; shape++)
        weights[shape] =
            solving->channels[shape] < 0 ? 0 : mien_take_weights(solving->take, frame)[solving->channels[shape]];
    g_autofree MienJointPose *joints = mien_take_pose_joints(solving->take, frame, rig->joints);
    g_autofree MienVec3 *points = g_new(MienVec3, rig->neutral.topology->vertex_count);
    mien_rig_pose(rig, weights, joints, points);
    for (int vertex = 0; vertex < rig->neutral.topology->vertex_count; vertex++)
        points[vertex] = mien_subtract(points[vertex], rig->neutral.points[vertex]);
    g_autofree MienVec3 *carried = mien_skin_volume_carry(skin, points);
    memcpy(target, carried, skin->shell->sheet.topology->vertex_count * sizeof *target);
}

/* `rest` is in equilibrium, and its target is to stay put. */
static void linearise(Solving *solving, MienAttempt *rest)
{
    const MienMount *mount = solving->mount;
    int size = mien_linkage_freedoms(mount->linkage), width = solving->width;
    gsize length = 3 * (gsize)mount->body->node_count;
    g_autofree double *unmoved = g_new0(double, size);
    solving->sag = mien_attempt_residuals(rest);
    for (int link = 0; link < mount->linkage->link_count; link++) {
        g_autofree double *fields = g_new0(double, (MIEN_LINK_FREEDOMS * length));
        for (int i = 0; i < MIEN_LINK_FREEDOMS; i++) {
            g_autofree double *slopes = g_new0(double, size);
            slopes[link * MIEN_LINK_FREEDOMS + i] = 1;
            mien_mount_add_slope(mount, unmoved, slopes, fields + i * length);
        }
        mien_statics_follow(rest->statics, fields, MIEN_LINK_FREEDOMS);
        mien_attempt_weigh(rest, fields, MIEN_LINK_FREEDOMS,
                           solving->answers + (gsize)link * MIEN_LINK_FREEDOMS * width);
    }
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, size, size, width, 1, solving->answers, width,
                solving->answers, width, 0, solving->normal, size);
}

static void fit_frame(const Solving *solving, int frame, const MienVec3 *target, double *motors)
{
    const MienMount *mount = solving->mount;
    int size = mien_linkage_freedoms(mount->linkage), width = solving->width;
    g_autofree double *wanted = g_new(double, width), *right = g_new(double, size), *motions = g_new(double, size);
    for (int i = 0; i < width; i++)
        wanted[i] = sqrt(mount->weights[i / 3]) * ((const float *)&target[mount->vertices[i / 3]])[i % 3];
    solving->motions[frame] = cblas_ddot(width, wanted, 1, wanted, 1);
    cblas_daxpy(width, -1, solving->sag, 1, wanted, 1);
    cblas_dgemv(CblasRowMajor, CblasNoTrans, size, width, 1, solving->answers, width, wanted, 1, 0, right, 1);
    cblas_dcopy(mount->linkage->motor_count, mount->linkage->samples->settings, 1, motors, 1);
    mien_linkage_fit(mount->linkage, solving->normal, right, motors);
    mien_linkage_move(mount->linkage, motors, motions);
    cblas_dgemv(CblasRowMajor, CblasTrans, size, width, -1, solving->answers, width, motions, 1, 1, wanted, 1);
    solving->misses[frame] = cblas_ddot(width, wanted, 1, wanted, 1);
}

static void solve_run(int begin, int end, gpointer data)
{
    Solving *solving = data;
    GError **error = &solving->errors[begin / RUN_LENGTH];
    g_autofree MienVec3 *target =
        g_new(MienVec3, solving->mount->animatronic.skin->shell->sheet.topology->vertex_count);
    g_autoptr(MienAttempt) attempt = solving->simulates ? mien_attempt_new(solving->mount, target, error) : NULL;
    double fitted[MIEN_MOST_MOTORS], *motors = attempt ? attempt->motors : fitted;
    for (int frame = begin; frame < end && !*error; frame++) {
        double done = g_atomic_int_add(&solving->done, 1);
        if (!mien_progress_step(solving->progress, done / solving->take->frame_count, error))
            return;
        find_target(solving, frame, target);
        fit_frame(solving, frame, target, motors);
        if (attempt && mien_attempt_move(attempt, solving->progress, error) &&
            mien_attempt_improve(attempt, 2, solving->progress, error))
            solving->misses[frame] = mien_attempt_miss(attempt);
        g_prefix_error(error, _("Frame %d: "), frame);
        for (int motor = 0; motor < solving->result->channel_count; motor++)
            mien_take_weights(solving->result, frame)[motor] = (float)motors[motor];
    }
}

/* `attempt` is the one at rest, and `target` its own. */
static gboolean conclude(const Solving *solving, MienAttempt *attempt, MienVec3 *target, GError **error)
{
    int count = solving->take->frame_count, peak = (int)cblas_idamax(count, solving->motions, 1);
    mien_progress_figure(solving->progress, "skin_miss_mm", sqrt(cblas_dasum(count, solving->misses, 1) / count));
    mien_progress_figure(solving->progress, "skin_motion_mm", sqrt(cblas_dasum(count, solving->motions, 1) / count));
    if (solving->simulates)
        return TRUE;
    find_target(solving, peak, target);
    for (int motor = 0; motor < solving->result->channel_count; motor++)
        attempt->motors[motor] = mien_take_weights(solving->result, peak)[motor];
    if (!mien_attempt_move(attempt, solving->progress, error)) {
        g_prefix_error(error, _("Frame %d: "), peak);
        return FALSE;
    }
    mien_progress_figure(solving->progress, "peak_estimated_miss_mm", sqrt(solving->misses[peak]));
    mien_progress_figure(solving->progress, "peak_simulated_miss_mm", sqrt(mien_attempt_miss(attempt)));
    return TRUE;
}

static gboolean solve_frames(Solving *solving, GError **error)
{
    int runs = solving->take->frame_count / RUN_LENGTH + 1;
    g_autofree GError **errors = solving->errors = g_new0(GError *, runs);
    mien_parallel_for(solving->take->frame_count, RUN_LENGTH, solve_run, solving);
    gboolean succeeded = TRUE;
    for (int run = 0; run < runs; run++) {
        if (succeeded && errors[run])
            succeeded = mien_fail_with(error, errors[run]);
        g_clear_error(&errors[run]);
    }
    return succeeded;
}

MienTake *mien_motor_take_solve(const MienAnimatronic *animatronic, const MienRig *rig, const MienTake *take,
                                gboolean simulates, MienProgress *progress, GError **error)
{
    const MienLinkage *linkage = animatronic->actuators->linkage;
    g_autofree int *channels = g_new(int, rig->shape_count);
    gboolean drives = take->joint_count > 0;
    for (int shape = 0; shape < rig->shape_count; shape++)
        drives |=
            (channels[shape] = mien_names_find(take->channel_names, take->channel_count, rig->shape_names[shape])) >= 0;
    if (!drives || take->frame_count == 0) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("The take has no weights for the rig's shapes. Pass it through Mocap Solve first."));
        return NULL;
    }
    if (linkage->motor_count == 0) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("The head has no motors to play the take with. Give it links and motors."));
        return NULL;
    }
    if (!mien_skin_volume_check(animatronic->skin, &rig->neutral, error))
        return NULL;
    g_autofree MienVec3 *target = g_new0(MienVec3, animatronic->skin->shell->sheet.topology->vertex_count);
    g_autoptr(MienMount) mount = mien_mount_new(animatronic, TRUE, error);
    g_autoptr(MienAttempt) rest = mount ? mien_attempt_new(mount, target, error) : NULL;
    if (!rest || !mien_attempt_move(rest, progress, error))
        return NULL;

    int size = mien_linkage_freedoms(linkage), width = 3 * mount->vertex_count;
    g_autoptr(MienRig) jointed = mien_take_fit_rig(take, rig);
    g_autoptr(MienTake) result =
        mien_take_new(take->frame_count, 0, NULL, linkage->motor_count, linkage->samples->motor_names);
    memcpy(result->times, take->times, take->frame_count * sizeof *take->times);
    g_autofree double *answers = g_new(double, ((gsize)size * width)), *normal = g_new(double, (size * size));
    g_autofree double *misses = g_new(double, take->frame_count), *motions = g_new(double, take->frame_count);
    Solving solving = {mount, jointed, take,   progress, simulates, channels, width,
                       NULL,  answers, normal, result,   misses,    motions};
    linearise(&solving, rest);
    gboolean solved = solve_frames(&solving, error) && conclude(&solving, rest, target, error);
    g_free(solving.sag);
    return solved ? g_steal_pointer(&result) : NULL;
}

GBytes *mien_motor_take_encode(const MienTake *take)
{
    GString *csv = g_string_new("frame,time");
    for (int motor = 0; motor < take->channel_count; motor++)
        mien_table_append_text(g_string_append_c(csv, ','), take->channel_names[motor]);
    for (int frame = 0; frame < take->frame_count; frame++) {
        mien_append_integer(g_string_append_c(csv, '\n'), frame);
        mien_append_seconds(g_string_append_c(csv, ','), take->times[frame]);
        mien_append_floats(csv, ',', mien_take_weights(take, frame), take->channel_count);
    }
    return g_string_free_to_bytes(g_string_append_c(csv, '\n'));
}
