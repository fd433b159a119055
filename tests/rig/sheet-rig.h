/* A small rig on a flat sheet, and an actor for it whose every shape is known. Lengths are millimetres. */
#pragma once

#include "core/rig/reconstruct.h"
#include "tests/support/sheet.h"

#define SHEET_CELLS 48
#define FOLD_WAVELENGTH_MM 15.0f
#define SHEET_OPTIONS ((MienReconstructOptions){40, 20, 1, 1})

/* SMILE and GRIN move the same skin nearly alike. SLIDE goes both ways. Then an in-between and a combination. */
enum { BROW_L, BROW_R, JAW, SMILE, GRIN, SLIDE, SHAPE_COUNT, JAW_HALF = SHAPE_COUNT, JAW_SMILE, TARGET_COUNT };

static const struct {
    MienVec3 centre;
    float radius;
    MienVec3 offset;
} BUMPS[TARGET_COUNT] = {
    [BROW_L] = {{160, 185}, 35, {0, 5, 1}},  [BROW_R] = {{80, 185}, 35, {0, 5, 1}},
    [JAW] = {{120, 70}, 55, {0, -12, -3}},   [SMILE] = {{150, 80}, 45, {6, 3, 0}},
    [GRIN] = {{146, 84}, 50, {5, 4, 0}},     [SLIDE] = {{80, 80}, 40, {6, 0, 1}},
    [JAW_HALF] = {{120, 70}, 55, {0, 0, 2}}, [JAW_SMILE] = {{140, 75}, 40, {-2, 0, 3}},
};

static inline MienRig *sheet_template(void)
{
    g_autoptr(MienMesh) sheet = test_sheet_new(SHEET_CELLS);
    g_auto(GStrv) names = g_strsplit("brow_L brow_R jaw smile grin slide", " ", -1);
    MienRig *rig = mien_rig_new(sheet, SHAPE_COUNT, names);
    rig->ranges[SLIDE].low = -1;
    mien_rig_add_corrective(rig, "jaw_50", (MienCorrective){1, {JAW}, 0.5f});
    mien_rig_add_corrective(rig, "jaw_smile", (MienCorrective){2, {JAW, SMILE}});
    for (int target = 0; target < TARGET_COUNT; target++)
        for (int v = 0; v < sheet->topology->vertex_count; v++)
            mien_rig_shape(rig, target)[v] = mien_scale(
                BUMPS[target].offset,
                mien_smoothstep(BUMPS[target].radius, 0, mien_distance(sheet->points[v], BUMPS[target].centre)));
    return rig;
}

static inline float fold_at(MienVec3 point)
{
    return cosf(2 * (float)G_PI * point.x / FOLD_WAVELENGTH_MM);
}

/* Each target is stronger and turned, and smiling and grinning fold the skin. */
static inline MienRig *sheet_actor(const MienRig *template)
{
    MienRig *rig = mien_rig_copy(template);
    for (int target = 0; target < TARGET_COUNT; target++)
        for (int v = 0; v < rig->neutral.topology->vertex_count; v++) {
            MienVec3 *offset = &mien_rig_shape(rig, target)[v];
            float fold = target == SMILE || target == GRIN ? 0.08f * fold_at(rig->neutral.points[v]) : 0;
            *offset =
                mien_add_scaled(mien_scale(*offset, 1.15f), (MienVec3){0.1f, 0, 0.1f + fold}, mien_length(*offset));
        }
    return rig;
}

/* `noise`, which may be NULL, moves each coordinate by up to a fifth of a millimetre. */
static inline MienMesh *sheet_scan(const MienRig *actor, const float *weights, gboolean labelled, GRand *noise)
{
    MienMesh *mesh = mien_mesh_new(actor->neutral.topology, mien_mesh_copy_points(&actor->neutral));
    mien_rig_evaluate(actor, weights, mesh->points);
    for (int i = 0; noise && i < 3 * mesh->topology->vertex_count; i++)
        ((float *)mesh->points)[i] += (float)g_rand_double_range(noise, -0.2, 0.2);
    g_autoptr(MienPose) pose = labelled ? mien_pose_new(SHAPE_COUNT, actor->shape_names, weights) : NULL;
    mien_mesh_set_pose(mesh, pose);
    return mesh;
}

static inline void sheet_add_scan(MienExpressions *expressions, const MienRig *actor, const float *weights,
                                  gboolean labelled, GRand *noise)
{
    g_autoptr(MienMesh) mesh = sheet_scan(actor, weights, labelled, noise);
    g_autofree char *name = g_strdup_printf("scan_%u", expressions->list->len);
    g_assert_true(mien_expressions_add(expressions, name, mesh, NULL, NULL));
}

static inline float largest_distance(const MienVec3 *a, const MienVec3 *b)
{
    float largest = 0;
    for (int v = 0; v < (SHEET_CELLS + 1) * (SHEET_CELLS + 1); v++)
        largest = MAX(largest, mien_distance(a[v], b[v]));
    return largest;
}

static inline float target_error(const MienRig *rig, const MienRig *other, int target)
{
    return largest_distance(mien_rig_shape(rig, target), mien_rig_shape(other, target));
}
