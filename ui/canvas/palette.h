/* The canvas's colours. */
#pragma once

#include "ui/workspace/standing.h"

#include <cairo.h>

/* 0xRRGGBB */
typedef guint32 MienTint;

enum {
    MIEN_TINT_GROUND = 0x19191c,
    MIEN_TINT_CARD = 0x2f2f35,
    MIEN_TINT_TEXT = 0xf2f2f4,
    MIEN_TINT_QUIET = 0xa9a9b3,
    MIEN_TINT_ACCENT = 0x78aeed,
    MIEN_TINT_SELECTED = 0xffffff,
    MIEN_TINT_ERROR = 0xff7b72,
    MIEN_TINT_WARNING = 0xf8d25c,
    MIEN_TINT_READY = 0x6fdc96,
};

MienTint mien_type_tint(const MienType *type);

/* By its node's family, or a backdrop's own colour. */
MienTint mien_card_tint(const MienCard *card);

MienTint mien_backdrop_tint(int colour);
MienTint mien_standing_tint(const MienStanding *standing);

/* `share` of `tint`, and the rest of `base`. */
MienTint mien_tint_mix(MienTint base, MienTint tint, double share);

void mien_set_tint(cairo_t *cairo, MienTint tint, double opacity);
