#include "core/data/mask.h"

#include "core/data/archive.h"

MienMask *mien_mask_new(const MienMesh *mesh, int layer_count)
{
    MienMask *mask = mien_value_new(&mien_mask_type);
    mien_mesh_init(&mask->mesh, mesh->topology, mien_mesh_copy_points(mesh));
    mask->layer_count = layer_count;
    mask->weights = g_malloc0_n((gsize)layer_count * mesh->topology->vertex_count, sizeof(float));
    return mask;
}

static void archive_mask(gpointer value, MienArchive *archive)
{
    MienMask *mask = value;
    mien_archive_count(archive, &mask->layer_count);
    mien_archive_require(archive, mask->layer_count > 0);
    mien_archive_array(archive, &mask->weights, (gsize)mask->layer_count * mask->mesh.topology->vertex_count);
}

static void clear_mask(gpointer value)
{
    MienMask *mask = value;
    g_free(mask->weights);
}

const MienType mien_mask_type = {"mask", N_("mask"), &mien_mesh_type, sizeof(MienMask), clear_mask, archive_mask};
