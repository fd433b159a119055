/* A robot head under a skin: links that motors move, each glued to a round pad of the skin's inside, and the places
 * where the skin is glued to the head itself. As a mesh it is the skin, and reads how far each pad can travel. */
#pragma once

#include "core/physical/head/linkage.h"
#include "core/physical/skin/volume.h"

typedef struct {
    MienHeatMap heat;
    MienLinkage *linkage;
    MienLocators *pads; /* for each link, its name and the point of the outer surface over its pad */
    float pad_radius_mm;
    float *glue; /* for each of the shell's vertices: positive where it is glued, and about its millimetres inside */
} MienActuators;

MIEN_DECLARE_VALUE(MienActuators, actuators)

/* Glue along the outer border of each piece of the skin, `rim_mm` wide, and where `mask`, which may be NULL, is
 * painted. The borders of the eyes and the mouth stay free. */
float *mien_glue_new(const MienSkinVolume *skin, float rim_mm, const MienMask *mask, GError **error);

/* Glue is taken away round the pads. Fails for a link that is not near the skin, for pads that overlap, and if nothing
 * holds the skin. */
MienActuators *mien_actuators_new(const MienSkinVolume *skin, const MienLinkSamples *samples, float pad_radius_mm,
                                  const float *glue, MienProgress *progress, GError **error);

/* Fails unless they were made for this skin, whatever its thickness. */
gboolean mien_actuators_check(const MienActuators *actuators, const MienSkinVolume *skin, GError **error);

/* For each vertex of `sheet`, the link whose pad it is near, or −1. Near is within `reach` along the sheet, so that a
 * pad on one lip is not near the other. */
int *mien_actuators_find_near(const MienActuators *actuators, const MienMesh *sheet, float reach);
