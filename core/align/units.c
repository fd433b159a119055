#include "core/align/units.h"

#include "core/data/mesh.h"

/* Heads differ in size by less than this factor; a larger difference is a difference of unit. */
#define HEAD_SIZE_RATIO 1.3

double mien_unit_from_fit(double fitted, double known)
{
    double unit = mien_nearest_unit((float)fitted);
    if (known > 0 && fabs(log(fitted / known)) < fabs(log(fitted / unit)))
        unit = known;
    return fabs(log(fitted / unit)) <= log(HEAD_SIZE_RATIO) ? unit : 0;
}

MienTransform mien_resize_about(MienVec3 centre, double size)
{
    MienTransform resize =
        mien_transform_from_quaternion((MienQuaternion){.w = 1}, mien_scale(centre, (float)(1 - size)));
    resize.scale = size;
    return resize;
}
