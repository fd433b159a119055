#include "core/io/mesh/fbx-index.h"

#include "core/io/text.h"

#include <libdeflate.h>
#include <xxhash.h>

/* Deflate shrinks nothing by more than this, so a longer list is a damaged length. */
#define BEST_COMPRESSION 1032

typedef struct {
    guint64 hash; /* of its corners' places */
    int first, count;
} Polygon;

struct MienFbxIndex {
    GArray *polygons; /* sorted by hash */
    GArray *numbers;  /* int: the vertex of each corner */
};

/* In a binary file a list is its type, three words (length, whether it is deflated, size in bytes) and its data. */
static GArray *read_binary_list(const char *at, const char *end)
{
    GArray *list = g_array_new(FALSE, FALSE, sizeof(double));
    guint32 head[3];
    if (end - at < 1 + (gssize)sizeof head)
        return list;
    char type = *at++;
    memcpy(head, at, sizeof head);
    at += sizeof head;
    gsize count = GUINT32_FROM_LE(head[0]), stored = GUINT32_FROM_LE(head[2]), size = count * (type == 'd' ? 8 : 4);
    g_autofree char *bytes =
        stored <= (gsize)(end - at) && size <= stored * BEST_COMPRESSION ? g_try_malloc(size) : NULL;
    if (!bytes || (!head[1] && stored != size))
        return list;
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    if (!head[1])
        memcpy(bytes, at, size);
    else if (libdeflate_zlib_decompress(inflater, at, stored, bytes, size, NULL) != LIBDEFLATE_SUCCESS)
        count = 0;
    libdeflate_free_decompressor(inflater);
    g_array_set_size(list, (guint)count);
    for (gsize i = 0; i < count; i++)
        g_array_index(list, double, i) = type == 'd'   ? ((double *)bytes)[i]
                                         : type == 'f' ? (double)((float *)bytes)[i]
                                                       : ((gint32 *)bytes)[i];
    return list;
}

/* In text it is `: *3 { a: 1,2,3 }`. */
static GArray *read_list(const char *at, const char *end)
{
    if (*at != ':')
        return read_binary_list(at, end);
    GArray *list = g_array_new(FALSE, FALSE, sizeof(double));
    at = strstr(at, "a:");
    for (char *next = at ? (char *)at + 1 : NULL; next && (*next == ':' || *next == ',');
         next += strspn(next, " \t\r\n")) {
        double number = g_ascii_strtod(next + 1, &next);
        g_array_append_val(list, number);
    }
    return list;
}

/* Adding 0 makes −0 and 0 hash alike. */
static guint64 add_to_hash(guint64 hash, MienVec3 point)
{
    guint32 bits[3];
    memcpy(bits, &(MienVec3){point.x + 0.0f, point.y + 0.0f, point.z + 0.0f}, sizeof bits);
    return XXH3_64bits_withSeed(bits, sizeof bits, hash);
}

/* The last index of each polygon is stored as its complement, and so is negative. */
static void add_polygons(MienFbxIndex *index, const GArray *coordinates, const GArray *corners)
{
    Polygon polygon = {.first = (int)index->numbers->len};
    for (guint i = 0; i < corners->len; i++) {
        double stored = g_array_index(corners, double, i), vertex = stored < 0 ? -stored - 1 : stored;
        if (!(3 * vertex + 2 < coordinates->len))
            return;
        const double *place = &g_array_index(coordinates, double, 3 * (gsize)vertex);
        g_array_append_vals(index->numbers, &(int){(int)vertex}, 1);
        polygon.hash = add_to_hash(polygon.hash, (MienVec3){(float)place[0], (float)place[1], (float)place[2]});
        polygon.count++;
        if (stored < 0) {
            g_array_append_val(index->polygons, polygon);
            polygon = (Polygon){.first = (int)index->numbers->len};
        }
    }
}

/* Where the next `word` ends, or NULL. */
static const char *find_after(const char *at, const char *end, const char *word)
{
    at = memmem(at, end - at, word, strlen(word));
    return at ? at + strlen(word) : NULL;
}

static int compare_polygons(gconstpointer first, gconstpointer second)
{
    const Polygon *a = first, *b = second;
    return (a->hash > b->hash) - (a->hash < b->hash);
}

MienFbxIndex *mien_fbx_index_new(GBytes *file)
{
    MienFbxIndex *index = g_new(MienFbxIndex, 1);
    *index = (MienFbxIndex){g_array_new(FALSE, FALSE, sizeof(Polygon)), g_array_new(FALSE, FALSE, sizeof(int))};
    const char *at = g_bytes_get_data(file, NULL), *end = at + g_bytes_get_size(file);
    for (const char *polygons; (polygons = find_after(at, end, "PolygonVertexIndex")); at = polygons) {
        /* Shapes have lists of vertices too; a mesh's own is the last before its polygons. */
        const char *vertices = NULL;
        while ((at = find_after(at, polygons, "Vertices")))
            vertices = at;
        if (!vertices)
            continue;
        g_autoptr(GArray) coordinates = read_list(vertices, end), corners = read_list(polygons, end);
        add_polygons(index, coordinates, corners);
    }
    g_array_sort(index->polygons, compare_polygons);
    return index;
}

void mien_fbx_index_free(MienFbxIndex *index)
{
    g_array_unref(index->polygons);
    g_array_unref(index->numbers);
    g_free(index);
}

int mien_fbx_index_find(const MienFbxIndex *index, const MienVec3 *corners, int count, int *numbers)
{
    Polygon wanted = {0};
    for (int i = 0; i < count; i++)
        wanted.hash = add_to_hash(wanted.hash, corners[i]);
    guint place;
    if (!g_array_binary_search(index->polygons, &wanted, compare_polygons, &place))
        return -1;
    Polygon found = g_array_index(index->polygons, Polygon, place);
    if (found.count != count)
        return -1;
    memcpy(numbers, &g_array_index(index->numbers, int, found.first), count * sizeof *numbers);
    return found.first;
}

GPtrArray *mien_fbx_file_names(GBytes *file)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    const char *at = g_bytes_get_data(file, NULL), *end = at + g_bytes_get_size(file);
    while ((at = find_after(at, end, "RelativeFilename")) && end - at > 1 + (gssize)sizeof(guint32)) {
        /* Text has `: "name"`; a binary file has 'S', the length and the name. */
        guint32 length;
        memcpy(&length, at + 1, sizeof length);
        const char *name = *at == 'S' ? at + 1 + sizeof length : at + strspn(at, ": \t\"");
        gsize size = *at == 'S' ? MIN(GUINT32_FROM_LE(length), (gsize)(end - name)) : strcspn(name, "\"\n");
        g_ptr_array_add(names, mien_text_to_utf8(name, size));
    }
    return names;
}
