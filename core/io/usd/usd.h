/* USD, written as text: a UsdSkel rig in the mesh's own unit, with UsdPreviewSurface materials. */
#pragma once

#include "core/io/asset.h"

/* Writes the .usda file `name`, and its textures beside it. */
gboolean mien_usd_write(const MienAsset *asset, const MienDestination *destination, const char *name, GError **error);
