/* Names that people type in more than one way. */
#pragma once

#include <glib.h>

/* Whether they are the same but for the case of Latin letters, spaces and underscores: "Nose Tip" and "nose_tip". */
gboolean mien_spelt_alike(const char *first, const char *second);

/* The position of `name` among `count` names; failing that, of the first that is spelt alike; or -1. */
int mien_spelling_find(char *const *names, int count, const char *name);
