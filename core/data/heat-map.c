#include "core/data/heat-map.h"

#include "core/data/archive.h"

const MienQuantityInfo mien_quantities[MIEN_QUANTITY_COUNT] = {
    [MIEN_QUANTITY_THICKNESS] = {"mm", N_("The thickness of the skin.")},
    [MIEN_QUANTITY_STRAIN] = {"%",
                              N_("How far the silicone is stretched, in the direction that it is stretched most.")},
    [MIEN_QUANTITY_MISS] = {"mm", N_("The distance from each point of the skin to its place in the expression.")},
    [MIEN_QUANTITY_TRAVEL] = {"mm", N_("How far each link can move. Glued skin is blue, and free skin is grey.")},
    [MIEN_QUANTITY_UNDERCUT] = {"°", N_("How far the skin leans over where it is in the way of a part of the mould. "
                                        "Skin that comes out freely is grey.")},
};

static float round_up(float reach)
{
    static const float steps[] = {1, 2, 3, 4, 5, 6, 8};
    if (!(reach > 1e-3f && reach < 1e6f))
        return 1;
    float decade = powf(10, floorf(log10f(reach)));
    for (gsize i = 0; i < G_N_ELEMENTS(steps); i++)
        if (steps[i] * decade >= 0.999f * reach)
            return steps[i] * decade;
    return 10 * decade;
}

void mien_heat_map_init(MienHeatMap *heat, const MienTopology *topology, MienVec3 *points, MienQuantity quantity,
                        float reach)
{
    mien_mesh_init(&heat->mesh, topology, points);
    heat->quantity = quantity;
    heat->range = round_up(reach);
    heat->readings = g_new(float, topology->vertex_count);
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        heat->readings[vertex] = NAN;
}

static void archive_heat_map(gpointer value, MienArchive *archive)
{
    MienHeatMap *heat = value;
    mien_archive_field(archive, &heat->quantity);
    mien_archive_field(archive, &heat->range);
    mien_archive_field(archive, &heat->forward);
    mien_archive_require(archive, (guint)heat->quantity < MIEN_QUANTITY_COUNT && heat->range > 0);
    mien_archive_array(archive, &heat->readings, heat->mesh.topology->vertex_count);
}

static void clear_heat_map(gpointer value)
{
    g_free(((MienHeatMap *)value)->readings);
}

const MienType mien_heat_map_type = {
    "heat-map", N_("heat map"), &mien_mesh_type, sizeof(MienHeatMap), clear_heat_map, archive_heat_map,
};
