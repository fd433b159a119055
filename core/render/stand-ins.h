/* Looks for the parts of a template that come with no texture, so that a head never stares blankly: an iris and a
 * pupil under a clear cornea, lashes of separate hairs, and a mouth that darkens towards the throat. */
#pragma once

#include "core/render/model.h"

/* Gives those parts of a new model their UVs, textures and colours. */
void mien_model_add_stand_ins(MienModel *model);
