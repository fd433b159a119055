/* The placer's locators, from and to the files of other programs. */
#include "ui/viewport/locators/placer-private.h"

#include "core/base/file.h"
#include "core/io/locators-json.h"
#include "core/io/locators/locator-file.h"
#include "ui/viewport/kit.h"

/* NULL for a scan that is shown reduced, whose triangles are not those of its file. */
static const MienMesh *whole_mesh(const MienSide *side)
{
    const MienModel *model = mien_subject_model(side->subject);
    return model->mesh->topology->triangle_count == model->full_triangle_count ? model->mesh : NULL;
}

/* Whether the file names no locator, and has one for each of the template's. */
static gboolean follows_template(const MienSide *side, const MienLocators *locators)
{
    for (int i = 0; i < locators->count; i++) {
        g_autofree char *number = mien_locator_number_name(i);
        if (strcmp(locators->names[i], number) != 0)
            return FALSE;
    }
    return side == &side->placer->scan && locators->count == side->placer->template.locators->count;
}

static void import_from(gpointer widget, const char *path)
{
    MienSide *side = MIEN_PLACER(widget)->active;
    g_autoptr(GError) error = NULL;
    g_autoptr(MienLocators) locators = side->subject ? mien_locator_file_read(path, whole_mesh(side), &error) : NULL;
    if (error)
        mien_show_error(widget, _("Cannot Import Locators"), error);
    if (!locators)
        return;
    g_auto(GStrv) names = mien_names_copy(
        (follows_template(side, locators) ? side->placer->template.locators : locators)->names, locators->count);
    g_autofree MienLocatorChange *changes = g_new(MienLocatorChange, locators->count);
    for (int i = 0; i < locators->count; i++)
        changes[i] = (MienLocatorChange){names[i], &locators->points[i]};
    mien_side_change(side, _("Import Locators"), changes, locators->count);
    mien_show_message(widget, ngettext("%d locator imported", "%d locators imported", locators->count),
                      locators->count);
}

void mien_placer_import(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    mien_choose_file(data, &(MienFileRequest){GTK_FILE_CHOOSER_ACTION_OPEN, _("Import Locators"), _("_Import")},
                     import_from);
}

static void export_to(gpointer widget, const char *path)
{
    const MienSide *side = MIEN_PLACER(widget)->active;
    if (!side->subject)
        return;
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) contents = mien_locator_file_encode(side->locators, whole_mesh(side), path, &error);
    if (contents && mien_file_write(path, contents, &error))
        mien_show_message(widget, ngettext("%d locator exported", "%d locators exported", side->locators->count),
                          side->locators->count);
    else
        mien_show_error(widget, _("Cannot Export Locators"), error);
}

void mien_placer_export(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    const MienSubject *subject = MIEN_PLACER(data)->active->subject;
    g_autofree char *name = g_strconcat(subject->item ? subject->item : "neutral", MIEN_LOCATORS_SUFFIX, NULL);
    mien_choose_file(data,
                     &(MienFileRequest){GTK_FILE_CHOOSER_ACTION_SAVE,
                                        _("Export Locators as .json, .pp, .fcsv, .mrk.json or .csv"), _("_Export"),
                                        .name = name},
                     export_to);
}
