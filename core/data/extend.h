/* Making a value of a type that extends another, with the other's constructor. */
#pragma once

#include "core/data/value.h"

/* Takes `value`, which is not shared yet, and gives one of `type` that begins with its fields. The rest are zero. */
static inline gpointer mien_value_extend(gpointer value, const MienType *type)
{
    gsize size = ((MienValue *)value)->type->size;
    g_assert(mien_type_is(type, ((MienValue *)value)->type));
    MienValue *extended = g_realloc(value, type->size);
    memset((char *)extended + size, 0, type->size - size);
    extended->type = type;
    return extended;
}
