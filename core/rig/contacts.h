/* Contacts: skin that is apart at rest and that a shape brings together, as a blink does the lids. */
#pragma once

#include "core/data/rig.h"

/* Lengthens or shortens each shape of `rig` around the template's contacts, so that they close as far as they do on
 * the template: neither leaving a gap on a larger eye nor passing through on a smaller one. */
void mien_rig_restore_contacts(MienRig *rig, const MienRig *template);

/* The same for the shapes whose flag in `chosen` is set. */
void mien_rig_restore_some_contacts(MienRig *rig, const MienRig *template, const guint8 *chosen);
