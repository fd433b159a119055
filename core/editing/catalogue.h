/* All that can be added to a graph, and the search through it: the node types, then the groups in the user's library.
 */
#pragma once

#include "core/editing/diagram.h"

typedef struct {
    MienDiagram *diagram; /* of a graph to paste, which shows as one card */
    const MienCard *card;
    const char *family, *help; /* translated */
} MienOffer;

/* An array of MienOffer. */
GPtrArray *mien_catalogue_new(void);

/* The offers that match `query`, best first. With `socket`, only those that can be wired to it. */
GPtrArray *mien_catalogue_search(const GPtrArray *catalogue, const char *query, const MienSocket *socket);

/* How well the letters of `query` are found, in order, in `text`: more for those that start a word or follow each
 * other. Letter case, accents and the spaces in the query count for nothing. Negative if they are not all there. */
int mien_fuzzy_score(const char *query, const char *text);

/* A graph of one node that reads `path`, chosen by what the file or folder holds. */
MienGraph *mien_import_fragment(const char *path, GError **error);

/* Whether the name is that of a file that can be imported, rather than of a folder. It need not exist. */
gboolean mien_import_is_file(const char *path);
