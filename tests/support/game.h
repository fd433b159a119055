/* A game's face.bin, for tests that damage it. */
#pragma once

#include "core/data/clips.h"

/* With the motion graph that is suggested. */
GBytes *test_export_clips(const MienClips *clips);

/* Returns whether the runtime opens it. Whatever opens is played and posed, for the sanitizers to watch. */
gboolean test_play_face(gconstpointer bytes, gsize size);
