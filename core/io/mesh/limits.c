#include "core/io/mesh/limits.h"

#include "core/io/text.h"

static const struct {
    int most;
    const char *what, *remedy;
} limits[] = {
    [MIEN_LIMIT_VERTICES] = {1 << 26, N_("vertices"), N_("Decimate it.")},
    [MIEN_LIMIT_CORNERS] = {1 << 28, N_("corners of faces"), N_("Decimate it.")},
    [MIEN_LIMIT_MATERIALS] = {4096, N_("materials"), N_("Merge them.")},
    [MIEN_LIMIT_SHAPES] = {4096, N_("shapes"), N_("Export fewer.")},
    [MIEN_LIMIT_OFFSETS] = {1 << 28, N_("vertices in all its shapes together"), N_("Decimate it.")},
    [MIEN_LIMIT_JOINTS] = {4096, N_("joints"), N_("Export the head alone.")},
    [MIEN_LIMIT_NODES] = {1 << 16, N_("objects"), N_("Export the head alone.")},
    [MIEN_LIMIT_NESTING] = {1000, N_("objects inside one another"), N_("Export the head alone.")},
    [MIEN_LIMIT_RECORDS] = {1 << 21, N_("records"), N_("Export the head alone.")},
    [MIEN_LIMIT_FRAMES] = {1 << 20, N_("frames"), N_("Export a shorter range.")},
    [MIEN_LIMIT_SAMPLES] = {1 << 26, N_("weights and joint poses in its animation"), N_("Export a shorter range.")},
};

gboolean mien_limit_check(MienLimit limit, double count, const char *path, GError **error)
{
    return count <= limits[limit].most ||
           mien_fail_at(error, path, 0, _("it has more than %d %s, which is the limit. %s"), limits[limit].most,
                        _(limits[limit].what), _(limits[limit].remedy));
}

gboolean mien_limit_check_shapes(double shape_count, double vertex_count, const char *path, GError **error)
{
    return mien_limit_check(MIEN_LIMIT_SHAPES, shape_count, path, error) &&
           mien_limit_check(MIEN_LIMIT_OFFSETS, shape_count * vertex_count, path, error);
}
