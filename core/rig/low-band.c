#include "core/rig/low-band.h"

#include "core/data/archive.h"
#include "core/data/extend.h"
#include "core/rig/fitting.h"

MienLowBand *mien_low_band_new(const MienRig *rig, const MienSequence *sequence, float cut_off_mm, GError **error)
{
    if (!mien_fit_check_mesh(rig, &sequence->components.neutral, error))
        return NULL;
    const MienRig *scans = &sequence->components;
    g_autoptr(MienLowBand) low = mien_value_extend(mien_rig_new_like(&rig->neutral, rig), &mien_low_band_type);
    low->scans = mien_rig_new_like(&scans->neutral, scans);
    low->cut_off_mm = cut_off_mm;
    g_autoptr(MienBands) filter = mien_fit_filter(rig, cut_off_mm, error);
    if (!filter)
        return NULL;
    mien_bands_low(filter, rig->offsets, mien_rig_target_count(rig), low->rig.offsets);
    mien_bands_low(filter, scans->offsets, scans->shape_count, low->scans->offsets);
    return g_steal_pointer(&low);
}

MienRig *mien_rig_high_band(const MienRig *whole, const MienRig *low)
{
    MienRig *high = mien_rig_new_like(&whole->neutral, whole);
    for (gsize i = 0; i < mien_fit_offset_count(whole); i++)
        high->offsets[i] = mien_subtract(whole->offsets[i], low->offsets[i]);
    return high;
}

static void archive_low_band(gpointer value, MienArchive *archive)
{
    MienLowBand *low = value;
    mien_archive_value(archive, &low->scans, &mien_rig_type);
    mien_archive_field(archive, &low->cut_off_mm);
}

static void clear_low_band(gpointer value)
{
    mien_value_unref(((MienLowBand *)value)->scans);
}

const MienType mien_low_band_type = {"low-band",          N_("low band"), &mien_rig_type,
                                     sizeof(MienLowBand), clear_low_band, archive_low_band};
