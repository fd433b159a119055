/* Motor settings for each frame of a take. Thousands of frames are too many to simulate, so the skin's answer to each
 * freedom of each link is found once, to first order about its rest under gravity, and the frames are fitted with
 * that. */
#pragma once

#include "core/data/take.h"
#include "core/physical/design/mount.h"

/* A take with the motors as its channels. `take` has weights for the shapes of `rig`, which is on the skin's neutral.
 * With `simulates`, each frame is then improved by simulation; without, the frame that moves most is simulated as a
 * check. Both use the skin's draft. */
MienTake *mien_motor_take_solve(const MienAnimatronic *animatronic, const MienRig *rig, const MienTake *take,
                                gboolean simulates, MienProgress *progress, GError **error);

/* A row for each frame: its number, its time and each motor's setting. */
GBytes *mien_motor_take_encode(const MienTake *take);
