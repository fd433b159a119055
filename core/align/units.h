/* Telling a mesh's unit from the scale that fits it to a head of known size. */
#pragma once

#include "core/base/transform.h"

/* `fitted` is how many millimetres one unit of the mesh would be if the two heads were the same size. Returns how many
 * it really is: a usual unit, or `known` if that is nearer. `known` is the unit of another mesh of the same shoot, or
 * 0. Returns 0 if heads do not differ in size by as much as either would need. */
double mien_unit_from_fit(double fitted, double known);

/* Scales by `size` and leaves `centre` in its place. */
MienTransform mien_resize_about(MienVec3 centre, double size);
