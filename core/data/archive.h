/* Values to bytes and back, for the cache. A type has one `archive` function that lists its fields; the same calls
 * write them or read them, so the two directions cannot disagree.
 *
 * Reading never trusts the bytes. After a failure the calls do nothing, and leave zeros and NULLs. */
#pragma once

#include "core/data/value.h"

/* Raise it when any type's fields change: it is part of every cache key. */
#define MIEN_ARCHIVE_VERSION 2

GBytes *mien_archive_save(gconstpointer value);

/* NULL if `bytes` do not hold a sound value of exactly `type`. */
gpointer mien_archive_load(const MienType *type, GBytes *bytes);

/* Whether a value is being read and all its fields so far are sound: the time to rebuild what is derived. */
gboolean mien_archive_loaded(const MienArchive *archive);

/* Fails the reading unless `condition` holds. */
void mien_archive_require(MienArchive *archive, gboolean condition);

/* A field without pointers or padding. */
#define mien_archive_field(archive, field) mien_archive_raw((archive), (field), sizeof *(field))
void mien_archive_raw(MienArchive *archive, gpointer field, gsize size);

/* The length of arrays that follow. It cannot be negative, or more than the bytes that are left. */
void mien_archive_count(MienArchive *archive, int *count);

/* A g_malloc'd array of `count` plain elements. An optional one may be NULL. */
#define mien_archive_array(archive, array, count)                                                                      \
    mien_archive_block((archive), (array), (count), sizeof **(array), FALSE)
#define mien_archive_optional_array(archive, array, count)                                                             \
    mien_archive_block((archive), (array), (count), sizeof **(array), TRUE)
void mien_archive_block(MienArchive *archive, gpointer array, gsize count, gsize element_size, gboolean optional);

/* A string or bytes; either may be NULL. */
void mien_archive_string(MienArchive *archive, char **string);
void mien_archive_bytes(MienArchive *archive, GBytes **bytes);

/* `count` strings, with a NULL after them. */
void mien_archive_names(MienArchive *archive, GStrv *names, int count);

/* A pointer to a value of exactly `type`. An optional one may be NULL. */
void mien_archive_value(MienArchive *archive, gpointer value, const MienType *type);
void mien_archive_optional_value(MienArchive *archive, gpointer value, const MienType *type);
