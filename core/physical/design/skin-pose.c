#include "core/physical/design/skin-pose.h"

#include "core/data/archive.h"
#include "core/io/number.h"
#include "core/io/table.h"
#include "core/physical/skin/crossings.h"

#define SEARCH_ROUNDS 6

#define STRAIN_RANGE_PERCENT 50

/* Soft silicones tear at about this strain, and are far from neo-Hookean well before. */
#define TEARING_PERCENT 300

/* The miss is shown up to this share of the furthest that the target moves, so alike for any skin. */
#define MISS_RANGE 0.3f

/* The node of a vertex of the hull. */
static int node_of(const MienMount *mount, int vertex)
{
    return vertex < mount->vertex_count ? vertex : vertex + (mount->shell->layer_count - 1) * mount->vertex_count;
}

static void init_deformed(MienHeatMap *heat, const MienAttempt *attempt, MienQuantity quantity, float reach)
{
    mien_skin_volume_init_heat(attempt->mount->animatronic.skin, heat, quantity, reach);
    MienVec3 *points = heat->mesh.points;
    for (int vertex = 0; vertex < heat->mesh.topology->vertex_count; vertex++) {
        const double *moved = attempt->statics->displacements + 3 * node_of(attempt->mount, vertex);
        points[vertex] = mien_add(points[vertex], (MienVec3){(float)moved[0], (float)moved[1], (float)moved[2]});
    }
}

static MienVec3 *find_forces(const MienAttempt *attempt)
{
    const MienMount *mount = attempt->mount;
    g_autofree double *reactions = mien_statics_reactions(attempt->statics);
    MienVec3 *forces = g_new0(MienVec3, mount->linkage->link_count);
    for (int i = 0; i < 3 * mount->body->node_count; i++)
        if (mount->owners[i / 3] >= 0)
            ((float *)&forces[mount->owners[i / 3]])[i % 3] += (float)reactions[i];
    return forces;
}

MienSkinPose *mien_skin_pose_of(const MienAttempt *attempt)
{
    const MienMount *mount = attempt->mount;
    const MienLinkSamples *head = mount->linkage->samples;
    int count = mount->vertex_count;
    MienSkinPose *pose = mien_value_new(&mien_skin_pose_type);
    float furthest = 0;
    for (int vertex = 0; vertex < count; vertex++) {
        furthest = MAX(furthest, mien_length(attempt->target[vertex]));
        pose->motion_mm += mount->weights[vertex] * mien_dot(attempt->target[vertex], attempt->target[vertex]);
    }
    pose->motion_mm = sqrt(pose->motion_mm);
    pose->miss_mm = sqrt(mien_attempt_miss(attempt));
    init_deformed(&pose->heat, attempt, MIEN_QUANTITY_MISS, MAX(MISS_RANGE * furthest, 1));
    for (int vertex = 0; vertex < count; vertex++)
        pose->heat.readings[vertex] = pose->heat.readings[count + vertex] = mien_distance(
            pose->heat.mesh.points[vertex], mien_add(mount->shell->sheet.points[vertex], attempt->target[vertex]));
    pose->target = g_memdup2(attempt->target, count * sizeof *pose->target);
    pose->motor_count = head->motor_count;
    pose->link_count = head->link_count;
    pose->motor_names = g_strdupv(head->motor_names);
    pose->link_names = g_strdupv(head->link_names);
    pose->motors = g_memdup2(attempt->motors, head->motor_count * sizeof *pose->motors);
    pose->forces = find_forces(attempt);
    return pose;
}

/* A corner reads the mean of the elements round it, by volume. */
static MienHeatMap *measure_strain(const MienAttempt *attempt)
{
    const MienBody *body = attempt->mount->body;
    g_autofree double *sums = g_new0(double, body->corner_count), *volumes = g_new0(double, body->corner_count);
    for (int index = 0; index < body->element_count; index++) {
        MienElement element;
        mien_body_measure(body, &attempt->mount->solid, attempt->statics->displacements, index, &element);
        double strain = mien_element_strain(&element);
        for (int corner = 0; corner < 4; corner++) {
            sums[body->elements[index][corner]] += element.volume * strain;
            volumes[body->elements[index][corner]] += element.volume;
        }
    }
    MienHeatMap *heat = mien_value_new(&mien_heat_map_type);
    init_deformed(heat, attempt, MIEN_QUANTITY_STRAIN, STRAIN_RANGE_PERCENT);
    for (int vertex = 0; vertex < heat->mesh.topology->vertex_count; vertex++)
        heat->readings[vertex] =
            (float)(100 * sums[node_of(attempt->mount, vertex)] / volumes[node_of(attempt->mount, vertex)]);
    return heat;
}

static float largest_reading(const MienHeatMap *heat)
{
    float largest = 0;
    for (int vertex = 0; vertex < heat->mesh.topology->vertex_count; vertex++)
        largest = MAX(largest, heat->readings[vertex]);
    return largest;
}

static MienSkinPose *conclude(const MienAttempt *attempt, MienHeatMap **strain, MienProgress *progress)
{
    MienSkinPose *pose = mien_skin_pose_of(attempt);
    g_autoptr(MienHeatMap) stretched = measure_strain(attempt);
    float strongest = 0;
    for (int link = 0; link < pose->link_count; link++)
        strongest = MAX(strongest, mien_length(pose->forces[link]));
    mien_progress_figure(progress, "skin_miss_mm", pose->miss_mm);
    mien_progress_figure(progress, "largest_miss_mm", largest_reading(&pose->heat));
    mien_progress_figure(progress, "skin_motion_mm", pose->motion_mm);
    mien_progress_figure(progress, "largest_strain_percent", largest_reading(stretched));
    mien_progress_figure(progress, "largest_force_n", strongest);
    if (largest_reading(stretched) > TEARING_PERCENT)
        mien_progress_warn(progress,
                           _("The skin is stretched by %.0f%%, and may tear. Move the links further apart, or use a "
                             "stiffer silicone."),
                           largest_reading(stretched));
    g_autofree guint8 *crosses = mien_find_crossings(pose->heat.mesh.topology, pose->heat.mesh.points);
    const guint8 *first = memchr(crosses, TRUE, pose->heat.mesh.topology->triangle_count);
    if (first) {
        MienVec3 at = pose->heat.mesh.points[pose->heat.mesh.topology->triangles[first - crosses][0]];
        mien_progress_warn(progress,
                           _("The skin passes through itself near (%.0f, %.0f, %.0f) mm. Contact is not simulated: "
                             "real silicone would press together there."),
                           at.x, at.y, at.z);
    }
    if (strain)
        *strain = g_steal_pointer(&stretched);
    return pose;
}

MienSkinPose *mien_skin_pose_solve(const MienAnimatronic *animatronic, const MienVec3 *target, MienHeatMap **strain,
                                   MienProgress *progress, GError **error)
{
    g_autoptr(MienMount) draft = mien_mount_new(animatronic, TRUE, error);
    g_autoptr(MienAttempt) search = draft ? mien_attempt_new(draft, target, error) : NULL;
    if (!search)
        return NULL;
    mien_attempt_guess_motors(search);
    if (!mien_attempt_move(search, progress, error) || !mien_progress_step(progress, 0.15, error) ||
        !mien_attempt_improve(search, SEARCH_ROUNDS, progress, error))
        return NULL;
    if (!animatronic->skin->draft)
        return conclude(search, strain, progress);

    g_autoptr(MienMount) mount = mien_mount_new(animatronic, FALSE, error);
    g_autoptr(MienAttempt) attempt = mount ? mien_attempt_new(mount, target, error) : NULL;
    if (!attempt || !mien_progress_step(progress, 0.3, error) ||
        !mien_attempt_take_over(attempt, search, progress, error))
        return NULL;
    return conclude(attempt, strain, progress);
}

gboolean mien_skin_pose_check(const MienSkinPose *pose, const MienActuators *actuators, GError **error)
{
    const MienLinkSamples *head = actuators->linkage->samples;
    return (pose->heat.mesh.topology->vertex_count == actuators->heat.mesh.topology->vertex_count &&
            g_strv_equal((const char *const *)pose->motor_names, (const char *const *)head->motor_names) &&
            g_strv_equal((const char *const *)pose->link_names, (const char *const *)head->link_names)) ||
           mien_fail(error, MIEN_ERROR_INPUT,
                     _("The poses are of another skin or other actuators. Wire them from a Motor Solve that has the "
                       "same inputs."));
}

static GString *begin_table(char *const *columns)
{
    GString *csv = g_string_new("expression");
    for (; *columns; columns++)
        mien_table_append_text(g_string_append_c(csv, ','), *columns);
    return csv;
}

GBytes *mien_skin_poses_encode_motors(const MienSkinPose *const *poses, char *const *names, int count)
{
    GString *csv = begin_table(poses[0]->motor_names);
    for (int i = 0; i < count; i++) {
        mien_table_append_text(g_string_append_c(csv, '\n'), names[i]);
        for (int motor = 0; motor < poses[i]->motor_count; motor++)
            mien_append_float(g_string_append_c(csv, ','), (float)poses[i]->motors[motor]);
    }
    return g_string_free_to_bytes(g_string_append_c(csv, '\n'));
}

GBytes *mien_skin_poses_encode_forces(const MienSkinPose *const *poses, char *const *names, int count)
{
    GString *csv = begin_table(poses[0]->link_names);
    for (int i = 0; i < count; i++) {
        mien_table_append_text(g_string_append_c(csv, '\n'), names[i]);
        for (int link = 0; link < poses[i]->link_count; link++)
            mien_append_float(g_string_append_c(csv, ','), mien_length(poses[i]->forces[link]));
    }
    return g_string_free_to_bytes(g_string_append_c(csv, '\n'));
}

static void archive_pose(gpointer value, MienArchive *archive)
{
    MienSkinPose *pose = value;
    mien_archive_array(archive, &pose->target, pose->heat.mesh.topology->vertex_count / 2);
    mien_archive_count(archive, &pose->motor_count);
    mien_archive_count(archive, &pose->link_count);
    mien_archive_names(archive, &pose->motor_names, pose->motor_count);
    mien_archive_names(archive, &pose->link_names, pose->link_count);
    mien_archive_array(archive, &pose->motors, pose->motor_count);
    mien_archive_array(archive, &pose->forces, pose->link_count);
    mien_archive_field(archive, &pose->miss_mm);
    mien_archive_field(archive, &pose->motion_mm);
}

static void clear_pose(gpointer value)
{
    MienSkinPose *pose = value;
    g_free(pose->target);
    g_strfreev(pose->motor_names);
    g_strfreev(pose->link_names);
    g_free(pose->motors);
    g_free(pose->forces);
}

const MienType mien_skin_pose_type = {
    "skin-pose", N_("posed skin"), &mien_heat_map_type, sizeof(MienSkinPose), clear_pose, archive_pose,
};
