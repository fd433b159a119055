/* The sRGB curve, between encoded colour and linear light. Both run from 0 to 1, and may overshoot. */
#pragma once

#include <math.h>

static inline float mien_srgb_to_linear(float encoded)
{
    return encoded <= 0.04045f ? encoded / 12.92f : powf((encoded + 0.055f) / 1.055f, 2.4f);
}

static inline float mien_srgb_from_linear(float light)
{
    return light <= 0.0031308f ? light * 12.92f : 1.055f * powf(light, 1 / 2.4f) - 0.055f;
}
