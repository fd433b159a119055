/* The first look at a set of maps: which tile changes, where, and about what mean. */
#pragma once

#include "core/pca/compress.h"
#include "core/texture/resample.h"

/* Of a larger set, so many are surveyed, evenly spread. */
#define MIEN_PCA_MOST_SURVEYED 72

/* Progress, counted in images handled. */
typedef struct {
    MienProgress *progress;
    int done, expected;
} MienPcaTally;

gboolean mien_pca_tally(MienPcaTally *tally, int count, GError **error);

typedef struct {
    const MienMapSet *maps;
    MienPcaTally *tally;
    MienMap *base; /* the neutral, or the mean of a set without one; 8-bit */
    int udim;
    const MienImage *tile; /* the base's */
    MienImage *centre;     /* what offsets are measured from while fitting: that tile, or the 16-bit mean */
    int channels;          /* that are compressed; alpha is kept from the base */
    MienPixelArea face;
    MienImage **kept; /* for each item its tile, if there was room to keep it, or NULL */
} MienPcaSurvey;

MienPcaSurvey *mien_pca_survey_new(const MienMapSet *maps, const MienPcaOptions *options, MienPcaTally *tally,
                                   GError **error);
void mien_pca_survey_free(MienPcaSurvey *survey);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienPcaSurvey, mien_pca_survey_free)

static inline int mien_pca_surveyed_count(const MienMapSet *maps)
{
    return MIN(maps->count, MIEN_PCA_MOST_SURVEYED);
}

static inline int mien_pca_surveyed_item(const MienMapSet *maps, int number)
{
    return (int)((gint64)number * maps->count / mien_pca_surveyed_count(maps));
}

/* An item's animated tile in 8 bits, from any thread. Fails if it is missing, or of another size than the base's. */
MienImage *mien_pca_survey_load(const MienPcaSurvey *survey, int item, GError **error);

/* The face rectangle as a share of the tile. */
MienTileArea mien_pca_survey_face(const MienPcaSurvey *survey);

/* What the components are multiplied by at a place in that rectangle, from 0 to 1 across and down. It falls to 0 at
 * every border that is not the tile's. */
float mien_pca_fade(MienTileArea face, MienVec2 place);
