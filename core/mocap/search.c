/* The pose of nameless markers on a face, by their shape and their motion together. */
#include "core/mocap/refine.h"

#include "core/mocap/align.h"
#include "core/mocap/markers.h"

/* How much a pose's misfit counts beside the surprise of its motion. */
#define MISFIT_WEIGHT 6

/* So many of the best poses are nudged, if they cost at most so much more than the best. */
#define CLIMBERS 3
#define CLIMBING_GAIN 3

/* The nudges, in millimetres, shrink from the first over so many rounds. */
#define FIRST_NUDGE 6
#define CLIMB_ROUNDS 4
#define FACE_RADIUS 60

/* A nudge that gains less may only be fitting noise. */
#define LEAST_GAIN 0.15

void mien_layout_guess(MienMarkerLayout *layout)
{
    for (int marker = 0; marker < layout->sample->count; marker++) {
        MienMarkerGuess *guess = &layout->guesses[marker];
        *guess = (MienMarkerGuess){.seen = mien_transform_point(&layout->onto_face, layout->sample->typical[marker])};
        gboolean is_pinned = !isnan(layout->pins[marker].x);
        if (isnan(guess->seen.x) || layout->is_left_out[marker])
            continue;
        if (mien_surface_nearest(layout->face->outer, is_pinned ? layout->pins[marker] : guess->seen, MIEN_OFF_SKIN_MM,
                                 &guess->place))
            guess->hold = is_pinned ? MIEN_HOLD_PINNED : MIEN_HOLD_FREE;
        else
            guess->hold = MIEN_HOLD_HEAD;
    }
}

/* How badly the markers suit the face under `pose`, in shape and in motion. Leaves the layout in that pose. */
static double cost_of(MienMarkerLayout *layout, const MienTransform *pose)
{
    layout->onto_face = *pose;
    mien_layout_guess(layout);
    double misfit = 0, count = 0;
    for (int marker = 0; marker < layout->sample->count; marker++) {
        const MienMarkerGuess *guess = &layout->guesses[marker];
        double off = pow(mien_distance(guess->seen, guess->place.position) / MIEN_USUAL_MISS_MM / pose->scale, 2);
        misfit += guess->hold == MIEN_HOLD_PINNED ? sqrt(off) / 4
                  : guess->hold == MIEN_HOLD_FREE ? off / (1 + off)
                                                  : guess->hold == MIEN_HOLD_HEAD;
        count += guess->hold != MIEN_HOLD_NONE;
    }
    return MISFIT_WEIGHT * misfit / count + mien_layout_surprise(layout);
}

/* `size` millimetres along or about an axis, or of growth, at the rim of the face. */
static MienTransform nudge(const MienFace *face, int freedom, float size)
{
    MienVec3 axis = {freedom % 3 == 0, freedom % 3 == 1, freedom % 3 == 2};
    MienVec3 turn = mien_scale(axis, freedom / 3 == 1 ? size / FACE_RADIUS / 2 : 0);
    MienTransform step = mien_transform_from_quaternion((MienQuaternion){turn.x, turn.y, turn.z, 1}, (MienVec3){0});
    step.scale = freedom == 6 ? 1 + size / FACE_RADIUS : 1;
    MienVec3 offset = mien_add_scaled(mien_subtract(face->centre, mien_transform_point(&step, face->centre)), axis,
                                      freedom < 3 ? size : 0);
    memcpy(step.offset, (double[]){offset.x, offset.y, offset.z}, sizeof step.offset);
    return step;
}

/* Another's face fits best by shape some way off from where its features are. So the pose is nudged, for as long as the
 * motion gains more than the shape loses. */
static double climb(MienMarkerLayout *layout, MienTransform *pose)
{
    double least = cost_of(layout, pose);
    for (int round = 0; round < CLIMB_ROUNDS; round++)
        for (int move = 0; move < 2 * 7; move++) {
            float size = FIRST_NUDGE * (float)(CLIMB_ROUNDS - round) / CLIMB_ROUNDS;
            MienTransform step = nudge(layout->face, move / 2, move % 2 ? -size : size),
                          tried = mien_transform_then(pose, &step);
            double cost = cost_of(layout, &tried);
            if (cost < least - LEAST_GAIN) {
                least = cost;
                *pose = tried;
            }
        }
    return least;
}

static int compare_costs(gconstpointer first, gconstpointer second)
{
    const MienAlignment *a = first, *b = second;
    return (a->misfit > b->misfit) - (a->misfit < b->misfit);
}

double mien_layout_search(MienMarkerLayout *layout)
{
    g_autofree MienVec3 *points = g_memdup2(layout->sample->typical, layout->sample->count * sizeof *points);
    for (int marker = 0; marker < layout->sample->count; marker++)
        points[marker] = layout->is_left_out[marker] ? (MienVec3){NAN, NAN, NAN} : points[marker];
    g_autoptr(GArray) alignments = mien_face_align(layout->face, points, layout->pins, layout->sample->count);
    MienAlignment *poses = (MienAlignment *)alignments->data;
    if (alignments->len == 0)
        return INFINITY;
    double misfit = poses[0].misfit;
    /* From here on, a misfit holds the motion's cost too. */
    for (guint i = 0; i < alignments->len; i++)
        poses[i].misfit = cost_of(layout, &poses[i].onto_face);
    g_array_sort(alignments, compare_costs);
    for (guint i = 0; i < MIN(alignments->len, CLIMBERS) && poses[i].misfit < poses[0].misfit + CLIMBING_GAIN; i++)
        poses[i].misfit = climb(layout, &poses[i].onto_face);
    g_array_sort(alignments, compare_costs);
    layout->onto_face = poses[0].onto_face;
    return misfit;
}
