/* The descriptor of a node: one constant from which come the inspector, the command line, validation, the cache key
 * and docs/nodes.md. Labels and help are marked N_() and translated where they are shown.
 *
 * A wire carries one value or a named set. A set is ordered with its neutral first, and the rest by name.
 *  - If a set reaches an input that takes one value, the node runs once for each item, and its outputs are sets too.
 *  - An input marked MIEN_PORT_SET takes the whole set. The node then runs once, and loads items as it needs them.
 *  - Such a node may mark outputs MIEN_PORT_SET: it gives an item for each item of its first set input. */
#pragma once

#include "core/data/value.h"

typedef struct MienRun MienRun;
typedef struct MienListing MienListing;

typedef enum {
    MIEN_PORT_OPTIONAL = 1 << 0, /* an input that need not be wired */
    MIEN_PORT_SET = 1 << 1,      /* a whole set; a single value counts as a set of one */
    MIEN_PORT_NEUTRAL = 1 << 2,  /* an input that takes only the first item of a set: its neutral */
} MienPortFlags;

typedef struct {
    const char *id;
    const MienType *type; /* an input also takes types that extend it; an output gives exactly it */
    const char *label;
    const char *help;
    MienPortFlags flags;
} MienPort;

typedef enum {
    MIEN_PARAMETER_BOOLEAN,
    MIEN_PARAMETER_INTEGER,
    MIEN_PARAMETER_NUMBER,
    MIEN_PARAMETER_CHOICE,
    MIEN_PARAMETER_TEXT,
    MIEN_PARAMETER_PATH, /* something to read. The key has the contents that `list` names, never the path. */
    MIEN_PARAMETER_DATA, /* a JSON object that the artist edits in the viewport: placed locators, painted weights */
} MienParameterKind;

typedef enum {
    MIEN_PARAMETER_FILE = 1 << 0,   /* a path that may be a file */
    MIEN_PARAMETER_FOLDER = 1 << 1, /* a path that may be a folder */
    MIEN_PARAMETER_PER_ITEM =
        1 << 2, /* data with a member for each item; an item sees, and is keyed by, only its own */
} MienParameterFlags;

typedef struct {
    const char *id;
    const char *label;
} MienChoice;

typedef struct {
    const char *id;
    MienParameterKind kind;
    const char *label;
    const char *help;
    const char *unit;         /* "mm", "px", or NULL */
    double initial;           /* the default of a boolean, an integer, a number, or a choice (its index) */
    const char *initial_text; /* the default of text; NULL is empty */
    double minimum, maximum;
    double slider_minimum, slider_maximum; /* both 0 for the whole range */
    const MienChoice *choices;             /* ends with {0} */
    MienParameterFlags flags;
} MienParameter;

typedef enum {
    /* It writes files and has no outputs. */
    MIEN_NODE_EXPORT = 1 << 0,
    /* A set's first item runs before the others, which may read its outputs with mien_run_neutral_output(). */
    MIEN_NODE_NEUTRAL_FIRST = 1 << 1,
    /* It hands its input on untouched, as a bypassed node does, and has no `run`. */
    MIEN_NODE_PASS_THROUGH = 1 << 2,
} MienNodeFlags;

typedef struct {
    const char *id; /* never changes once released */
    int version;    /* raise it whenever the same input would give another result */
    const char *family;
    const char *label;
    const char *help;
    MienNodeFlags flags;
    /* Each ends with {0}, or is NULL. */
    const MienPort *inputs;
    const MienPort *outputs;
    const MienParameter *parameters;
    /* For a node that reads files: names its items and every file that they need. See core/graph/listing.h. */
    gboolean (*list)(MienListing *listing, GError **error);
    /* A pure function of what the MienRun gives it. See core/graph/run.h. */
    gboolean (*run)(MienRun *run, GError **error);
} MienNodeType;

int mien_port_count(const MienPort *ports);

/* Its index, or -1. */
int mien_port_find(const MienPort *ports, const char *id);

int mien_parameter_count(const MienParameter *parameters);

/* NULL if the node has no such parameter. */
const MienParameter *mien_node_type_parameter(const MienNodeType *type, const char *id);

/* The input that a bypassed node hands on as `output`: the first of its type. NULL if there is none. */
const MienPort *mien_node_type_bypass(const MienNodeType *type, const MienPort *output);
