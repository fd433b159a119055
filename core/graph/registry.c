#include "core/graph/registry.h"

#include "core/base/suggest.h"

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

const MienNodeType *mien_registry_require(const char *id, GError **error)
{
    const MienNodeType *type = mien_registry_find(id);
    if (type)
        return type;
    g_autoptr(GPtrArray) ids = g_ptr_array_new();
    for (int i = 0; i < mien_registry_count(); i++)
        g_ptr_array_add(ids, (gpointer)mien_registry_get(i)->id);
    g_autofree char *suggestion = mien_suggest(id, ids);
    mien_fail(error, MIEN_ERROR_USAGE, _("This version of Mien has no node of the type “%s”. %s"), id, suggestion);
    return NULL;
}
