/* What the stages of a landmark fit share. Private to core/camera.
 *
 * Lengths are millimetres, and the head's origin is the middle of its landmarks. Whatever is unknown (a weight, the
 * head's pose, the face's proportions, the focal length) shifts the landmarks within the head. So a frame's pictures
 * are first summed up as a pull on each landmark, and all the solves work on those. */
#pragma once

#include "core/camera/landmark-fit.h"
#include "core/geometry/surface.h"
#include "core/solve/elastic.h"

/* A turn and a shift. */
#define MIEN_POSE_TERMS 6

typedef struct {
    MienTransform to_camera;
    MienVec3 eye;
    float zoom;        /* what the focal length has been multiplied by */
    float millimetres; /* that a unit of the plane z = 1 spans at the face */
    float pixels;      /* that it spans in the picture */
} MienTrackingCamera;

typedef struct {
    int track;
    MienSurfacePoint at;
    MienVec3 home;    /* on the rig */
    MienVec3 rest;    /* on this face */
    MienVec3 *motion; /* for each of the rig's targets */
    float noise;      /* how far the fit usually misses it */
} MienTrackedLandmark;

typedef struct {
    gboolean is_seen;
    MienTransform to_world;
    float *weights;
} MienTrackedFrame;

typedef struct {
    const MienRig *rig;
    MienLandmarkOptions options;
    MienTransform to_head; /* from the rig */
    MienSurface *skin;     /* of the rig */
    MienTracks *tracks;    /* with the lenses undone: on each camera's plane z = 1 */
    gboolean is_calibrated;
    MienTrackingCamera *cameras;
    int landmark_count;
    MienTrackedLandmark *landmarks; /* with room for every track */
    MienTrackedFrame *frames;
    GArray *key_frames; /* the seen frames from which the face is learnt */
} MienTracking;

/* A shift s of the landmark changes the squared misses by sᵀ·hold·s − 2·forceᵀ·s. */
typedef struct {
    MienVec3 place;
    MienTensor hold;
    MienVec3 force;
} MienPull;

/* fit-start.c. Undoes the lenses, finds the world's unit, and gives each frame a first pose. */
gboolean mien_tracking_start(MienTracking *fit, const MienTracks *tracks, const MienCameras *cameras, GError **error);

/* fit-binding.c. The first binds the tracks that have locators. The second, once those are fitted, binds the others. */
gboolean mien_tracking_bind_named(MienTracking *fit, const MienTracks *tracks, GError **error);
void mien_tracking_bind_others(MienTracking *fit);

/* Takes a landmark's motion from `rig`, which has the topology of the fit's. */
void mien_tracking_take_motion(const MienTracking *fit, const MienRig *rig, MienTrackedLandmark *landmark);

/* fit-frame.c. Where a frame's weights put a landmark within the head. */
MienVec3 mien_tracking_place(const MienTracking *fit, const MienTrackedLandmark *landmark, const float *weights);

/* From where a camera would see `place` to where it saw the track, in millimetres. FALSE in a gap. */
gboolean mien_tracking_miss(const MienTracking *fit, int frame, int camera, int track, MienVec3 place, MienVec2 *miss);

/* Sightings far beyond the landmark's noise count for little. */
MienPull mien_tracking_pull(const MienTracking *fit, int frame, const MienTrackedLandmark *landmark);

/* How the landmark shifts with each of the pose's terms, and then with each weight. */
void mien_tracking_slopes(const MienTracking *fit, const MienTrackedLandmark *landmark, MienVec3 place,
                          const float *weights, MienVec3 *slopes);

/* Adds a pull to the normal equations of `count` unknowns, whose rows are `stride` long. Fills the lower triangle. */
void mien_tracking_add_pull(const MienPull *pull, const MienVec3 *slopes, int count, gsize stride, double *normal,
                            double *right);

/* Adds what is believed of a weight, in any frame, to its diagonal and to its right-hand side for a step. */
void mien_tracking_believe(const MienTracking *fit, int shape, float weight, double *diagonal, double *right);

/* Improves a frame's pose and weights by one step. With `is_steadied`, it also leans on the frames beside it. */
void mien_tracking_step(MienTracking *fit, int frame, gboolean is_steadied);

/* fit-face.c. One step for the face's proportions and an uncalibrated camera's focal length. */
void mien_tracking_improve_face(MienTracking *fit);

/* The rig's neutral with those proportions, in the rig's own coordinates. */
MienVec3 *mien_tracking_face_points(const MienTracking *fit);
