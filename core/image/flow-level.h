/* Optical flow at one scale: the working planes, and the refinement of the flow in them. */
#pragma once

#include <glib.h>

#define MIEN_FLOW_CHANNELS 3

/* Room around a plane for the widest stencil. */
#define MIEN_FLOW_BORDER 2

/* A pixel's channels, padded so that they are interpolated in one instruction. */
typedef float MienFlowPixel __attribute__((vector_size(4 * sizeof(float)), aligned(sizeof(float))));

typedef struct {
    int width, height;
    MienFlowPixel *pixels;
} MienFlowPicture;

typedef struct MienFlowLevel MienFlowLevel;

/* Room for pictures up to this size. */
MienFlowLevel *mien_flow_level_new(int width, int height, float smoothness);
void mien_flow_level_free(MienFlowLevel *level);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienFlowLevel, mien_flow_level_free)

/* Improves `flow`, whose pixels' first two channels are the flow from `from` to `to`. All three are of one size. */
void mien_flow_level_refine(MienFlowLevel *level, const MienFlowPicture *from, const MienFlowPicture *to, int warps,
                            MienFlowPicture *flow);
