#include "core/data/performance.h"

#include "core/base/bounded.h"
#include "core/data/archive.h"

const char *mien_skin_map_name(MienSkinMap map)
{
    return map == MIEN_SKIN_DIFFUSE ? "diffuse" : map == MIEN_SKIN_NORMAL ? "normal" : "ao";
}

MienPerformance *mien_performance_new(const MienRig *rig, const MienTake *take, const MienMap *colour,
                                      const MienBasis *basis)
{
    MienPerformance *performance = mien_value_new(&mien_performance_type);
    performance->rig = mien_take_fit_rig(take, rig);
    performance->take = mien_value_ref(take);
    performance->colour = mien_value_ref(basis ? basis->base : colour);
    performance->basis = mien_value_ref(basis);
    return performance;
}

/* How much of each item, from 0 to 1, a region shows. */
static void blend_items(const MienPerformance *performance, MienSkinMap map, int region, const float *shape_weights,
                        double *shares)
{
    const MienTextureDrive *drive = &performance->drives[map];
    int item_count = performance->bases[map]->item_count, shape_count = performance->rig->shape_count;
    const double *products = drive->shape_products + (gsize)region * item_count * shape_count;
    g_autofree double *right = g_new0(double, item_count);
    for (int item = 0; item < item_count; item++) {
        shares[item] = 0;
        for (int shape = 0; shape < shape_count; shape++)
            right[item] += products[item * shape_count + shape] * shape_weights[shape];
    }
    mien_bounded_solve(item_count, drive->item_products + (gsize)region * item_count * item_count, right, 1, shares);
}

void mien_performance_map_shares(const MienPerformance *performance, MienSkinMap map, const float *shape_weights,
                                 float *shares)
{
    const MienBasis *basis = performance->bases[map];
    gboolean is_driven = performance->drives[map].item_products && performance->drives[map].shape_products;
    g_autofree double *found = g_new0(double, basis->item_count);
    for (int region = 0; region < basis->region_count; region++) {
        if (is_driven)
            blend_items(performance, map, region, shape_weights, found);
        for (int item = 0; item < basis->item_count; item++)
            *shares++ = (float)found[item];
    }
}

void mien_performance_map_weights(const MienPerformance *performance, MienSkinMap map, const float *shape_weights,
                                  float *texture_weights)
{
    const MienBasis *basis = performance->bases[map];
    int length = basis->component_count * MIEN_BASIS_CHANNELS;
    g_autofree float *shares = g_new(float, (basis->region_count * basis->item_count));
    mien_performance_map_shares(performance, map, shape_weights, shares);
    memset(texture_weights, 0, mien_basis_weight_count(basis) * sizeof *texture_weights);
    for (int region = 0; region < basis->region_count; region++)
        for (int item = 0; item < basis->item_count; item++) {
            float share = shares[region * basis->item_count + item];
            for (int i = region * length; share != 0 && i < (region + 1) * length; i++)
                texture_weights[i] += share * mien_basis_weights(basis, item)[i];
        }
}

void mien_performance_texture_weights(const MienPerformance *performance, const float *shape_weights,
                                      float *texture_weights)
{
    mien_performance_map_weights(performance, MIEN_SKIN_DIFFUSE, shape_weights, texture_weights);
}

static void archive_performance(gpointer value, MienArchive *archive)
{
    MienPerformance *performance = value;
    mien_archive_value(archive, &performance->rig, &mien_rig_type);
    mien_archive_optional_value(archive, &performance->take, &mien_take_type);
    for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++) {
        mien_archive_optional_value(archive, &performance->bases[map], &mien_basis_type);
        const MienBasis *basis = performance->bases[map];
        if (!basis)
            continue;
        MienTextureDrive *drive = &performance->drives[map];
        gsize rows = (gsize)basis->region_count * basis->item_count;
        mien_archive_optional_array(archive, &drive->item_products, rows * basis->item_count);
        mien_archive_optional_array(archive, &drive->shape_products, rows * performance->rig->shape_count);
    }
    if (performance->basis && performance->take)
        mien_archive_optional_array(archive, &performance->frame_weights,
                                    (gsize)performance->take->frame_count *
                                        mien_basis_weight_count(performance->basis));
    if (!performance->basis)
        mien_archive_optional_value(archive, &performance->colour, &mien_map_type);
    else if (mien_archive_loaded(archive))
        performance->colour = mien_value_ref(performance->basis->base);
}

static void clear_performance(gpointer value)
{
    MienPerformance *performance = value;
    mien_value_unref(performance->rig);
    mien_value_unref(performance->take);
    mien_value_unref(performance->colour);
    g_free(performance->frame_weights);
    for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++) {
        mien_value_unref(performance->bases[map]);
        g_free(performance->drives[map].item_products);
        g_free(performance->drives[map].shape_products);
    }
}

const MienType mien_performance_type = {
    "performance", N_("performance"), NULL, sizeof(MienPerformance), clear_performance, archive_performance,
};
