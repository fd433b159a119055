/* One mesh of an FBX file, read into a scene. */
#pragma once

#include "core/io/fbx/document.h"
#include "core/io/mesh/scene.h"

/* Adds its vertices and polygons to the object in hand, with the materials of `model`. */
gboolean mien_fbx_read_geometry(const MienFbxDocument *document, const MienFbxObject *model, const MienFbxObject *mesh,
                                MienScene *scene, GError **error);

/* Gives its shapes, with their in-betweens and curves, to the scene's vertices from `first` on. */
gboolean mien_fbx_read_shapes(const MienFbxDocument *document, const MienFbxObject *mesh, MienScene *scene, int first,
                              GError **error);

/* The channels of its shapes. */
GPtrArray *mien_fbx_channels(const MienFbxObject *mesh);

/* The name of a texture's file; "" if it has none. */
const char *mien_fbx_file_name(const MienFbxRecord *texture);

static inline MienVec3 mien_fbx_vector(const double *numbers, gsize index)
{
    return (MienVec3){(float)numbers[3 * index], (float)numbers[3 * index + 1], (float)numbers[3 * index + 2]};
}
