/* The sections of a report on a silicone skin. */
#pragma once

#include "core/physical/design/skin-pose.h"
#include "core/physical/mould/mould.h"
#include "core/report/report.h"

/* Its thickness, and its pads and glue unless `actuators` is NULL. */
gboolean mien_report_add_skin(MienReport *report, const MienSkinVolume *skin, const MienActuators *actuators,
                              GError **error);

/* Each expression's miss. Any of `before` may be NULL. */
gboolean mien_report_add_skin_poses(MienReport *report, const MienSkinPose *const *before,
                                    const MienSkinPose *const *after, char *const *names, int count, GError **error);

/* The force on each link, in poses of one head. */
void mien_report_add_forces(MienReport *report, const MienSkinPose *const *poses, char *const *names, int count);

/* Its constants, and its test beside the fit if it has one. */
void mien_report_add_silicone(MienReport *report, const MienSilicone *silicone);

gboolean mien_report_add_mould(MienReport *report, const MienMould *mould, GError **error);
