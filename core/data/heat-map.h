/* A mesh with a reading at each vertex, which the viewer shows as a heat map. */
#pragma once

#include "core/data/mesh.h"

typedef enum {
    MIEN_QUANTITY_THICKNESS,
    MIEN_QUANTITY_STRAIN,
    MIEN_QUANTITY_MISS,
    MIEN_QUANTITY_TRAVEL,
    MIEN_QUANTITY_UNDERCUT,
    MIEN_QUANTITY_COUNT,
} MienQuantity;

typedef struct {
    const char *unit;
    const char *help; /* untranslated */
} MienQuantityInfo;

extern const MienQuantityInfo mien_quantities[MIEN_QUANTITY_COUNT];

typedef struct {
    MienMesh mesh;
    MienQuantity quantity;
    float range;      /* the reading that is shown as hottest */
    float *readings;  /* NaN where there is none */
    MienVec3 forward; /* the way that it faces, which the normals of a closed shell do not tell; or zero */
} MienHeatMap;

MIEN_DECLARE_VALUE(MienHeatMap, heat_map)

/* Fills in a zeroed heat map, or a value that extends it. Refs `topology` and takes `points`. Readings start as NaN,
 * and the range is the first round number from `reach` up. */
void mien_heat_map_init(MienHeatMap *heat, const MienTopology *topology, MienVec3 *points, MienQuantity quantity,
                        float reach);
