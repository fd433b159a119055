#include "tests/support/game.h"

#include "core/game/export.h"
#include "core/motion/build.h"
#include "core/motion/play.h"
#include "runtime/mien-actor.h"

static gboolean keep_data(gpointer kept, const char *path, GBytes *contents, GError **error)
{
    if (g_str_has_suffix(path, "face.bin"))
        *(GBytes **)kept = contents;
    else
        g_bytes_unref(contents);
    return TRUE;
}

GBytes *test_export_clips(const MienClips *clips)
{
    GBytes *data = NULL;
    g_autoptr(MienMotion) motion = mien_motion_build(clips, NULL, 0.2f, NULL, NULL);
    g_autoptr(MienPerformance) captured = mien_clips_perform(clips, NULL);
    g_assert_true(mien_game_export(captured, motion, MIEN_TEXTURE_KTX2, &(MienDestination){"game", keep_data, &data},
                                   NULL, NULL));
    return data;
}

gboolean test_play_face(gconstpointer bytes, gsize size)
{
    g_autofree guint8 *copy = g_memdup2(bytes, size);
    MienFace face;
    if (mien_face_open(&face, copy, size))
        return FALSE;
    g_autofree void *memory = g_malloc(mien_actor_size(&face));
    g_autofree float *rows = g_new(float, mien_player_floats(&face.graph)),
                     *posed = g_new(float, (6 * face.rig.vertex_count));
    MienActor actor;
    MienPlayer player;
    mien_actor_start(&actor, &face, memory);
    mien_actor_follow_take(&actor, 0.3);
    if (face.graph.state_count > 0)
        mien_player_start(&player, &face.graph, rows);
    for (int trigger = 0; trigger < face.graph.trigger_count; trigger++) {
        mien_player_trigger(&player, trigger);
        mien_player_advance(&player, 0.7);
        mien_actor_follow_row(&actor, player.weights);
    }
    mien_actor_update(&actor, 1);
    mien_actor_pose(&actor, posed, posed + 3 * face.rig.vertex_count);
    return TRUE;
}
