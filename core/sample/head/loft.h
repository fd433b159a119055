/* Builds a quad mesh from grids and from rings of vertices, as a modeller extrudes edge loops. */
#pragma once

#include "core/data/mesh.h"
#include "core/sample/shaping.h"

typedef enum {
    MIEN_PART_SKIN,
    MIEN_PART_LIDS,
    MIEN_PART_LIPS,
    MIEN_PART_EAR,
    MIEN_PART_MOUTH_BAG,
    MIEN_PART_EYEBALL,
    MIEN_PART_UPPER_TEETH,
    MIEN_PART_LOWER_TEETH, /* with their gum, and the tongue */
} MienPart;

typedef enum {
    MIEN_STUFF_SKIN,
    MIEN_STUFF_MOUTH,
    MIEN_STUFF_OUTER_SCLERA,
    MIEN_STUFF_SCLERA,
    MIEN_STUFF_LIMBUS,
    MIEN_STUFF_OUTER_IRIS,
    MIEN_STUFF_IRIS,
    MIEN_STUFF_INNER_IRIS,
    MIEN_STUFF_PUPIL,
    MIEN_STUFF_TEETH,
    MIEN_STUFF_GUMS,
    MIEN_STUFF_TONGUE,
    MIEN_STUFF_COUNT,
} MienStuff;

/* What a vertex is, for those who move it and paint it. */
typedef struct {
    MienPart part;
    int ring;    /* counted inwards from the rim of its opening, which is 0 */
    float angle; /* round that opening: 0 towards the back of the head, a quarter turn at the top */
} MienTrait;

/* A vertex with one of its UVs. */
typedef struct {
    MienVec3 point;
    MienVec2 uv;
    MienTrait trait;
    int vertex_of; /* the knot whose vertex it shares across a UV seam; else itself */
} MienKnot;

enum { MIEN_MOST_SPOKES = 128, MIEN_MOST_RINGS = 16 };

/* A loop of knots: anticlockwise seen from outside when `side` is 1, and the mirror image of that when it is −1. */
typedef struct {
    int count;
    float side;
    int knots[MIEN_MOST_SPOKES];
    float angles[MIEN_MOST_SPOKES];
} MienRing;

typedef struct MienLoft MienLoft;

MienLoft *mien_loft_new(void);
void mien_loft_free(MienLoft *loft);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienLoft, mien_loft_free)

int mien_loft_add(MienLoft *loft, MienVec3 point, MienVec2 uv, MienTrait trait);
int mien_loft_add_seam(MienLoft *loft, int knot, MienVec2 uv);

/* Valid until the next knot is added. */
MienKnot *mien_loft_knot(const MienLoft *loft, int knot);

/* `side` −1 reverses the corners. */
void mien_loft_quad(MienLoft *loft, const int knots[4], float side, MienStuff stuff);

/* Gives the points of one spoke, ring after ring inwards, for the left side. `rim` is where the spoke starts. */
typedef void (*MienSpokeFunc)(gconstpointer data, MienVec3 rim, float angle, MienVec3 *points);

typedef struct {
    MienPart part;
    int ring_count;
    MienSpokeFunc spoke;
    gconstpointer data;
    const MienStuff *stuffs; /* of the quads outside each ring and, if closed, inside the last; NULL for all `stuff` */
    MienStuff stuff;
    gboolean closed;
    MienVec2 uv_centre, uv_radii; /* the ellipse that the last ring's UVs lie on */
} MienExtrusion;

/* Extrudes `ring`, which becomes the last ring made. */
void mien_loft_extrude(MienLoft *loft, MienRing *ring, const MienExtrusion *extrusion);

/* A part of its own: the first ring of each spoke is its open edge, and its UVs are a disc of `uv_radius`. */
void mien_loft_shell(MienLoft *loft, int spoke_count, float side, float uv_radius, const MienExtrusion *extrusion);

/* The mesh of the knots that quads use, and the trait of each of its vertices. */
MienMesh *mien_loft_finish(const MienLoft *loft, MienTrait **traits);
