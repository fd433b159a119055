/* An actor's expressions, gathered for rig reconstruction: in the template's unit and axes, as offsets from the
 * neutral. */
#pragma once

#include "core/base/progress.h"
#include "core/geometry/adjacency.h"
#include "core/rig/components.h"
#include "core/rig/sequence.h"
#include "core/rig/steady.h"

typedef struct {
    char *name;
    MienVec3 *offsets;      /* NULL once it has gone into the principal components */
    float *seen;            /* for each vertex, how far it was measured rather than carried along; NULL likewise */
    float *asked;           /* a weight for each of the template's shapes; NULL if the pose is not known */
    MienLocators *locators; /* where its locators lie on the neutral */
    gboolean steady;        /* whether it came with head motion removed */
    MienHeadPose head;      /* the motion that was removed here */
} MienExpression;

typedef struct {
    MienRig *template;
    MienParts *parts;  /* of the template */
    MienMesh *neutral; /* NULL until the first is added */
    float scale;       /* from the neutral's own unit to the template's */
    GArray *list;      /* of MienExpression; the first is the neutral */

    /* Set it before adding. With more expressions than this, only so many principal components are held; 0 holds every
     * expression. */
    int most_components;

    MienComponents *components; /* NULL until they are needed */
    MienSteadier *steadier;     /* likewise */
    MienTransform placement;    /* of the neutral */
    float *seen;                /* summed over the expressions */
} MienExpressions;

MienExpressions *mien_expressions_new(const MienRig *template);
void mien_expressions_free(MienExpressions *expressions);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienExpressions, mien_expressions_free)

/* Add the neutral first. A wrap is taken as it lies; any other mesh may be in any unit and place. */
gboolean mien_expressions_add(MienExpressions *expressions, const char *name, const MienMesh *mesh,
                              MienProgress *progress, GError **error);

/* Moves the neutral's locators to where the expressions together put them. Each placing errs by a fraction of a
 * millimetre, and a mocap solve takes that error for motion. */
void mien_expressions_pool_locators(MienExpressions *expressions);

/* Ends the adding. Frames are 1 / `frame_rate` seconds apart, and have the head's pose if `with_head`. */
MienSequence *mien_expressions_finish(MienExpressions *expressions, double frame_rate, gboolean with_head,
                                      MienProgress *progress);

/* `mesh` as the neutral of a rig that is made from `template`: placed as by mien_expressions_add(), with the locators
 * of both. */
MienMesh *mien_neutral_for(const MienRig *template, const char *name, const MienMesh *mesh, MienProgress *progress,
                           GError **error);

static inline MienExpression *mien_expression_at(const MienExpressions *expressions, int index)
{
    return &g_array_index(expressions->list, MienExpression, index);
}
