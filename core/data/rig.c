#include "core/data/rig.h"

#include "core/data/archive.h"

#include <cblas.h>

static gsize offset_count(const MienRig *rig)
{
    return ((gsize)rig->shape_count + rig->corrective_count) * rig->neutral.topology->vertex_count;
}

static MienRig *new_rig(const MienMesh *neutral, int shape_count, char *const *shape_names, int corrective_count,
                        char *const *corrective_names)
{
    MienRig *rig = mien_value_new(&mien_rig_type);
    mien_mesh_init(&rig->neutral, neutral->topology, mien_mesh_copy_points(neutral));
    mien_mesh_set_locators(&rig->neutral, neutral->locators);
    rig->shape_count = shape_count;
    rig->shape_names = mien_names_copy(shape_names, shape_count);
    rig->corrective_count = corrective_count;
    rig->corrective_names = mien_names_copy(corrective_names, corrective_count);
    rig->offsets = g_new0(MienVec3, offset_count(rig));
    return rig;
}

MienRig *mien_rig_new(const MienMesh *neutral, int shape_count, char *const *shape_names)
{
    MienRig *rig = new_rig(neutral, shape_count, shape_names, 0, NULL);
    rig->ranges = g_new(MienRange, shape_count);
    for (int shape = 0; shape < shape_count; shape++)
        rig->ranges[shape] = (MienRange){0, 1};
    return rig;
}

MienRig *mien_rig_new_like(const MienMesh *neutral, const MienRig *like)
{
    MienRig *rig =
        new_rig(neutral, like->shape_count, like->shape_names, like->corrective_count, like->corrective_names);
    rig->ranges = g_memdup2(like->ranges, like->shape_count * sizeof *like->ranges);
    rig->correctives = g_memdup2(like->correctives, like->corrective_count * sizeof *like->correctives);
    mien_rig_set_textures(rig, like->textures, like->texture_count);
    return rig;
}

MienRig *mien_rig_copy(const MienRig *rig)
{
    MienRig *copy = mien_rig_new_like(&rig->neutral, rig);
    if (rig->offsets)
        memcpy(copy->offsets, rig->offsets, offset_count(rig) * sizeof *rig->offsets);
    mien_rig_set_joints(copy, rig->joints);
    return copy;
}

int mien_rig_add_corrective(MienRig *rig, const char *name, MienCorrective corrective)
{
    int index = rig->corrective_count++, target = rig->shape_count + index;
    rig->correctives = g_renew(MienCorrective, rig->correctives, rig->corrective_count);
    rig->correctives[index] = corrective;
    rig->corrective_names = g_renew(char *, rig->corrective_names, rig->corrective_count + 1);
    rig->corrective_names[index] = g_strdup(name);
    rig->corrective_names[index + 1] = NULL;
    rig->offsets = g_renew(MienVec3, rig->offsets, offset_count(rig));
    memset(mien_rig_shape(rig, target), 0, rig->neutral.topology->vertex_count * sizeof *rig->offsets);
    return target;
}

void mien_rig_set_joints(MienRig *rig, const MienJoints *joints)
{
    MienJoints *before = rig->joints;
    rig->joints = mien_value_ref(joints);
    mien_value_unref(before);
}

void mien_rig_set_textures(MienRig *rig, GBytes *const *textures, int count)
{
    rig->texture_count = count;
    rig->textures = g_new(GBytes *, count);
    for (int i = 0; i < count; i++)
        rig->textures[i] = textures[i] ? g_bytes_ref(textures[i]) : NULL;
}

MienRange mien_rig_in_between_span(const MienRig *rig, int corrective)
{
    const MienCorrective *own = &rig->correctives[corrective];
    MienRange span = {0, 1};
    for (int i = 0; i < rig->corrective_count; i++) {
        const MienCorrective *other = &rig->correctives[i];
        if (other->driver_count != 1 || other->drivers[0] != own->drivers[0])
            continue;
        if (other->peak < own->peak)
            span.low = MAX(span.low, other->peak);
        if (other->peak > own->peak)
            span.high = MIN(span.high, other->peak);
    }
    return span;
}

float mien_rig_corrective_weight(const MienRig *rig, int corrective, const float *weights)
{
    const MienCorrective *own = &rig->correctives[corrective];
    float product = 1;
    for (int i = 0; i < own->driver_count; i++)
        product *= weights[own->drivers[i]];
    if (own->driver_count > 1 || product == 0)
        return product;
    MienRange span = mien_rig_in_between_span(rig, corrective);
    float end = product < own->peak ? span.low : span.high;
    return mien_clamp((product - end) / (own->peak - end), 0, 1);
}

static float target_weight(const MienRig *rig, int target, const float *weights)
{
    return target < rig->shape_count ? weights[target]
                                     : mien_rig_corrective_weight(rig, target - rig->shape_count, weights);
}

void mien_rig_target_weights(const MienRig *rig, const float *weights, float *target_weights)
{
    for (int target = 0; target < mien_rig_target_count(rig); target++)
        target_weights[target] = target_weight(rig, target, weights);
}

void mien_rig_evaluate(const MienRig *rig, const float *weights, MienVec3 *points)
{
    mien_rig_pose(rig, weights, NULL, points);
}

void mien_rig_pose(const MienRig *rig, const float *weights, const MienJointPose *joint_poses, MienVec3 *points)
{
    int vertex_count = rig->neutral.topology->vertex_count;
    memcpy(points, rig->neutral.points, vertex_count * sizeof *points);
    for (int target = 0; weights && target < mien_rig_target_count(rig); target++) {
        float weight = target_weight(rig, target, weights);
        if (weight != 0)
            cblas_saxpy(3 * vertex_count, weight, (float *)mien_rig_shape(rig, target), 1, (float *)points, 1);
    }
    if (rig->joints && joint_poses)
        mien_joints_apply(rig->joints, joint_poses, points);
}

static gboolean is_sound(const MienCorrective *corrective, int shape_count)
{
    gboolean sound = corrective->driver_count >= 1 && corrective->driver_count <= MIEN_MOST_DRIVERS;
    for (int i = 0; sound && i < corrective->driver_count; i++)
        sound = (guint)corrective->drivers[i] < (guint)shape_count;
    return sound;
}

static void archive_rig(gpointer value, MienArchive *archive)
{
    MienRig *rig = value;
    mien_archive_count(archive, &rig->shape_count);
    mien_archive_count(archive, &rig->corrective_count);
    mien_archive_names(archive, &rig->shape_names, rig->shape_count);
    mien_archive_names(archive, &rig->corrective_names, rig->corrective_count);
    mien_archive_array(archive, &rig->offsets, offset_count(rig));
    mien_archive_array(archive, &rig->ranges, rig->shape_count);
    mien_archive_array(archive, &rig->correctives, rig->corrective_count);
    mien_archive_optional_value(archive, &rig->joints, &mien_joints_type);
    mien_archive_count(archive, &rig->texture_count);
    if (mien_archive_loaded(archive))
        rig->textures = g_new0(GBytes *, rig->texture_count);
    for (int i = 0; rig->textures && i < rig->texture_count; i++)
        mien_archive_bytes(archive, &rig->textures[i]);
    for (int i = 0; i < rig->corrective_count && mien_archive_loaded(archive); i++)
        mien_archive_require(archive, is_sound(&rig->correctives[i], rig->shape_count));
    mien_archive_require(archive, !rig->joints || rig->joints->vertex_count == rig->neutral.topology->vertex_count);
}

static void clear_rig(gpointer value)
{
    MienRig *rig = value;
    g_strfreev(rig->shape_names);
    g_free(rig->offsets);
    g_free(rig->ranges);
    g_strfreev(rig->corrective_names);
    g_free(rig->correctives);
    mien_value_unref(rig->joints);
    for (int i = 0; rig->textures && i < rig->texture_count; i++)
        g_bytes_unref(rig->textures[i]);
    g_free(rig->textures);
}

const MienType mien_rig_type = {"rig", N_("rig"), &mien_mesh_type, sizeof(MienRig), clear_rig, archive_rig};
