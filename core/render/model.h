/* A mesh made ready to draw: split at its UV seams, sorted into parts that each have one look, with a scan's textures
 * decoded. Making one is slow, so keep it off the UI thread; afterwards any thread may read it. */
#pragma once

#include "core/base/transform.h"
#include "core/data/image.h"
#include "core/data/mesh.h"
#include "core/render/finish.h"

/* Limits that keep the view smooth. A denser scan is drawn reduced, and a larger texture shrunk. */
#define MIEN_MODEL_TRIANGLES 600000
#define MIEN_MODEL_TEXTURE_SIZE 4096

/* A mesh with more is smooth enough as it is, and is not tessellated. */
#define MIEN_MODEL_COARSE_TRIANGLES 120000

typedef struct {
    MienFinish finish;
    int material;
    int udim; /* the tile that its UVs lie in */
    int first_triangle, triangle_count;
    MienVec3 colour;        /* sRGB, for when it has no texture */
    MienImage *texture;     /* its own, 8-bit: its file's, or a stand-in for eyes and lashes; may be NULL */
    float tile_mm;          /* of skin: how much of it the side of its tile spans, on average */
    gboolean has_light_map; /* it is skin whose UVs let light be scattered in them */
} MienPart;

typedef struct {
    MienVec2 uv;
    guint8 colour[4]; /* multiplies the part's colour or texture; sRGB */
    float tangent[4]; /* of a rig's skin: see core/geometry/tangents.h; the fourth is the side of the bitangent */
} MienModelVertex;

typedef struct {
    MienValue value;
    MienMesh *mesh;          /* what is drawn: the mesh that was given, or its reduced stand-in */
    int full_triangle_count; /* of the mesh that was given */
    MienTransform stage;     /* see stage.h */
    gboolean has_colours;    /* whether it is a scan with textures or vertex colours */

    gboolean is_inside_out;
    float millimetres; /* in one unit of the mesh */
    MienVec3 centre;   /* of a sphere round the mesh */
    float radius;

    int vertex_count, triangle_count, edge_count, skin_edge_count, part_count;
    int *sources; /* for each vertex, the mesh's vertex that it is a copy of */
    int *welds;   /* for each of the mesh's vertices, the one whose normal it shares across a seam; NULL if none do */
    MienModelVertex *vertices;
    int (*triangles)[3];
    int (*edges)[2]; /* of the polygons, with the skin's first */
    MienPart *parts;
} MienModel;

MIEN_DECLARE_VALUE(MienModel, model)

/* A texture that cannot be decoded is left out: the nodes that need it report it. */
MienModel *mien_model_new(const MienMesh *mesh, int most_triangles, int most_texture_size);

/* Whether they are the same mesh in much the same place, as a template and its wraps are, so that one stage suits both.
 */
gboolean mien_models_alike(const MienModel *a, const MienModel *b);

typedef struct {
    MienVec3 point, normal;
} MienPosedVertex;

/* Where each of the model's vertices is. `shape_weights` is for a rig, and may be NULL. */
MienPosedVertex *mien_model_pose(const MienModel *model, const float *shape_weights);

/* The same for the mesh's `points`. */
MienPosedVertex *mien_model_pose_at(const MienModel *model, const MienVec3 *points);

/* A unit normal for each of the mesh's `points`. Welded vertices get the normalised sum of theirs. */
MienVec3 *mien_model_normals(const MienModel *model, const MienVec3 *points);
