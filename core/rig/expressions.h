/* An actor's expressions, gathered for rig reconstruction: in the template's unit and axes, as offsets from the
 * neutral. */
#pragma once

#include "core/base/progress.h"
#include "core/data/rig.h"
#include "core/geometry/adjacency.h"

typedef struct {
    char *name;
    MienVec3 *offsets;
    float *seen;            /* for each vertex, how far it was measured rather than carried along */
    float *asked;           /* a weight for each of the template's shapes; NULL if the pose is not known */
    MienLocators *locators; /* where its locators lie on the neutral */
    gboolean steady;        /* whether head motion is already removed */
} MienExpression;

typedef struct {
    MienRig *template;
    MienParts *parts;  /* of the template */
    MienMesh *neutral; /* NULL until the first is added */
    float scale;       /* from the neutral's own unit to the template's */
    GArray *list;      /* of MienExpression; the first is the neutral */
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

static inline MienExpression *mien_expression_at(const MienExpressions *expressions, int index)
{
    return &g_array_index(expressions->list, MienExpression, index);
}
