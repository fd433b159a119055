/* How an attempt's miss changes with the samples of a thickness field. At equilibrium the energy's gradient g is zero,
 * so a change of thickness t moves the skin by −K⁻¹ · ∂g/∂t. `slopes` are the field's, at the attempt's mount. */
#pragma once

#include "core/physical/design/attempt.h"
#include "core/physical/design/field.h"

/* The miss's derivative by each sample, from one adjoint solve. */
void mien_thickness_gradient(MienAttempt *attempt, const MienThicknessField *field, const double *slopes,
                             double *gradient);

/* The residuals' derivatives, a row for each sample, from a solve for each. */
void mien_thickness_rows(MienAttempt *attempt, const MienThicknessField *field, const double *slopes, double *rows);
