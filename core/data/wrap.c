#include "core/data/wrap.h"

#include "core/data/archive.h"

MienWrap *mien_wrap_new(const MienTopology *topology, MienVec3 *points, const MienTransform *from_scan)
{
    MienWrap *wrap = mien_value_new(&mien_wrap_type);
    mien_mesh_init(&wrap->mesh, topology, points);
    wrap->from_scan = *from_scan;
    wrap->seen = g_new0(float, topology->vertex_count);
    wrap->distances = g_new0(float, topology->vertex_count);
    return wrap;
}

static void archive_wrap(gpointer value, MienArchive *archive)
{
    MienWrap *wrap = value;
    mien_archive_field(archive, &wrap->from_scan);
    mien_archive_array(archive, &wrap->seen, wrap->mesh.topology->vertex_count);
    mien_archive_array(archive, &wrap->distances, wrap->mesh.topology->vertex_count);
}

static void clear_wrap(gpointer value)
{
    MienWrap *wrap = value;
    g_free(wrap->seen);
    g_free(wrap->distances);
}

const MienType mien_wrap_type = {"wrap", N_("wrap"), &mien_mesh_type, sizeof(MienWrap), clear_wrap, archive_wrap};
