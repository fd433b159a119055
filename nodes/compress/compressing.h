/* What the nodes that compress textures share: their sets of maps, and the parameters of regions and rectangle. */
#pragma once

#include "core/graph/run.h"
#include "core/pca/compress.h"

#define MIEN_MIB 1048576.0

/* clang-format off */
#define MIEN_REGIONS_PORT                                                                                              \
    {"regions", &mien_mask_type, N_("Regions"), N_("Painted regions, a layer each, in place of the automatic ones."),  \
     MIEN_PORT_OPTIONAL}

#define MIEN_SIZE_PARAMETER(id, label, help)                                                                           \
    {id, MIEN_PARAMETER_INTEGER, label, help, "px", .maximum = 32768, .slider_maximum = 4096}

#define MIEN_BUDGET_PARAMETER(help, mib)                                                                               \
    {"budget", MIEN_PARAMETER_NUMBER, N_("Texture memory"), help, "MiB", mib, .maximum = 4096, .slider_maximum = 32}

/* For mien_run_pca_compress(). */
#define MIEN_COMPONENT_PARAMETERS                                                                                      \
    {"components", MIEN_PARAMETER_INTEGER, N_("Components"),                                                           \
     N_("More keep more detail. Every four take one more texture in the game."), .initial = MIEN_PCA_USUAL_COMPONENTS, \
     .minimum = 1, .maximum = MIEN_BASIS_MOST_COMPONENTS, .slider_minimum = 1, .slider_maximum = 32},                  \
    MIEN_BUDGET_PARAMETER(                                                                                             \
        N_("If not 0, the number of components and the automatic sizes are those that lose least in it."), 0)

/* For mien_run_pca_options(), with the defaults of the face's share and of BC7. */
#define MIEN_PCA_PARAMETERS(face_percent, bc7)                                                                         \
    {"regions", MIEN_PARAMETER_INTEGER, N_("Automatic regions"),                                                       \
     N_("Parts of the face with weights of their own, so that the brow can frown while the mouth smiles."),            \
     .initial = MIEN_BASIS_MOST_REGIONS, .minimum = 1, .maximum = MIEN_BASIS_MOST_REGIONS},                            \
    {"bc7", MIEN_PARAMETER_BOOLEAN, N_("BC7"),                                                                         \
     N_("Packs the textures for a graphics card, in a quarter of the memory."), .initial = (bc7)},                     \
    MIEN_SIZE_PARAMETER("base_size", N_("Base size"), N_("The longer side of the base's tiles. 0 is automatic.")),     \
    MIEN_SIZE_PARAMETER("component_size", N_("Component size"),                                                        \
                        N_("The longer side of the components. 0 is automatic.")),                                     \
    {"face_share", MIEN_PARAMETER_NUMBER, N_("Change in the face"),                                                    \
     N_("Components span the rectangle that holds this share of the maps' change. Less zooms in on the face."), "%",   \
     face_percent, .minimum = 50, .maximum = 100, .slider_minimum = 90, .slider_maximum = 100},                        \
    {"face_left", MIEN_PARAMETER_NUMBER, N_("Face left"),                                                              \
     N_("Where a rectangle of your own starts, from 0 to 1 across the tile."), .maximum = 1},                          \
    {"face_top", MIEN_PARAMETER_NUMBER, N_("Face top"), N_("Where it starts, from 0 to 1 down the tile."),             \
     .maximum = 1},                                                                                                    \
    {"face_width", MIEN_PARAMETER_NUMBER, N_("Face width"), N_("Its share of the tile's width. 0 is automatic."),      \
     .maximum = 1},                                                                                                    \
    {"face_height", MIEN_PARAMETER_NUMBER, N_("Face height"), N_("Its share of the tile's height. 0 is automatic."),   \
     .maximum = 1}
/* clang-format on */

/* With the painted regions, and all but the number of components. */
MienPcaOptions mien_run_pca_options(MienRun *run);

/* Compresses one set with those options, in the run's components or budget, and notes its figures. */
MienBasis *mien_run_pca_compress(MienRun *run, MienMapSet maps, MienPcaOptions options, GError **error);

/* Some of a set input's items, in an order of their own. */
typedef struct {
    MienRun *run;
    const char *port;
    int count;
    int *indices;
    GStrv names;
} MienRunItems;

/* All of them. */
MienRunItems mien_run_items(MienRun *run, const char *port);

/* Those of `names`. Fails at the first that is missing. */
gboolean mien_run_named_items(MienRun *run, const char *port, char *const *names, MienRunItems *items, GError **error);
void mien_run_items_clear(MienRunItems *items);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MienRunItems, mien_run_items_clear)

MienMapSet mien_run_items_as_maps(MienRunItems *items, gboolean has_neutral);
