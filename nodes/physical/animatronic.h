/* What the physical nodes share: ports and parameters, and loading sets of posed skins. */
#pragma once

#include "core/graph/run.h"
#include "core/physical/design/skin-pose.h"

#define MIEN_SKIN_PORT                                                                                                 \
    {                                                                                                                  \
        "skin", &mien_skin_volume_type, N_("Skin"), N_("From Skin Volume or Optimise Thickness.")                      \
    }
#define MIEN_ACTUATORS_PORT                                                                                            \
    {                                                                                                                  \
        "actuators", &mien_actuators_type, N_("Actuators"), N_("The links, motors and glue.")                          \
    }
#define MIEN_SILICONE_PORT                                                                                             \
    {                                                                                                                  \
        "silicone", &mien_silicone_type, N_("Silicone"), N_("From Silicone or Material Fit.")                          \
    }
#define MIEN_GLUE_PORT                                                                                                 \
    {                                                                                                                  \
        "glue", &mien_mask_type, N_("Glue"), N_("Where else the skin is glued to the head."), MIEN_PORT_OPTIONAL       \
    }

#define MIEN_PAD_PARAMETER                                                                                             \
    {                                                                                                                  \
        "pad_radius", MIEN_PARAMETER_NUMBER, N_("Pad radius"), N_("Of the disc by which a link holds the skin."),      \
            "mm", 5, .minimum = 1, .maximum = 50, .slider_minimum = 2, .slider_maximum = 10                            \
    }
#define MIEN_RIM_PARAMETER                                                                                             \
    {                                                                                                                  \
        "rim", MIEN_PARAMETER_NUMBER, N_("Glued rim"),                                                                 \
            N_("The width that is glued to the head, along the skin's outer border. 0 leaves it free."), "mm", 6,      \
            .maximum = 100, .slider_maximum = 20                                                                       \
    }
#define MIEN_DENSITY_PARAMETER                                                                                         \
    {                                                                                                                  \
        "density", MIEN_PARAMETER_NUMBER, N_("Density"),                                                               \
            N_("Gravity pulls the skin towards the chin. 0 leaves it out."), "kg/m³", 1100, .maximum = 20000,          \
                                                                                            .slider_maximum = 2000     \
    }

/* The inputs "skin", "actuators" and "silicone". */
MienAnimatronic mien_run_animatronic(MienRun *run);

/* All of a set of posed skins, which must have been solved with these actuators. */
typedef struct {
    int count;
    const MienSkinPose **poses;
    GStrv names;
} MienSkinPoses;

MienSkinPoses *mien_run_skin_poses(MienRun *run, const char *port, const MienActuators *actuators, GError **error);
void mien_skin_poses_free(MienSkinPoses *poses);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienSkinPoses, mien_skin_poses_free)
