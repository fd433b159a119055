/* A captured frame's pictures, projected into the head's UVs. docs/capture.md gives the method. */
#pragma once

#include "core/base/progress.h"
#include "core/capture/frame.h"
#include "core/data/map.h"

typedef struct {
    int size;            /* of a tile, in pixels */
    gboolean steady;     /* slides each picture onto `first` by optical flow */
    const MienMap *skin; /* for what no camera sees in the first frame; may be NULL */
    /* This function's results for the first frame, which fill what is hidden in the others. NULL for that frame. */
    const MienMap *first, *first_seen;
} MienProjectionOptions;

/* 8-bit RGB, with a tile for each UDIM that holds skin, and no gaps. `seen` gets the share of each texel that comes
 * from the pictures. A camera whose markers are not where they should be is left out, with a warning. */
MienMap *mien_project_footage(const MienCapturedFrame *frame, const MienFootage *footage,
                              const MienProjectionOptions *options, MienMap **seen, MienProgress *progress,
                              GError **error);
