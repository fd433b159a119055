/* A basis as a folder for a game: PNG files and a manifest, which docs/formats.md describes. */
#pragma once

#include "core/data/basis.h"
#include "core/io/destination.h"

#define MIEN_BASIS_MANIFEST "manifest.json"

gboolean mien_basis_folder_write(const MienBasis *basis, const MienDestination *destination, GError **error);
