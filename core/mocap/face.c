#include "core/mocap/face.h"

#include "core/data/rig.h"
#include "core/geometry/adjacency.h"

/* In millimetres: skin that no shape moves by the first is still, and skin that one moves by the second is face. */
#define STILL 0.5f
#define LIVELY 2.0f

/* In millimetres from the middle of the locators. */
#define FACE_RADIUS 90
#define HEAD_RADIUS 120

/* A ray starts this far above the skin, in millimetres. */
#define CLEARANCE 0.1f

MienSurface *mien_skin_surface_new(const MienMesh *mesh)
{
    g_autoptr(MienParts) parts = mien_parts_new(mesh->topology, mesh->points);
    return mien_surface_new(mesh->topology, mesh->points, parts->skin_triangles);
}

static MienVec3 mean_of(const MienVec3 *points, int count)
{
    MienVec3 mean = {0};
    for (int i = 0; i < count; i++)
        mean = mien_lerp(mean, points[i], 1 / (float)(i + 1));
    return mean;
}

static void find_liveliness(MienFace *face, MienVec3 middle)
{
    const MienRig *rig = mien_value_is(face->mesh, &mien_rig_type) ? (const MienRig *)face->mesh : NULL;
    const MienLocators *locators = face->mesh->locators;
    MienVec3 marked = mien_scale(mean_of(locators->points, locators->count), face->millimetres);
    int count = face->mesh->topology->vertex_count;
    for (int shape = 0; rig && shape < rig->shape_count; shape++)
        for (int vertex = 0; vertex < count; vertex++)
            face->liveliness[vertex] = MAX(face->liveliness[vertex], mien_length(mien_rig_shape(rig, shape)[vertex]));
    for (int vertex = 0; vertex < count; vertex++)
        if (rig && rig->shape_count > 0)
            face->liveliness[vertex] = mien_smoothstep(STILL, LIVELY, face->liveliness[vertex] * face->millimetres);
        else if (locators->count > 0)
            face->liveliness[vertex] =
                mien_smoothstep(HEAD_RADIUS, FACE_RADIUS, mien_distance(face->points[vertex], marked));
        else
            face->liveliness[vertex] = face->points[vertex].z > middle.z;
}

static MienVec3 middle_of(const MienFace *face, int triangle)
{
    return mien_topology_blend(face->mesh->topology, face->points,
                               (MienSurfacePoint){triangle, {1 / 3.0f, 1 / 3.0f, 1 / 3.0f}});
}

/* Twice the triangle's area along its normal, as far as it is face. */
static MienVec3 lively_area(const MienFace *face, int triangle)
{
    const int *corners = face->mesh->topology->triangles[triangle];
    return mien_scale(mien_triangle_cross(face->points, corners), face->liveliness[corners[0]]);
}

/* Returns −1 if the triangles are wound inside out, and else 1. */
static float find_front(MienFace *face, const guint8 *skin, MienVec3 middle)
{
    int count = face->mesh->topology->triangle_count;
    for (int triangle = 0; triangle < count; triangle++)
        face->forward = mien_add_scaled(face->forward, lively_area(face, triangle), skin[triangle]);
    face->forward = mien_length(face->forward) > 0 ? mien_normalise(face->forward) : (MienVec3){0, 0, 1};
    float total = 0, outward = 0;
    for (int triangle = 0; triangle < count; triangle++) {
        float area = skin[triangle] * fmaxf(mien_dot(lively_area(face, triangle), face->forward), 0);
        total += area;
        if (area > 0)
            face->centre = mien_lerp(face->centre, middle_of(face, triangle), area / total);
        outward +=
            skin[triangle] * mien_dot(mien_triangle_cross(face->points, face->mesh->topology->triangles[triangle]),
                                      mien_subtract(middle_of(face, triangle), middle));
    }
    float sign = outward < 0 ? -1 : 1;
    face->forward = mien_scale(face->forward, sign);
    return sign;
}

/* Outer skin can be seen along its normal, or from the front. */
static void find_outer(MienFace *face, const guint8 *skin, float sign)
{
    const MienTopology *topology = face->mesh->topology;
    g_autoptr(MienSurface) whole = mien_surface_new(topology, face->points, skin);
    for (int triangle = 0; triangle < topology->triangle_count; triangle++) {
        MienVec3 normal =
            mien_normalise(mien_scale(mien_triangle_cross(face->points, topology->triangles[triangle]), sign));
        MienVec3 start = mien_add_scaled(middle_of(face, triangle), normal, CLEARANCE);
        face->outer_triangles[triangle] =
            skin[triangle] && mien_length(normal) > 0 &&
            (!mien_surface_blocks(whole, start, normal, INFINITY) ||
             (mien_dot(normal, face->forward) > 0 && !mien_surface_blocks(whole, start, face->forward, INFINITY)));
    }
    face->outer = mien_surface_new(topology, face->points, face->outer_triangles);
}

MienFace *mien_face_new(const MienMesh *mesh)
{
    const MienTopology *topology = mesh->topology;
    MienFace *face = g_new(MienFace, 1);
    *face = (MienFace){mesh, mien_mesh_millimetres(mesh), mien_mesh_copy_points(mesh),
                       g_new(guint8, topology->triangle_count), .liveliness = g_new0(float, topology->vertex_count)};
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        face->points[vertex] = mien_scale(face->points[vertex], face->millimetres);
    g_autoptr(MienParts) parts = mien_parts_new(topology, mesh->points);
    MienVec3 middle = mean_of(face->points, topology->vertex_count);
    find_liveliness(face, middle);
    find_outer(face, parts->skin_triangles, find_front(face, parts->skin_triangles, middle));
    return face;
}

void mien_face_free(MienFace *face)
{
    mien_surface_free(face->outer);
    g_free(face->points);
    g_free(face->outer_triangles);
    g_free(face->liveliness);
    g_free(face);
}
