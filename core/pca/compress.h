/* PCA Compress: many textures of one face become a basis.
 *
 * A survey finds the tile and the rectangle that change, and a plan settles the sizes. Regions and weights are learnt
 * from a sample of the pixels, and the components then solved for every pixel and quantised. The maps are read a few at
 * a time, a few times over, so memory does not grow with their number. */
#pragma once

#include "core/base/progress.h"
#include "core/data/mask.h"
#include "core/data/performance.h"

#define MIEN_PCA_USUAL_COMPONENTS 12
#define MIEN_PCA_MOST_JOBS 3

typedef struct {
    int count;
    char *const *names;
    gboolean has_neutral;                                       /* as its first */
    MienMap *(*load)(gpointer data, int index, GError **error); /* called from any thread */
    gpointer data;
} MienMapSet;

/* Sizes are of the longer side, in pixels. Nothing is made larger than it is in the maps. */
typedef struct {
    int component_count, component_size;
    int base_size;  /* of the tile that is animated */
    int still_size; /* of the others */
} MienPcaLayout;

typedef struct {
    /* A budget chooses whatever is 0. Without one, that means 12 components, and the sizes of the maps. */
    MienPcaLayout layout;
    int region_count;
    const MienMask *painted; /* may be NULL; if not, its layers are the regions */
    int mask_size;           /* 0 for the usual */
    MienTileArea face;       /* zeros to find the rectangle that leaves out… */
    float left_out;          /* …this share of the change: 0 gives the whole tile */
    gboolean fits_base;      /* whether the neutral is approximated like the others, so that its noise is not in them */
    gboolean is_bc7;
    gboolean shares_base; /* a grey base goes into the alpha of the job's before, where their tiles match */
    gboolean forecasts;   /* whether the basis gets a forecast */
} MienPcaOptions;

/* Sets what suits a kind of map that is compressed with the others, in the order of MienSkinMap. Without a budget, the
 * layout's zeros become those that fit all three kinds of one tile in 8.7 MiB. */
void mien_pca_suit_skin(MienPcaOptions *options, MienSkinMap map, gboolean has_budget);

typedef struct {
    MienMapSet maps;
    MienPcaOptions options;
    MienBasis *basis; /* the result */
} MienPcaJob;

/* Compresses up to MIEN_PCA_MOST_JOBS sets of maps into `budget` bytes of texture memory in all, or 0 for no limit. Of
 * several tiles, the one that changes most is animated. After a failure no job has a basis. */
gboolean mien_pca_compress_jobs(MienPcaJob *jobs, int count, gsize budget, MienProgress *progress, GError **error);

/* One set, over its whole tile and in 8-bit images, with the neutral as it is. */
MienBasis *mien_pca_compress(const MienMapSet *maps, int component_count, int region_count, const MienMask *painted,
                             MienProgress *progress, GError **error);
