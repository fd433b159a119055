#include "ui/canvas/palette.h"

typedef struct {
    const char *id;
    MienTint tint;
} NamedTint;

/* Types that extend a mesh are all greens and blues; pictures are warm; what moves is violet. */
static const NamedTint type_tints[] = {
    {"mesh", 0x9fd8cb},         {"scan", 0x57c785},           {"wrap", 0x3fc6de},
    {"rig", 0x7f9cff},          {"mask", 0xc8d96a},           {"map", 0xf5b14c},
    {"basis", 0xf08060},        {"performance", 0xf078b4},    {"take", 0xb98af0},
    {"clips", 0xe8708a},        {"motion", 0xd68cf0},         {"triggers", 0xa8a0e8},
    {"sequence", 0x4fd0a8},     {"low-band", 0x6fb4f0},       {"region-grid", 0xa0d878},
    {"coefficients", 0xe0d878}, {"skin-volume", 0xf0a58a},    {"actuators", 0x8fb4c9},
    {"silicone", 0xe8d3a2},     {"skin-pose", 0x7ad9b0},      {"heat-map", 0x9fd8cb},
    {"mould", 0xc4b09a},        {"captured-frame", 0x5fd0b0}, {"footage", 0xf0cf70},
    {"cameras", 0xc0c8d8},      {"tracks", 0xcaa8f0},         {NULL, 0x9a9aa5},
};

static const NamedTint family_tints[] = {
    {"Input", 0x3fae74},   {"Align", 0x2fa7c4},    {"Maps", 0xd6973a}, {"Rig", 0x6683ea},
    {"Animate", 0xa56de0}, {"Compress", 0xa9ad45}, {"Play", 0xd25f9a}, {"Physical", 0xd9794a},
    {"Output", 0x777784},  {"Capture", 0xd9704f},  {NULL, 0xb9b9c6},
};

static const MienTint backdrop_tints[MIEN_BACKDROP_COLOURS] = {0x8a8a99, 0x3fae74, 0x2fa7c4,
                                                               0xd6973a, 0x8f74e8, 0xdb5f6a};

static MienTint look_up(const NamedTint *tints, const char *id)
{
    while (tints->id && g_strcmp0(tints->id, id) != 0)
        tints++;
    return tints->tint;
}

MienTint mien_type_tint(const MienType *type)
{
    return look_up(type_tints, type->id);
}

MienTint mien_card_tint(const MienCard *card)
{
    if (card->kind == MIEN_CARD_BACKDROP)
        return mien_backdrop_tint(card->box->colour);
    return look_up(family_tints, card->node && card->node->type ? card->node->type->family : NULL);
}

MienTint mien_backdrop_tint(int colour)
{
    return backdrop_tints[colour];
}

MienTint mien_standing_tint(const MienStanding *standing)
{
    if (standing->bypassed)
        return MIEN_TINT_QUIET;
    if (standing->state == MIEN_STATE_FAILED)
        return MIEN_TINT_ERROR;
    if (standing->state == MIEN_STATE_RUNNING)
        return MIEN_TINT_ACCENT;
    if (standing->warnings > 0)
        return MIEN_TINT_WARNING;
    return standing->state == MIEN_STATE_READY ? MIEN_TINT_READY : MIEN_TINT_QUIET;
}

MienTint mien_tint_mix(MienTint base, MienTint tint, double share)
{
    MienTint mixed = 0;
    for (int shift = 0; shift < 24; shift += 8)
        mixed |= (MienTint)((base >> shift & 0xff) * (1 - share) + (tint >> shift & 0xff) * share) << shift;
    return mixed;
}

void mien_set_tint(cairo_t *cairo, MienTint tint, double opacity)
{
    cairo_set_source_rgba(cairo, (tint >> 16 & 0xff) / 255.0, (tint >> 8 & 0xff) / 255.0, (tint & 0xff) / 255.0,
                          opacity);
}
