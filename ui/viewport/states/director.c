#include "ui/viewport/states/director.h"

#include "ui/common/objects.h"

#define AUDITION_SECONDS 0.15f

G_DEFINE_FINAL_TYPE(MienDirector, mien_director, G_TYPE_OBJECT)

static guint changed_signal, moved_signal;

static int find_state(const MienMotion *motion, const char *name)
{
    return name ? mien_names_find(motion->state_names, motion->state_count, name) : -1;
}

static void restart(MienDirector *director, const MienMotion *before)
{
    const MienMotion *motion = director->motion;
    MienVoice playing = director->player.playing;
    director->graph = mien_motion_graph(motion);
    director->memory = g_renew(float, director->memory, mien_player_floats(&director->graph));
    mien_player_start(&director->player, &director->graph, director->memory);
    int state = before ? find_state(motion, before->state_names[playing.state]) : -1;
    if (state >= 0)
        mien_player_cut(&director->player, state,
                        (int)CLAMP(playing.frame, motion->states[state].first, motion->states[state].last));
    if (director->previewed >= motion->frame_count)
        director->previewed = -1;
    director->state = find_state(motion, director->state_name);
    if (director->state < 0) {
        director->state = motion->start;
        mien_replace_text(&director->state_name, motion->state_names[motion->start]);
        mien_replace_text(&director->to, NULL);
    }
}

void mien_director_set_motion(MienDirector *director, MienDocument *document, const char *node,
                              const MienMotion *motion)
{
    MienDocument *edited = motion ? document : NULL;
    g_set_object(&director->document, edited);
    mien_replace_text(&director->node, motion ? node : NULL);
    if (motion == director->motion)
        return;
    g_autoptr(MienMotion) before = director->motion;
    director->motion = mien_value_ref(motion);
    if (!motion)
        return;
    restart(director, before);
    g_signal_emit(director, changed_signal, 0);
}

const float *mien_director_face(const MienDirector *director)
{
    return director->previewed < 0 ? director->player.weights
                                   : mien_motion_frame(director->motion, director->previewed);
}

void mien_director_advance(MienDirector *director, double seconds)
{
    if (director->previewed >= 0)
        return;
    mien_player_advance(&director->player, seconds);
    g_signal_emit(director, moved_signal, 0);
}

void mien_director_preview(MienDirector *director, int frame)
{
    if (frame < 0)
        mien_player_cut(&director->player, director->state, director->previewed);
    director->previewed = frame;
    g_signal_emit(director, moved_signal, 0);
}

void mien_director_select(MienDirector *director, int state, const char *to)
{
    director->state = state;
    mien_replace_text(&director->state_name, director->motion->state_names[state]);
    mien_replace_text(&director->to, to);
    g_signal_emit(director, changed_signal, 0);
}

void mien_director_audition(MienDirector *director, int state)
{
    mien_player_go(&director->player, state, director->motion->states[state].first, AUDITION_SECONDS);
}

const MienPlayTransition *mien_director_transition(const MienDirector *director)
{
    const MienMotion *motion = director->motion;
    return director->to ? mien_motion_transition(motion, director->state, find_state(motion, director->to))
                        : mien_motion_transition(motion, MIEN_ANY_STATE, director->state);
}

static void finalize(GObject *object)
{
    MienDirector *director = MIEN_DIRECTOR(object);
    mien_director_set_motion(director, NULL, NULL, NULL);
    g_free(director->memory);
    g_free(director->state_name);
    g_free(director->to);
    G_OBJECT_CLASS(mien_director_parent_class)->finalize(object);
}

static void mien_director_class_init(MienDirectorClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    changed_signal = mien_signal_new("changed", class, G_TYPE_NONE);
    moved_signal = mien_signal_new("moved", class, G_TYPE_NONE);
}

static void mien_director_init(MienDirector *director)
{
    director->previewed = -1;
}
