/* poses.csv: the expression that each scan shows, a row a scan and a column a shape. */
#pragma once

#include "core/data/take.h"

#define MIEN_POSES_FILE "poses.csv"

/* A take with a frame for each row. `scans` receives the rows' names. */
MienTake *mien_poses_read(const char *path, GStrv *scans, GError **error);

/* `scans` names each frame of `poses`. */
GBytes *mien_poses_encode(const MienTake *poses, char *const *scans);
