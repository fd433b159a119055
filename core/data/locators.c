#include "core/data/locators.h"

#include "core/data/archive.h"

MienLocators *mien_locators_new(void)
{
    return mien_value_new(&mien_locators_type);
}

void mien_locators_set(MienLocators *locators, const char *name, MienVec3 point)
{
    int index = mien_locators_find(locators, name);
    if (index < 0) {
        index = locators->count++;
        locators->points = g_renew(MienVec3, locators->points, locators->count);
        locators->names = g_renew(char *, locators->names, locators->count + 1);
        locators->names[index] = g_strdup(name);
        locators->names[index + 1] = NULL;
    }
    locators->points[index] = point;
}

int mien_locators_find(const MienLocators *locators, const char *name)
{
    return mien_names_find(locators->names, locators->count, name);
}

static void archive_locators(gpointer value, MienArchive *archive)
{
    MienLocators *locators = value;
    mien_archive_count(archive, &locators->count);
    mien_archive_names(archive, &locators->names, locators->count);
    mien_archive_array(archive, &locators->points, locators->count);
}

static void clear_locators(gpointer value)
{
    MienLocators *locators = value;
    g_strfreev(locators->names);
    g_free(locators->points);
}

const MienType mien_locators_type = {
    "locators", N_("locators"), NULL, sizeof(MienLocators), clear_locators, archive_locators,
};
