/* A face as a folder for a game: its data, its textures, the shaders and the C runtime. runtime/README.md, which goes
 * with it, describes the files. */
#pragma once

#include "core/base/progress.h"
#include "core/data/performance.h"
#include "core/io/destination.h"
#include "core/io/texture/texture-file.h"
#include "core/motion/motion.h"

/* `motion` may be NULL. With one, `performance` is that of its clips, and the graph is played in place of the take. */
gboolean mien_game_export(const MienPerformance *performance, const MienMotion *motion, MienTextureFormat format,
                          const MienDestination *destination, MienProgress *progress, GError **error);
