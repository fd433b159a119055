/* Locators as evidence: tied to the skin, paired with a scan's by name, and checked against each other. */
#pragma once

#include "core/align/posing.h"
#include "core/base/progress.h"

typedef struct {
    const char *name; /* borrowed */
    MienSurfacePoint at;
    MienVec3 lift;   /* from the skin to the locator, for one that is not quite on it */
    int opposite;    /* the landmark across the face from it, or itself */
    gboolean placed; /* whether the scan has it */
    gboolean trusted;
    MienVec3 on_scan; /* in the scan's own coordinates */
} MienLandmark;

typedef struct {
    const MienSkin *skin;
    int count;
    MienLandmark *items;
} MienLandmarks;

/* The template's locators. */
MienLandmarks *mien_landmarks_new(const MienSkin *skin);
void mien_landmarks_free(MienLandmarks *landmarks);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienLandmarks, mien_landmarks_free)

/* Adds those of `locators` that are new, where they lie on the skin at `points` once moved by `to_skin`. */
void mien_landmarks_bind(MienLandmarks *landmarks, const MienLocators *locators, const MienTransform *to_skin,
                         const MienVec3 *points);

/* Pairs them with a scan's locators, and returns how many it has. */
int mien_landmarks_pair(MienLandmarks *landmarks, const MienLocators *on_scan);

static inline MienVec3 mien_landmark_position(const MienLandmarks *landmarks, int index, const MienVec3 *points)
{
    const MienLandmark *landmark = &landmarks->items[index];
    return mien_add(mien_topology_blend(landmarks->skin->topology, points, landmark->at), landmark->lift);
}

/* The similarity that carries the scan onto the skin at `points`, going by the locators that agree. Left and right are
 * put back, with a warning, where they were swapped. FALSE if the locators are too few or lie on a line. */
gboolean mien_landmarks_place(MienLandmarks *landmarks, const MienVec3 *points, MienTransform *from_scan,
                              MienProgress *progress);

/* How far locators may be from where the shapes can put them. */
typedef struct {
    float shared_mm; /* smoothly, together with their neighbours: another face, another way of moving */
    float own_mm;    /* each by itself: the artist's aim */
} MienLandmarkSpread;

/* Stops trusting, with a warning, each locator that the others contradict. Then improves the expression and the
 * placement from the rest. `points` is the skin in the expression as it stands. */
void mien_landmarks_explain(MienLandmarks *landmarks, const MienVec3 *points, MienLandmarkSpread spread,
                            MienShapeWeights *expression, MienTransform *from_scan, MienProgress *progress);
