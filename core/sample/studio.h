/* A simulated stage: three colour cameras and a marker system, in which the actor plays short takes. Its world is that
 * of the sample's marker takes, in millimetres. Each function may be called from any thread. */
#pragma once

#include "core/camera/cameras.h"
#include "core/camera/tracks.h"
#include "core/capture/footage.h"

typedef struct MienHead MienHead;
typedef struct MienStudio MienStudio;

/* Borrows the head and the actor. Pictures, maps and the frame rate all shrink with the sample's `texture_size`. */
MienStudio *mien_studio_new(const MienHead *head, const MienRig *actor, int texture_size);
void mien_studio_free(MienStudio *studio);

/* The size of the true maps, and the frames in a second of the takes. */
int mien_studio_map_size(int texture_size);
int mien_studio_frame_rate(int texture_size);

/* The studio holds both. */
const MienCameras *mien_studio_cameras(const MienStudio *studio);
const MienTake *mien_studio_true_weights(const MienStudio *studio, int clip);

/* A clip's markers, with noise and a gap. */
MienTake *mien_studio_markers(const MienStudio *studio, int clip);

/* A frame as JPEG files. `truth`, which may be NULL, gets the skin in tile 1001 without markers, as 8-bit RGBA. It is
 * opaque where a camera sees the skin at less than 70° from its normal. */
MienFootage *mien_studio_film(MienStudio *studio, int clip, int frame, MienImage **truth);

/* Those of a take's markers that are landmarks among `marks`, as a 2D tracker would follow them. */
MienTracks *mien_studio_track(const MienStudio *studio, const MienTake *take, const GArray *marks);
