#include "core/data/value.h"

const MienType mien_value_type = {.id = "any", .label = N_("anything"), .size = sizeof(MienValue)};

gpointer mien_value_new(const MienType *type)
{
    MienValue *value = g_malloc0(type->size);
    value->type = type;
    g_atomic_ref_count_init(&value->references);
    return value;
}

gpointer mien_value_ref(gconstpointer value)
{
    MienValue *shared = (MienValue *)value;
    if (shared)
        g_atomic_ref_count_inc(&shared->references);
    return shared;
}

void mien_value_unref(gconstpointer value)
{
    MienValue *shared = (MienValue *)value;
    if (!shared || !g_atomic_ref_count_dec(&shared->references))
        return;
    for (const MienType *type = shared->type; type; type = type->parent)
        if (type->clear)
            type->clear(shared);
    g_free(shared);
}

gboolean mien_type_is(const MienType *type, const MienType *wanted)
{
    while (type && type != wanted)
        type = type->parent;
    return type || wanted == &mien_value_type;
}

gboolean mien_value_is(gconstpointer value, const MienType *wanted)
{
    return value && mien_type_is(((const MienValue *)value)->type, wanted);
}

int mien_names_find(char *const *names, int count, const char *name)
{
    for (int i = 0; i < count; i++)
        if (strcmp(names[i], name) == 0)
            return i;
    return -1;
}

GStrv mien_names_copy(char *const *names, int count)
{
    GStrv copy = g_new0(char *, (gsize)count + 1);
    for (int i = 0; i < count; i++)
        copy[i] = g_strdup(names[i]);
    return copy;
}
