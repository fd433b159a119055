/* Named points on a mesh, in the mesh's own coordinates: landmarks and painted dots. Meshes are matched by name. */
#pragma once

#include "core/base/vector.h"
#include "core/data/value.h"

typedef struct {
    MienValue value;
    int count;
    GStrv names;
    MienVec3 *points;
} MienLocators;

MIEN_DECLARE_VALUE(MienLocators, locators)

MienLocators *mien_locators_new(void);

/* Adds a locator, or moves the one of that name. */
void mien_locators_set(MienLocators *locators, const char *name, MienVec3 point);

/* Its index, or -1. */
int mien_locators_find(const MienLocators *locators, const char *name);
