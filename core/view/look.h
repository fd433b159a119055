/* The ways of looking at a subject, shared by the viewer and `mien-cli render`. */
#pragma once

#include "core/render/palette.h"
#include "core/render/shot.h"
#include "core/view/subject.h"

typedef enum {
    MIEN_MODE_SHEET, /* the 2D view */
    MIEN_MODE_SHADED,
    MIEN_MODE_TEXTURED,
    MIEN_MODE_UNLIT,
    MIEN_MODE_CHECKER,
    MIEN_MODE_HEAT,
    MIEN_MODE_OVERLAY,
    MIEN_MODE_WIPE,
    MIEN_MODE_NORMAL_MAP,
    MIEN_MODE_OCCLUSION_MAP,
    MIEN_MODE_COUNT,
} MienMode;

typedef struct {
    const char *id;
    const char *label; /* untranslated */
    MienWants wants;
} MienModeInfo;

extern const MienModeInfo mien_modes[MIEN_MODE_COUNT];

/* The mode in which a value of `type` is first shown. */
MienMode mien_mode_for(const MienType *type);

/* Whether the subject can be shown so, once it is loaded with the mode's wants. `has_colours` says whether the graph
 * has colour maps for it. */
gboolean mien_mode_suits(MienMode mode, const MienSubject *subject, gboolean has_colours);

typedef struct {
    MienMode mode;
    gboolean wireframe;
    gboolean neutral;    /* shows the set's neutral in the item's place */
    gboolean head_still; /* leaves out a take's head motion */
    gboolean is_plain;   /* lit plainly in every mode */
    float wipe;          /* the share of the width that shows the scan */
    float heat_range_mm;
    int frame;
    const float *shape_weights;                    /* a rig's, in the place of the take's; may be NULL */
    const MienJointPose *joint_poses;              /* the same, for mien_subject_joints() */
    const float *map_weights[MIEN_SKIN_MAP_COUNT]; /* of each basis, in the place of those that follow the shapes */
    const MienStyle *style;                        /* for the modes that have one; NULL for the default */
} MienLook;

#define MIEN_LOOK_DEFAULT ((MienLook){MIEN_MODE_SHADED, .wipe = 0.5f, .heat_range_mm = MIEN_HEAT_RANGE_MM})

/* The piece that is on show: the value's or the neutral's. */
const MienPiece *mien_look_piece(const MienLook *look, const MienSubject *subject);

/* The subject's own stage: its model's, or its markers'. */
MienTransform mien_subject_stage(const MienSubject *subject);

/* The weights that the take gives the rig's shapes, by name; zeros if there is no take. */
float *mien_subject_weights(const MienSubject *subject, int frame);

/* The joints that move the subject's rig, or NULL. */
const MienJoints *mien_subject_joints(const MienSubject *subject);

/* Whether the subject is lit by the look's style. What is shown to be measured or painted is always lit plainly. */
gboolean mien_look_is_styled(const MienLook *look, const MienSubject *subject);

/* Adds the subject's layers to an empty shot. `stage` carries its mesh there. */
void mien_look_fill_shot(const MienLook *look, const MienSubject *subject, const MienTransform *stage, MienShot *shot);
