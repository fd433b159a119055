/* What the parts of the state view share: the motion graph, its player, what is selected, and the edits to it. */
#pragma once

#include "core/graph/document.h"
#include "core/motion/motion.h"

#define MIEN_TYPE_DIRECTOR (mien_director_get_type())
G_DECLARE_FINAL_TYPE(MienDirector, mien_director, MIEN, DIRECTOR, GObject)

/* Signals:
 *   changed()  the motion or the selection is new
 *   moved()    the face is */
struct _MienDirector {
    GObject parent;
    MienDocument *document;
    char *node;         /* that keeps the edits; NULL if there is none */
    MienMotion *motion; /* NULL while none is viewed */
    MienPlayGraph graph;
    MienPlayer player;
    float *memory;
    int state;     /* selected */
    int previewed; /* a frame that is shown in the player's place, or −1 */

    /* By name, so that they outlast an edit. The selected transition goes from the state to `to`, or is from any state
     * to the state if that is NULL. */
    char *state_name, *to;
};

/* The face goes on from where it is, if that is still there. `motion` may be NULL. */
void mien_director_set_motion(MienDirector *director, MienDocument *document, const char *node,
                              const MienMotion *motion);

/* A row of weights. */
const float *mien_director_face(const MienDirector *director);

void mien_director_advance(MienDirector *director, double seconds);
void mien_director_preview(MienDirector *director, int frame);

/* Selects a state, and its transition to `to`; with NULL, the one into it from any state. */
void mien_director_select(MienDirector *director, int state, const char *to);

/* Blends to the start of a state, whether or not a transition leads there. */
void mien_director_audition(MienDirector *director, int state);

/* NULL if the selected one is not in the graph. */
const MienPlayTransition *mien_director_transition(const MienDirector *director);

/* The frames that can be edited: those of the selected state, and of the selected transition. */
typedef enum {
    MIEN_HANDLE_FIRST,
    MIEN_HANDLE_LAST,
    MIEN_HANDLE_LOOP_FIRST,
    MIEN_HANDLE_LOOP_LAST,
    MIEN_HANDLE_EXIT,
    MIEN_HANDLE_ENTRY,
    MIEN_HANDLE_COUNT,
} MienHandle;

typedef struct {
    gboolean applies;
    int origin; /* the first frame of its take */
    int frame;  /* counted through all the takes, as are */
    int lowest, highest;
} MienHandlePlace;

/* edit.c */
MienHandlePlace mien_director_handle(const MienDirector *director, MienHandle handle);

/* Each is one step to undo. Changes to one number in a row are one step if they `merge`. */
void mien_director_move_handle(MienDirector *director, MienHandle handle, int frame, gboolean merge);
void mien_director_set_loop(MienDirector *director, gboolean loops);
void mien_director_set_start(MienDirector *director);
void mien_director_add_state(MienDirector *director, const char *name);
void mien_director_remove_state(MienDirector *director);
void mien_director_reset_state(MienDirector *director);
void mien_director_add_transition(MienDirector *director, int from, int to);
void mien_director_remove_transition(MienDirector *director);
void mien_director_set_trigger(MienDirector *director, const char *trigger);
void mien_director_set_blend(MienDirector *director, double seconds);
