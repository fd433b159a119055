/* A lighter stand-in for a scan too dense to turn smoothly on screen. */
#pragma once

#include "core/data/scan.h"

/* About `triangle_count` triangles in the place of `scan`'s, with its UVs, colours, textures and locators. The
 * vertices in each cell of a grid become one, so it takes a time in proportion to the scan's size. */
MienScan *mien_scan_reduce(const MienScan *scan, int triangle_count);
