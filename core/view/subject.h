/* All that is needed to show one output of a node: its value and what belongs with it, fetched and made ready to draw.
 * Loading is slow, so keep it off the UI thread; a loaded subject never changes. */
#pragma once

#include "core/data/performance.h"
#include "core/geometry/surface.h"
#include "core/graph/evaluation.h"
#include "core/motion/motion.h"
#include "core/render/occlusion/occlusion.h"

typedef enum {
    MIEN_ROLE_VALUE,   /* the output itself */
    MIEN_ROLE_CARRIER, /* the rig that a take plays on, or the wrap that a map lies on */
    MIEN_ROLE_SCAN,    /* what a wrap was fitted to */
    MIEN_ROLE_COLOUR,  /* the colour map of a wrap, or of a rig's neutral */
    MIEN_ROLE_NEUTRAL, /* the first item of the same set */
    MIEN_ROLE_MOTION,  /* a motion graph; the value is then the performance of its clips */
    MIEN_ROLE_COUNT,
} MienRole;

/* One value, and what was made from it. Any member may be NULL. */
typedef struct {
    MienValue header;
    MienKey key;
    gpointer value;       /* for a dense scan, its reduced stand-in; for clips, their performance */
    MienModel *model;     /* of a mesh, or of a performance's rig */
    MienSurface *surface; /* of that model's mesh, for picking */
    MienMap *sheet;       /* for the 2D view */
    float range;          /* of the sheet */
    MienMap *texture;     /* for a model's skin */
} MienPiece;

MIEN_DECLARE_VALUE(MienPiece, piece)

typedef enum {
    MIEN_WANT_SCAN = 1 << 0,
    MIEN_WANT_COLOUR = 1 << 1, /* also a map's own texture, to lie on its carrier */
    MIEN_WANT_NEUTRAL = 1 << 2,
    MIEN_WANT_SURFACE = 1 << 3,
    MIEN_WANT_OCCLUSION = 1 << 4,
} MienWants;

typedef struct {
    const char *node;
    int output;       /* as mien_outlet_at() counts them */
    const char *item; /* or a basis's page; the first stands in for NULL or a name that is not there */
    MienWants wants;  /* what is only fetched when asked for, since it may have to be computed */
} MienRequest;

typedef struct {
    MienValue header;
    char *item;                         /* the one shown; NULL for a single value */
    GStrv pages;                        /* of a basis, else NULL */
    MienPiece *pieces[MIEN_ROLE_COUNT]; /* all but the value's may be NULL */
    MienOcclusion *occlusion;           /* of its model; may be NULL */
} MienSubject;

MIEN_DECLARE_VALUE(MienSubject, subject)

/* Pieces of `previous`, which may be NULL, are used again where their keys are unchanged. A node that rests or has
 * nothing to show gives NULL and no error. What belongs with the value is left out if it fails. */
MienSubject *mien_subject_load(MienEvaluation *evaluation, const MienRequest *request, const MienSubject *previous,
                               GCancellable *cancellable, GError **error);

/* The same for a value alone, with no graph. */
MienSubject *mien_subject_new(gconstpointer value, MienWants wants);

/* Each gives NULL if the subject has none. */
gconstpointer mien_subject_value(const MienSubject *subject, const MienType *type);
const MienModel *mien_subject_model(const MienSubject *subject);
const MienRig *mien_subject_rig(const MienSubject *subject);
const MienTake *mien_subject_take(const MienSubject *subject);
const MienMotion *mien_subject_motion(const MienSubject *subject);
