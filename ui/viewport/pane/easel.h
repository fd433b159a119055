/* The thread that draws for the viewer's panes. It holds the OpenGL context, so uploads, shader compiling and slow
 * frames never keep the window waiting. */
#pragma once

#include "core/render/flat.h"
#include "core/render/shot.h"

#include <gtk/gtk.h>

typedef struct MienEasel MienEasel;

/* There is one easel, which lasts while anything holds it. For the UI thread only. */
MienEasel *mien_easel_hold(void);
void mien_easel_release(MienEasel *easel);

/* What a pane shows: a map if `flat.map` is set, or else the shot. It holds references to both. */
typedef struct {
    MienShot shot;
    MienFlatView flat;
    gboolean is_sketch; /* drawn without OpenGL, which may first have shaders to compile */
} MienSight;

MienSight mien_sight_copy(const MienSight *sight);
void mien_sight_clear(MienSight *sight);

typedef struct {
    MienSight sight;
    GdkTexture *texture; /* NULL if it was cancelled */
    double seconds;      /* negative if it says nothing of the next: a sketch, or one that compiled shaders */
    char *trouble;       /* why it was drawn without OpenGL, or NULL */
} MienDrawing;

void mien_drawing_free(MienDrawing *drawing);

/* Draws a copy of `sight`, which `task` then returns as a MienDrawing. Takes `task`, whose cancellable may be NULL. */
void mien_easel_draw(MienEasel *easel, const MienSight *sight, GTask *task);

/* A texture that shares the pixels of an 8-bit picture with 4 channels. */
GdkTexture *mien_texture_of(const MienImage *picture, GdkMemoryFormat format);
