/* Aligns the wraps of a shoot pore to pore, by optical flow. docs/alignment.md gives the method. */
#pragma once

#include "core/align/fit.h"
#include "core/data/scan.h"

/* A shoot's scans and their wraps, the neutral first. Scans are large, so they are loaded a few at a time, from any
 * thread, and again in each round. Loading returns a new reference; `deliver` takes one. */
typedef struct {
    int count;
    const char *const *names;
    MienScan *(*load_scan)(int index, gpointer data, GError **error);
    MienWrap *(*load_wrap)(int index, gpointer data, GError **error);
    gboolean (*deliver)(int index, MienWrap *aligned, gpointer data);
    gpointer data;
} MienShoot;

typedef struct {
    int rounds;
    int neighbours; /* the most similar scans that each is matched to, besides the neutral */
    float texel_mm;
    float stiffness; /* 1 suits most scans; more makes the slide smoother */
    MienFitMasks masks;
} MienFlowAlignOptions;

#define MIEN_FLOW_ALIGN_OPTIONS_DEFAULT                                                                                \
    ((MienFlowAlignOptions){.rounds = 3, .neighbours = 5, .texel_mm = 0.4f, .stiffness = 1})

/* Delivers every wrap, in order. The neutral's is the reference, and is not changed. */
gboolean mien_flow_align(const MienRig *template, const MienShoot *shoot, const MienFlowAlignOptions *options,
                         MienProgress *progress, GError **error);
