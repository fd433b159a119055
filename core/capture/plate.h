/* A plate: one camera's picture of a captured frame with the head drawn over it, as the artist keys bones on it. Places
 * are the picture's pixels. It never changes once made. */
#pragma once

#include "core/capture/frame.h"
#include "core/geometry/surface.h"

#include <json-glib/json-glib.h>

typedef struct {
    MienValue value;
    MienCapturedFrame *frame;
    MienFootage *footage;
    MienRig *rig;
    int camera;
    MienImage *picture; /* 8-bit RGB */
    MienSurface *skin;
    GArray *lines;     /* MienVec2, two for each edge of the skin that the camera sees */
    GArray *outline;   /* the same for where the skin turns away, as it does at the inner lips */
    MienVec3 *anchors; /* for each of the frame's bones: where it would be without keys */
} MienPlate;

MIEN_DECLARE_VALUE(MienPlate, plate)

/* `bones` are the keys that the frame was posed with. `camera` may be NULL or unknown, for the first. */
MienPlate *mien_plate_new(const MienCapturedFrame *frame, const MienFootage *footage, const MienRig *rig,
                          JsonObject *bones, const char *camera, GError **error);

MienVec2 mien_plate_project(const MienPlate *plate, MienVec3 point);

/* The point of the neutral whose skin the picture shows at `place`. */
gboolean mien_plate_pick(const MienPlate *plate, MienVec2 place, MienVec3 *rest);

/* Where a bone is with the keys of `bones`, which may be newer than the plate. FALSE if either lacks the bone. */
gboolean mien_plate_find_bone(const MienPlate *plate, JsonObject *bones, const char *bone, MienVec3 *point);

/* The key that brings a bone, which both have, to `place`. It stays as far from the camera as it is. */
MienVec3 mien_plate_key_for(const MienPlate *plate, JsonObject *bones, const char *bone, MienVec2 place);
