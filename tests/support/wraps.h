/* Making wraps, and judging them against true ones. Lengths are millimetres. Meshes may be in any frame. */
#pragma once

#include "core/align/flow-align.h"

/* Both assert success. `neutral` and `progress` may be NULL. */
MienWrap *test_wrap(const MienRig *template, const MienScan *scan, const MienWrap *neutral, MienProgress *progress);

/* Replaces each of `wraps` by the aligned one. Items are named by their numbers. */
void test_flow_align(const MienRig *template, int count, MienScan *const *scans, MienWrap **wraps,
                     const MienFlowAlignOptions *options, MienProgress *progress);

/* The vertices of the face in a wrapped neutral, each tied to the nearest point of the true neutral. */
typedef struct TestTie TestTie;

TestTie *test_tie_new(const MienRig *template, const MienWrap *neutral, const MienMesh *true_neutral);
void test_tie_free(TestTie *tie);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TestTie, test_tie_free)

/* The mean distance of those vertices from the true surface. */
double test_tie_surface_error(const TestTie *tie);

/* How far, on average, their motion is from the true motion of the skin that they are tied to. Head motion counts. */
double test_tie_drift(const TestTie *tie, const MienWrap *wrap, const MienMesh *truth);

/* The edges of the visible skin that are creased by over 60° more than in `reference`: 0 for a clean head. */
int test_count_creases(const MienRig *template, const MienMesh *mesh, const MienMesh *reference);

/* All the warnings, a line each. */
char *test_warnings(MienProgress *progress);

/* The last figure of that name; NAN if there is none. */
double test_figure(MienProgress *progress, const char *figure);
