#include "core/data/scan.h"

#include "core/data/archive.h"

MienScan *mien_scan_new(const MienTopology *topology, MienVec3 *points)
{
    MienScan *scan = mien_value_new(&mien_scan_type);
    mien_mesh_init(&scan->mesh, topology, points);
    return scan;
}

void mien_scan_set_texture(MienScan *scan, int material, GBytes *image_file)
{
    scan->textures = g_renew(GBytes *, scan->textures, MAX(scan->texture_count, material + 1));
    while (scan->texture_count <= material)
        scan->textures[scan->texture_count++] = NULL;
    g_bytes_unref(scan->textures[material]);
    scan->textures[material] = g_bytes_ref(image_file);
}

static void archive_scan(gpointer value, MienArchive *archive)
{
    MienScan *scan = value;
    mien_archive_optional_array(archive, &scan->vertex_colours, scan->mesh.topology->vertex_count);
    mien_archive_count(archive, &scan->texture_count);
    if (mien_archive_loaded(archive))
        scan->textures = g_new0(GBytes *, scan->texture_count);
    for (int i = 0; i < scan->texture_count; i++)
        mien_archive_bytes(archive, &scan->textures[i]);
}

static void clear_scan(gpointer value)
{
    MienScan *scan = value;
    for (int i = 0; i < scan->texture_count; i++)
        g_bytes_unref(scan->textures[i]);
    g_free(scan->textures);
    g_free(scan->vertex_colours);
}

const MienType mien_scan_type = {"scan", N_("scan"), &mien_mesh_type, sizeof(MienScan), clear_scan, archive_scan};
