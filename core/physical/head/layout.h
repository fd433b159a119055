/* Proposes a robot head for a face, from how the face moves: where to put links, which motors move them, and along
 * what paths. */
#pragma once

#include "core/data/rig.h"
#include "core/physical/head/actuators.h"

/* The ways in which a skin should move. */
typedef struct {
    const MienSkinVolume *skin;    /* borrowed */
    GPtrArray *motions;            /* each a MienVec3 for each of the shell's vertices */
    GArray *weights;               /* float: how much each counts */
    const MienLocators *landmarks; /* borrowed: the names of those locators that are no mere painted dots */
} MienRepertoire;

MienRepertoire *mien_repertoire_new(const MienSkinVolume *skin);
void mien_repertoire_free(MienRepertoire *repertoire);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienRepertoire, mien_repertoire_free)

gboolean mien_repertoire_add_expression(MienRepertoire *repertoire, const MienMesh *expression, GError **error);

/* Shapes stand in for what no expression shows, and count for less. Add them last. */
gboolean mien_repertoire_add_shapes(MienRepertoire *repertoire, const MienRig *rig, GError **error);

typedef struct {
    float rim_mm;         /* as mien_glue_new() takes it */
    float loose_mm;       /* the rim stays free where it should move further, as under the jaw */
    float still_mm;       /* skin that should never move this far is glued */
    const MienMask *mask; /* may be NULL */
} MienGlueOptions;

float *mien_repertoire_glue(const MienRepertoire *repertoire, const MienGlueOptions *options, GError **error);

/* Up to `count` places for links, clear of borders, glue and each other, and in pairs across the face. Each goes where
 * the most motion is left unexplained, on a locator if one is near, and is named after the nearest. */
MienLocators *mien_layout_links(const MienRepertoire *repertoire, int count, float pad_radius_mm, const float *glue);

/* Up to `count` motors for those links. Each moves one link and the neighbours that go with it; no link has more than
 * three. A setting of 0 is rest, and the longer way from there ends at 1. */
MienLinkSamples *mien_layout_motors(const MienRepertoire *repertoire, const MienLocators *links, int count,
                                    float pad_radius_mm);

/* `base`, with a number after it if that is among `count` names already. */
char *mien_unused_name(const char *base, char *const *names, int count);
