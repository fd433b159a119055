#include "core/mocap/match.h"

#include "core/mocap/refine.h"
#include "core/mocap/solver.h"

/* Fewer nameless markers fit a face in many ways. */
#define FEWEST_NAMELESS 8

/* Markers whose best misfit is above the first are not on a face, and above the second they may lie wrongly. */
#define WORST_MISFIT 0.65
#define DOUBTFUL_MISFIT 0.5

/* In millimetres: a marker off the skin that moves more than this within the head is on the body. */
#define MOST_HEAD_MOVE 3

/* In millimetres: if most markers usually move more than the first against the others, they may be on limbs, and beyond
 * the second they are. */
#define DOUBTFUL_MOVE 6
#define MOST_FACE_MOVE 10

#define MOST_NAMES_SHOWN 20

static const MienVec3 nowhere = {NAN, NAN, NAN};

typedef struct {
    const MienTake *take;
    MienMatches *matches;
    float millimetres;
    MienVec3 *pins;      /* in millimetres; NaN where the place is not known */
    guint8 *is_left_out; /* by the artist */
} Matching;

static void pin_markers(const Matching *matching, const MienLocators *placed)
{
    const MienTake *take = matching->take;
    const MienLocators *locators = matching->matches->face.locators;
    g_autofree int *found = mien_markers_find_locators(take, locators);
    for (int marker = 0; marker < take->marker_count; marker++) {
        int own = placed ? mien_locators_find(placed, take->marker_names[marker]) : -1;
        MienVec3 place = own >= 0             ? placed->points[own]
                         : found[marker] >= 0 ? locators->points[found[marker]]
                                              : nowhere;
        matching->pins[marker] = mien_scale(place, matching->millimetres);
        matching->is_left_out[marker] = own >= 0 && isnan(place.x);
        matching->matches->named_count += found[marker] >= 0 && !isnan(place.x);
        if (!isnan(place.x))
            mien_locators_set(matching->matches->places, take->marker_names[marker], place);
    }
}

static gboolean is_free(const Matching *matching, const MienMarkerSample *sample, int marker)
{
    return isnan(matching->pins[marker].x) && !matching->is_left_out[marker] && !isnan(sample->typical[marker].x);
}

static float usual_move(const MienMarkerSample *sample, int marker)
{
    float sum = 0;
    for (gsize frame = 0; frame < (gsize)sample->frame_count; frame++)
        sum += mien_length(sample->moves[frame * sample->count + marker]);
    return sum / (float)sample->frame_count;
}

static gboolean most_move_less(const MienMarkerSample *sample, float limit)
{
    int balance = 0;
    for (int marker = 0; marker < sample->count; marker++)
        if (!isnan(sample->typical[marker].x))
            balance += usual_move(sample, marker) < limit ? 1 : -1;
    return balance > 0;
}

/* Solves the typical frame from the pinned markers alone, for its pose and the weights that it shows. */
static float *fit_expression(const Matching *matching, MienMarkerLayout *layout)
{
    const MienRig *rig = layout->rig;
    g_autoptr(MienTake) still = mien_take_new(1, layout->sample->count, matching->take->marker_names, 0, NULL);
    memcpy(still->markers, layout->sample->typical, still->marker_count * sizeof *still->markers);
    g_autoptr(MienSurface) skin = mien_skin_surface_new(&rig->neutral);
    g_autoptr(MienMarkerRig) markers = mien_marker_rig_bind(rig, skin, still, matching->matches->places, NULL);
    if (!markers || rig->shape_count == 0)
        return NULL;
    const MienMocapOptions options = MIEN_MOCAP_OPTIONS_DEFAULT;
    g_autoptr(MienSolver) solver = mien_solver_new(still, markers, &options, 1);
    solver->with_scale = TRUE;
    mien_solver_solve(solver, NULL, NULL);
    if (!solver->frames->has_pose)
        return NULL;
    layout->onto_face = solver->frames->to_rig;
    float *expression = g_new(float, rig->shape_count);
    for (int shape = 0; shape < rig->shape_count; shape++)
        expression[shape] = (float)solver->frames->weights[shape];
    return expression;
}

/* `layout` has the pose that the pins give, if `pinned` is above 0. */
static gboolean place_free_markers(const Matching *matching, MienMarkerLayout *layout, int pinned,
                                   MienProgress *progress, GError **error)
{
    const MienMarkerSample *sample = layout->sample;
    g_autoptr(MienFace) face = mien_face_new(&layout->rig->neutral);
    g_autofree MienMarkerGuess *guesses = g_new(MienMarkerGuess, sample->count);
    layout->face = face;
    layout->guesses = guesses;
    g_autofree float *expression = pinned >= MIEN_TRUSTED_PINS ? fit_expression(matching, layout) : NULL;
    layout->expression = expression;
    double misfit = pinned >= MIEN_TRUSTED_PINS              ? 0
                    : most_move_less(sample, MOST_FACE_MOVE) ? mien_layout_search(layout)
                                                             : 1;
    if (misfit > WORST_MISFIT) {
        mien_progress_warn(
            progress,
            _("The markers do not lie as on a face. Place six of them in Match Markers, and the others will follow."));
        return TRUE;
    }
    if (misfit > DOUBTFUL_MISFIT || !most_move_less(sample, DOUBTFUL_MOVE))
        mien_progress_warn(progress, _("The markers fit this face poorly. Check their places in Match Markers."));
    mien_layout_guess(layout);
    for (int marker = 0; marker < sample->count; marker++)
        if (guesses[marker].hold == MIEN_HOLD_HEAD && usual_move(sample, marker) > MOST_HEAD_MOVE)
            guesses[marker].hold = MIEN_HOLD_NONE;
    if (!mien_layout_refine(layout, progress, error))
        return FALSE;
    int placed = 0;
    for (int marker = 0; marker < sample->count; marker++) {
        if (!is_free(matching, sample, marker) || guesses[marker].hold == MIEN_HOLD_NONE)
            continue;
        MienVec3 place = guesses[marker].hold == MIEN_HOLD_HEAD ? guesses[marker].seen : guesses[marker].place.position;
        mien_locators_set(matching->matches->places, matching->take->marker_names[marker],
                          mien_scale(place, 1 / matching->millimetres));
        placed++;
    }
    mien_progress_figure(progress, "markers_matched_by_position", placed);
    return TRUE;
}

static void warn_of_unused(const Matching *matching, MienProgress *progress)
{
    g_autoptr(GString) names = g_string_new(NULL);
    for (int marker = 0, shown = 0; marker < matching->take->marker_count && shown <= MOST_NAMES_SHOWN; marker++) {
        const char *name = matching->take->marker_names[marker];
        if (!matching->is_left_out[marker] && mien_locators_find(matching->matches->places, name) < 0)
            g_string_append_printf(names, "%s%s", names->len > 0 ? ", " : "", shown++ < MOST_NAMES_SHOWN ? name : "…");
    }
    if (names->len > 0)
        mien_progress_warn(progress, _("These markers are not used, as they are rarely seen or not on the face: %s."),
                           names->str);
}

MienMatches *mien_markers_match(const MienRig *rig, const MienTake *take, const MienLocators *placed,
                                MienProgress *progress, GError **error)
{
    g_autoptr(MienMatches) matches = mien_matches_new(&rig->neutral);
    if (take->marker_count == 0 || take->frame_count == 0)
        return g_steal_pointer(&matches);
    g_autofree MienVec3 *pins = g_new(MienVec3, take->marker_count);
    g_autofree guint8 *is_left_out = g_new(guint8, take->marker_count);
    Matching matching = {take, matches, mien_mesh_millimetres(&rig->neutral), pins, is_left_out};
    pin_markers(&matching, placed);
    g_autoptr(MienMarkerSample) sample = mien_marker_sample_new(take, pins);
    MienMarkerLayout layout = {rig, .sample = sample, .pins = pins, .is_left_out = is_left_out,
                               .onto_face = MIEN_TRANSFORM_IDENTITY};
    int pinned = mien_pins_fit(sample->typical, pins, sample->count, &layout.onto_face), loose = 0;
    for (int marker = 0; marker < take->marker_count; marker++)
        loose += is_free(&matching, sample, marker);
    if (loose > 0 && (pinned >= MIEN_FEWEST_MARKERS || pinned + loose >= FEWEST_NAMELESS) &&
        !place_free_markers(&matching, &layout, pinned, progress, error))
        return NULL;
    for (int marker = 0; marker < take->marker_count; marker++)
        if (!isnan(sample->typical[marker].x))
            mien_locators_set(
                matches->seen, take->marker_names[marker],
                mien_scale(mien_transform_point(&layout.onto_face, sample->typical[marker]), 1 / matching.millimetres));
    warn_of_unused(&matching, progress);
    return g_steal_pointer(&matches);
}
