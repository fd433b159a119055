/* SPDX-License-Identifier: MIT */
#include "mien-pack.h"

#include <math.h>
#include <string.h>

#define ALIGNMENT 8

size_t mien_pack_type_size(uint32_t type)
{
    static const size_t sizes[] = {0, sizeof(char), sizeof(int32_t), sizeof(float), sizeof(double)};
    return type <= MIEN_PACK_FLOAT64 ? sizes[type] : 0;
}

static int has_sound_contents(const MienPackEntry *entry, const void *data)
{
    if (entry->type == MIEN_PACK_TEXT)
        return entry->count == 0 || ((const char *)data)[entry->count - 1] == '\0';
    for (uint32_t i = 0; entry->type != MIEN_PACK_INT32 && i < entry->count; i++)
        if (entry->type == MIEN_PACK_FLOAT32 ? !isfinite(((const float *)data)[i])
                                             : !isfinite(((const double *)data)[i]))
            return 0;
    return 1;
}

const char *mien_pack_open(MienPack *pack, const void *bytes, size_t size)
{
    const MienPackHeader *header = bytes;
    memset(pack, 0, sizeof *pack);
    if (!bytes || (uintptr_t)bytes % ALIGNMENT != 0)
        return "the bytes are missing, or are not aligned to 8";
    if (size < sizeof *header || memcmp(header->magic, MIEN_PACK_MAGIC, sizeof header->magic) != 0)
        return "this is not a face.bin";
    if (header->version != MIEN_PACK_VERSION)
        return "the file is for another version of the runtime, or this machine is not little-endian";
    if (header->entry_count > (size - sizeof *header) / sizeof(MienPackEntry))
        return "the file is cut short";
    const MienPackEntry *entries = (const MienPackEntry *)(header + 1);
    for (const MienPackEntry *entry = entries; entry < entries + header->entry_count; entry++) {
        size_t each = mien_pack_type_size(entry->type);
        if (each == 0 || entry->name[sizeof entry->name - 1] != '\0' || entry->offset % ALIGNMENT != 0 ||
            entry->count > INT32_MAX)
            return "the file's list of arrays is damaged";
        if (entry->offset > size || entry->count > (size - entry->offset) / each)
            return "the file is cut short";
        if (!has_sound_contents(entry, (const unsigned char *)bytes + entry->offset))
            return "an array has a number that is not finite, or text that does not end";
    }
    *pack = (MienPack){bytes, entries, header->entry_count};
    return NULL;
}

MienPackArray mien_pack_find(const MienPack *pack, const char *group, const char *name, MienPackType type)
{
    size_t length = strlen(group);
    for (uint32_t i = 0; i < pack->entry_count; i++) {
        const MienPackEntry *entry = &pack->entries[i];
        if (entry->type == (uint32_t)type && entry->count > 0 && strncmp(entry->name, group, length) == 0 &&
            entry->name[length] == '.' && strcmp(entry->name + length + 1, name) == 0)
            return (MienPackArray){pack->bytes + entry->offset, (int32_t)entry->count};
    }
    return (MienPackArray){NULL, 0};
}

MienNames mien_pack_names(const MienPack *pack, const char *group, const char *name)
{
    MienPackArray array = mien_pack_find(pack, group, name, MIEN_PACK_TEXT);
    MienNames names = {array.data, 0};
    for (int32_t i = 0; i < array.count; i++)
        names.count += names.text[i] == '\0';
    return names;
}

int mien_names_index(MienNames names, const char *name)
{
    for (int i = 0; name && i < names.count; i++, names.text += strlen(names.text) + 1)
        if (strcmp(names.text, name) == 0)
            return i;
    return -1;
}

const char *mien_names_at(MienNames names, int index)
{
    if (index < 0 || index >= names.count)
        return NULL;
    while (index-- > 0)
        names.text += strlen(names.text) + 1;
    return names.text;
}
