/* What the keyer's files share. */
#pragma once

#include "core/capture/lips.h"
#include "core/capture/plate.h"
#include "ui/viewport/keying/keyer.h"

struct _MienKeyer {
    AdwBin parent;
    GActionMap *actions;
    GtkWidget *board, *cameras, *status;

    MienDocument *document;
    MienEvaluation *evaluation;
    char *node, *item, *camera;
    GCancellable *loading;
    MienPlate *plate;
    GdkTexture *texture;
    char *bone; /* the chosen one, or NULL */

    /* The picture's pixel in the middle of the board, and how many of its pixels the board's shorter side spans; that
     * is 0 until the face has been framed. */
    MienVec2 middle;
    float span;
    MienVec2 pointer, grip; /* on the board; and in the picture, what a drag has taken hold of */
    gboolean is_dragging_bone;
};

/* keyer.c. The bones as they are in the document, ahead of any evaluation; NULL if there are none. */
JsonObject *mien_keyer_bones(const MienKeyer *keyer);

/* Brings the bar and the board up to date. */
void mien_keyer_refresh(MienKeyer *keyer);
void mien_keyer_go_to(MienKeyer *keyer, int frame);

/* board.c */
GtkWidget *mien_keyer_board_new(MienKeyer *keyer);
MienVec2 mien_keyer_to_board(const MienKeyer *keyer, MienVec2 pixel);

/* commands.c. Places are the picture's pixels. */
void mien_keyer_add_commands(MienKeyer *keyer);
void mien_keyer_bind_keys(GtkWidgetClass *class);
void mien_keyer_add_bone(MienKeyer *keyer, MienVec2 place);

/* Keys the chosen bone. Moves in a row are one undo step, until mien_document_end_gesture(). */
void mien_keyer_move_bone(MienKeyer *keyer, MienVec2 place);

/* FALSE if the bone is not there, or not yet. */
gboolean mien_keyer_find_bone(const MienKeyer *keyer, const char *bone, MienVec2 *place);
gboolean mien_keyer_has_key(const MienKeyer *keyer, const char *bone);
