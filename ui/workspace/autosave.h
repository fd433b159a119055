/* Keeps a recovery copy of a document for as long as it has unsaved changes. */
#pragma once

#include "core/graph/document.h"

typedef struct MienAutosave MienAutosave;

MienAutosave *mien_autosave_new(MienDocument *document);

/* Removes the copy: the user has saved the work, or chosen not to. */
void mien_autosave_free(MienAutosave *autosave);
