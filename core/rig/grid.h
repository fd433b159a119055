/* The regions in which a rig is matched to scans: one for each cell of a grid over the skin's UVs, in every UDIM tile.
 * A region reaches past its cell and fades out in space, not in UV, so neither cell borders nor UV seams show, and
 * lashes go with their lid. Parts such as eyeballs, whose UVs may overlap the skin's, have no cells of their own.
 *
 * It is a mask that shows the cells in four colours. */
#pragma once

#include "core/data/mask.h"
#include "core/data/rig.h"
#include "core/rig/regions.h"

#define MIEN_GRID_DIVISIONS 16

/* A region that has no cell, such as one on a mesh without UVs, has `udim` 0. */
typedef struct {
    int udim, column, row;
} MienCell;

typedef struct {
    MienMask cells_shown;
    int count;
    MienCell *cells;
    MienVec3 *centres;
    float *reaches;
    GArray *regions; /* of MienRegion; derived from the centres and reaches */
} MienGrid;

MIEN_DECLARE_VALUE(MienGrid, grid)

/* Each tile has `divisions` × `divisions` cells. Regions reach `overlap_mm` past their cells, and cells much closer
 * than that share one. Where no shape of `rig` moves, there are none. */
MienGrid *mien_grid_new(const MienRig *rig, int divisions, float overlap_mm);
