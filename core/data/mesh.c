#include "core/data/mesh.h"

#include "core/data/archive.h"

/* Bounding-box diagonals run from about 250 mm for a face to about 600 mm for a bust. This is their geometric mean. */
#define TYPICAL_DIAGONAL_MM 390.0f

MienMesh *mien_mesh_new(const MienTopology *topology, MienVec3 *points)
{
    MienMesh *mesh = mien_value_new(&mien_mesh_type);
    mien_mesh_init(mesh, topology, points);
    return mesh;
}

void mien_mesh_init(MienMesh *mesh, const MienTopology *topology, MienVec3 *points)
{
    mesh->topology = mien_value_ref(topology);
    mesh->points = points;
    mesh->locators = mien_locators_new();
}

void mien_mesh_set_locators(MienMesh *mesh, const MienLocators *locators)
{
    MienLocators *old = mesh->locators;
    mesh->locators = mien_value_ref(locators);
    mien_value_unref(old);
}

void mien_mesh_set_pose(MienMesh *mesh, const MienPose *pose)
{
    MienPose *old = mesh->pose;
    mesh->pose = mien_value_ref(pose);
    mien_value_unref(old);
}

MienVec3 *mien_mesh_copy_points(const MienMesh *mesh)
{
    return g_memdup2(mesh->points, mesh->topology->vertex_count * sizeof(MienVec3));
}

void mien_mesh_bounds(const MienMesh *mesh, MienVec3 *low, MienVec3 *high)
{
    *low = *high = mesh->topology->vertex_count > 0 ? mesh->points[0] : (MienVec3){0};
    for (int vertex = 1; vertex < mesh->topology->vertex_count; vertex++) {
        MienVec3 p = mesh->points[vertex];
        *low = (MienVec3){MIN(low->x, p.x), MIN(low->y, p.y), MIN(low->z, p.z)};
        *high = (MienVec3){MAX(high->x, p.x), MAX(high->y, p.y), MAX(high->z, p.z)};
    }
}

void mien_vertex_normals(const MienTopology *topology, const MienVec3 *points, MienVec3 *normals)
{
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        normals[vertex] = (MienVec3){0};
    /* Whole polygons, so that the way a quad is split does not tilt its vertices' normals. */
    for (int face = 0; face < topology->face_count; face++) {
        const int *vertices = topology->corner_vertices + topology->face_starts[face];
        int count = topology->face_starts[face + 1] - topology->face_starts[face];
        MienVec3 origin = points[vertices[0]], area = {0};
        for (int i = 2; i < count; i++)
            area = mien_add(area, mien_cross(mien_subtract(points[vertices[i - 1]], origin),
                                             mien_subtract(points[vertices[i]], origin)));
        for (int i = 0; i < count; i++)
            normals[vertices[i]] = mien_add(normals[vertices[i]], area);
    }
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        normals[vertex] = mien_normalise(normals[vertex]);
}

float mien_nearest_unit(float millimetres)
{
    static const float units[] = {1, 10, 25.4f, 100, 1000};
    float best = units[0];
    for (gsize i = 1; i < G_N_ELEMENTS(units); i++)
        if (millimetres * millimetres > units[i - 1] * units[i])
            best = units[i];
    return best;
}

float mien_mesh_millimetres(const MienMesh *mesh)
{
    MienVec3 low, high;
    mien_mesh_bounds(mesh, &low, &high);
    float diagonal = mien_distance(low, high);
    return diagonal > 0 ? mien_nearest_unit(TYPICAL_DIAGONAL_MM / diagonal) : 1;
}

static void archive_mesh(gpointer value, MienArchive *archive)
{
    MienMesh *mesh = value;
    mien_archive_value(archive, &mesh->topology, &mien_topology_type);
    mien_archive_array(archive, &mesh->points, mesh->topology->vertex_count);
    mien_archive_value(archive, &mesh->locators, &mien_locators_type);
    mien_archive_optional_value(archive, &mesh->pose, &mien_pose_type);
}

static void clear_mesh(gpointer value)
{
    MienMesh *mesh = value;
    mien_value_unref(mesh->topology);
    g_free(mesh->points);
    mien_value_unref(mesh->locators);
    mien_value_unref(mesh->pose);
}

const MienType mien_mesh_type = {"mesh", N_("mesh"), NULL, sizeof(MienMesh), clear_mesh, archive_mesh};
