#include "core/maps/scan-colour.h"

#include "core/image/filter.h"
#include "core/io/image/image-file.h"
#include "core/maps/baker.h"

#define PLAIN_GREY 0.6f

struct MienScanColour {
    const MienScan *scan;
    GPtrArray *images; /* a MienImage or NULL for each texture */
};

gboolean mien_scan_has_colour(const MienScan *scan)
{
    for (int i = 0; i < scan->texture_count; i++)
        if (scan->textures[i] && scan->mesh.topology->triangle_uvs)
            return TRUE;
    return scan->vertex_colours != NULL;
}

MienScanColour *mien_scan_colour_new(const MienScan *scan, GError **error)
{
    g_autoptr(MienScanColour) colour = g_new(MienScanColour, 1);
    *colour = (MienScanColour){scan, g_ptr_array_new_with_free_func((GDestroyNotify)mien_value_unref)};
    for (int i = 0; i < scan->texture_count && scan->mesh.topology->triangle_uvs; i++) {
        MienImage *image = scan->textures[i] ? mien_image_decode(scan->textures[i], _("the scan's texture"),
                                                                 MIEN_CONTENT_COLOUR, error)
                                             : NULL;
        if (scan->textures[i] && !image)
            return NULL;
        g_ptr_array_add(colour->images, image);
    }
    return g_steal_pointer(&colour);
}

void mien_scan_colour_free(MienScanColour *colour)
{
    g_ptr_array_unref(colour->images);
    g_free(colour);
}

void mien_scan_colour_prefilter(MienScanColour *colour, float spacing)
{
    const MienMesh *mesh = &colour->scan->mesh;
    g_autofree double *areas = g_new0(double, colour->images->len);
    g_autofree double *uv_areas = g_new0(double, colour->images->len);
    for (int t = 0; t < mesh->topology->triangle_count; t++) {
        guint material = mien_topology_triangle_material(mesh->topology, t);
        if (material < colour->images->len) {
            areas[material] += mien_length(mien_triangle_cross(mesh->points, mesh->topology->triangles[t]));
            uv_areas[material] += fabsf(mien_triangle_uv_cross(mesh->topology, t));
        }
    }
    for (guint i = 0; i < colour->images->len; i++) {
        MienImage **image = (MienImage **)&colour->images->pdata[i];
        while (*image && (*image)->width > 1 &&
               4 * areas[i] < spacing * spacing * uv_areas[i] * (*image)->width * (*image)->height) {
            g_autoptr(MienImage) larger = *image;
            *image = mien_image_halve(larger);
        }
    }
}

static MienVec3 sample_texture(const MienImage *image, const MienTopology *topology, MienSurfacePoint at)
{
    MienVec2 uv = {0};
    for (int k = 0; k < 3; k++) {
        uv.x += at.weights[k] * topology->uvs[topology->triangle_uvs[at.triangle][k]].x;
        uv.y += at.weights[k] * topology->uvs[topology->triangle_uvs[at.triangle][k]].y;
    }
    float samples[4];
    mien_image_sample(image, (uv.x - floorf(uv.x)) * image->width - 0.5f, (ceilf(uv.y) - uv.y) * image->height - 0.5f,
                      samples);
    return image->channels < 3 ? (MienVec3){samples[0], samples[0], samples[0]}
                               : (MienVec3){samples[0], samples[1], samples[2]};
}

MienVec3 mien_scan_colour_at(const MienScanColour *colour, MienSurfacePoint at)
{
    const MienScan *scan = colour->scan;
    const MienTopology *topology = scan->mesh.topology;
    guint material = topology->material_count > 1 ? mien_topology_triangle_material(topology, at.triangle) : 0;
    if (material < colour->images->len && colour->images->pdata[material])
        return sample_texture(colour->images->pdata[material], topology, at);
    if (!scan->vertex_colours)
        return (MienVec3){PLAIN_GREY, PLAIN_GREY, PLAIN_GREY};
    MienVec3 sum = {0};
    for (int k = 0; k < 3; k++) {
        const guint8 *rgb = scan->vertex_colours[topology->triangles[at.triangle][k]];
        sum = mien_add_scaled(sum, (MienVec3){rgb[0], rgb[1], rgb[2]}, at.weights[k] / 255);
    }
    return sum;
}
