/* What every mesh reader fills in as it goes, and the scan that comes of it. */
#pragma once

#include "core/data/scan.h"

typedef guint8 MienByteColour[3];

typedef struct {
    GArray *points;          /* MienVec3 */
    GArray *colours;         /* MienByteColour; may stop short of the points, which are then white */
    GArray *uvs;             /* MienVec2 */
    GArray *face_starts;     /* int; begins with 0 */
    GArray *corner_vertices; /* int */
    GArray *corner_uvs;      /* int; -1, or stopping short, where a corner has none */
    GArray *face_materials;  /* guint16; empty for a mesh without materials */
    GPtrArray *material_names;
    GArray *material_colours; /* MienVec3 */
    GHashTable *material_indices;
    GArray *newest_uv, *older_uv; /* int: for each vertex, a chain of the UVs that it has, counted from 1 */
} MienMeshBuilder;

/* The colour of a material whose file gives none. */
#define MIEN_DEFAULT_MATERIAL_COLOUR ((MienVec3){0.7f, 0.7f, 0.7f})

MienMeshBuilder *mien_mesh_builder_new(void);
void mien_mesh_builder_free(MienMeshBuilder *builder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienMeshBuilder, mien_mesh_builder_free)

/* The index of the material of that name, which is added if it is new. */
int mien_mesh_builder_material(MienMeshBuilder *builder, const char *name, MienVec3 colour);

/* Gives a vertex an sRGB colour from 0 to 1. */
void mien_mesh_builder_colour(MienMeshBuilder *builder, int vertex, MienVec3 colour);

/* Gives the first vertices these colours (MienVec3), which run to 1 or to 255: only all of them together tell which. */
void mien_mesh_builder_colours(MienMeshBuilder *builder, const GArray *colours);

/* Adds a corner at an existing vertex. `uv` may be NULL; corners with the same vertex and UV share one UV. */
void mien_mesh_builder_corner(MienMeshBuilder *builder, int vertex, const MienVec2 *uv);

/* Makes a face of the corners added since the last, or drops them if they are fewer than 3. `material` may be -1. */
void mien_mesh_builder_face(MienMeshBuilder *builder, int material);

/* Empties the builder into a scan. Fails for numbers that are not finite. `path` names the file in errors. */
MienScan *mien_mesh_builder_finish(MienMeshBuilder *builder, const char *path, GError **error);
