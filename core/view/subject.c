#include "core/view/subject.h"

#include "core/capture/frame.h"
#include "core/data/scan.h"
#include "core/motion/play.h"
#include "core/render/palette.h"
#include "core/render/sheets.h"
#include "core/view/outlets.h"

static void clear_piece(gpointer value)
{
    MienPiece *piece = value;
    mien_value_unref(piece->value);
    mien_value_unref(piece->model);
    mien_value_unref(piece->sheet);
    mien_value_unref(piece->texture);
    g_clear_pointer(&piece->surface, mien_surface_free);
}

static void clear_subject(gpointer value)
{
    MienSubject *subject = value;
    g_free(subject->item);
    g_strfreev(subject->pages);
    mien_value_unref(subject->occlusion);
    for (int role = 0; role < MIEN_ROLE_COUNT; role++)
        mien_value_unref(subject->pieces[role]);
}

const MienType mien_piece_type = {.id = "piece", .size = sizeof(MienPiece), .clear = clear_piece};
const MienType mien_subject_type = {.id = "subject", .size = sizeof(MienSubject), .clear = clear_subject};

static MienMap *sheet_of(gconstpointer value, const char *page)
{
    if (mien_value_is(value, &mien_basis_type)) {
        g_auto(GStrv) pages = mien_basis_page_names(value);
        return mien_basis_page(value, page ? MAX(mien_names_find(pages, (int)g_strv_length(pages), page), 0) : 0);
    }
    if (mien_value_is(value, &mien_footage_type))
        return mien_footage_sheet(value);
    if (mien_value_is(value, &mien_mask_type))
        return mien_mask_sheet(value);
    return mien_value_is(value, &mien_map_type) ? mien_value_ref(value) : NULL;
}

static MienPiece *prepare(gconstpointer value, const char *page, MienWants wants)
{
    g_autoptr(MienPerformance) captured =
        mien_value_is(value, &mien_clips_type) ? mien_clips_perform(value, NULL) : NULL;
    if (captured)
        value = captured;
    const MienPerformance *performance = mien_value_is(value, &mien_performance_type) ? value : NULL;
    const MienMesh *mesh = mien_value_is(value, &mien_mesh_type) ? value : NULL;
    MienPiece *piece = mien_value_new(&mien_piece_type);
    if (mesh || performance)
        piece->model =
            mien_model_new(mesh ? mesh : &performance->rig->neutral, MIEN_MODEL_TRIANGLES, MIEN_MODEL_TEXTURE_SIZE);
    piece->value = mien_value_ref(mesh ? piece->model->mesh : value);
    if (mesh && wants & MIEN_WANT_SURFACE)
        piece->surface = mien_surface_new(piece->model->mesh->topology, piece->model->mesh->points, NULL);
    piece->sheet = sheet_of(value, page);
    if (piece->sheet)
        piece->range = mien_map_range(piece->sheet);
    const MienMap *colour = performance ? performance->colour : NULL;
    if (!mesh && !performance && wants & MIEN_WANT_COLOUR)
        colour = piece->sheet;
    if (colour)
        piece->texture = mien_map_for_display(colour, MIEN_MODEL_TEXTURE_SIZE);
    return piece;
}

typedef struct {
    MienEvaluation *evaluation;
    const MienSubject *previous;
    GCancellable *cancellable;
} Loading;

/* A piece's key is its value's, with all else that goes into preparing it. */
static MienKey piece_key(MienKey key, MienOutlet outlet, const char *item, MienWants wants)
{
    gboolean is_mesh = mien_type_is(outlet.type, &mien_mesh_type);
    mien_key_add_number(&key, wants & (is_mesh ? MIEN_WANT_SURFACE : MIEN_WANT_COLOUR));
    mien_key_add_text(&key, item && outlet.type == &mien_basis_type ? item : "");
    return key;
}

static MienPiece *load_piece(const Loading *loading, MienOutlet outlet, const char *item, MienWants wants,
                             GError **error)
{
    MienKey key = {0};
    if (!outlet.node || !mien_evaluation_plan(loading->evaluation, outlet.node, loading->cancellable, error))
        return NULL;
    mien_evaluation_key(loading->evaluation, outlet.node, outlet.port, item, &key);
    key = piece_key(key, outlet, item, wants);
    for (int role = 0; loading->previous && role < MIEN_ROLE_COUNT; role++)
        if (loading->previous->pieces[role] && mien_key_equal(&loading->previous->pieces[role]->key, &key))
            return mien_value_ref(loading->previous->pieces[role]);
    g_autoptr(MienValue) value =
        mien_evaluation_fetch(loading->evaluation, outlet.node, outlet.port, item, loading->cancellable, error);
    MienPiece *piece = value && !g_cancellable_is_cancelled(loading->cancellable) ? prepare(value, item, wants) : NULL;
    if (piece)
        piece->key = key;
    return piece;
}

static char *choose_item(MienEvaluation *evaluation, MienOutlet outlet, const char *wanted)
{
    MienKey key;
    if (wanted && mien_evaluation_key(evaluation, outlet.node, outlet.port, wanted, &key))
        return g_strdup(wanted);
    g_autoptr(MienNodeStatus) status = mien_evaluation_status(evaluation, outlet.node);
    return status->item_count > 0 ? g_strdup(status->items[0].name) : NULL;
}

/* The wrap or the captured frame that a map was projected onto. */
static MienOutlet find_carrier(const MienGraph *graph, MienOutlet outlet)
{
    MienOutlet frames = mien_outlet_near(graph, outlet.node, &mien_captured_frame_type);
    return frames.node && outlet.type == &mien_map_type ? frames
                                                        : mien_outlet_near(graph, outlet.node, &mien_wrap_type);
}

static void load_related(const Loading *loading, MienSubject *subject, MienOutlet outlet, MienWants wants)
{
    const MienGraph *graph = mien_evaluation_graph(loading->evaluation);
    MienPiece **pieces = subject->pieces;
    gboolean is_wrap = outlet.type == &mien_wrap_type, is_take = outlet.type == &mien_take_type;
    const char *item = subject->pages ? NULL : subject->item;
    if (is_take)
        pieces[MIEN_ROLE_CARRIER] =
            load_piece(loading, mien_outlet_near(graph, outlet.node, &mien_rig_type), NULL, 0, NULL);
    else if (!pieces[MIEN_ROLE_VALUE]->model)
        pieces[MIEN_ROLE_CARRIER] = load_piece(loading, find_carrier(graph, outlet), item, 0, NULL);
    if (is_wrap && wants & MIEN_WANT_SCAN)
        pieces[MIEN_ROLE_SCAN] =
            load_piece(loading, mien_outlet_upstream(graph, outlet.node, &mien_scan_type), item, 0, NULL);
    if ((is_wrap || is_take || outlet.type == &mien_rig_type) && wants & MIEN_WANT_COLOUR)
        pieces[MIEN_ROLE_COLOUR] =
            load_piece(loading, mien_outlet_colours(graph, outlet.node), is_wrap ? item : NULL, wants, NULL);
    if (subject->item && wants & MIEN_WANT_NEUTRAL)
        pieces[MIEN_ROLE_NEUTRAL] = load_piece(loading, outlet, NULL, wants, NULL);
}

/* A rig, its solved take and its performance each hold a copy of it. */
static gboolean same_shapes(const MienMesh *a, const MienMesh *b)
{
    gsize size = a->topology->vertex_count * sizeof *a->points;
    if (a->value.type != b->value.type || a->topology->vertex_count != b->topology->vertex_count ||
        a->topology->triangle_count != b->topology->triangle_count || memcmp(a->points, b->points, size) != 0)
        return FALSE;
    if (!mien_value_is(a, &mien_rig_type))
        return TRUE;
    const MienRig *first = (const MienRig *)a, *second = (const MienRig *)b;
    int targets = mien_rig_target_count(first);
    return targets == mien_rig_target_count(second) &&
           (targets == 0 || memcmp(first->offsets, second->offsets, targets * size) == 0);
}

/* Principal components mean little one at a time, so a captured face is baked over its frames. */
static MienOcclusion *bake_occlusion(const MienSubject *subject)
{
    const MienPerformance *performance = mien_subject_value(subject, &mien_performance_type);
    const MienTake *frames = performance && performance->frame_weights ? performance->take : NULL;
    return mien_occlusion_bake(mien_subject_model(subject), frames ? frames->weights : NULL,
                               frames ? frames->frame_count : 0);
}

/* A mask is lit plainly, and stepping through dense scans must stay quick. */
static gboolean is_worth_baking(const MienMesh *mesh)
{
    enum { MOST_SCAN_VERTICES = 30000 };
    if (mien_value_is(mesh, &mien_scan_type))
        return mesh->topology->vertex_count <= MOST_SCAN_VERTICES;
    return !mien_value_is(mesh, &mien_mask_type);
}

static void load_occlusion(const Loading *loading, MienSubject *subject, MienWants wants)
{
    const MienModel *model = mien_subject_model(subject);
    const MienSubject *previous = loading->previous;
    if (!model || !is_worth_baking(model->mesh))
        return;
    if (previous && previous->occlusion && same_shapes(model->mesh, mien_subject_model(previous)->mesh))
        subject->occlusion = mien_value_ref(previous->occlusion);
    else if (wants & MIEN_WANT_OCCLUSION && !g_cancellable_is_cancelled(loading->cancellable))
        subject->occlusion = bake_occlusion(subject);
}

/* Takes `piece`. */
static MienSubject *subject_of(MienPiece *piece, const char *item)
{
    MienSubject *subject = mien_value_new(&mien_subject_type);
    subject->pieces[MIEN_ROLE_VALUE] = piece;
    if (mien_value_is(piece->value, &mien_basis_type)) {
        subject->pages = mien_basis_page_names(piece->value);
        item = item && g_strv_contains((const char *const *)subject->pages, item) ? item : subject->pages[0];
    }
    subject->item = g_strdup(item);
    return subject;
}

MienSubject *mien_subject_new(gconstpointer value, MienWants wants)
{
    MienSubject *subject = subject_of(prepare(value, NULL, wants), NULL);
    load_occlusion(&(Loading){0}, subject, wants);
    return subject;
}

/* A motion graph has no face of its own. Its clips' piece outlasts an edit to it, so that an edit shows at once. Takes
 * `motion`. */
static MienSubject *subject_of_motion(const Loading *loading, MienPiece *motion, MienOutlet outlet, MienWants wants,
                                      GError **error)
{
    g_autoptr(MienPiece) held = motion;
    MienOutlet source = mien_outlet_upstream(mien_evaluation_graph(loading->evaluation), outlet.node, &mien_clips_type);
    MienPiece *clips = load_piece(loading, source, NULL, wants, error);
    if (!clips)
        return NULL;
    MienSubject *subject = subject_of(clips, NULL);
    subject->pieces[MIEN_ROLE_MOTION] = g_steal_pointer(&held);
    load_occlusion(loading, subject, wants);
    return subject;
}

MienSubject *mien_subject_load(MienEvaluation *evaluation, const MienRequest *request, const MienSubject *previous,
                               GCancellable *cancellable, GError **error)
{
    Loading loading = {evaluation, previous, cancellable};
    MienOutlet outlet = mien_outlet_at(mien_evaluation_graph(evaluation), request->node, request->output);
    if (!mien_evaluation_plan(evaluation, outlet.node ? outlet.node : request->node, cancellable, error) ||
        !outlet.node)
        return NULL;
    g_autofree char *item = choose_item(evaluation, outlet, request->item);
    MienPiece *piece = load_piece(&loading, outlet, item, request->wants, error);
    if (!piece)
        return NULL;
    if (outlet.type == &mien_motion_type)
        return subject_of_motion(&loading, piece, outlet, request->wants, error);
    g_autoptr(MienNodeStatus) status = mien_evaluation_status(evaluation, outlet.node);
    gboolean has_items = outlet.type == &mien_basis_type || (status->item_count > 0 && status->items[0].name);
    MienSubject *subject = subject_of(piece, has_items ? item : NULL);
    load_related(&loading, subject, outlet, request->wants);
    load_occlusion(&loading, subject, request->wants);
    return subject;
}

gconstpointer mien_subject_value(const MienSubject *subject, const MienType *type)
{
    gconstpointer value = subject ? subject->pieces[MIEN_ROLE_VALUE]->value : NULL;
    return mien_value_is(value, type) ? value : NULL;
}

const MienModel *mien_subject_model(const MienSubject *subject)
{
    const MienPiece *carrier = subject->pieces[MIEN_ROLE_CARRIER];
    return carrier ? carrier->model : subject->pieces[MIEN_ROLE_VALUE]->model;
}

const MienRig *mien_subject_rig(const MienSubject *subject)
{
    const MienModel *model = mien_subject_model(subject);
    return model && mien_value_is(model->mesh, &mien_rig_type) ? (const MienRig *)model->mesh : NULL;
}

const MienTake *mien_subject_take(const MienSubject *subject)
{
    const MienPerformance *performance = mien_subject_value(subject, &mien_performance_type);
    const MienTake *take = performance ? performance->take : mien_subject_value(subject, &mien_take_type);
    return take && take->frame_count > 0 && !mien_subject_motion(subject) ? take : NULL;
}

const MienMotion *mien_subject_motion(const MienSubject *subject)
{
    return subject && subject->pieces[MIEN_ROLE_MOTION] ? subject->pieces[MIEN_ROLE_MOTION]->value : NULL;
}
