/* The actor's skin at rest, painted in the template's tile 1001. */
#pragma once

#include "core/data/image.h"
#include "core/sample/cast.h"

/* 8-bit RGB, with the soft shadow that an evenly lit scan has. */
MienImage *mien_skin_paint(const MienHead *head, const GArray *marks, int size);
