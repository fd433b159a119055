/* TRC: marker positions over time, as Motion Analysis, Vicon and OpenSim write them. */
#pragma once

#include "core/data/take.h"

/* A marker is hidden where its cells are blank, NaN or all 0. */
MienTake *mien_trc_read(const char *path, GError **error);

/* Fails for a take without markers. `name` goes into the header. */
GBytes *mien_trc_encode(const MienTake *take, const char *name, GError **error);
