/* What the files that write a game's folder share. Each adds its arrays to face.bin, and its members to the manifest.
 */
#pragma once

#include "core/game/export.h"
#include "core/game/pack.h"
#include "core/view/look.h"

typedef struct {
    const MienPerformance *performance;
    const MienMotion *motion;
    MienTextureFormat format;
    const MienDestination *destination;
    const MienSubject *subject;
    MienShot shot; /* the face as the viewer first shows it */
    MienPacker *packer;
    JsonObject *manifest;
    GHashTable *files; /* the name of each texture file so far, by its bytes */
} MienGameExport;

/* acting.c: what the runtime reads. */
void mien_game_add_rig(MienGameExport *export);
void mien_game_add_maps(MienGameExport *export);
void mien_game_add_shades(MienGameExport *export);
void mien_game_add_take(MienGameExport *export);
void mien_game_add_graph(MienGameExport *export);

/* drawing.c: what a renderer reads. It writes the textures. */
gboolean mien_game_add_drawing(MienGameExport *export, GError **error);
