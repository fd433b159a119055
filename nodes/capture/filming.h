/* What the nodes that join footage to marker takes share. */
#pragma once

#include "core/capture/footage.h"
#include "core/data/take.h"
#include "core/graph/run.h"

/* The item of the set input "takes" that the footage shows, checked against it. */
MienTake *mien_run_filmed_take(MienRun *run, const MienFootage *footage, GError **error);
