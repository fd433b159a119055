/* What the parts of the FBX writer share. */
#pragma once

#include "core/io/fbx/output.h"
#include "core/io/rig/skeleton.h"

#define MIEN_FBX_TAKE "take"

typedef struct {
    MienFbxOutput *output;
    const MienAsset *asset;
    const MienSkeleton *skeleton;
    const MienVec3 *normals;
    double centimetres;        /* in one unit of the mesh */
    gint64 model, mesh, layer; /* ids; `layer` is the take's, or 0 */
} MienFbxWriter;

/* The time of the take's last frame, on FBX's clock. */
gint64 mien_fbx_last_tick(const MienSkeleton *skeleton);

/* Sets the writer's `layer`. */
void mien_fbx_write_take(MienFbxWriter *writer);

/* Each also writes its curves, if there is a take. */
void mien_fbx_write_shapes(const MienFbxWriter *writer);
void mien_fbx_write_skin(const MienFbxWriter *writer);
