#include "core/data/clips.h"

#include "core/data/archive.h"

MienClips *mien_clips_new(const MienRig *geometry, const MienBasis *basis, int take_count, char *const *take_names,
                          const MienCapturedTake *takes)
{
    MienClips *clips = mien_value_new(&mien_clips_type);
    clips->geometry = mien_value_ref(geometry);
    clips->basis = mien_value_ref(basis);
    clips->take_count = take_count;
    clips->take_names = mien_names_copy(take_names, take_count);
    clips->takes = g_memdup2(takes, take_count * sizeof *takes);
    for (int take = 0; take < take_count; take++)
        clips->frame_count += takes[take].frame_count;
    clips->geometry_weights = g_malloc0_n((gsize)clips->frame_count * geometry->shape_count, sizeof(float));
    return clips;
}

static void archive_clips(gpointer value, MienArchive *archive)
{
    MienClips *clips = value;
    mien_archive_value(archive, &clips->geometry, &mien_rig_type);
    mien_archive_optional_value(archive, &clips->basis, &mien_basis_type);
    mien_archive_count(archive, &clips->frame_count);
    mien_archive_count(archive, &clips->take_count);
    mien_archive_array(archive, &clips->geometry_weights,
                       clips->geometry ? (gsize)clips->frame_count * clips->geometry->shape_count : 0);
    mien_archive_names(archive, &clips->take_names, clips->take_count);
    mien_archive_array(archive, &clips->takes, clips->take_count);
    mien_archive_require(archive, !clips->basis || clips->basis->item_count == clips->frame_count);
    for (int i = 0; i < clips->take_count && mien_archive_loaded(archive); i++) {
        const MienCapturedTake *take = &clips->takes[i];
        mien_archive_require(archive, take->first_frame >= 0 && take->frame_count > 0 && take->frames_per_second > 0 &&
                                          take->frame_count <= clips->frame_count - take->first_frame);
    }
}

static void clear_clips(gpointer value)
{
    MienClips *clips = value;
    mien_value_unref(clips->geometry);
    mien_value_unref(clips->basis);
    g_free(clips->geometry_weights);
    g_strfreev(clips->take_names);
    g_free(clips->takes);
}

const MienType mien_clips_type = {"clips", N_("captured clips"), NULL, sizeof(MienClips), clear_clips, archive_clips};
