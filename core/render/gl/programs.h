/* The programs made of resources/shaders, each linked when it is first needed, with its samplers and blocks bound. */
#pragma once

#include "core/render/constants.h"

/* Texture units. The first three are one for each MienSkinMap. */
enum {
    MIEN_UNIT_MAPS,
    MIEN_UNIT_COMPONENTS = MIEN_UNIT_MAPS + MIEN_SKIN_MAP_COUNT,
    MIEN_UNIT_REGIONS = MIEN_UNIT_COMPONENTS + MIEN_SKIN_MAP_COUNT,
    MIEN_UNIT_EYES = MIEN_UNIT_REGIONS + MIEN_SKIN_MAP_COUNT,
    MIEN_UNIT_SHADOW,
    MIEN_UNIT_LIGHT_MAP,
    MIEN_UNIT_STRETCH,
    MIEN_UNIT_COUNT,
};

/* Binding points of uniform blocks. */
enum {
    MIEN_BLOCK_VIEW,
    MIEN_BLOCK_PART,
    MIEN_BLOCK_FRAME,
    MIEN_BLOCK_BASES,
    MIEN_BLOCK_COUNT = MIEN_BLOCK_BASES + MIEN_SKIN_MAP_COUNT,
};

typedef struct MienPrograms MienPrograms;

/* The context takes the programs themselves with it. */
MienPrograms *mien_programs_new(void);
void mien_programs_free(MienPrograms *programs);

/* Each puts a program in use and returns it; 0 on failure. */
guint mien_programs_use_part(MienPrograms *programs, const MienPartPlan *plan, MienPass pass, GError **error);
guint mien_programs_use_blur(MienPrograms *programs, GError **error);
guint mien_programs_use_wire(MienPrograms *programs, GError **error);

/* How many there are. A frame in which it rises was slow for that reason alone. */
int mien_programs_count(const MienPrograms *programs);
