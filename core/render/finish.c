#include "core/render/finish.h"

const MienLights mien_studio_lights = {
    .directions = {{-0.48f, 0.48f, 0.734f}, {0.76f, 0.02f, 0.65f}, {0.66f, 0.42f, -0.623f}},
    .colours = {{0.98f, 0.94f, 0.88f}, {0.17f, 0.19f, 0.23f}, {0.50f, 0.56f, 0.66f}},
    .sky = {0.15f, 0.16f, 0.18f},
    .ground = {0.06f, 0.055f, 0.05f},
};

const MienGloss *mien_finish_gloss(MienFinish finish)
{
    static const MienGloss glosses[MIEN_FINISH_HIDDEN + 1] = {
        [MIEN_FINISH_SKIN] = {0.05f, 24, 1, 0.032f, 0.5f},    [MIEN_FINISH_PLAIN] = {0.04f, 20, 0, 0.03f, 0.6f},
        [MIEN_FINISH_TEETH] = {0.18f, 70, 0.6f, 0.04f, 0.3f}, [MIEN_FINISH_GUMS] = {0.08f, 50, 1, 0.025f, 0.36f},
        [MIEN_FINISH_IRIS] = {0.02f, 30, 0.5f, 0, 0.6f},      [MIEN_FINISH_EYEBALL] = {1.3f, 900, 0.7f, 0.035f, 0.1f},
        [MIEN_FINISH_CLEAR] = {0.35f, 400, 0, 0.02f, 0.2f},   [MIEN_FINISH_LASHES] = {0, 1, 0, 0, 1},
    };
    return &glosses[finish];
}
