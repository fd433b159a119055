#include "core/graph/registry.h"

static GPtrArray *types;

void mien_registry_add(const MienNodeType *type)
{
    g_return_if_fail(!mien_registry_find(type->id));

    if (!types)
        types = g_ptr_array_new();
    g_ptr_array_add(types, (gpointer)type);
}

const MienNodeType *mien_registry_find(const char *id)
{
    for (int i = 0; i < mien_registry_count(); i++)
        if (strcmp(mien_registry_get(i)->id, id) == 0)
            return mien_registry_get(i);
    return NULL;
}

int mien_registry_count(void)
{
    return types ? (int)types->len : 0;
}

const MienNodeType *mien_registry_get(int index)
{
    return types->pdata[index];
}
