#include "core/camera/tracks.h"

#include "core/data/archive.h"

static gsize sighting_count(const MienTracks *tracks)
{
    return (gsize)tracks->frame_count * tracks->camera_count * tracks->landmark_count;
}

MienTracks *mien_tracks_new(int frame_count, int camera_count, char *const *camera_names, int landmark_count,
                            char *const *landmark_names)
{
    MienTracks *tracks = mien_value_new(&mien_tracks_type);
    tracks->frame_count = frame_count;
    tracks->camera_count = camera_count;
    tracks->landmark_count = landmark_count;
    tracks->camera_names = mien_names_copy(camera_names, camera_count);
    tracks->landmark_names = mien_names_copy(landmark_names, landmark_count);
    tracks->times = g_new0(double, frame_count);
    tracks->sightings = g_new0(MienSighting, sighting_count(tracks));
    return tracks;
}

static void archive_tracks(gpointer value, MienArchive *archive)
{
    MienTracks *tracks = value;
    mien_archive_count(archive, &tracks->frame_count);
    mien_archive_count(archive, &tracks->camera_count);
    mien_archive_count(archive, &tracks->landmark_count);
    mien_archive_names(archive, &tracks->camera_names, tracks->camera_count);
    mien_archive_names(archive, &tracks->landmark_names, tracks->landmark_count);
    mien_archive_array(archive, &tracks->times, tracks->frame_count);
    mien_archive_array(archive, &tracks->sightings, sighting_count(tracks));
}

static void clear_tracks(gpointer value)
{
    MienTracks *tracks = value;
    g_strfreev(tracks->camera_names);
    g_strfreev(tracks->landmark_names);
    g_free(tracks->times);
    g_free(tracks->sightings);
}

const MienType mien_tracks_type = {"tracks",           N_("landmark tracks"), NULL,
                                   sizeof(MienTracks), clear_tracks,          archive_tracks};
