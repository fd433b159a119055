/* What is wrong with real scans, done to a clean one. */
#pragma once

#include "core/data/scan.h"
#include "core/data/wrap.h"

typedef enum {
    TEST_DAMAGE_FACE_ONLY = 1 << 0, /* no ears, back or neck */
    TEST_DAMAGE_HAIR = 1 << 1,
    TEST_DAMAGE_COLLAR = 1 << 2,
    TEST_DAMAGE_HOLES = 1 << 3,
    TEST_DAMAGE_SPIKES = 1 << 4,
    TEST_DAMAGE_INSIDE_OUT = 1 << 5,
    TEST_DAMAGE_ON_ITS_SIDE = 1 << 6, /* and far from the origin, in a unit a thousand times as long */
    TEST_DAMAGE_DOZEN_LOCATORS = 1 << 7,
    TEST_DAMAGE_UNLABELLED = 1 << 8, /* no locators and no pose */
    TEST_DAMAGE_NO_COLOUR = 1 << 9,
    TEST_DAMAGE_VERTEX_COLOURS = 1 << 10,
} TestDamage;

/* A damaged copy. `wrap` is a good one of the clean scan, Y up and facing +Z, with a "nose_tip" locator. */
MienScan *test_damage_scan(const MienScan *scan, const MienWrap *wrap, TestDamage damage);
