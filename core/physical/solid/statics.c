#include "core/physical/solid/statics.h"

#include "core/physical/solid/newton.h"

#include <math.h>

/* One step of the load moves nothing that is held by more than this share of the body's size. */
#define LONGEST_STEP 0.04

/* Of the whole load. */
#define SHORTEST_STEP (1.0 / 64)

/* An element whose volume is off by this share is no rubber's, but a flaw of a guess. */
#define FLAW 0.35

static int find_root(int *parents, int node)
{
    while (parents[node] != node)
        node = parents[node] = parents[parents[node]];
    return node;
}

/* How many of a rigid body's six motions the held coordinates of one piece stop: the rank of their Gram matrix. */
static int count_stopped(const MienBody *body, const guint8 *held, int *parents, int piece)
{
    double gram[6][6] = {0};
    for (int at = 0; at < 3 * body->node_count; at++) {
        if (!held[at] || find_root(parents, body->ends[at / 3][0]) != piece)
            continue;
        int i = at % 3, j = (i + 1) % 3, k = (i + 2) % 3;
        double motions[6] = {0};
        motions[i] = 1;
        motions[3 + j] = body->rest[at / 3][k] - body->rest[piece][k];
        motions[3 + k] = body->rest[piece][j] - body->rest[at / 3][j];
        for (int a = 0; a < 6; a++)
            for (int b = 0; b < 6; b++)
                gram[a][b] += motions[a] * motions[b];
    }
    int rank = 0;
    for (; rank < 6 && gram[rank][rank] > 1e-4; rank++)
        for (int a = rank + 1; a < 6; a++)
            for (int b = rank + 1; b < 6; b++)
                gram[a][b] -= gram[a][rank] * gram[rank][b] / gram[rank][rank];
    return rank;
}

static gboolean check_held(const MienBody *body, const guint8 *held, GError **error)
{
    g_autofree int *parents = g_new(int, body->corner_count);
    for (int corner = 0; corner < body->corner_count; corner++)
        parents[corner] = corner;
    for (int node = body->corner_count; node < body->node_count; node++) {
        int root = find_root(parents, body->ends[node][1]);
        parents[find_root(parents, body->ends[node][0])] = root;
    }
    for (int corner = 0; corner < body->corner_count; corner++)
        if (parents[corner] == corner && count_stopped(body, held, parents, corner) < 6)
            return mien_fail(error, MIEN_ERROR_INPUT,
                             _("The skin is not attached: nothing holds its piece at (%.0f, %.0f, %.0f) mm firmly. "
                               "Glue its rim, or place links on it."),
                             body->rest[corner][0], body->rest[corner][1], body->rest[corner][2]);
    return TRUE;
}

MienStatics *mien_statics_new(const MienBody *body, const MienSolid *solid, const guint8 *held, GError **error)
{
    MienStiffness *stiffness = check_held(body, held, error) ? mien_stiffness_new(body, held, error) : NULL;
    if (!stiffness)
        return NULL;
    MienStatics *statics = g_new(MienStatics, 1);
    *statics = (MienStatics){.body = body,
                             .solid = *solid,
                             .held = g_memdup2(held, 3 * (gsize)body->node_count),
                             .stiffness = stiffness,
                             .displacements = mien_body_field(body),
                             .tolerance_mm = 1e-3,
                             .most_factors = 300};
    return statics;
}

void mien_statics_free(MienStatics *statics)
{
    if (!statics)
        return;
    mien_stiffness_free(statics->stiffness);
    g_free(statics->held);
    g_free(statics->displacements);
    g_free(statics);
}

void mien_statics_reset(MienStatics *statics)
{
    memset(statics->displacements, 0, 3 * sizeof(double) * statics->body->node_count);
    statics->weight_share = 0;
    statics->caution = 0;
    statics->is_factored = FALSE;
}

void mien_statics_follow(MienStatics *statics, double *fields, int count)
{
    gsize length = 3 * (gsize)statics->body->node_count;
    g_autofree double *forces = g_new0(double, (length * count));
    for (int field = 0; field < count; field++)
        mien_body_gradient_change(statics->body, &statics->solid, statics->displacements, fields + field * length, NULL,
                                  forces + field * length);
    mien_stiffness_solve(statics->stiffness, forces, count);
    for (gsize i = 0; i < length * count; i++)
        fields[i] -= forces[i];
}

double *mien_statics_reactions(const MienStatics *statics)
{
    double *forces = mien_body_field(statics->body);
    mien_body_energy(statics->body, &statics->solid, statics->displacements, forces, NULL);
    return forces;
}

static gboolean fail_to_settle(MienSettling outcome, double share, GError **error)
{
    if (outcome == MIEN_SETTLING_CANCELLED)
        return mien_fail_cancelled(error);
    if (outcome == MIEN_SETTLING_CRUSHED)
        return mien_fail(error, MIEN_ERROR_FAILED,
                         _("The simulation does not converge: past %.0f%% of the load, the skin is crushed inside out. "
                           "Move the links further apart, or shorten their travel."),
                         100 * share);
    return mien_fail(
        error, MIEN_ERROR_FAILED,
        _("The simulation does not converge: it finds no equilibrium past %.0f%% of the load. Make the "
          "skin thicker or stiffer, attach more of it, shorten the links' travel, or allow more iterations."),
        100 * share);
}

static double first_step(const MienStatics *statics, const double *wanted)
{
    const MienBody *body = statics->body;
    double size = 0, travel = 0;
    for (int i = 0; i < 3; i++) {
        double low = INFINITY, high = -INFINITY;
        for (int node = 0; node < body->node_count; node++) {
            low = MIN(low, body->rest[node][i]);
            high = MAX(high, body->rest[node][i]);
            if (statics->held[3 * node + i])
                travel = MAX(travel, fabs(wanted[3 * node + i] - statics->displacements[3 * node + i]));
        }
        size = hypot(size, high - low);
    }
    return MAX(1 / ceil(travel / (LONGEST_STEP * size) + 1e-9), 4 * SHORTEST_STEP);
}

/* Goes `share` of the way that is left, along the tangent. */
static void predict(MienStatics *statics, const double *wanted, double share)
{
    int length = 3 * statics->body->node_count;
    g_autofree double *change = mien_body_field(statics->body);
    for (int i = 0; i < length; i++)
        if (statics->held[i])
            change[i] = share * (wanted[i] - statics->displacements[i]);
    if (statics->is_factored || mien_newton_factor(statics, 0))
        mien_statics_follow(statics, change, 1);
    for (int i = 0; i < length; i++)
        statics->displacements[i] += change[i];
    statics->weight_share += share * (1 - statics->weight_share);
}

gboolean mien_statics_move(MienStatics *statics, const double *wanted, MienProgress *progress, GError **error)
{
    gsize size = 3 * sizeof(double) * statics->body->node_count;
    g_autofree double *before = g_malloc(size);
    statics->last_factor = statics->factor_count + statics->most_factors;
    double done = 0, step = first_step(statics, wanted);
    while (TRUE) {
        gboolean is_last = done + step > 1 - 1e-9;
        double weight_share = statics->weight_share;
        memcpy(before, statics->displacements, size);
        predict(statics, wanted, is_last ? 1 : step / (1 - done));
        MienSettling outcome = mien_newton_settle(statics, is_last, progress);
        if (outcome == MIEN_SETTLING_DONE && is_last)
            return TRUE;
        if (outcome == MIEN_SETTLING_DONE) {
            done += step;
        } else {
            memcpy(statics->displacements, before, size);
            statics->weight_share = weight_share;
            statics->is_factored = FALSE;
            step = MIN(step, 1 - done) / 2;
        }
        if (outcome == MIEN_SETTLING_CANCELLED || step < SHORTEST_STEP || statics->factor_count >= statics->last_factor)
            return fail_to_settle(outcome, done, error);
    }
}

static void flag_element(const MienBody *body, int element, guint8 *flags)
{
    for (int a = 0; a < MIEN_ELEMENT_NODES; a++)
        flags[body->elements[element][a]] = TRUE;
}

/* The elements that have a flagged node, whose nodes are all flagged in `grown`. */
static GArray *find_touching(const MienBody *body, const guint8 *flags, guint8 *grown)
{
    GArray *elements = g_array_new(FALSE, FALSE, sizeof *body->elements);
    for (int element = 0; element < body->element_count; element++) {
        gboolean touches = FALSE;
        for (int a = 0; a < MIEN_ELEMENT_NODES; a++)
            touches |= flags[body->elements[element][a]];
        if (touches) {
            g_array_append_vals(elements, body->elements[element], 1);
            flag_element(body, element, grown);
        }
    }
    return elements;
}

/* A guess is usually bad in a few small places. Settling those first, with all else held, spares whole factors. */
static void mend_flaws(MienStatics *statics, MienProgress *progress)
{
    MienBody patches = *statics->body;
    g_autofree guint8 *flawed = g_new0(guint8, patches.node_count), *loose = g_new0(guint8, patches.node_count);
    g_autofree guint8 *held = g_new(guint8, (3 * patches.node_count));
    for (int index = 0; index < patches.element_count; index++) {
        MienElement element;
        mien_body_measure(&patches, &statics->solid, statics->displacements, index, &element);
        for (int q = 0; q < 4; q++)
            if (fabs(element.volume_ratio[q] - 1) > FLAW)
                flag_element(&patches, index, flawed);
    }
    g_array_unref(find_touching(&patches, flawed, loose));
    g_autoptr(GArray) elements = find_touching(&patches, loose, flawed);
    patches.elements = (gpointer)elements->data;
    patches.element_count = (int)elements->len;
    for (int at = 0; at < 3 * patches.node_count; at++)
        held[at] = statics->held[at] || !loose[at / 3];
    g_autoptr(MienStiffness) stiffness = elements->len > 0 ? mien_stiffness_new(&patches, held, NULL) : NULL;
    MienStatics local = {&patches,
                         statics->solid,
                         held,
                         stiffness,
                         statics->displacements,
                         2 * statics->tolerance_mm,
                         .weight_share = 1,
                         .caution = MIEN_FULL_CAUTION,
                         .last_factor = statics->most_factors};
    if (stiffness)
        mien_newton_settle(&local, FALSE, progress);
}

gboolean mien_statics_settle(MienStatics *statics, const double *guess, const double *wanted, MienProgress *progress,
                             GError **error)
{
    for (int i = 0; i < 3 * statics->body->node_count; i++)
        statics->displacements[i] = statics->held[i] ? wanted[i] : guess[i];
    statics->weight_share = 1;
    statics->caution = MIEN_FULL_CAUTION;
    statics->is_factored = FALSE;
    statics->last_factor = statics->factor_count + statics->most_factors;
    mend_flaws(statics, progress);
    MienSettling outcome = mien_newton_settle(statics, TRUE, progress);
    return outcome == MIEN_SETTLING_DONE || fail_to_settle(outcome, 0, error);
}
