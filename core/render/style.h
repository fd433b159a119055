/* How a shot is lit and shaded: the lights, and the switches with which each effect can be compared. */
#pragma once

#include "core/base/error.h"
#include "core/base/vector.h"

#define MIEN_STYLE_LIGHTS 4

/* Stops either way. */
#define MIEN_MOST_EXPOSURE 4
#define MIEN_MOST_LIGHT_STRENGTH 10

/* A distant light. The first is the one that casts a shadow. */
typedef struct {
    float yaw, pitch; /* degrees to the right of the viewer, and up */
    float strength;
    MienVec3 colour; /* linear */
    float size;      /* its radius, in degrees: a larger light has softer highlights and shadows */
} MienLight;

typedef struct {
    MienLight lights[MIEN_STYLE_LIGHTS];
    MienVec3 sky, ground; /* the ambient light from above and from below */
} MienLighting;

typedef enum {
    MIEN_SETTING_LIGHTING,
    MIEN_SETTING_TONE_MAP,
    MIEN_SETTING_SCATTERING,
    MIEN_SETTING_LIGHT_MAP,
    MIEN_SETTING_TESSELLATION,
    /* The rest are switches. */
    MIEN_SETTING_CHANGES,
    MIEN_SETTING_FADING,
    MIEN_SETTING_NORMAL_MAP,
    MIEN_SETTING_OCCLUSION_MAP,
    MIEN_SETTING_SPECULAR,
    MIEN_SETTING_PORES,
    MIEN_SETTING_SHADOW,
    MIEN_SETTING_HARMONICS,
    MIEN_SETTING_EYE_OCCLUSION,
    MIEN_SETTING_MOUTH_OCCLUSION,
    MIEN_SETTING_FOLLOWING,
    MIEN_SETTING_COUNT,
} MienSetting;

enum { MIEN_TONE_FILMIC, MIEN_TONE_SOFT, MIEN_TONE_NONE };
enum { MIEN_SCATTERING_OFF, MIEN_SCATTERING_ONE_PASS, MIEN_SCATTERING_TEXTURE_SPACE };
enum { MIEN_TESSELLATION_OFF, MIEN_TESSELLATION_ADAPTIVE, MIEN_TESSELLATION_EVERYWHERE };

typedef struct {
    const char *id, *label;
} MienSettingChoice;

/* Labels and help are untranslated. */
typedef struct {
    const char *id, *label, *help;
    const MienSettingChoice *choices; /* ended by zeros; a switch has "off" and "on" */
    int usual;
} MienSettingInfo;

extern const MienSettingInfo mien_settings[MIEN_SETTING_COUNT];

static inline gboolean mien_setting_is_switch(MienSetting setting)
{
    return setting >= MIEN_SETTING_CHANGES;
}

typedef struct {
    MienLighting lighting;
    float exposure;                   /* stops */
    int settings[MIEN_SETTING_COUNT]; /* the number of each one's choice */
    gboolean is_lightened;            /* only the diffuse changes: see mien_style_lighten() */
    gboolean is_plain;                /* see mien_style_plain() */
} MienStyle;

/* The studio's lights, with every effect. */
MienStyle mien_style_default(void);

/* Soft light and no shadows, for judging a fit or a colour scale. It is the look of raster.h too. */
MienStyle mien_style_plain(void);

/* Choosing a lighting puts its lights in place. */
void mien_style_choose(MienStyle *style, MienSetting setting, int choice);

/* The same by ids, as in "shadow" and "off". */
gboolean mien_style_set(MienStyle *style, const char *setting, const char *choice, GError **error);

/* Leaves out what costs most and shows least, for a view that moves on a slow driver. */
void mien_style_lighten(MienStyle *style);

/* The texels along a side of the map in which light is scattered. */
int mien_style_light_map_size(const MienStyle *style);

/* Towards the light: x to the viewer's right, y up, and z towards the viewer. */
MienVec3 mien_light_direction(const MienLight *light);
void mien_light_aim(MienLight *light, MienVec3 direction);
