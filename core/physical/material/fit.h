/* Young's modulus and Poisson's ratio from a test, by least squares. A curve is compared with the closed form of a free
 * bar, and tracked points with a simulation of the specimen in its grips. */
#pragma once

#include "core/physical/material/measurements.h"
#include "core/physical/material/silicone.h"

/* Force alone hardly depends on Poisson's ratio. Where the test does not fix it, `poisson` stands, with a warning. */
MienSilicone *mien_silicone_fit(const MienMeasurements *measurements, double poisson, double density,
                                MienProgress *progress, GError **error);
