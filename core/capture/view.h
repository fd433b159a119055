/* What one camera sees of a captured frame. Private to core/capture. */
#pragma once

#include "core/base/progress.h"
#include "core/capture/frame.h"
#include "core/geometry/adjacency.h"
#include "core/geometry/surface.h"

/* What the views of a frame share. */
typedef struct {
    const MienCapturedFrame *frame;
    float millimetres;
    MienSurface *surface; /* with the eyes and the teeth, which hide skin too */
    MienVec3 *normals;
    MienAdjacency *adjacency;
    MienParts *parts;
} MienFilmedHead;

/* Borrows the frame. */
MienFilmedHead *mien_filmed_head_new(const MienCapturedFrame *frame);
void mien_filmed_head_free(MienFilmedHead *head);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienFilmedHead, mien_filmed_head_free)

typedef struct {
    const MienFilmedHead *head;
    const char *name;
    MienCalibration calibration; /* with the picture's size */
    MienVec3 eye;
    MienImage *picture; /* 8-bit RGB */
    MienImage *markers; /* 1 where the picture shows one; see mien_view_find_markers() */
    MienVec3 *pixels;   /* each vertex, projected */
    guint8 *is_hidden;  /* for each vertex: whether something stands between it and the camera */
    float *weights;     /* for each vertex: how well it is seen, from 0 to 1 */
} MienView;

/* Borrows the head. Fails if the picture cannot be read, or is not of the size that was calibrated. */
MienView *mien_view_new(const MienFilmedHead *head, const MienFootage *footage, int camera, GError **error);
void mien_view_free(MienView *view);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienView, mien_view_free)

/* Whether anything but the last `clearance_mm` of the way stands between the camera and `point`. */
gboolean mien_view_is_blocked(const MienView *view, MienVec3 point, float clearance_mm);

/* A point moved across the line of sight, to one of four sides. */
#define MIEN_SIDES 4
MienVec3 mien_view_beside(const MienView *view, MienVec3 point, int side, float distance_mm);

/* spots.c. How the markers show in the picture. */
typedef struct {
    int expected, found;    /* of those that face the camera */
    float miss_px, miss_mm; /* the median of those found */
} MienSpotting;

/* Looks for each marker around where it should be, and adds it to the mask. */
MienSpotting mien_view_find_markers(MienView *view);

/* Fails, naming the camera, unless the markers are where the calibration puts them. */
gboolean mien_view_check_spotting(const MienView *view, MienSpotting spotting, GError **error);
