/* Lip on lip and lid on lid: keeps them from passing through each other, and keeps shut what the expression shuts.
 *
 * A contact is a place where skin faces other skin across a narrow gap, and some shape parts the two. */
#pragma once

#include "core/align/fit.h"

/* How many contacts touch, with the skin at `points`. */
int mien_contacts_count_shut(const MienSkin *skin, const MienVec3 *points);

/* Restores the contacts of the fit's posed skin, and tucks in hidden skin that has come out. Moves mostly what the scan
 * does not show. */
void mien_contacts_settle(MienFit *fit);
