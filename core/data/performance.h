/* All that it takes to show a face acting: a rig, its take and its textures. It is what a game receives. */
#pragma once

#include "core/data/basis.h"
#include "core/data/rig.h"
#include "core/data/take.h"

/* The maps that the skin can have PCA textures of. Each has regions, a face rectangle and weights of its own. */
typedef enum { MIEN_SKIN_DIFFUSE, MIEN_SKIN_NORMAL, MIEN_SKIN_OCCLUSION, MIEN_SKIN_MAP_COUNT } MienSkinMap;

/* "diffuse", "normal" or "ao", as files and manifests name it. */
const char *mien_skin_map_name(MienSkinMap map);

/* How a basis's items deform each of its regions. With M the stretch that the rig's shapes give a region, and P the
 * shape weights of the items, these are (PM)(PM)ᵀ and (PM)Mᵀ. NULL if the items' poses are not known. */
typedef struct {
    double *item_products;  /* [region][item][item] */
    double *shape_products; /* [region][item][shape] */
} MienTextureDrive;

typedef struct {
    MienValue value;
    MienRig *rig;
    MienTake *take;  /* solved for the rig; may be NULL */
    MienMap *colour; /* the skin's base colour; may be NULL */
    union {
        MienBasis *bases[MIEN_SKIN_MAP_COUNT]; /* any may be NULL */
        MienBasis *basis;                      /* the diffuse; with one, `colour` is its base */
    };
    MienTextureDrive drives[MIEN_SKIN_MAP_COUNT];

    /* [frame of the take][weight of the diffuse basis]: captured textures, shown in place of those that follow the
     * shapes. May be NULL. */
    float *frame_weights;
} MienPerformance;

MIEN_DECLARE_VALUE(MienPerformance, performance)

/* Refs its arguments; all but `rig` may be NULL. The textures do not yet follow the shapes. */
MienPerformance *mien_performance_new(const MienRig *rig, const MienTake *take, const MienMap *colour,
                                      const MienBasis *basis);

/* The texture that goes with the rig's `shape_weights`, as mien_basis_weight_count() floats. Needs that basis.
 *
 * Each region takes the blend of scanned expressions that moves it most like those shapes do: the shares s, each from
 * 0 to 1, that minimise ½ sᵀ · item_products · s − sᵀ · shape_products · shape_weights. Quick enough for every frame.
 */
void mien_performance_map_weights(const MienPerformance *performance, MienSkinMap map, const float *shape_weights,
                                  float *texture_weights);

/* Those shares, as [region][item]. */
void mien_performance_map_shares(const MienPerformance *performance, MienSkinMap map, const float *shape_weights,
                                 float *shares);

/* mien_performance_map_weights() for the diffuse. */
void mien_performance_texture_weights(const MienPerformance *performance, const float *shape_weights,
                                      float *texture_weights);
