/* The stand-ins of core/look, put on a model. */
#pragma once

#include "core/render/model.h"

/* Gives the eyes, lashes and mouth of a new model their UVs, textures and colours. */
void mien_model_add_stand_ins(MienModel *model);
