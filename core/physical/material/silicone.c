#include "core/physical/material/silicone.h"

#include "core/data/archive.h"

#include <math.h>

#define GRAVITY 9.81 /* m/s² */

MienSilicone *mien_silicone_new(double young_kpa, double poisson, double density, GError **error)
{
    if (!(young_kpa > 0 && isfinite(young_kpa))) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("The material is impossible: Young's modulus is %g kPa, but must be above 0. Soft silicone has "
                    "about 78."),
                  young_kpa);
        return NULL;
    }
    if (!(poisson > -1 && poisson < 0.5)) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("The material is impossible: Poisson's ratio is %g, but must lie between −1 and 0.5, and be "
                    "neither. Silicone has about 0.47."),
                  poisson);
        return NULL;
    }
    if (!(density >= 0 && isfinite(density))) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("The material is impossible: its density is %g kg/m³, but cannot be negative. Silicone has about "
                    "1100."),
                  density);
        return NULL;
    }
    MienSilicone *silicone = mien_value_new(&mien_silicone_type);
    silicone->young_kpa = young_kpa;
    silicone->poisson = poisson;
    silicone->density = density;
    return silicone;
}

MienSolid mien_silicone_solid(const MienSilicone *silicone, const float *down)
{
    MienSolid solid = mien_solid_of(silicone->young_kpa / 1000, silicone->poisson);
    for (int i = 0; down && i < 3; i++)
        solid.weight[i] = silicone->density * GRAVITY * 1e-9 * down[i];
    return solid;
}

/* The Cauchy stresses are σ_i = μ J^(−5/3) (λ_i² − tr C / 3) + κ (J − 1). */
static double cauchy_stress(const MienSolid *solid, double stretch, double across, double own)
{
    double ratio = stretch * across * across, trace = stretch * stretch + 2 * across * across;
    return solid->shear * pow(ratio, -5.0 / 3) * (own * own - trace / 3) + solid->bulk * (ratio - 1);
}

double mien_uniaxial_stress(const MienSolid *solid, double stretch, double *across)
{
    /* The sides are free of stress somewhere between keeping the volume and keeping the shape. */
    double low = MIN(stretch, 1 / sqrt(stretch)), high = MAX(stretch, 1 / sqrt(stretch));
    for (int halving = 0; halving < 50; halving++) {
        *across = (low + high) / 2;
        *(cauchy_stress(solid, stretch, *across, *across) > 0 ? &high : &low) = *across;
    }
    return cauchy_stress(solid, stretch, *across, stretch) * *across * *across;
}

static void archive_silicone(gpointer value, MienArchive *archive)
{
    MienSilicone *silicone = value;
    mien_archive_field(archive, &silicone->young_kpa);
    mien_archive_field(archive, &silicone->poisson);
    mien_archive_field(archive, &silicone->density);
    mien_archive_count(archive, &silicone->point_count);
    mien_archive_array(archive, &silicone->points, silicone->point_count);
}

static void clear_silicone(gpointer value)
{
    g_free(((MienSilicone *)value)->points);
}

const MienType mien_silicone_type = {
    "silicone", N_("material"), NULL, sizeof(MienSilicone), clear_silicone, archive_silicone,
};
