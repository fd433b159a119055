#include "core/data/rig.h"

#include "core/data/archive.h"

#include <cblas.h>

MienRig *mien_rig_new(const MienMesh *neutral, int shape_count, char *const *shape_names)
{
    MienRig *rig = mien_value_new(&mien_rig_type);
    mien_mesh_init(&rig->neutral, neutral->topology, mien_mesh_copy_points(neutral));
    mien_mesh_set_locators(&rig->neutral, neutral->locators);
    rig->shape_count = shape_count;
    rig->shape_names = mien_names_copy(shape_names, shape_count);
    rig->offsets = g_new0(MienVec3, (gsize)shape_count * neutral->topology->vertex_count);
    return rig;
}

void mien_rig_evaluate(const MienRig *rig, const float *weights, MienVec3 *points)
{
    int vertex_count = rig->neutral.topology->vertex_count;
    memcpy(points, rig->neutral.points, vertex_count * sizeof *points);
    for (int shape = 0; shape < rig->shape_count; shape++)
        if (weights[shape] != 0)
            cblas_saxpy(3 * vertex_count, weights[shape], (float *)mien_rig_shape(rig, shape), 1, (float *)points, 1);
}

static void archive_rig(gpointer value, MienArchive *archive)
{
    MienRig *rig = value;
    mien_archive_count(archive, &rig->shape_count);
    mien_archive_names(archive, &rig->shape_names, rig->shape_count);
    mien_archive_array(archive, &rig->offsets, (gsize)rig->shape_count * rig->neutral.topology->vertex_count);
}

static void clear_rig(gpointer value)
{
    MienRig *rig = value;
    g_strfreev(rig->shape_names);
    g_free(rig->offsets);
}

const MienType mien_rig_type = {"rig", N_("rig"), &mien_mesh_type, sizeof(MienRig), clear_rig, archive_rig};
