#include "core/report/texture-section.h"

#include "core/report/plot.h"
#include "core/texture/resample.h"

#define PICTURE_SIZE 340
#define DIFFERENCE_GAIN 8

/* The plot goes up to so many times the memory that was taken. */
#define PLOTTED_SIZES 4

#define MIB 1048576.0

static void put_size(GString *page, const char *label, const MienImage *image)
{
    mien_page_put(page, "<tr><th>%s<td class=number>%d × %d\n", label, image->width, image->height);
}

/* With a base that it shares, as the forecast counts it. */
static double mebibytes_of(const MienBasis *basis)
{
    MienBasis alone = *basis;
    alone.base_channel = 0;
    return (double)mien_basis_texture_memory(&alone) / MIB;
}

static void put_layout(GString *page, const MienBasis *basis)
{
    MienTileArea face = mien_basis_face(basis);
    mien_page_put(page, "<table>\n");
    mien_page_row(page, _("Images"), basis->item_count);
    mien_page_row(page, _("Components"), basis->component_count);
    mien_page_row(page, _("Regions"), basis->region_count);
    put_size(page, _("Component size"), basis->components[0]);
    put_size(page, _("Base size"), mien_map_tile(basis->base, basis->udim));
    /* xgettext:no-c-format */
    mien_page_row(page, _("Face rectangle (% of the tile)"), 100.0 * face.width * face.height);
    mien_page_row(page, _("Texture memory (MiB)"), (double)mien_basis_texture_memory(basis) / MIB);
    mien_page_row(page, _("Quality (dB)"), basis->decibels);
    mien_page_put(page, "</table>\n");
}

static void put_plot(GString *page, const MienBasis *basis)
{
    MienVec2 measured = {(float)mebibytes_of(basis), basis->decibels};
    int count = 1;
    while (count < basis->forecast_count && basis->forecast[count].x < PLOTTED_SIZES * measured.x)
        count++;
    const MienPlotSeries series[] = {
        {_("Forecast of the best layout"), MIEN_PLOT_LINE, count, basis->forecast},
        {_("These textures, measured"), MIEN_PLOT_DOTS, 1, &measured},
    };
    mien_page_plot(page, _("Texture memory (MiB)"), _("Quality (dB)"), series, G_N_ELEMENTS(series));
}

/* Mid grey where they agree. */
static MienImage *subtract(const MienImage *after, const MienImage *before)
{
    MienImage *difference = mien_image_new(after->width, after->height, after->channels, MIEN_DEPTH_8, after->content);
    for (gsize i = 0; i < mien_image_sample_count(after); i++) {
        gboolean is_alpha = after->channels % 2 == 0 && (int)(i % after->channels) == after->channels - 1;
        float miss = mien_image_get(after, i) - mien_image_get(before, i);
        mien_image_set(difference, i, is_alpha ? 1 : 0.5f + DIFFERENCE_GAIN * miss);
    }
    return difference;
}

/* The square of pixels, up to a picture's size, where the difference is largest. */
static MienPixelArea find_worst(const MienImage *difference)
{
    MienPixelArea area = {0, 0, MIN(PICTURE_SIZE, difference->width), MIN(PICTURE_SIZE, difference->height)},
                  worst = area;
    double most = 0;
    for (area.top = 0; area.top + area.height <= difference->height; area.top += PICTURE_SIZE / 4)
        for (area.left = 0; area.left + area.width <= difference->width; area.left += PICTURE_SIZE / 4) {
            double sum = 0;
            for (int y = area.top; y < area.top + area.height; y += 5)
                for (int x = area.left; x < area.left + area.width; x += 5)
                    sum += pow(mien_image_get(difference, mien_image_index(difference, x, y)) - 0.5, 2);
            worst = sum > most ? area : worst;
            most = MAX(most, sum);
        }
    return worst;
}

static gboolean put_row(GString *page, const MienImage *const images[3], MienPixelArea area, GError **error)
{
    g_autofree char *difference = g_strdup_printf(_("Difference × %d"), DIFFERENCE_GAIN);
    const char *captions[] = {_("Before"), _("After"), difference};
    int longer = MAX(MAX(area.width, area.height), PICTURE_SIZE);
    for (int i = 0; i < 3; i++) {
        g_autoptr(MienImage) picture = mien_image_resample(images[i], &area, MAX(area.width * PICTURE_SIZE / longer, 1),
                                                           MAX(area.height * PICTURE_SIZE / longer, 1), MIEN_DEPTH_8);
        if (!mien_page_picture(page, picture, captions[i], error))
            return FALSE;
    }
    return TRUE;
}

static gboolean put_pictures(GString *page, const MienBasis *basis, const MienMap *original, GError **error)
{
    const char *name = basis->item_names[basis->worst_item];
    g_autoptr(MienMap) decoded = mien_basis_decode(basis, mien_basis_weights(basis, basis->worst_item));
    const MienImage *before = mien_map_tile(original, basis->udim), *after = mien_map_tile(decoded, basis->udim);
    if (!before || before->width != after->width || before->height != after->height ||
        before->channels != after->channels)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("“%s” is not the map that was compressed. Wire the same maps to the report."), name);
    g_autoptr(MienImage) difference = subtract(after, before);
    const MienImage *images[] = {before, after, difference};
    g_autofree char *heading = g_strdup_printf(_("“%s” loses most:"), name);
    mien_page_put(page, "<p>%s</p>\n", heading);
    if (!put_row(page, images, (MienPixelArea){0, 0, after->width, after->height}, error))
        return FALSE;
    if (MAX(after->width, after->height) <= PICTURE_SIZE)
        return TRUE;
    mien_page_put(page, "<p>%s</p>\n", _("Its worst part, pixel for pixel:"));
    return put_row(page, images, find_worst(difference), error);
}

gboolean mien_report_add_textures(MienReport *report, const char *title, const MienBasis *basis,
                                  const MienMap *original, GError **error)
{
    GString *page = mien_report_add_section(report, title);
    put_layout(page, basis);
    if (basis->forecast_count > 0)
        put_plot(page, basis);
    return !original || put_pictures(page, basis, original, error);
}
