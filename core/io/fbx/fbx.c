#include "core/io/fbx/fbx.h"

#include "core/base/file.h"
#include "core/base/parallel.h"
#include "core/io/fbx/geometry.h"
#include "core/io/side-file.h"
#include "core/io/text.h"

#include <assimp/cimport.h>
#include <assimp/material.h>
#include <assimp/scene.h>

typedef struct {
    const struct aiScene *source;
    const MienFbxRecord *root;
    MienScene *scene;
    const MienFbxGeometry *geometry; /* of the node being read */
    int shape_count;
} Reader;

static MienVec3 vector_of(struct aiVector3D v)
{
    return (MienVec3){v.x, v.y, v.z};
}

static GBytes *embedded_texture(const struct aiScene *source, const char *name)
{
    for (guint i = 0; i < source->mNumTextures; i++) {
        const struct aiTexture *texture = source->mTextures[i];
        g_autofree char *reference = g_strdup_printf("*%u", i);
        /* A height of 0 marks the bytes of a file, and the width is then their count. */
        if (texture->mHeight == 0 && (g_str_equal(name, reference) || g_str_equal(name, texture->mFilename.data)))
            return g_bytes_new(texture->pcData, texture->mWidth);
    }
    return NULL;
}

static int read_material(const Reader *reader, guint index)
{
    const struct aiMaterial *material = reader->source->mMaterials[index];
    struct aiString name = {0}, file = {0};
    MienVec3 grey = MIEN_DEFAULT_MATERIAL_COLOUR;
    struct aiColor4D colour = {grey.x, grey.y, grey.z, 1};
    aiGetMaterialString(material, AI_MATKEY_NAME, &name);
    aiGetMaterialColor(material, AI_MATKEY_COLOR_DIFFUSE, &colour);
    aiGetMaterialString(material, AI_MATKEY_TEXTURE_DIFFUSE(0), &file);
    g_autoptr(GBytes) texture = file.length > 0 ? embedded_texture(reader->source, file.data) : NULL;
    return mien_scene_material(reader->scene, g_str_equal(name.data, AI_DEFAULT_MATERIAL_NAME) ? -1 : (int)index,
                               name.data, (MienVec3){colour.r, colour.g, colour.b}, texture,
                               file.length > 0 ? file.data : NULL);
}

/* Assimp keeps the polygons of each material in order, so the search among the file's own goes on from corner `from`.
 * Returns where the next one starts, or −1 once one has not been found. */
static int read_face(const Reader *reader, const struct aiMesh *mesh, struct aiFace face, int first, int material,
                     int from)
{
    int count = (int)face.mNumIndices;
    g_autofree int *vertices = g_new(int, count), *numbers = g_new(int, count);
    g_autofree MienVec3 *places = g_new(MienVec3, count);
    for (int i = 0; i < count; i++) {
        vertices[i] = first + (int)face.mIndices[i];
        places[i] = vector_of(mesh->mVertices[face.mIndices[i]]);
    }
    int number = from < 0 ? -1 : mien_fbx_geometry_find(reader->geometry, from, places, count, numbers);
    for (int i = 0; number >= 0 && i < count; i++)
        g_array_index(reader->scene->vertices, MienSceneVertex, vertices[i]).number = numbers[i];
    mien_scene_add_face(reader->scene, vertices, count, material, MAX(number, 0));
    return number < 0 ? -1 : number + count;
}

static gboolean read_mesh(const Reader *reader, const struct aiMesh *mesh)
{
    int first = (int)reader->scene->vertices->len, material = read_material(reader, mesh->mMaterialIndex);
    for (guint i = 0; i < mesh->mNumVertices; i++) {
        MienSceneVertex vertex = {vector_of(mesh->mVertices[i]), -1, mesh->mTextureCoords[0] != NULL,
                                  mesh->mColors[0] != NULL};
        if (vertex.has_uv)
            vertex.uv = (MienVec2){mesh->mTextureCoords[0][i].x, mesh->mTextureCoords[0][i].y};
        if (vertex.has_colour)
            vertex.colour = (MienVec3){mesh->mColors[0][i].r, mesh->mColors[0][i].g, mesh->mColors[0][i].b};
        mien_scene_add_vertex(reader->scene, vertex);
    }
    int next = 0;
    for (guint i = 0; i < mesh->mNumFaces; i++)
        next = read_face(reader, mesh, mesh->mFaces[i], first, material, next);
    return next >= 0;
}

static void read_node(Reader *reader, const struct aiNode *node, const MienPlacement *parent)
{
    const struct aiMatrix4x4 m = node->mTransformation;
    MienPlacement local = {{{m.a1, m.a2, m.a3, m.a4}, {m.b1, m.b2, m.b3, m.b4}, {m.c1, m.c2, m.c3, m.c4}}};
    MienPlacement placement = mien_placement_within(parent, &local);
    mien_scene_begin_object(reader->scene, &placement);
    g_autofree MienFbxGeometry *geometry = mien_fbx_geometry_new(reader->root, node->mName.data);
    reader->geometry = geometry;
    GArray *vertices = reader->scene->vertices;
    guint first = vertices->len;
    gboolean all_found = TRUE;
    for (guint i = 0; i < node->mNumMeshes; i++)
        all_found &= read_mesh(reader, reader->source->mMeshes[node->mMeshes[i]]);
    if (all_found && node->mNumMeshes > 0)
        reader->shape_count += mien_fbx_geometry_add_shapes(geometry, reader->scene, (int)first);
    /* With some numbers missing the mesh would tear, so it is joined by position instead. */
    for (guint i = first; !all_found && i < vertices->len; i++)
        g_array_index(vertices, MienSceneVertex, i).number = -1;
    for (guint i = 0; i < node->mNumChildren; i++)
        read_node(reader, node->mChildren[i], &placement);
}

static const struct aiScene *import(GBytes *file, const char *path, GError **error)
{
    /* Assimp keeps its last error in a global. */
    static GMutex lock;
    MIEN_LOCK(&lock);
    const struct aiScene *source =
        aiImportFileFromMemory(g_bytes_get_data(file, NULL), (guint)g_bytes_get_size(file), 0, "fbx");
    if (!source)
        mien_fail_at(error, path, 0, _("it cannot be read as FBX (%.200s). Export it again as FBX 2013 or later."),
                     aiGetErrorString());
    return source;
}

gboolean mien_fbx_load(const char *path, MienScene *scene, GError **error)
{
    g_autoptr(GBytes) file = mien_file_read(path, error);
    const struct aiScene *source = file ? import(file, path, error) : NULL;
    if (!source)
        return FALSE;
    g_autoptr(MienFbxRecord) root = mien_fbx_parse(file, mien_fbx_geometry_lists);
    Reader reader = {source, root, scene};
    if (source->mRootNode)
        read_node(&reader, source->mRootNode, &MIEN_PLACEMENT_IDENTITY);
    aiReleaseImport(source);
    return reader.shape_count >= mien_fbx_count_shapes(root) ||
           mien_fail_at(error, path, 0,
                        _("some shapes cannot be matched to their mesh. Give each mesh a name of its own."));
}

void mien_fbx_side_files(const char *path, GPtrArray *paths)
{
    g_autoptr(GBytes) file = mien_file_read(path, NULL);
    g_autoptr(MienFbxRecord) root = file ? mien_fbx_parse(file, (const char *[]){NULL}) : NULL;
    const GPtrArray *objects = root ? mien_fbx_child(root, "Objects")->children : NULL;
    for (guint i = 0; objects && i < objects->len; i++) {
        const char *name = mien_fbx_string(mien_fbx_child(objects->pdata[i], "RelativeFilename"), 0);
        if (*name)
            g_ptr_array_add(paths, mien_side_file_find(path, name));
    }
}
