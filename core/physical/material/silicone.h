/* The material of a skin, and the measurements that it was fitted to. */
#pragma once

#include "core/data/value.h"
#include "core/physical/solid/element.h"

/* One measurement of a test, beside what the fitted material gives. */
typedef struct {
    double displacement_mm, force_n, width_mm; /* the width is NaN where it was not measured */
    double fitted_force_n, fitted_width_mm;
} MienTestPoint;

typedef struct {
    MienValue value;
    double young_kpa, poisson;
    double density; /* kg/m³ */
    int point_count;
    MienTestPoint *points; /* by rising displacement */
} MienSilicone;

MIEN_DECLARE_VALUE(MienSilicone, silicone)

/* Fails for a material that cannot exist. */
MienSilicone *mien_silicone_new(double young_kpa, double poisson, double density, GError **error);

/* Under the earth's gravity along the unit vector `down`, or weightless if that is NULL. */
MienSolid mien_silicone_solid(const MienSilicone *silicone, const float *down);

/* The closed form for a bar with free sides that is `stretch` times its length: returns the force over its section at
 * rest, in N/mm², and gives how many times its width it then is. */
double mien_uniaxial_stress(const MienSolid *solid, double stretch, double *across);
