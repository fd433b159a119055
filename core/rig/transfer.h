/* A template's shapes, put on another face. It is the first guess at an actor's rig, and all there is of a shape that
 * no scan shows. */
#pragma once

#include "core/data/rig.h"

/* `neutral` has the template's vertex order, unit and axes. Each shape is stretched and turned as the face around it
 * is, and what it closes on the template (a blink's lids) it closes on `neutral`. What it leaves still stays still.
 * Ranges, correctives and joints come along. */
MienRig *mien_rig_transfer(const MienRig *template, const MienMesh *neutral);

/* Parts that a shape of the template moves as solid bodies (teeth, eyeballs) are made to move so in `rig`. */
void mien_rig_keep_parts_rigid(MienRig *rig, const MienRig *template);
