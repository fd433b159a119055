/* A polygon mesh, with the locators placed on it and the expression that it shows. */
#pragma once

#include "core/data/locators.h"
#include "core/data/pose.h"
#include "core/data/topology.h"

typedef struct {
    MienValue value;
    MienTopology *topology;
    MienVec3 *points;
    MienLocators *locators; /* may be empty, never NULL */
    MienPose *pose;         /* NULL when the expression is not known */
} MienMesh;

MIEN_DECLARE_VALUE(MienMesh, mesh)

/* Refs `topology` and takes `points`, a g_malloc'd array. */
MienMesh *mien_mesh_new(const MienTopology *topology, MienVec3 *points);

/* The same for a zeroed value of a type that extends mesh. */
void mien_mesh_init(MienMesh *mesh, const MienTopology *topology, MienVec3 *points);

/* Both ref their argument and drop what the mesh had. */
void mien_mesh_set_locators(MienMesh *mesh, const MienLocators *locators);
void mien_mesh_set_pose(MienMesh *mesh, const MienPose *pose);

MienVec3 *mien_mesh_copy_points(const MienMesh *mesh);

void mien_mesh_bounds(const MienMesh *mesh, MienVec3 *low, MienVec3 *high);

/* Area-weighted unit normals of the vertices of `topology` at `points`. A vertex in no face gets zero. */
void mien_vertex_normals(const MienTopology *topology, const MienVec3 *points, MienVec3 *normals);

/* The millimetres in one unit of a mesh of a face, a head or a bust, told from its size. */
float mien_mesh_millimetres(const MienMesh *mesh);

/* Of the usual units (mm, cm, inch, dm, m), the length in millimetres of the one nearest in ratio to `millimetres`. */
float mien_nearest_unit(float millimetres);
