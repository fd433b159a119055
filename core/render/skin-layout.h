/* What the shading of skin needs to know of a new model. */
#pragma once

#include "core/render/model.h"

/* Its unit, its bounding sphere and its welds, from the mesh alone. */
void mien_model_measure(MienModel *model);

/* Which way its skin faces, and which parts can scatter light in their UVs. */
void mien_model_study_skin(MienModel *model);
