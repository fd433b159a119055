#include "core/base/parallel.h"
#include "core/rig/fitting.h"
#include "core/rig/regions.h"
#include "core/rig/transfer.h"

/* Poses and style are solved in turn, each against the other's last answer. */
#define ROUNDS 3

/* Poses are solved from at most this many vertices, among those that a shape moves by MOVING_MM. */
#define MOST_SAMPLES 3000
#define MOVING_MM 0.5f

/* A rig that misses a scan by more than this share of its motion does not show what the actor did. */
#define POOR_FIT 0.35
#define POOR_FIT_MM 0.3

static void fitting_clear(MienFitting *fitting)
{
    g_clear_pointer(&fitting->bands, mien_bands_free);
    g_clear_pointer(&fitting->samples, g_array_unref);
    mien_value_unref(fitting->guess);
    mien_value_unref(fitting->rig);
    mien_value_unref(fitting->poses);
    g_free(fitting->guess_low);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MienFitting, fitting_clear)

static GArray *choose_samples(const MienRig *template, const MienParts *parts, float millimetres)
{
    const MienTopology *topology = template->neutral.topology;
    GArray *samples = g_array_new(FALSE, FALSE, sizeof(int));
    for (int v = 0; v < topology->vertex_count; v++) {
        gboolean moves = FALSE;
        for (int shape = 0; shape < template->shape_count && !moves; shape++)
            moves = mien_length(mien_rig_shape(template, shape)[v]) * millimetres > MOVING_MM;
        if (moves && parts->of_vertex[v] == parts->skin)
            g_array_append_val(samples, v);
    }
    guint kept = MIN(samples->len, MOST_SAMPLES);
    for (guint i = 0; i < kept; i++)
        g_array_index(samples, int, i) = g_array_index(samples, int, (gsize)i * samples->len / kept);
    return g_array_set_size(samples, kept);
}

static gboolean start_fitting(MienFitting *fitting, MienExpressions *expressions, float cut_off_mm, GError **error)
{
    const MienRig *template = expressions->template;
    *fitting = (MienFitting){expressions, template->neutral.topology->vertex_count, template->shape_count,
                             (int)expressions->list->len, mien_mesh_millimetres(&template->neutral)};
    fitting->bands = mien_bands_new(expressions->neutral, cut_off_mm / fitting->millimetres, error);
    if (!fitting->bands)
        return FALSE;
    gsize count = (gsize)fitting->shape_count * fitting->vertex_count;
    fitting->samples = choose_samples(template, expressions->parts, fitting->millimetres);
    fitting->guess = mien_rig_transfer(template, expressions->neutral);
    fitting->guess_low = g_new(MienVec3, count);
    mien_bands_low(fitting->bands, fitting->guess->offsets, fitting->shape_count, fitting->guess_low);
    fitting->rig = mien_rig_new(expressions->neutral, fitting->shape_count, template->shape_names);
    for (gsize i = 0; i < count; i++)
        fitting->rig->offsets[i] = fitting->guess->offsets[i];

    fitting->poses = mien_take_new(fitting->expression_count, 0, NULL, fitting->shape_count, template->shape_names);
    for (int index = 1; index < fitting->expression_count; index++) {
        const float *asked = mien_expression_at(expressions, index)->asked;
        fitting->poses->times[index] = index;
        for (int shape = 0; asked && shape < fitting->shape_count; shape++)
            mien_take_weights(fitting->poses, index)[shape] = asked[shape];
    }
    return TRUE;
}

static void fit_pose(int index, int end, gpointer fitting)
{
    mien_fit_pose(fitting, index + 1);
}

static void report_expression(const MienFitting *fitting, int index, MienVec3 *miss, MienProgress *progress)
{
    const MienExpression *expression = mien_expression_at(fitting->expressions, index);
    mien_fit_miss(fitting, fitting->rig, index, miss);
    double missed = 0, moved = 0, total = G_MINDOUBLE;
    for (guint i = 0; i < fitting->samples->len; i++) {
        int v = g_array_index(fitting->samples, int, i);
        missed += expression->seen[v] * mien_length(miss[v]) * fitting->millimetres;
        moved += expression->seen[v] * mien_length(expression->offsets[v]) * fitting->millimetres;
        total += expression->seen[v];
    }
    mien_progress_about(progress, expression->name);
    mien_progress_figure(progress, "rig_error_mm", missed / total);
    if (missed > POOR_FIT * moved && missed / total > POOR_FIT_MM)
        mien_progress_warn(progress,
                           _("The rig misses this expression by %.1f mm. Check its wrap, and its row of poses.csv."),
                           missed / total);
}

static void report(const MienFitting *fitting, MienProgress *progress)
{
    g_autofree MienVec3 *miss = g_new(MienVec3, fitting->vertex_count);
    for (int index = 1; index < fitting->expression_count; index++)
        report_expression(fitting, index, miss, progress);
    mien_progress_about(progress, NULL);
    for (int shape = 0; shape < fitting->shape_count; shape++) {
        float strongest = 0;
        for (int index = 1; index < fitting->expression_count; index++)
            strongest = MAX(strongest, mien_take_weights(fitting->poses, index)[shape]);
        g_autofree char *figure = g_strconcat("coverage:", fitting->rig->shape_names[shape], NULL);
        mien_progress_figure(progress, figure, strongest);
    }
}

static gboolean fit(MienFitting *fitting, const MienReconstructOptions *options, MienProgress *progress, GError **error)
{
    g_autoptr(GArray) regions = mien_regions_new(fitting->expressions->neutral->points, fitting->vertex_count,
                                                 options->region_size_mm / fitting->millimetres);
    for (int round = 0; round < ROUNDS; round++) {
        if (!mien_progress_step(progress, (round + 1.0) / (ROUNDS + 2), error))
            return FALSE;
        mien_parallel_for(fitting->expression_count - 1, 1, fit_pose, fitting);
        mien_fit_style(fitting, regions);
    }
    mien_fit_detail(fitting, options->sharpness);
    for (gsize i = 0; i < (gsize)fitting->shape_count * fitting->vertex_count; i++)
        fitting->rig->offsets[i] = mien_lerp(fitting->guess->offsets[i], fitting->rig->offsets[i], options->likeness);
    return TRUE;
}

MienRig *mien_rig_reconstruct(MienExpressions *expressions, const MienReconstructOptions *options, MienTake **poses,
                              MienProgress *progress, GError **error)
{
    mien_expressions_pool_locators(expressions);
    g_auto(MienFitting) fitting = {0};
    if (!start_fitting(&fitting, expressions, options->cut_off_mm, error))
        return NULL;
    if (fitting.samples->len == 0)
        mien_progress_warn(progress, _("No shape of the template moves its skin, so the rig learns nothing from the "
                                       "expressions. Use a template with shapes."));
    else if (fitting.expression_count > 1 && !fit(&fitting, options, progress, error))
        return NULL;
    mien_rig_keep_parts_rigid(fitting.rig, expressions->template);
    report(&fitting, progress);
    *poses = g_steal_pointer(&fitting.poses);
    return g_steal_pointer(&fitting.rig);
}
