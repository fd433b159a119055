/* The joint poses of a take, as a rig folder's joints.csv: a row for each joint in each frame. */
#pragma once

#include "core/data/take.h"

GBytes *mien_joints_csv_encode(const MienTake *take);

/* Gives them to a take that has its frames and is not yet shared. A joint is at rest in a frame that lacks its row. */
gboolean mien_joints_csv_read(const char *path, MienTake *take, GError **error);
