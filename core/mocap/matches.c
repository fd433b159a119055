#include "core/mocap/matches.h"

#include "core/data/archive.h"

MienMatches *mien_matches_new(const MienMesh *face)
{
    MienMatches *matches = mien_value_new(&mien_matches_type);
    mien_mesh_init(&matches->face, face->topology, mien_mesh_copy_points(face));
    mien_mesh_set_locators(&matches->face, face->locators);
    matches->places = mien_locators_new();
    matches->seen = mien_locators_new();
    return matches;
}

static void archive_matches(gpointer value, MienArchive *archive)
{
    MienMatches *matches = value;
    mien_archive_value(archive, &matches->places, &mien_locators_type);
    mien_archive_value(archive, &matches->seen, &mien_locators_type);
    mien_archive_field(archive, &matches->named_count);
}

static void clear_matches(gpointer value)
{
    MienMatches *matches = value;
    mien_value_unref(matches->places);
    mien_value_unref(matches->seen);
}

const MienType mien_matches_type = {
    "matches", N_("matches"), &mien_mesh_type, sizeof(MienMatches), clear_matches, archive_matches,
};
