#include "core/align/flow-align.h"

#include "core/align/carry.h"
#include "core/align/contact.h"
#include "core/align/matching.h"
#include "core/align/outcome.h"
#include "core/align/sliding.h"
#include "core/base/parallel.h"

#define LOCK_REACH_MM 2.0f
/* Locator Solve has already spoken of a locator that is this far from the wrap. */
#define STRAY_LOCATOR_MM 5.0f
#define DOUBTFUL_CONFIDENCE 0.5f

/* This many scans are in memory and at work together. It does not depend on the cores, so neither does the result. */
enum { BATCH = 4, LIKENESS_STRIDE = 16 };

typedef struct {
    MienWrap *wrap;
    MienFeatures *features; /* NULL until the scan has been aligned once */
    MienFeatures *fresh;    /* the batch's result, which replaces `features` once no other scan is reading them */
    MienVec3 *first_points; /* the skin as it came */
    MienProgress *notes;
    GError *error;
} Item;

typedef struct {
    const MienShoot *shoot;
    const MienFlowAlignOptions *options;
    MienProgress *progress;
    MienSkin *skin;
    MienAtlas *atlas;
    Item *items;
    int round, first; /* of the batch at work */
} Alignment;

static void alignment_clear(Alignment *alignment)
{
    for (int i = 0; i < alignment->shoot->count; i++) {
        Item *item = &alignment->items[i];
        mien_value_unref(item->wrap);
        mien_features_free(item->features);
        mien_features_free(item->fresh);
        g_free(item->first_points);
        g_clear_pointer(&item->notes, mien_progress_free);
        g_clear_error(&item->error);
    }
    g_free(alignment->items);
    mien_atlas_free(alignment->atlas);
    mien_skin_free(alignment->skin);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Alignment, alignment_clear)

static gboolean load_wraps(Alignment *alignment, GError **error)
{
    const MienShoot *shoot = alignment->shoot;
    const MienSkin *skin = alignment->skin;
    for (int i = 0; i < shoot->count; i++) {
        Item *item = &alignment->items[i];
        item->wrap = shoot->load_wrap(i, shoot->data, error);
        if (!item->wrap)
            return FALSE;
        if (item->wrap->mesh.topology->vertex_count != skin->rig->neutral.topology->vertex_count)
            return mien_fail(error, MIEN_ERROR_INPUT,
                             _("The wrap “%s” was not made from this template. Wire the same template to both nodes."),
                             shoot->names[i]);
        g_autofree MienVec3 *whole = mien_skin_millimetre_points(skin, &item->wrap->mesh);
        item->first_points = g_new(MienVec3, skin->count);
        mien_skin_gather(skin, whole, item->first_points);
    }
    return TRUE;
}

static float unlikeness(const Alignment *alignment, int a, int b)
{
    float sum = 0;
    for (int v = 0; v < alignment->skin->count; v += LIKENESS_STRIDE)
        sum += mien_distance(alignment->items[a].first_points[v], alignment->items[b].first_points[v]);
    return sum;
}

/* The neutral, then the most similar of the scans that have been aligned. */
static int choose_references(const Alignment *alignment, int index, const MienFeatures **references)
{
    int item_count = alignment->shoot->count, count = 0;
    g_autofree float *distances = g_new(float, item_count);
    for (int i = 0; i < item_count; i++)
        distances[i] = i == 0                                       ? -1
                       : i != index && alignment->items[i].features ? unlikeness(alignment, index, i)
                                                                    : INFINITY;
    int wanted = alignment->round == 0 ? 1 : MIN(alignment->options->neighbours + 1, MIEN_MOST_REFERENCES);
    while (count < wanted) {
        int nearest = 0;
        for (int i = 1; i < item_count; i++)
            nearest = distances[i] < distances[nearest] ? i : nearest;
        if (isinf(distances[nearest]))
            break;
        references[count++] = alignment->items[nearest].features;
        distances[nearest] = INFINITY;
    }
    return count;
}

/* Takes the fit up where the wrap left it. */
static MienFit *resume_fit(const Alignment *alignment, const MienScan *scan, const MienWrap *wrap)
{
    const MienSkin *skin = alignment->skin;
    MienFit *fit = mien_fit_new(skin, &scan->mesh, alignment->items[0].wrap, &alignment->options->masks);
    g_autofree MienVec3 *whole = mien_skin_millimetre_points(skin, &wrap->mesh);
    mien_skin_gather(skin, whole, fit->points);
    mien_fit_set_points(fit, fit->points);
    MienTransform to_millimetres = MIEN_TRANSFORM_IDENTITY;
    to_millimetres.scale = skin->millimetres;
    MienTransform from_scan = mien_transform_then(&wrap->from_scan, &to_millimetres);
    mien_target_place(fit->target, &from_scan);
    mien_target_orient(fit->target, fit->points, fit->normals, skin->count);

    mien_landmarks_pair(fit->landmarks, scan->mesh.locators);
    for (int i = 0; i < fit->landmarks->count; i++) {
        MienLandmark *landmark = &fit->landmarks->items[i];
        landmark->trusted &= mien_distance(mien_transform_point(&from_scan, landmark->on_scan),
                                           mien_landmark_position(fit->landmarks, i, fit->points)) < STRAY_LOCATOR_MM;
    }
    mien_fit_explain(fit);
    mien_fit_look(fit);
    mien_fit_lock(fit, LOCK_REACH_MM, 1);
    return fit;
}

static void note_outcome(const Item *item, const MienFit *fit, float confidence)
{
    double slid = 0, seen = 0;
    for (int v = 0; v < fit->skin->count; v++) {
        slid += fit->locks[v].weight * mien_distance(fit->points[v], item->first_points[v]);
        seen += fit->locks[v].weight;
    }
    mien_progress_figure(item->notes, "slide_mm", seen > 0 ? slid / seen : 0);
    mien_progress_figure(item->notes, "confidence_percent", 100 * confidence);
    if (!item->fresh->coloured)
        mien_progress_warn(item->notes, _("The scan has no colour, so only its shape could be matched. A texture or "
                                          "vertex colours would align it better."));
    else if (confidence < DOUBTFUL_CONFIDENCE)
        mien_progress_warn(item->notes,
                           _("Only %.0f%% of the skin matches the other scans, so the alignment is doubtful. Check the "
                             "scan's texture, and place more locators where the wrap strays."),
                           100 * confidence);
}

static void align_item(const Alignment *alignment, int index)
{
    const MienShoot *shoot = alignment->shoot;
    Item *item = &alignment->items[index];
    g_autoptr(MienScan) scan = shoot->load_scan(index, shoot->data, &item->error);
    if (!scan)
        return;
    g_autoptr(MienFit) fit = resume_fit(alignment, scan, item->wrap);
    item->fresh = mien_features_new(alignment->atlas, fit, scan, &item->error);
    if (!item->fresh || index == 0)
        return;

    const MienFeatures *references[MIEN_MOST_REFERENCES];
    MienSliding sliding = {alignment->atlas,
                           fit,
                           item->fresh,
                           references,
                           choose_references(alignment, index, references),
                           alignment->options->stiffness};
    float confidence = mien_slide(&sliding, alignment->round == 0);
    mien_fit_stabilise(fit);
    if (alignment->round == alignment->options->rounds - 1) {
        mien_contacts_settle(fit);
        mien_fit_unfold(fit);
        item->notes = mien_progress_new(NULL);
        note_outcome(item, fit, confidence);
    }
    g_autofree MienVec3 *whole = mien_fit_whole_posed(fit);
    mien_carry_parts(fit->skin, fit->points, FALSE, whole);
    mien_value_unref(item->wrap);
    item->wrap = mien_outcome_wrap(fit, whole, &MIEN_TRANSFORM_IDENTITY, item->notes);
}

static void align_range(int begin, int end, gpointer data)
{
    const Alignment *alignment = data;
    for (int i = begin; i < end && !mien_progress_cancelled(alignment->progress); i++)
        align_item(alignment, alignment->first + i);
}

static gboolean align_batch(Alignment *alignment, int first, int count, GError **error)
{
    alignment->first = first;
    mien_parallel_for(count, 1, align_range, alignment);
    for (int i = first; i < first + count; i++) {
        Item *item = &alignment->items[i];
        if (item->error) {
            g_propagate_prefixed_error(error, g_steal_pointer(&item->error), "%s: ", alignment->shoot->names[i]);
            return FALSE;
        }
        mien_features_free(item->features);
        item->features = g_steal_pointer(&item->fresh);
    }
    double done = (alignment->round + (double)(first + count) / alignment->shoot->count) / alignment->options->rounds;
    return mien_progress_step(alignment->progress, done, error);
}

static gboolean align_all(Alignment *alignment, GError **error)
{
    int count = alignment->shoot->count;
    if (!align_batch(alignment, 0, 1, error))
        return FALSE;
    for (; alignment->round < alignment->options->rounds; alignment->round++)
        for (int first = 1; first < count; first += BATCH)
            if (!align_batch(alignment, first, MIN(BATCH, count - first), error))
                return FALSE;
    return TRUE;
}

/* Notes are passed on in the set's order, whichever scan finished first. */
static gboolean deliver_all(const Alignment *alignment)
{
    const MienShoot *shoot = alignment->shoot;
    for (int i = 0; i < shoot->count; i++) {
        const Item *item = &alignment->items[i];
        GPtrArray *notes = item->notes ? mien_progress_notes(item->notes) : NULL;
        mien_progress_about(alignment->progress, shoot->names[i]);
        for (guint n = 0; notes && n < notes->len; n++) {
            const MienNote *note = notes->pdata[n];
            if (note->warning)
                mien_progress_warn(alignment->progress, "%s", note->warning);
            else
                mien_progress_figure(alignment->progress, note->figure, note->value);
        }
        if (!shoot->deliver(i, mien_value_ref(item->wrap), shoot->data))
            return FALSE;
    }
    mien_progress_about(alignment->progress, NULL);
    return TRUE;
}

gboolean mien_flow_align(const MienRig *template, const MienShoot *shoot, const MienFlowAlignOptions *options,
                         MienProgress *progress, GError **error)
{
    if (!mien_fit_masks_check(&options->masks, template, error))
        return FALSE;
    g_auto(Alignment)
        alignment = {shoot, options, progress, mien_skin_new(template, error), .items = g_new0(Item, shoot->count)};
    if (!alignment.skin || !load_wraps(&alignment, error))
        return FALSE;
    if (shoot->count > 1) {
        alignment.atlas = mien_atlas_new(alignment.skin, options->texel_mm);
        if (!alignment.atlas)
            mien_progress_warn(progress, _("The template has no UVs to measure flow in, so the wraps were left as they "
                                           "are. Give the template's skin UVs."));
    }
    return (!alignment.atlas || align_all(&alignment, error)) && deliver_all(&alignment);
}
