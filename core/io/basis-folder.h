/* Bases as a folder for a game: texture files and a manifest, which docs/textures.md describes. */
#pragma once

#include "core/data/performance.h"
#include "core/io/destination.h"
#include "core/io/texture/texture-file.h"

#include <json-glib/json-glib.h>

#define MIEN_BASIS_MANIFEST "manifest.json"

/* The diffuse is needed; the others may be NULL. */
gboolean mien_bases_folder_write(const MienBasis *const bases[MIEN_SKIN_MAP_COUNT], MienTextureFormat format,
                                 const MienDestination *destination, GError **error);

/* One basis, as PNG files. */
gboolean mien_basis_folder_write(const MienBasis *basis, const MienDestination *destination, GError **error);
