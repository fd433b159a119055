/* The steps of Mocap Solve, each over many frames. */
#pragma once

#include "core/mocap/frame.h"
#include "core/mocap/solve.h"

/* Frames of a take, and their solve so far. */
typedef struct {
    const MienTake *take;
    const MienMocapOptions *options;
    MienMarkerRig *markers; /* calibration moves their places of rest */
    MienFrameModel model;
    gboolean with_scale; /* whether each frame finds its own scale */
    double scale;        /* from the take's unit to millimetres on the rig */
    int count;
    MienFrame *frames;
} MienSolver;

/* solver.c. It has up to `most_frames`, evenly spread, and borrows its arguments. */
MienSolver *mien_solver_new(const MienTake *take, MienMarkerRig *markers, const MienMocapOptions *options,
                            int most_frames);
void mien_solver_free(MienSolver *solver);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienSolver, mien_solver_free)

/* Takes over the noise and the scale that `learnt` has. */
void mien_solver_adopt(MienSolver *solver, const MienSolver *learnt);

/* Sets `belief` to what is believed of any frame's weights: that they are small, few, and alike on the two sides. */
void mien_solver_believe(const MienSolver *solver, MienBelief belief);

/* Solves each frame on its own, starting from the weights of the one before. */
gboolean mien_solver_solve(MienSolver *solver, MienProgress *progress, GError **error);

/* calibrate.c. Learns the markers' scale, their places of rest and their noise from frames all through the take.
 * `neutral_frame` is set to the frame that was taken for the performer's neutral, or to −1 if the rig's was.
 * Only if `has_true_places` can the markers show that the face is the rig's. */
gboolean mien_solver_calibrate(MienSolver *solver, gboolean has_true_places, int *neutral_frame, MienProgress *progress,
                               GError **error);

/* neutral.c. The frame of those solved from which the rig's shapes reach the others best. */
const MienFrame *mien_solver_find_neutral(const MienSolver *solver);

/* Where the markers are on the rig in a solved frame. The weights place those that are not trusted. */
void mien_solver_place_markers(const MienSolver *solver, const MienFrame *frame, MienVec3 *places);

/* smooth.c. Steadies the weights of all the frames, once solved. */
gboolean mien_solver_smooth(MienSolver *solver, MienProgress *progress, GError **error);

/* regions.c. Solves them again, region by region, with the head held. */
gboolean mien_solver_regions(MienSolver *solver, MienProgress *progress, GError **error);

/* touch-up.c. Gives the solved take joints that carry the misses. */
void mien_solver_touch_up(const MienSolver *solver, MienTake *solved);
