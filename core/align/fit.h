/* The skin while it is being fitted to one scan, and the steps that move it. Lengths are millimetres, in the wrap's
 * frame.
 *
 * `posed` is the best guess that needs no scan: the rest mesh in the expression. The steps minimise the distances to
 * the scan and the locators, plus the elastic energy of the departure from that guess. So whatever the scan does not
 * show keeps the template's own detail, and is carried along by its surroundings. */
#pragma once

#include "core/align/landmarks.h"
#include "core/align/target.h"
#include "core/data/mask.h"
#include "core/data/wrap.h"

/* The artist's masks on the template. Either may be NULL. */
typedef struct {
    const MienMask *exclude; /* the scan is ignored here */
    const MienMask *pin;     /* the skin stays as it is in `posed` */
} MienFitMasks;

gboolean mien_fit_masks_check(const MienFitMasks *masks, const MienRig *template, GError **error);

/* A plane of the scan that a vertex is drawn to. */
typedef struct {
    MienVec3 point, normal;
    float weight; /* 0 for a vertex with no match */
} MienLock;

typedef struct {
    const MienSkin *skin;
    MienTarget *target;
    MienLandmarks *landmarks;
    MienShapeWeights *expression;
    MienVec3 *whole_rest; /* for each of the rig's vertices; the arrays below are for the skin's */
    MienVec3 *rest, *posed, *points, *normals;
    float *usable; /* how far the scan may be believed here: 0 if hidden or excluded */
    float *excluded, *pinned;
    MienLock *locks;
    float *matched; /* how sure optical flow is of the vertex's place along the scan, from 0 to 1 */

    /* Extra pulls for the next relax: the energy of a step s is sᵀ·hold·s − 2·force·s. */
    MienTensor *holds;
    MienVec3 *forces;
} MienFit;

/* Starts at `neutral` in the scan's pose, with its painted dots among the landmarks, or at the template if `neutral` is
 * NULL. All the arguments must outlive the fit. */
MienFit *mien_fit_new(const MienSkin *skin, const MienMesh *scan, const MienWrap *neutral, const MienFitMasks *masks);
void mien_fit_free(MienFit *fit);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienFit, mien_fit_free)

/* Brings `posed` up to date with the expression, and puts the skin there. */
void mien_fit_restart(MienFit *fit);

/* All of the rig's vertices in the expression. */
MienVec3 *mien_fit_whole_posed(const MienFit *fit);

/* Puts the skin at `points`, which may be `posed`. */
void mien_fit_set_points(MienFit *fit, const MienVec3 *points);

/* Finds what the expression shows and hides. */
void mien_fit_look(MienFit *fit);

/* Matches every `stride`-th vertex to the scan. A match counts for less as it nears `reach`. */
void mien_fit_lock(MienFit *fit, float reach, int stride);

/* Gives up on the scan where the template is plain but the scan is lumpy: hair, a cap or a collar. Call it
 * while the skin is stiff enough not to follow the lumps, and just locked. */
void mien_fit_exclude_lumps(MienFit *fit);

/* Moves the skin to where the locks, the locators, the extra pulls and its own elasticity balance. A lock weighs up to
 * 1; a locator weighs `locator_grip` times the stiffness. */
void mien_fit_relax(MienFit *fit, float stiffness, float locator_grip);

/* Changes the expression to explain as much of the skin's departure from rest as it can. */
void mien_fit_explain(MienFit *fit);

/* Moves the scan, and the skin with it. */
void mien_fit_move(MienFit *fit, const MienTransform *motion);

/* Removes head motion, going by the skin that the expression leaves still. */
void mien_fit_stabilise(MienFit *fit);

/* Irons out triangles that have turned over. */
void mien_fit_unfold(MienFit *fit);
