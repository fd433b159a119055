/* Small clips with known content, and a node "toy-clips" that gives them. */
#pragma once

#include "core/data/clips.h"

#define TEST_CLIP_RATE 30

/* The takes, in order:
 *   frown  comes and goes, with 8 still frames before it and after
 *   idle   sways in a cycle of 20 frames, for 50
 *   smile  comes and goes
 *   talk   leaves rest for good, and chatters in a cycle of 12 frames
 * The shapes are five of `source`, a rig of the sample; with NULL they are on a small sheet. */
MienClips *test_clips_new(const MienRig *source);

/* Smooth components, with seeded weights for each item, over a copy of `base`. */
MienBasis *test_basis_new(const MienImage *base, int component_count, int region_count, int item_count, guint32 seed);

/* Its clips are on the sample's head. */
void test_clips_register(void);
