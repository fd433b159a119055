/* The materials of an exported file. Most programs know nothing of UDIM tiles, so skin has a material for each; and
 * eyes and lashes that came with no texture get the stand-ins that the viewer shows, painted into their own UVs. */
#pragma once

#include "core/io/asset.h"
#include "core/io/json-file.h"
#include "core/look/finishes.h"

typedef struct {
    int material; /* the mesh's */
    int udim;     /* of the asset's colour; 0 if it does not show that */
    MienFinish finish;
    char *name;      /* of its own */
    MienVec3 colour; /* linear; white where a texture or the vertices give it */
    float roughness, opacity;
    GBytes *texture; /* a PNG or JPEG file, or NULL. Surfaces that show the same one share the pointer. */
    gboolean is_stand_in, texture_has_alpha;
} MienSurfaceLook;

/* They are in the order of the mesh's materials. */
typedef struct {
    int count;
    MienSurfaceLook *looks;
    int *of_face;
} MienSurfaces;

MienSurfaces *mien_surfaces_new(const MienAsset *asset, GError **error);
void mien_surfaces_free(MienSurfaces *surfaces);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienSurfaces, mien_surfaces_free)

/* The first surface with the same texture as this one. */
int mien_surfaces_texture_owner(const MienSurfaces *surfaces, int surface);

/* A name for the file of a surface's texture, which goes with the mesh file `name`. */
char *mien_surfaces_texture_name(const MienSurfaces *surfaces, int surface, const char *name);

/* What a reader needs to give the mesh its own material back. */
JsonObject *mien_surface_describe(const MienSurfaceLook *look, const MienTopology *topology);
