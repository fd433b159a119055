#include "core/io/fbx/fbx.h"

#include "core/io/fbx/geometry.h"
#include "core/io/mesh/limits.h"
#include "core/io/side-file.h"

typedef struct {
    const MienFbxDocument *document;
    MienScene *scene;
    GPtrArray *models; /* one for each node of the hierarchy */
} Reader;

static MienPlacement then(MienPlacement outer, MienPlacement inner)
{
    return mien_placement_within(&outer, &inner);
}

static MienPlacement move_by(const MienFbxRecord *model, const char *property, double sign)
{
    double offset[3] = {0};
    mien_fbx_read_numbers(model, property, offset, 3);
    return mien_placement_scale_and_move(NULL, (double[]){sign * offset[0], sign * offset[1], sign * offset[2]});
}

static MienPlacement turn_by(const MienFbxRecord *model, const char *property)
{
    double degrees[3] = {0};
    mien_fbx_read_numbers(model, property, degrees, 3);
    return mien_placement_from_angles(degrees, "xyz");
}

/* A model turns and scales about pivots of its own, and may be turned before and after its rotation. */
static MienSceneNode read_node(const MienFbxRecord *model, int parent)
{
    static const char *const orders[] = {"xyz", "xzy", "yzx", "yxz", "zxy", "zyx"};
    MienSceneNode node = mien_scene_node(parent);
    double order = mien_fbx_number(mien_fbx_property(model, "RotationOrder"), 0);
    node.angle_order = orders[order >= 0 && order < 6 ? (int)order : 0];
    node.before = then(then(move_by(model, "RotationOffset", 1), move_by(model, "RotationPivot", 1)),
                       turn_by(model, "PreRotation"));
    MienPlacement post = turn_by(model, "PostRotation");
    node.between = then(then(mien_placement_invert(&post), move_by(model, "RotationPivot", -1)),
                        then(move_by(model, "ScalingOffset", 1), move_by(model, "ScalingPivot", 1)));
    node.after = move_by(model, "ScalingPivot", -1);
    return node;
}

static gboolean add_node(const Reader *reader, MienFbxObject *model, int parent)
{
    static const struct {
        const char *property;
        int first;
    } groups[] = {{"Lcl Translation", MIEN_NODE_TRANSLATION},
                  {"Lcl Rotation", MIEN_NODE_ROTATION},
                  {"Lcl Scaling", MIEN_NODE_SCALE}};
    static const char *const parts[] = {"d|X", "d|Y", "d|Z"};
    MienSceneNode node = read_node(model->record, parent);
    gboolean is_sound = TRUE;
    for (gsize g = 0; g < G_N_ELEMENTS(groups); g++) {
        mien_fbx_read_numbers(model->record, groups[g].property, node.numbers + groups[g].first, 3);
        for (int axis = 0; axis < 3; axis++) {
            GArray *curve;
            is_sound &= mien_fbx_curve(model, groups[g].property, parts[axis], 1, &curve);
            node.curves[groups[g].first + axis] = curve ? g_array_ref(curve) : NULL;
        }
    }
    model->number = mien_hierarchy_add(reader->scene->hierarchy, model->name, node);
    g_ptr_array_add(reader->models, model);
    return is_sound;
}

static gboolean read_tree(const Reader *reader, const MienFbxObject *parent, int depth, GError **error)
{
    g_autoptr(GPtrArray) children = mien_fbx_connected(parent, "Model", NULL, "");
    for (guint i = 0; i < children->len; i++) {
        MienFbxObject *model = children->pdata[i];
        if (model->number >= 0)
            return mien_fail_at(error, reader->document->path, 0,
                                _("“%s” is in the scene twice. Turn its instances into objects, and export it again."),
                                mien_hierarchy_node(reader->scene->hierarchy, model->number)->name);
        if (!add_node(reader, model, parent->number))
            return mien_fbx_fail(reader->document, "AnimationCurve", error);
        if (!mien_limit_check(MIEN_LIMIT_NESTING, depth, reader->document->path, error) ||
            !mien_limit_check(MIEN_LIMIT_NODES, reader->models->len, reader->document->path, error) ||
            !read_tree(reader, model, depth + 1, error))
            return FALSE;
    }
    return TRUE;
}

static const MienFbxObject *mesh_of(const MienFbxObject *model)
{
    return mien_fbx_first(model, "Geometry", "Mesh", NULL);
}

/* A few bytes can show one mesh many times over, so what the scene would come to is added up before it is read. */
static gboolean check_size(const Reader *reader, GError **error)
{
    double vertices = 0, corners = 0, channel_count = 0;
    for (guint i = 0; i < reader->models->len; i++) {
        const MienFbxObject *mesh = mesh_of(reader->models->pdata[i]);
        if (!mesh)
            continue;
        g_autoptr(GPtrArray) channels = mien_fbx_channels(mesh);
        gsize uv_count = mien_fbx_child(mien_fbx_child(mesh->record, "LayerElementUV"), "UV")->count / 2;
        vertices += (double)mien_fbx_child(mesh->record, "Vertices")->count / 3;
        corners += (double)MAX(mien_fbx_child(mesh->record, "PolygonVertexIndex")->count, uv_count);
        channel_count = MAX(channel_count, channels->len);
    }
    const char *path = reader->document->path;
    return mien_limit_check(MIEN_LIMIT_VERTICES, vertices, path, error) &&
           mien_limit_check(MIEN_LIMIT_CORNERS, corners, path, error) &&
           mien_limit_check_shapes(channel_count, vertices, path, error);
}

/* A skin has a cluster for each of its joints. */
static GPtrArray *clusters_of(const MienFbxObject *model)
{
    return mien_fbx_connected(mien_fbx_first(mesh_of(model), "Deformer", "Skin", NULL), "Deformer", "Cluster", NULL);
}

static int joint_of(const MienFbxObject *cluster)
{
    const MienFbxObject *joint = mien_fbx_first(cluster, "Model", NULL, NULL);
    return joint ? joint->number : -1;
}

static gboolean read_matrix(const MienFbxObject *cluster, const char *name, MienPlacement *placement)
{
    const MienFbxRecord *list = mien_fbx_child(cluster->record, name);
    g_autofree double *matrix = list->count == 16 ? mien_fbx_list(list) : NULL;
    if (matrix)
        *placement = mien_placement_from_matrix(matrix);
    return matrix != NULL;
}

/* "TransformLink" is where a joint was when the skin was bound. */
static void bind_joints(const Reader *reader, const MienFbxObject *model)
{
    MienHierarchy *hierarchy = reader->scene->hierarchy;
    g_autoptr(GPtrArray) clusters = clusters_of(model);
    for (guint i = 0; i < clusters->len; i++) {
        int joint = joint_of(clusters->pdata[i]);
        MienPlacement link;
        if (joint < 0)
            continue;
        MienPlacement bind = read_matrix(clusters->pdata[i], "TransformLink", &link)
                                 ? then(hierarchy->root, link)
                                 : mien_hierarchy_node(hierarchy, joint)->rest;
        mien_hierarchy_bind(hierarchy, joint, &bind);
    }
}

static gboolean read_shares(MienScene *scene, const MienFbxObject *cluster, int first)
{
    const MienFbxRecord *index_list = mien_fbx_child(cluster->record, "Indexes");
    const MienFbxRecord *share_list = mien_fbx_child(cluster->record, "Weights");
    int joint = joint_of(cluster), count = (int)scene->vertices->len - first;
    if (index_list->count != share_list->count || index_list->count > MIEN_MOST_INFLUENCES * (gsize)count)
        return FALSE;
    g_autofree double *indices = mien_fbx_list(index_list), *shares = mien_fbx_list(share_list);
    for (gsize i = 0; joint >= 0 && indices && shares && i < index_list->count; i++) {
        if (!(indices[i] >= 0 && indices[i] < count))
            return FALSE;
        mien_scene_add_share(scene, first + (int)indices[i], joint, (float)shares[i]);
    }
    return indices && shares;
}

/* A skinned mesh is read as it was bound: a cluster's "Transform" is where the mesh then lay within the joint. */
static void begin_object(MienScene *scene, const MienFbxObject *model, const GPtrArray *clusters)
{
    double scale[] = {1, 1, 1};
    mien_fbx_read_numbers(model->record, "GeometricScaling", scale, 3);
    MienPlacement inner =
        then(then(move_by(model->record, "GeometricTranslation", 1), turn_by(model->record, "GeometricRotation")),
             mien_placement_scale_and_move(scale, NULL));
    int joint = clusters->len > 0 ? joint_of(clusters->pdata[0]) : -1;
    MienPlacement placement;
    if (joint < 0 || !read_matrix(clusters->pdata[0], "Transform", &placement)) {
        mien_scene_hang_object(scene, model->number, &inner);
        return;
    }
    placement = then(then(mien_hierarchy_node(scene->hierarchy, joint)->bind, placement), inner);
    mien_scene_begin_object(scene, &placement);
}

static gboolean read_object(const Reader *reader, const MienFbxObject *model, GError **error)
{
    const MienFbxObject *mesh = mesh_of(model);
    if (!mesh || mien_fbx_child(mesh->record, "PolygonVertexIndex")->count == 0)
        return TRUE;
    MienScene *scene = reader->scene;
    g_autoptr(GPtrArray) clusters = clusters_of(model);
    int first = (int)scene->vertices->len;
    begin_object(scene, model, clusters);
    if (!mien_fbx_read_geometry(reader->document, model, mesh, scene, error))
        return FALSE;
    for (guint i = 0; i < clusters->len; i++)
        if (!read_shares(scene, clusters->pdata[i], first))
            return mien_fbx_fail(reader->document, "Cluster", error);
    return mien_fbx_read_shapes(reader->document, mesh, scene, first, error);
}

/* The logic goes by names, and outlives an edit in another program. The unit and the locators may not. */
static void read_notes(const MienFbxDocument *document, MienScene *scene)
{
    const GPtrArray *records = mien_fbx_child(document->root, "Objects")->children;
    g_autoptr(JsonObject) notes = NULL;
    for (guint i = 0; !notes && i < records->len; i++)
        if (g_str_equal(((MienFbxRecord *)records->pdata[i])->name, "Model"))
            notes = mien_fbx_notes(&(MienFbxObject){records->pdata[i]});
    if (!notes)
        return;
    json_object_unref(scene->logic);
    scene->logic = json_object_ref(notes);
    const MienFbxRecord *creator = mien_fbx_child(mien_fbx_child(document->root, "FBXHeaderExtension"), "Creator");
    double units = 10.0 / (float)mien_member_number(notes, "millimetres", 0);
    if (!g_str_has_prefix(mien_fbx_string(creator, 0), MIEN_FBX_CREATOR) || !(units > 0 && isfinite(units)))
        return;
    scene->hierarchy->root = mien_placement_scale_and_move((double[]){units, units, units}, NULL);
    scene->keeps_uvs = TRUE;
    JsonObject *locators = mien_member_object(notes, "locators");
    scene->locators = locators ? json_object_ref(locators) : NULL;
}

gboolean mien_fbx_load(const char *path, MienScene *scene, GError **error)
{
    g_autoptr(MienFbxDocument) document = mien_fbx_open(path, error);
    if (!document)
        return FALSE;
    read_notes(document, scene);
    scene->animation_count = document->take_count;
    g_autoptr(GPtrArray) models = g_ptr_array_new();
    Reader reader = {document, scene, models};
    if (!read_tree(&reader, document->top, 0, error) || !check_size(&reader, error))
        return FALSE;
    for (guint i = 0; i < models->len; i++)
        bind_joints(&reader, models->pdata[i]);
    for (guint i = 0; i < models->len; i++)
        if (!read_object(&reader, models->pdata[i], error))
            return FALSE;
    return TRUE;
}

void mien_fbx_side_files(const char *path, GPtrArray *paths)
{
    g_autoptr(MienFbxDocument) document = mien_fbx_open(path, NULL);
    const GPtrArray *records = document ? mien_fbx_child(document->root, "Objects")->children : NULL;
    for (guint i = 0; records && i < records->len; i++)
        if (*mien_fbx_file_name(records->pdata[i]))
            g_ptr_array_add(paths, mien_side_file_find(path, mien_fbx_file_name(records->pdata[i])));
}
