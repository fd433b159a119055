/* Wraps a template onto a scan. docs/alignment.md gives the method. */
#pragma once

#include "core/align/fit.h"

typedef struct {
    float stiffness; /* 1 suits most scans; more follows the scan less closely */
    MienFitMasks masks;
} MienWrapOptions;

#define MIEN_WRAP_OPTIONS_DEFAULT ((MienWrapOptions){.stiffness = 1})

/* `neutral` is the same actor's wrapped neutral, or NULL when `scan` is the neutral. */
MienWrap *mien_wrap_scan(const MienRig *template, const MienMesh *scan, const MienWrap *neutral,
                         const MienWrapOptions *options, MienProgress *progress, GError **error);
