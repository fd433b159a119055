/* What flows on wires: reference-counted values. Whoever makes one fills it in; once shared it never changes.
 *
 * Every value's struct starts with a MienValue, or with the struct of the type that it extends: a scan is a mesh, and
 * goes wherever a mesh is wanted. */
#pragma once

#include "core/base/error.h"

typedef struct MienArchive MienArchive;
typedef struct MienType MienType;

struct MienType {
    const char *id;
    const char *label; /* untranslated */
    const MienType *parent;
    gsize size;
    /* Both deal with this type's own fields only, not its parent's. `clear` must accept a half-filled value. */
    void (*clear)(gpointer value);
    void (*archive)(gpointer value, MienArchive *archive);
};

typedef struct {
    const MienType *type;
    gatomicrefcount references;
} MienValue;

/* A zeroed value of `type`. */
gpointer mien_value_new(const MienType *type);

/* Both accept NULL. */
gpointer mien_value_ref(gconstpointer value);
void mien_value_unref(gconstpointer value);

gboolean mien_type_is(const MienType *type, const MienType *wanted);

/* Whether `value` is of type `wanted` or extends it. FALSE for NULL. */
gboolean mien_value_is(gconstpointer value, const MienType *wanted);

/* Declares `mien_<name>_type`, and lets g_autoptr() hold a `Struct`. */
#define MIEN_DECLARE_VALUE(Struct, name)                                                                               \
    extern const MienType mien_##name##_type;                                                                          \
    static inline void mien_##name##_release(Struct *value)                                                            \
    {                                                                                                                  \
        mien_value_unref(value);                                                                                       \
    }                                                                                                                  \
    G_DEFINE_AUTOPTR_CLEANUP_FUNC(Struct, mien_##name##_release)

/* mien_value_type is the type that every value is of. */
MIEN_DECLARE_VALUE(MienValue, value)

/* The position of `name` among `count` names, or -1. */
int mien_names_find(char *const *names, int count, const char *name);

/* A copy of `count` names, with a NULL after them. */
GStrv mien_names_copy(char *const *names, int count);
