#include "core/io/fbx/geometry.h"

#include <xxhash.h>

#define CHANNEL "BlendShapeChannel"

const char *const mien_fbx_geometry_lists[] = {"Vertices", "PolygonVertexIndex", "Indexes", NULL};

typedef struct {
    guint64 hash; /* of its corners' places */
    int first, count;
} Polygon;

struct MienFbxGeometry {
    const MienFbxRecord *root, *mesh; /* `mesh` may be NULL */
    int vertex_count;
    GArray *polygons; /* sorted by hash */
    GArray *numbers;  /* int: the vertex of each corner */
};

/* An object is its id, its name and its kind. Text puts its class before the name, as in "Model::head". */
static const char *name_of(const MienFbxRecord *object)
{
    const char *name = mien_fbx_string(object, 0), *mark = strstr(name, "::");
    return mark ? mark + 2 : name;
}

static gboolean is_kind(const MienFbxRecord *object, const char *kind)
{
    return g_str_equal(mien_fbx_string(object, 1), kind);
}

/* The objects of a kind that are connected to `owner`, in the order of the connections. */
static GPtrArray *connected(const MienFbxRecord *root, const MienFbxRecord *owner, const char *kind)
{
    const GPtrArray *links = mien_fbx_child(root, "Connections")->children,
                    *objects = mien_fbx_child(root, "Objects")->children;
    GPtrArray *found = g_ptr_array_new();
    for (guint link = 0; owner && link < links->len; link++) {
        gboolean is_owned = mien_fbx_number(links->pdata[link], 1) == mien_fbx_number(owner, 0);
        for (guint i = 0; is_owned && i < objects->len; i++)
            if (mien_fbx_number(objects->pdata[i], 0) == mien_fbx_number(links->pdata[link], 0) &&
                is_kind(objects->pdata[i], kind))
                g_ptr_array_add(found, objects->pdata[i]);
    }
    return found;
}

static const MienFbxRecord *find_mesh(const MienFbxRecord *root, const char *model)
{
    const GPtrArray *objects = mien_fbx_child(root, "Objects")->children;
    for (guint i = 0; i < objects->len; i++) {
        const MienFbxRecord *object = objects->pdata[i];
        g_autoptr(GPtrArray) meshes = g_str_equal(object->name, "Model") && g_str_equal(name_of(object), model)
                                          ? connected(root, object, "Mesh")
                                          : NULL;
        for (guint m = 0; meshes && m < meshes->len; m++)
            if (g_str_equal(((MienFbxRecord *)meshes->pdata[m])->name, "Geometry"))
                return meshes->pdata[m];
    }
    return NULL;
}

static MienVec3 vector_at(const MienFbxRecord *list, gsize index)
{
    return (MienVec3){(float)mien_fbx_number(list, 3 * index), (float)mien_fbx_number(list, 3 * index + 1),
                      (float)mien_fbx_number(list, 3 * index + 2)};
}

/* Adding 0 makes −0 and 0 hash alike. */
static guint64 add_to_hash(guint64 hash, MienVec3 point)
{
    point = mien_add(point, (MienVec3){0});
    return XXH3_64bits_withSeed(&point, sizeof point, hash);
}

static int compare_polygons(gconstpointer first, gconstpointer second)
{
    const Polygon *a = first, *b = second;
    return (a->hash > b->hash) - (a->hash < b->hash);
}

MienFbxGeometry *mien_fbx_geometry_new(const MienFbxRecord *root, const char *model)
{
    MienFbxGeometry *geometry = g_new(MienFbxGeometry, 1);
    *geometry = (MienFbxGeometry){root, find_mesh(root, model), 0, g_array_new(FALSE, FALSE, sizeof(Polygon)),
                                  g_array_new(FALSE, FALSE, sizeof(int))};
    if (!geometry->mesh)
        return geometry;
    const MienFbxRecord *points = mien_fbx_child(geometry->mesh, "Vertices"),
                        *corners = mien_fbx_child(geometry->mesh, "PolygonVertexIndex");
    geometry->vertex_count = (int)points->numbers->len / 3;
    Polygon polygon = {0};
    for (guint i = 0; i < corners->numbers->len; i++) {
        /* The last index of each polygon is stored as its complement, and so is negative. */
        double stored = mien_fbx_number(corners, i), vertex = stored < 0 ? -stored - 1 : stored;
        if (!(vertex >= 0 && vertex < geometry->vertex_count))
            break;
        g_array_append_vals(geometry->numbers, &(int){(int)vertex}, 1);
        polygon.hash = add_to_hash(polygon.hash, vector_at(points, (gsize)vertex));
        polygon.count++;
        if (stored < 0) {
            g_array_append_val(geometry->polygons, polygon);
            polygon = (Polygon){.first = (int)i + 1};
        }
    }
    g_array_sort(geometry->polygons, compare_polygons);
    return geometry;
}

void mien_fbx_geometry_free(MienFbxGeometry *geometry)
{
    g_array_unref(geometry->polygons);
    g_array_unref(geometry->numbers);
    g_free(geometry);
}

int mien_fbx_geometry_find(const MienFbxGeometry *geometry, const MienVec3 *corners, int count, int *numbers)
{
    Polygon wanted = {0};
    for (int i = 0; i < count; i++)
        wanted.hash = add_to_hash(wanted.hash, corners[i]);
    guint place;
    if (!g_array_binary_search(geometry->polygons, &wanted, compare_polygons, &place))
        return -1;
    Polygon found = g_array_index(geometry->polygons, Polygon, place);
    if (found.count != count)
        return -1;
    memcpy(numbers, &g_array_index(geometry->numbers, int, found.first), count * sizeof *numbers);
    return found.first;
}

static void add_target(const MienFbxGeometry *geometry, const MienFbxRecord *target, MienScene *scene, int shape,
                       int first)
{
    const MienFbxRecord *indices = mien_fbx_child(target, "Indexes"), *moves = mien_fbx_child(target, "Vertices");
    g_autofree MienVec3 *offsets = g_new0(MienVec3, geometry->vertex_count);
    for (guint i = 0; i < indices->numbers->len; i++) {
        double vertex = mien_fbx_number(indices, i);
        if (vertex >= 0 && vertex < geometry->vertex_count)
            offsets[(int)vertex] = vector_at(moves, i);
    }
    for (int copy = first; copy < (int)scene->vertices->len; copy++) {
        int number = g_array_index(scene->vertices, MienSceneVertex, copy).number;
        if (number >= 0)
            mien_scene_set_offset(scene, shape, copy, offsets[number]);
    }
}

int mien_fbx_geometry_add_shapes(const MienFbxGeometry *geometry, MienScene *scene, int first)
{
    /* Before FBX 2012, shapes lay inside their mesh. */
    for (guint i = 0; geometry->mesh && i < geometry->mesh->children->len; i++) {
        const MienFbxRecord *child = geometry->mesh->children->pdata[i];
        if (g_str_equal(child->name, "Shape"))
            add_target(geometry, child, scene, mien_scene_shape(scene, name_of(child), (int)i), first);
    }
    int count = 0;
    g_autoptr(GPtrArray) deformers = connected(geometry->root, geometry->mesh, "BlendShape");
    for (guint d = 0; d < deformers->len; d++) {
        g_autoptr(GPtrArray) channels = connected(geometry->root, deformers->pdata[d], CHANNEL);
        /* Maya names a channel after its deformer: "blendShape1.smile". */
        g_autofree char *prefix = g_strconcat(name_of(deformers->pdata[d]), ".", NULL);
        for (guint i = 0; i < channels->len; i++) {
            const char *name = name_of(channels->pdata[i]);
            name += g_str_has_prefix(name, prefix) ? strlen(prefix) : 0;
            int shape = mien_scene_shape(scene, name, count++);
            /* Of a channel's targets, the last is its full weight and the others are in-betweens. */
            g_autoptr(GPtrArray) targets = connected(geometry->root, channels->pdata[i], "Shape");
            if (targets->len > 0)
                add_target(geometry, targets->pdata[targets->len - 1], scene, shape, first);
        }
    }
    return count;
}

int mien_fbx_count_shapes(const MienFbxRecord *root)
{
    const GPtrArray *objects = mien_fbx_child(root, "Objects")->children;
    int count = 0;
    for (guint i = 0; i < objects->len; i++)
        count += is_kind(objects->pdata[i], CHANNEL);
    return count;
}
