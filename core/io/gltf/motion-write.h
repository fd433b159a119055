/* The nodes of a written glTF file, their skin and their animation. */
#pragma once

#include "core/io/gltf/glb.h"
#include "core/io/rig/skeleton.h"

/* A scene with mesh 0 on node 0. With joints, bone b is node b + 1; without, node 0 is also the head. */
void mien_gltf_add_scene(MienGlb *glb, const MienSkeleton *skeleton, float metres);

/* Gives a primitive's `attributes` the bones and shares of these vertices of the mesh, if it has joints. */
void mien_gltf_add_bindings(MienGlb *glb, const MienSkeleton *skeleton, JsonObject *attributes, const int *vertices,
                            int count);
