/* The artist's corrections to the places of markers, as Match Markers keeps them:
 *
 *     {"M12": {"x": 0, "y": -3.1, "z": 11.5}, "M13": "lip_lower", "M38": null}
 *
 * A marker goes to a point of the rig, or to one of its locators, or is left out. */
#pragma once

#include "core/io/locators-json.h"

/* A locator for each corrected marker, which is NaN for one that is left out. `corrections` may be NULL. */
MienLocators *mien_corrections_parse(JsonObject *corrections, const MienLocators *on_rig, GError **error);
