/* What is handed to other programs, and taken from them: a mesh or a rig, with its skin's colour and its animation. */
#pragma once

#include "core/base/progress.h"
#include "core/data/map.h"
#include "core/data/mesh.h"
#include "core/data/take.h"
#include "core/io/destination.h"

typedef struct {
    MienMesh *mesh;  /* of any kind */
    MienMap *colour; /* in UDIM tiles; may be NULL */
    MienTake *take;  /* its channels and joints are matched to the rig's by name; may be NULL */

    /* For writing FBX: whether in-betweens go inside their shapes' channels, and not in channels of their own. */
    gboolean nests_in_betweens;
} MienAsset;

/* For an asset that a reader filled in. Writers only borrow theirs. */
void mien_asset_clear(MienAsset *asset);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MienAsset, mien_asset_clear)

/* Reads a rig folder or a mesh file. The mesh is a rig if it is a folder or has shapes or joints, and else a scan. */
gboolean mien_asset_read(const char *path, MienAsset *asset, MienProgress *progress, GError **error);

/* The paths of the files that hold the colour and the take of a rig folder, given its neutral's. */
GPtrArray *mien_asset_folder_files(const char *neutral_path);

/* Writes a rig folder, with the colour and the take. The mesh must be a rig. */
gboolean mien_asset_write_folder(const MienAsset *asset, const MienDestination *destination, GError **error);
