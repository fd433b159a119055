/* The values used last, kept in memory so that the next node need not decode them again. Thread-safe. */
#pragma once

#include "core/data/value.h"
#include "core/store/key.h"

typedef struct MienRecent MienRecent;

/* It holds at most `budget` bytes. */
MienRecent *mien_recent_new(gsize budget);
void mien_recent_free(MienRecent *recent);

void mien_recent_add(MienRecent *recent, MienKey key, gconstpointer value, gsize size);

/* A new reference, or NULL. */
gpointer mien_recent_find(MienRecent *recent, MienKey key);

void mien_recent_clear(MienRecent *recent);
