/* A rectangular test piece between two grips, simulated. It lies along x from the fixed grip at 0, is centred on y = 0,
 * and is weightless. */
#pragma once

#include "core/base/progress.h"
#include "core/physical/solid/body.h"

typedef struct {
    double length, width, thickness; /* millimetres */
} MienSpecimen;

/* A block from the origin to `size`, of cells[0] × cells[1] × cells[2] boxes of six elements each. With `bias` above 1,
 * the boxes get shorter towards x = 0. */
MienBody *mien_block_new(const double size[3], const int cells[3], double bias);

/* How a specimen whose Young's modulus is 1 N/mm² answers to being pulled, for one Poisson's ratio. */
typedef struct MienPulling MienPulling;

/* Simulates pulls of up to `travel_mm`. `places` are `count` pairs of x and y on the specimen's face. */
MienPulling *mien_pulling_new(const MienSpecimen *specimen, double poisson, double travel_mm, const double *places,
                              int count, MienProgress *progress, GError **error);
void mien_pulling_free(MienPulling *pulling);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienPulling, mien_pulling_free)

double mien_pulling_force(const MienPulling *pulling, double travel_mm);
double mien_pulling_travel(const MienPulling *pulling, double force);

/* How far place number `index` has moved in x and y. */
void mien_pulling_motion(const MienPulling *pulling, double travel_mm, int index, double motion[2]);
