/* A mould to cast a skin in: a core for its inside, and outer parts that come off one by one. It is filled standing
 * upright, through an inlet at the bottom of the core, while air leaves by a vent at each high point.
 *
 * As a mesh it is the parts laid out side by side, with their cavities to the front. */
#pragma once

#include "core/base/transform.h"
#include "core/physical/mould/blocks.h"
#include "core/physical/skin/volume.h"

typedef struct {
    int first_triangle, triangle_count;
    MienTransform assembly; /* from where it is laid out to its place round the skin */
    MienVec3 pull;          /* the way that it comes off, in the skin's axes */
    float undercut_mm2;     /* of the skin that is in its way */
} MienMouldPart;

typedef struct {
    MienMesh mesh;
    int part_count; /* the core is first */
    MienMouldPart *parts;
    int vent_count;
} MienMould;

MIEN_DECLARE_VALUE(MienMould, mould)

/* `undercuts` gets the skin, reading how far it leans over where it is in a part's way. */
MienMould *mien_mould_new(const MienSkinVolume *skin, const MienMouldOptions *options, MienHeatMap **undercuts,
                          MienProgress *progress, GError **error);

/* One part in its place round the skin, and its name: "core", "outer-1" and so on. */
MienMesh *mien_mould_part(const MienMould *mould, int part);
char *mien_mould_part_name(int part);
