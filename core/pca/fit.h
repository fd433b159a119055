/* The solve: regions, weights and components of a surveyed set, before anything is quantised. */
#pragma once

#include "core/pca/components.h"

typedef struct {
    MienBasis *basis;  /* with its regions, but as yet no base, components or weights */
    MienImage *centre; /* floats, at the components' size */
    MienVec2 *places;  /* of the sample's pixels in the face rectangle */
    MienPcaSketch *sample;
    MienPcaCover *covers; /* of the sample */
    MienPcaModel *model;  /* of the sample's held columns, in bytes of offset from the centre */
    MienPcaComponents *components;
} MienPcaFit;

/* The options' layout has no zeros. */
MienPcaFit *mien_pca_fit_new(const MienPcaSurvey *survey, const MienPcaOptions *options, GError **error);
void mien_pca_fit_free(MienPcaFit *fit);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienPcaFit, mien_pca_fit_free)

/* The model with a column for each channel of each item. */
MienPcaModel *mien_pca_fit_item_model(const MienPcaFit *fit);
