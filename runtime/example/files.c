/* SPDX-License-Identifier: MIT */
#include "files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_LEVELS 15
#define MOST_SIDE (1 << (MOST_LEVELS - 1))

/* Where things are in the two kinds of file, and what they call BC7. Mien's other files are RGBA8. */
enum {
    KTX_FORMAT = 12,
    KTX_WIDTH = 20,
    KTX_HEIGHT = 24,
    KTX_LEVELS = 40,
    KTX_INDEX = 80,
    KTX_ENTRY = 24,
    KTX_BC7 = 145
};
enum { DDS_HEIGHT = 12, DDS_WIDTH = 16, DDS_LEVELS = 28, DDS_FORMAT = 128, DDS_DATA = 148, DDS_BC7 = 98 };

void die(const char *subject, const char *fault)
{
    fprintf(stderr, "%s: %s\n", subject, fault);
    exit(EXIT_FAILURE);
}

void *allocate(size_t count, size_t each)
{
    void *memory = calloc(count + 1, each);
    if (!memory)
        die("example", "out of memory");
    return memory;
}

char *read_file(const char *folder, const char *name, size_t *size)
{
    char *path = allocate(strlen(folder) + 1 + strlen(name), 1);
    sprintf(path, "%s/%s", folder, name);
    FILE *file = fopen(path, "rb");
    long length = file && fgetc(file) != EOF && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    char *bytes = length > 0 ? allocate((size_t)length, 1) : NULL;
    if (!bytes || fseek(file, 0, SEEK_SET) != 0 || fread(bytes, 1, (size_t)length, file) != (size_t)length)
        die(path, "cannot be read");
    fclose(file);
    free(path);
    if (size)
        *size = (size_t)length;
    return bytes;
}

typedef struct {
    const char *name;
    unsigned char *bytes;
    size_t size;
    int is_ktx, is_bc7, width, height, level_count;
} Picture;

static uint32_t number_at(const Picture *picture, size_t offset)
{
    uint32_t number;
    if (picture->size < offset + sizeof number)
        die(picture->name, "the file is cut short");
    memcpy(&number, picture->bytes + offset, sizeof number);
    return number;
}

static Picture read_picture(const char *folder, const char *name)
{
    Picture picture = {name, NULL, 0, 0, 0, 0, 0, 0};
    picture.bytes = (unsigned char *)read_file(folder, name, &picture.size);
    int is_ktx = picture.is_ktx = strncmp((char *)picture.bytes + 1, "KTX 20", 6) == 0;
    uint32_t width = number_at(&picture, is_ktx ? KTX_WIDTH : DDS_WIDTH);
    uint32_t height = number_at(&picture, is_ktx ? KTX_HEIGHT : DDS_HEIGHT);
    uint32_t levels = number_at(&picture, is_ktx ? KTX_LEVELS : DDS_LEVELS);
    if ((!is_ktx && memcmp(picture.bytes, "DDS ", 4) != 0) || width > MOST_SIDE || height > MOST_SIDE ||
        levels > MOST_LEVELS)
        die(name, "this is not a KTX2 or DDS file of Mien's");
    picture.is_bc7 = is_ktx ? number_at(&picture, KTX_FORMAT) == KTX_BC7 : number_at(&picture, DDS_FORMAT) == DDS_BC7;
    picture.width = (int)width;
    picture.height = (int)height;
    picture.level_count = levels > 0 ? (int)levels : 1;
    return picture;
}

static int side_at(int side, int level)
{
    return side >> level > 0 ? side >> level : 1;
}

static int level_size(const Picture *picture, int level)
{
    int width = side_at(picture->width, level), height = side_at(picture->height, level);
    return picture->is_bc7 ? (width + 3) / 4 * ((height + 3) / 4) * 16 : width * height * 4;
}

static const unsigned char *level_data(const Picture *picture, int level)
{
    size_t offset = picture->is_ktx ? number_at(picture, KTX_INDEX + KTX_ENTRY * (size_t)level) : DDS_DATA;
    for (int above = 0; !picture->is_ktx && above < level; above++)
        offset += (size_t)level_size(picture, above);
    if (offset > picture->size || (size_t)level_size(picture, level) > picture->size - offset)
        die(picture->name, "the file is cut short");
    return picture->bytes + offset;
}

static void send_level(const Picture *layers, int count, int level, GLenum target)
{
    int width = side_at(layers->width, level), height = side_at(layers->height, level),
        size = level_size(layers, level);
    unsigned char *data = allocate((size_t)count, (size_t)size);
    for (int layer = 0; layer < count; layer++) {
        if (level_size(&layers[layer], level) != size)
            die(layers[layer].name, "it is not the size of the other layers");
        memcpy(data + (size_t)layer * (size_t)size, level_data(&layers[layer], level), (size_t)size);
    }
    if (layers->is_bc7 && target == GL_TEXTURE_2D)
        glCompressedTexImage2D(target, level, GL_COMPRESSED_RGBA_BPTC_UNORM, width, height, 0, size, data);
    else if (layers->is_bc7)
        glCompressedTexImage3D(target, level, GL_COMPRESSED_RGBA_BPTC_UNORM, width, height, count, 0, size * count,
                               data);
    else if (target == GL_TEXTURE_2D)
        glTexImage2D(target, level, GL_RGBA8, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, data);
    else
        glTexImage3D(target, level, GL_RGBA8, width, height, count, 0, GL_RGBA, GL_UNSIGNED_BYTE, data);
    free(data);
}

GLuint load_texture(const char *folder, MienNames files, GLenum target)
{
    Picture *layers = allocate((size_t)files.count, sizeof *layers);
    for (int layer = 0; layer < files.count; layer++)
        layers[layer] = read_picture(folder, mien_names_at(files, layer));
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(target, texture);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexParameteri(target, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(target, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    for (int level = 0; level < layers->level_count; level++)
        send_level(layers, files.count, level, target);
    if (layers->level_count == 1 && !layers->is_bc7)
        glGenerateMipmap(target);
    for (int layer = 0; layer < files.count; layer++)
        free(layers[layer].bytes);
    free(layers);
    return texture;
}
