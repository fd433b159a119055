/* Seats the markers of a face at rest on the actor's head. Private to core/capture. */
#pragma once

#include "core/capture/bones.h"

typedef struct {
    MienLocators *rest;    /* every marker of the neutral frame, in the head's coordinates */
    MienLocators *on_skin; /* those of them that lie on it, and not on a headband or the body */
    float scale;           /* from the takes' unit to the head's */
    float millimetres;     /* in the head's unit, by the takes' measure */
} MienSeating;

gboolean mien_seat_markers(const MienMesh *head, const GPtrArray *takes, const char *const *names,
                           const MienBoneOptions *options, MienSeating *seating, MienProgress *progress,
                           GError **error);
void mien_seating_clear(MienSeating *seating);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MienSeating, mien_seating_clear)
