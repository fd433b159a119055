/* A finished fit as a wrap, and what the artist should know about it. */
#pragma once

#include "core/align/fit.h"

/* `whole` has the rig's vertices, as mien_carry_parts() leaves them. `resize` carries millimetres in the fit's frame to
 * real ones. Locators are where the scan has them, and the others where the skin carries them. Notes the figures
 * "surface_error_mm" and "coverage_percent". */
MienWrap *mien_outcome_wrap(const MienFit *fit, const MienVec3 *whole, const MienTransform *resize,
                            MienProgress *progress);

/* Notes "locator_error_mm", and "locator_mm:<name>" for each locator that the scan has. */
void mien_outcome_note_locators(const MienFit *fit, float size, MienProgress *progress);

/* The share of the usable skin that lies on the scan, each vertex counting by how far it can move: so the face's. */
float mien_outcome_coverage(const MienFit *fit);
