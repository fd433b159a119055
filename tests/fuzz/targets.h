/* A fuzz target for each parser that Mien has of its own. The fuzzer and the test that replays its finds share them. */
#pragma once

#include <glib.h>

typedef struct {
    const char *name;
    const char *file; /* what the input is saved as, within a folder that holds a sound file of every other kind */
    /* Returns whether the file was accepted. NULL reads it as `mien-cli convert` does, and writes what came of it. */
    gboolean (*read)(const char *path);
} FuzzTarget;

/* It ends with a target that has no name. */
extern const FuzzTarget fuzz_targets[];

/* Fills `folder` with the sound files, one for each target that Mien can write for. */
void fuzz_write_samples(const char *folder);

/* Sound inputs to start from, as GBytes, given that folder. */
GPtrArray *fuzz_seeds(const FuzzTarget *target, const char *folder);

/* Saves the bytes in that folder and reads them. */
gboolean fuzz_run(const FuzzTarget *target, const char *folder, gconstpointer bytes, gsize size);
