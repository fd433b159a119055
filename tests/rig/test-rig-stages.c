#include "core/data/archive.h"
#include "core/rig/denoise.h"
#include "core/rig/range.h"
#include "core/rig/transfer.h"
#include "tests/rig/sheet-rig.h"
#include "tests/support/support.h"
#include "tests/support/wraps.h"

#define VERTEX_COUNT ((SHEET_CELLS + 1) * (SHEET_CELLS + 1))
#define LONG_FRAMES 150

static MienRig *template, *actor;

/* The neutral, and every target but GRIN. */
static const float POSES[][SHAPE_COUNT] = {
    {0},           {[BROW_L] = 1, [BROW_R] = 1}, {[JAW] = 1},    {[JAW] = 0.5f},
    {[SMILE] = 1}, {[JAW] = 1, [SMILE] = 1},     {[SLIDE] = -1},
};

static MienSequence *gather_poses(gboolean labelled)
{
    g_autoptr(MienExpressions) expressions = mien_expressions_new(template);
    for (gsize i = 0; i < G_N_ELEMENTS(POSES); i++)
        sheet_add_scan(expressions, actor, POSES[i], labelled, NULL);
    return mien_expressions_finish(expressions, 1, FALSE, NULL);
}

static MienRig *reconstruct(MienReconstructOptions options, MienProgress *progress)
{
    g_autoptr(MienSequence) sequence = gather_poses(TRUE);
    g_autoptr(MienTake) poses = NULL;
    return mien_rig_from_sequence(template, sequence, &options, &poses, progress, NULL);
}

/* How high the target's folds are, as a share of the actor's. */
static float fold_share(const MienRig *rig, int target)
{
    float own = 0, actors = 0;
    for (int v = 0; v < VERTEX_COUNT; v++) {
        own += fold_at(rig->neutral.points[v]) * mien_rig_shape(rig, target)[v].z;
        actors += fold_at(rig->neutral.points[v]) * mien_rig_shape(actor, target)[v].z;
    }
    return own / actors;
}

static void test_correctives_are_learnt_and_the_logic_kept(void)
{
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    g_autoptr(MienRig) rig = reconstruct(SHEET_OPTIONS, progress);
    g_assert_cmpstrv(rig->shape_names, template->shape_names);
    g_assert_cmpstrv(rig->corrective_names, template->corrective_names);
    g_assert_cmpmem(rig->ranges, SHAPE_COUNT * sizeof(MienRange), template->ranges, SHAPE_COUNT * sizeof(MienRange));
    g_assert_cmpmem(rig->correctives, 2 * sizeof(MienCorrective), template->correctives, 2 * sizeof(MienCorrective));
    for (int target = 0; target < TARGET_COUNT; target++)
        g_assert_cmpfloat(target_error(rig, actor, target), <,
                          (target == GRIN ? 0.7 : 0.2) * target_error(template, actor, target));
    g_assert_cmpfloat(fold_share(rig, GRIN), >, 0.3);

    g_assert_cmpfloat(test_figure(progress, "coverage:slide"), >, 0.95);
    g_assert_cmpfloat(test_figure(progress, "coverage:grin"), ==, 0);
    g_assert_cmpfloat(test_figure(progress, "showing_scans:jaw"), ==, 3);
    g_assert_cmpfloat(test_figure(progress, "learnt_percent:jaw"), >, 95);
    g_assert_cmpfloat(test_figure(progress, "learnt_percent:grin"), <, 50);
}

static void test_the_artists_controls(void)
{
    MienReconstructOptions options = SHEET_OPTIONS;
    options.likeness = 0;
    g_autoptr(MienRig) like_the_rig = reconstruct(options, NULL);
    g_assert_cmpfloat(target_error(like_the_rig, template, SMILE), <, 1e-3);

    options = SHEET_OPTIONS;
    options.sharpness = 0;
    g_autoptr(MienRig) smooth = reconstruct(options, NULL);
    g_assert_cmpfloat(fold_share(smooth, SMILE), <, 0.25);
    g_assert_cmpfloat(target_error(smooth, actor, JAW), <, 0.3 * target_error(template, actor, JAW));

    options = SHEET_OPTIONS;
    options.freedom = &(MienFreedom){.direction = 1};
    g_autoptr(MienRig) turned = reconstruct(options, NULL);
    options.freedom = &(MienFreedom){.magnitude = 1};
    g_autoptr(MienRig) scaled = reconstruct(options, NULL);
    for (int v = 0; v < VERTEX_COUNT; v++) {
        MienVec3 before = mien_rig_shape(template, JAW)[v], after = mien_rig_shape(actor, JAW)[v];
        MienVec3 wanted = mien_scale(mien_normalise(after), mien_length(before));
        g_assert_cmpfloat(mien_distance(mien_rig_shape(turned, JAW)[v], wanted), <, 0.15);
        wanted = mien_scale(mien_normalise(before), mien_length(after));
        g_assert_cmpfloat(mien_distance(mien_rig_shape(scaled, JAW)[v], wanted), <, 0.15);
    }
}

static void test_unlabelled_poses_are_found_through_correctives(void)
{
    g_autoptr(MienSequence) sequence = gather_poses(FALSE);
    g_autoptr(MienTake) poses = NULL;
    g_autoptr(MienRig) rig = mien_rig_from_sequence(actor, sequence, &SHEET_OPTIONS, &poses, NULL, NULL);
    g_assert_nonnull(rig);
    for (int frame = 0; frame < poses->frame_count; frame++)
        for (int shape = 0; shape < SHAPE_COUNT; shape++)
            g_assert_cmpfloat_with_epsilon(mien_take_weights(poses, frame)[shape], POSES[frame][shape], 0.03);
}

static void long_weights(int frame, float *weights)
{
    for (int shape = 0; shape < SHAPE_COUNT; shape++)
        weights[shape] = MAX(sinf(frame * (0.11f + 0.047f * shape)), template->ranges[shape].low);
}

static MienSequence *gather_long(int most_components, gboolean noisy)
{
    g_autoptr(MienExpressions) expressions = mien_expressions_new(template);
    g_autoptr(GRand) noise = g_rand_new_with_seed(1);
    expressions->most_components = most_components;
    for (int frame = 0; frame < LONG_FRAMES; frame++) {
        float weights[SHAPE_COUNT];
        long_weights(frame, weights);
        sheet_add_scan(expressions, actor, weights, FALSE, noisy && frame > 0 ? noise : NULL);
        int held = 0;
        for (int index = 0; index <= frame; index++)
            held += mien_expression_at(expressions, index)->offsets != NULL;
        g_assert_cmpint(held, <=, most_components > 0 ? 1 + MAX(most_components, 32) : LONG_FRAMES);
    }
    return mien_expressions_finish(expressions, 30, FALSE, NULL);
}

/* The root mean square distance of what `take` makes of `rig` from the actor's long sequence, where it moves. */
static double long_error(const MienRig *rig, const MienTake *take)
{
    g_autofree MienVec3 *own = g_new(MienVec3, VERTEX_COUNT), *wanted = g_new(MienVec3, VERTEX_COUNT);
    double sum = 0, count = 0;
    for (int frame = 0; frame < LONG_FRAMES; frame += 7) {
        float weights[SHAPE_COUNT];
        long_weights(frame, weights);
        mien_rig_evaluate(actor, weights, wanted);
        mien_rig_evaluate(rig, mien_take_weights(take, frame), own);
        for (int v = 0; v < VERTEX_COUNT; v++)
            if (mien_distance(wanted[v], actor->neutral.points[v]) > 0) {
                sum += pow(mien_distance(own[v], wanted[v]), 2);
                count++;
            }
    }
    return sqrt(sum / count);
}

static void test_a_long_sequence_is_held_as_components(void)
{
    g_autoptr(MienSequence) sequence = gather_long(12, FALSE);
    g_assert_cmpint(sequence->components.shape_count, ==, 12);
    g_assert_cmpfloat(long_error(&sequence->components, sequence->frames), <, 0.01);
    g_autoptr(MienTake) poses = NULL;
    g_autoptr(MienRig) rig = mien_rig_from_sequence(template, sequence, &SHEET_OPTIONS, &poses, NULL, NULL);
    g_assert_cmpfloat_with_epsilon(poses->times[LONG_FRAMES - 1], (LONG_FRAMES - 1) / 30.0, 1e-9);
    g_assert_cmpfloat(long_error(rig, poses), <, 0.1);
    g_assert_cmpfloat(target_error(rig, actor, JAW), <, 0.6 * target_error(template, actor, JAW));

    /* The brows and the jaw move together for a while, yet neither takes on the other's skin. */
    for (int v = 0; v < VERTEX_COUNT; v++)
        if (rig->neutral.points[v].y < 100)
            g_assert_cmpfloat(mien_length(mien_rig_shape(rig, BROW_L)[v]), ==, 0);
}

static void test_denoising_brings_frames_nearer_to_the_truth(void)
{
    g_autoptr(MienGrid) grid = mien_grid_new(template, MIEN_GRID_DIVISIONS, 20);
    g_autoptr(MienSequence) noisy = gather_long(0, TRUE);
    g_autoptr(MienSequence) clean = mien_sequence_denoise(noisy, grid, 1, NULL, NULL);
    g_assert_cmpfloat(long_error(&clean->components, clean->frames), <,
                      0.4 * long_error(&noisy->components, noisy->frames));

    g_autoptr(MienSequence) exact = gather_poses(TRUE);
    g_autoptr(MienSequence) same = mien_sequence_denoise(exact, grid, 1, NULL, NULL);
    for (int pose = 0; pose < exact->components.shape_count; pose++)
        g_assert_cmpfloat(target_error(&same->components, &exact->components, pose), <, 0.02);
}

static void test_head_motion_is_removed_and_may_be_kept(void)
{
    g_autoptr(MienExpressions) expressions = mien_expressions_new(template);
    sheet_add_scan(expressions, actor, POSES[0], FALSE, NULL);
    g_autoptr(MienMesh) scan = sheet_scan(actor, POSES[2], FALSE, NULL);
    MienTransform turn = mien_transform_from_quaternion((MienQuaternion){0.1f, 0.2f, 0, 1}, (MienVec3){5, -7, 30});
    for (int v = 0; v < VERTEX_COUNT; v++)
        scan->points[v] = mien_transform_point(&turn, scan->points[v]);
    g_assert_true(mien_expressions_add(expressions, "turned", scan, NULL, NULL));
    g_autoptr(MienSequence) sequence = mien_expressions_finish(expressions, 1, TRUE, NULL);
    g_assert_cmpfloat(largest_distance(sequence->components.offsets, mien_rig_shape(actor, JAW)), <, 0.005);
    MienHeadPose head = sequence->frames->head[1];
    g_assert_cmpfloat(mien_distance(head.offset, (MienVec3){5, -7, 30}), <, 0.01);
    g_assert_cmpfloat_with_epsilon(head.rotation.y / head.rotation.w, 0.2, 1e-3);
}

static void test_the_range_of_motion_shows_every_target(void)
{
    g_auto(GStrv) names = g_strsplit("BrowLeft Jaw", " ", -1);
    g_autoptr(MienTake) given = mien_take_new(2, 0, NULL, 2, names);
    given->times[1] = 0.5;
    given->weights[2] = given->weights[3] = 0.9f;
    g_autoptr(MienTake) own = mien_range_of_motion(template, NULL, NULL, NULL);
    g_autoptr(MienTake) filled = mien_range_of_motion(template, given, NULL, NULL);
    g_assert_cmpfloat(mien_take_weights(filled, 1)[BROW_L], ==, 0.9f);
    g_assert_cmpint(filled->frame_count, <, own->frame_count);
    for (const MienTake *const *range = (const MienTake *[]){own, filled, NULL}; *range; range++) {
        float weights[TARGET_COUNT], highest[TARGET_COUNT] = {0}, lowest = 0;
        for (int frame = 1; frame < (*range)->frame_count; frame++) {
            g_assert_cmpfloat((*range)->times[frame], >, (*range)->times[frame - 1]);
            mien_rig_target_weights(template, mien_take_weights(*range, frame), weights);
            lowest = MIN(lowest, weights[SLIDE]);
            for (int target = 0; target < TARGET_COUNT; target++)
                highest[target] = MAX(highest[target], weights[target]);
        }
        g_assert_cmpfloat(lowest, <, -0.99);
        for (int target = 0; target < TARGET_COUNT; target++)
            g_assert_cmpfloat(highest[target], >=, 0.9f);
    }

    g_autoptr(MienTake) markers = mien_take_new(2, 2, names, 0, NULL);
    g_autoptr(GError) error = NULL;
    g_assert_null(mien_range_of_motion(template, markers, NULL, &error));
    assert_contains(error->message, "Mocap Solve");
}

typedef enum { ONE_TILE, TWO_TILES, MIRRORED, NO_UVS } Layout;

static void lay_out(MienTopology *topology, Layout layout)
{
    for (int i = 0; i < topology->uv_count; i++) {
        MienVec2 *uv = &topology->uvs[i];
        if (layout == TWO_TILES && uv->x > 0.5f)
            *uv = (MienVec2){1 + uv->y, uv->x};
        else if (layout == MIRRORED)
            uv->x = fabsf(uv->x - 0.5f);
    }
    if (layout == NO_UVS)
        g_clear_pointer(&topology->corner_uvs, g_free);
}

static void test_regions_cover_any_layout_without_seams(gconstpointer data)
{
    Layout layout = GPOINTER_TO_INT(data);
    g_autoptr(MienRig) rig = sheet_template();
    lay_out(rig->neutral.topology, layout);
    g_autoptr(MienGrid) grid = mien_grid_new(rig, MIEN_GRID_DIVISIONS, 20);
    g_autofree float *totals = g_new0(float, VERTEX_COUNT), *blend = g_new0(float, VERTEX_COUNT);
    int last_tile = 0;
    for (int r = 0; r < grid->count; r++) {
        const MienRegion *region = &g_array_index(grid->regions, MienRegion, r);
        g_assert_cmpfloat(grid->reaches[r], <, 45);
        last_tile = MAX(last_tile, grid->cells[r].udim);
        for (int i = 0; i < region->count; i++) {
            totals[region->vertices[i]] += region->shares[i];
            blend[region->vertices[i]] += region->shares[i] * (r % 2);
        }
    }
    g_assert_cmpint(last_tile, ==, layout == NO_UVS ? 0 : layout == TWO_TILES ? 1002 : 1001);
    /* Regions that disagree wholly still make no step from one vertex to the next. */
    for (int v = 1; v < VERTEX_COUNT; v++)
        for (int target = 0; target < TARGET_COUNT; target++)
            if (mien_length(mien_rig_shape(rig, target)[v]) > 0.1f) {
                g_assert_cmpfloat_with_epsilon(totals[v], 1, 1e-5);
                g_assert_cmpfloat(fabsf(blend[v] - blend[v - 1]), <, 0.35);
            }
}

static int nearest_region(const MienGrid *grid, MienVec3 place)
{
    int nearest = 0;
    for (int r = 0; r < grid->count; r++)
        if (mien_distance(grid->centres[r], place) < mien_distance(grid->centres[nearest], place))
            nearest = r;
    return nearest;
}

/* One scan raises both brows. A frame that raises the left alone takes all of it there, and none on the right. */
static void test_each_region_has_its_own_coefficients(void)
{
    g_autoptr(MienSequence) sequence = gather_poses(TRUE);
    g_autoptr(MienLowBand) low = mien_low_band_new(template, sequence, 40, NULL);
    g_autoptr(MienGrid) grid = mien_grid_new(template, MIEN_GRID_DIVISIONS, 20);
    g_autoptr(MienTake) range = mien_range_of_motion(template, NULL, NULL, NULL);
    g_autoptr(MienCoefficients) solved = NULL;
    g_autoptr(MienRig) rig =
        mien_solve_low_band(&(MienLowBandInputs){template, sequence, low, grid, range}, &solved, NULL, NULL);
    g_autoptr(GBytes) saved = mien_archive_save(solved);
    g_autoptr(MienCoefficients) coefficients = mien_archive_load(&mien_coefficients_type, saved);
    int frame = 0;
    while (mien_take_weights(range, frame)[BROW_L] < 0.99f)
        frame++;
    float values[G_N_ELEMENTS(POSES)];
    mien_coefficients_at(coefficients, frame, nearest_region(grid, BUMPS[BROW_L].centre), values);
    g_assert_cmpfloat_with_epsilon(values[0], 1, 0.05);
    mien_coefficients_at(coefficients, frame, nearest_region(grid, BUMPS[BROW_R].centre), values);
    g_assert_cmpfloat_with_epsilon(values[0], 0, 0.05);

    g_autoptr(GBytes) csv = mien_coefficients_encode(coefficients, NULL, NULL);
    g_autofree char *text = g_strndup(g_bytes_get_data(csv, NULL), g_bytes_get_size(csv));
    assert_contains(text, "frame,region,udim,column,row,scan_1,scan_2,");
    g_autoptr(MienMask) shown = mien_coefficients_show(coefficients, frame, NULL, NULL);
    g_assert_cmpfloat(shown->weights[37 * (SHEET_CELLS + 1) + 32], >, 0.9);

    g_autoptr(MienSequence) other = gather_long(4, FALSE);
    g_autoptr(GError) error = NULL;
    g_assert_null(mien_carry_high_band(&(MienStageInputs){rig, template, other, coefficients}, NULL, &error));
    assert_contains(error->message, "other expressions");
}

static void test_transfer_carries_correctives_and_joints(void)
{
    g_autoptr(MienRig) jointed = mien_rig_copy(template);
    g_autoptr(MienJoints) joints = mien_joints_new(1, template->shape_names, VERTEX_COUNT);
    joints->pivots[0] = (MienVec3){20, 10, -10};
    for (int v = 0; v < 200; v++)
        joints->influences[v].shares[0] = 1;
    mien_rig_set_joints(jointed, joints);
    g_autoptr(MienMesh) larger = test_sheet_new(SHEET_CELLS);
    for (int v = 0; v < VERTEX_COUNT; v++)
        larger->points[v] = mien_scale(larger->points[v], 1.2f);
    g_autoptr(MienRig) rig = mien_rig_transfer(jointed, larger);
    g_assert_cmpfloat(mien_distance(rig->joints->pivots[0], (MienVec3){24, 12, -12}), <, 1e-3);
    for (int v = 0; v < VERTEX_COUNT; v++)
        g_assert_cmpfloat(
            mien_distance(mien_rig_shape(rig, JAW_SMILE)[v], mien_scale(mien_rig_shape(template, JAW_SMILE)[v], 1.2f)),
            <, 1e-3);
}

static void test_a_neutral_alone_or_a_template_without_shapes(void)
{
    g_autoptr(MienRig) bare = mien_rig_new(&template->neutral, 0, NULL);
    for (int scans = 1; scans <= 3; scans += 2) {
        g_autoptr(MienExpressions) expressions = mien_expressions_new(scans == 1 ? template : bare);
        for (int i = 0; i < scans; i++)
            sheet_add_scan(expressions, actor, POSES[i], FALSE, NULL);
        MienReconstructOptions options = SHEET_OPTIONS;
        options.denoising = 1;
        g_autoptr(MienTake) poses = NULL;
        g_autoptr(MienRig) rig = mien_rig_reconstruct(expressions, &options, &poses, NULL, NULL);
        g_assert_cmpint(poses->frame_count, ==, scans);
        for (int target = 0; target < mien_rig_target_count(rig); target++)
            g_assert_cmpfloat(target_error(rig, template, target), <, 1e-3);
    }
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_autoptr(MienRig) owned_template = template = sheet_template();
    g_autoptr(MienRig) owned_actor = actor = sheet_actor(template);
    g_test_add_func("/stages/correctives-are-learnt-and-the-logic-kept",
                    test_correctives_are_learnt_and_the_logic_kept);
    g_test_add_func("/stages/the-artists-controls", test_the_artists_controls);
    g_test_add_func("/stages/unlabelled-poses-through-correctives",
                    test_unlabelled_poses_are_found_through_correctives);
    g_test_add_func("/stages/each-region-has-its-own-coefficients", test_each_region_has_its_own_coefficients);
    g_test_add_func("/stages/a-neutral-alone-or-no-shapes", test_a_neutral_alone_or_a_template_without_shapes);
    g_test_add_func("/sequence/a-long-one-is-held-as-components", test_a_long_sequence_is_held_as_components);
    g_test_add_func("/sequence/denoising", test_denoising_brings_frames_nearer_to_the_truth);
    g_test_add_func("/sequence/head-motion", test_head_motion_is_removed_and_may_be_kept);
    g_test_add_func("/range/shows-every-target", test_the_range_of_motion_shows_every_target);
    g_test_add_func("/transfer/carries-correctives-and-joints", test_transfer_carries_correctives_and_joints);
    static const char *const layouts[] = {"/grid/one-tile", "/grid/two-tiles", "/grid/mirrored", "/grid/no-uvs"};
    for (int layout = ONE_TILE; layout <= NO_UVS; layout++)
        g_test_add_data_func(layouts[layout], GINT_TO_POINTER(layout), test_regions_cover_any_layout_without_seams);
    return g_test_run();
}
