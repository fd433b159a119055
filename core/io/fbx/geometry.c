#include "core/io/fbx/geometry.h"

#define CHANNEL "BlendShapeChannel"

/* Relative. Assimp reads numbers in text with an error in their last digits. */
#define SAME_PLACE 1e-6f

const char *const mien_fbx_geometry_lists[] = {"Vertices", "PolygonVertexIndex", "Indexes", NULL};

struct MienFbxGeometry {
    const MienFbxRecord *root, *mesh; /* `mesh` may be NULL */
    const MienFbxRecord *points, *corners;
    int vertex_count;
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

MienFbxGeometry *mien_fbx_geometry_new(const MienFbxRecord *root, const char *model)
{
    const MienFbxRecord *mesh = find_mesh(root, model), *owner = mesh ? mesh : root;
    MienFbxGeometry geometry = {root, mesh, mien_fbx_child(owner, "Vertices"),
                                mien_fbx_child(owner, "PolygonVertexIndex")};
    geometry.vertex_count = (int)geometry.points->numbers->len / 3;
    return g_memdup2(&geometry, sizeof geometry);
}

int mien_fbx_geometry_find(const MienFbxGeometry *geometry, int from, const MienVec3 *places, int count, int *numbers)
{
    gboolean matches = TRUE;
    for (int corner = from, first = from; corner < (int)geometry->corners->numbers->len; corner++) {
        /* The last index of each polygon is stored as its complement, and so is negative. */
        double stored = mien_fbx_number(geometry->corners, corner), vertex = stored < 0 ? -stored - 1 : stored;
        int i = corner - first;
        matches = matches && i < count && vertex >= 0 && vertex < geometry->vertex_count &&
                  mien_distance(vector_at(geometry->points, (gsize)vertex), places[i]) <=
                      SAME_PLACE * mien_length(places[i]) + 1e-12f;
        if (matches)
            numbers[i] = (int)vertex;
        if (stored >= 0)
            continue;
        if (matches && i == count - 1)
            return first;
        first = corner + 1;
        matches = TRUE;
    }
    return -1;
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
