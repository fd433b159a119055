#include "core/render/gl/uploads.h"

#include <epoxy/gl.h>

/* As in shaders/face/face.vert. */
enum {
    POINT_ATTRIBUTE,
    NORMAL_ATTRIBUTE,
    UV_ATTRIBUTE,
    COLOUR_ATTRIBUTE,
    TINT_ATTRIBUTE,
    TANGENT_ATTRIBUTE,
    HARMONICS_ATTRIBUTE, /* and the next two */
    MOUTH_ATTRIBUTE = HARMONICS_ATTRIBUTE + 3,
};

enum { POSE_BUFFER, VERTEX_BUFFER, TINT_BUFFER, HARMONICS_BUFFER, MOUTH_BUFFER, INDEX_BUFFER, BUFFER_COUNT };

/* A texture, or a model's vertex array with the pose, the tint and the occlusion that are in it. */
typedef struct {
    GLuint texture, vertex_array, buffers[BUFFER_COUNT];
    GBytes *shape_weights, *joint_poses, *tint;
    MienJoints *joints;
    MienOcclusion *occlusion;
    MienVec3 *points;
} Upload;

struct MienUploads {
    GHashTable *by_value;
};

static void upload_free(gpointer data)
{
    Upload *upload = data;
    glDeleteTextures(1, &upload->texture);
    glDeleteVertexArrays(1, &upload->vertex_array);
    glDeleteBuffers(BUFFER_COUNT, upload->buffers);
    g_bytes_unref(upload->shape_weights);
    g_bytes_unref(upload->joint_poses);
    g_bytes_unref(upload->tint);
    mien_value_unref(upload->joints);
    mien_value_unref(upload->occlusion);
    g_free(upload->points);
    g_free(upload);
}

MienUploads *mien_uploads_new(void)
{
    MienUploads *uploads = g_new(MienUploads, 1);
    uploads->by_value = g_hash_table_new_full(NULL, NULL, (GDestroyNotify)mien_value_release, upload_free);
    return uploads;
}

void mien_uploads_free(MienUploads *uploads)
{
    g_hash_table_unref(uploads->by_value);
    g_free(uploads);
}

static Upload *upload_of(MienUploads *uploads, gconstpointer value)
{
    Upload *upload = g_hash_table_lookup(uploads->by_value, value);
    if (!upload) {
        upload = g_new0(Upload, 1);
        g_hash_table_insert(uploads->by_value, mien_value_ref(value), upload);
    }
    return upload;
}

static gboolean is_orphan(gpointer value, gpointer upload, gpointer unused)
{
    return g_atomic_ref_count_compare(&((MienValue *)value)->references, 1);
}

void mien_uploads_sweep(MienUploads *uploads)
{
    /* A model that goes may be the last holder of its textures. */
    while (g_hash_table_foreach_remove(uploads->by_value, is_orphan, NULL) > 0) {
    }
}

static void set_attribute(GLuint attribute, int size, GLenum type, gsize stride, gsize offset)
{
    glVertexAttribPointer(attribute, size, type, type != GL_FLOAT, (GLsizei)stride, GSIZE_TO_POINTER(offset));
    glEnableVertexAttribArray(attribute);
}

static void send_model(Upload *upload, const MienModel *model)
{
    glGenVertexArrays(1, &upload->vertex_array);
    glBindVertexArray(upload->vertex_array);
    glGenBuffers(BUFFER_COUNT, upload->buffers);
    glBindBuffer(GL_ARRAY_BUFFER, upload->buffers[VERTEX_BUFFER]);
    glBufferData(GL_ARRAY_BUFFER, model->vertex_count * sizeof *model->vertices, model->vertices, GL_STATIC_DRAW);
    set_attribute(UV_ATTRIBUTE, 2, GL_FLOAT, sizeof(MienModelVertex), offsetof(MienModelVertex, uv));
    set_attribute(COLOUR_ATTRIBUTE, 3, GL_UNSIGNED_BYTE, sizeof(MienModelVertex), offsetof(MienModelVertex, colour));
    set_attribute(TANGENT_ATTRIBUTE, 4, GL_FLOAT, sizeof(MienModelVertex), offsetof(MienModelVertex, tangent));

    gsize triangles = model->triangle_count * sizeof *model->triangles,
          edges = model->edge_count * sizeof *model->edges;
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, upload->buffers[INDEX_BUFFER]);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, triangles + edges, NULL, GL_STATIC_DRAW);
    glBufferSubData(GL_ELEMENT_ARRAY_BUFFER, 0, triangles, model->triangles);
    glBufferSubData(GL_ELEMENT_ARRAY_BUFFER, triangles, edges, model->edges);
}

static void send_pose(Upload *upload, const MienLayer *layer)
{
    g_free(upload->points);
    upload->points = mien_layer_points(layer);
    g_autofree MienPosedVertex *posed = mien_model_pose_at(layer->model, upload->points);
    glBindBuffer(GL_ARRAY_BUFFER, upload->buffers[POSE_BUFFER]);
    glBufferData(GL_ARRAY_BUFFER, layer->model->vertex_count * sizeof *posed, posed, GL_DYNAMIC_DRAW);
    set_attribute(POINT_ATTRIBUTE, 3, GL_FLOAT, sizeof *posed, offsetof(MienPosedVertex, point));
    set_attribute(NORMAL_ATTRIBUTE, 3, GL_FLOAT, sizeof *posed, offsetof(MienPosedVertex, normal));
}

/* Fills a buffer with `size` bytes for each of the model's vertices, from as many for each of its mesh's. */
static void send_per_vertex(GLuint buffer, const MienModel *model, gconstpointer of_mesh, gsize size)
{
    g_autofree guint8 *bytes = g_malloc_n(model->vertex_count, size);
    for (int vertex = 0; vertex < model->vertex_count; vertex++)
        memcpy(bytes + vertex * size, (const guint8 *)of_mesh + model->sources[vertex] * size, size);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, model->vertex_count * size, bytes, GL_DYNAMIC_DRAW);
}

static void send_tint(Upload *upload, const MienLayer *layer)
{
    send_per_vertex(upload->buffers[TINT_BUFFER], layer->model, g_bytes_get_data(layer->tint, NULL), 4);
    set_attribute(TINT_ATTRIBUTE, 4, GL_UNSIGNED_BYTE, 4, 0);
}

static void send_occlusion(Upload *upload, const MienLayer *layer)
{
    const MienOcclusion *occlusion = layer->occlusion;
    send_per_vertex(upload->buffers[HARMONICS_BUFFER], layer->model, occlusion->harmonics,
                    sizeof *occlusion->harmonics);
    for (int column = 0; column < 3; column++)
        set_attribute(HARMONICS_ATTRIBUTE + column, 3, GL_FLOAT, sizeof *occlusion->harmonics,
                      column * sizeof(MienVec3));
    if (!occlusion->mouth)
        return;
    send_per_vertex(upload->buffers[MOUTH_BUFFER], layer->model, occlusion->mouth, sizeof *occlusion->mouth);
    set_attribute(MOUTH_ATTRIBUTE, MIEN_OCCLUSION_TERMS, GL_FLOAT, sizeof *occlusion->mouth, 0);
}

/* Returns whether `kept` differed. */
static gboolean keep(GBytes **kept, GBytes *wanted)
{
    if (*kept == wanted || (*kept && wanted && g_bytes_equal(*kept, wanted)))
        return FALSE;
    g_bytes_unref(*kept);
    *kept = wanted ? g_bytes_ref(wanted) : NULL;
    return TRUE;
}

/* The same for the address of a pointer to a value. */
static gboolean keep_value(gpointer address, gconstpointer wanted)
{
    gpointer *kept = address;
    if (*kept == wanted)
        return FALSE;
    mien_value_unref(*kept);
    *kept = mien_value_ref(wanted);
    return TRUE;
}

void mien_uploads_bind_layer(MienUploads *uploads, const MienLayer *layer)
{
    Upload *upload = upload_of(uploads, layer->model);
    gboolean moves = !upload->vertex_array;
    if (!upload->vertex_array)
        send_model(upload, layer->model);
    glBindVertexArray(upload->vertex_array);
    moves |= keep(&upload->shape_weights, layer->shape_weights);
    moves |= keep(&upload->joint_poses, layer->joint_poses);
    moves |= keep_value(&upload->joints, layer->joints);
    if (moves)
        send_pose(upload, layer);
    if (layer->tint && keep(&upload->tint, layer->tint))
        send_tint(upload, layer);
    if (layer->occlusion && keep_value(&upload->occlusion, layer->occlusion))
        send_occlusion(upload, layer);
}

const MienVec3 *mien_uploads_points(MienUploads *uploads, const MienModel *model)
{
    return upload_of(uploads, model)->points;
}

/* Returns whether the texture is new, and so empty. */
static gboolean bind_texture(MienUploads *uploads, const MienImage *image, GLenum target)
{
    Upload *upload = upload_of(uploads, image);
    gboolean is_new = !upload->texture;
    if (is_new)
        glGenTextures(1, &upload->texture);
    glBindTexture(target, upload->texture);
    if (is_new) {
        glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
        glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
        glTexParameteri(target, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
        glTexParameteri(target, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    }
    return is_new;
}

static GLenum format_of(const MienImage *image)
{
    static const GLenum formats[] = {GL_RED, GL_RG, GL_RGB, GL_RGBA};
    return formats[image->channels - 1];
}

void mien_uploads_bind_image(MienUploads *uploads, const MienImage *image)
{
    if (!bind_texture(uploads, image, GL_TEXTURE_2D))
        return;
    gboolean is_float = image->depth == MIEN_DEPTH_FLOAT;
    glTexImage2D(GL_TEXTURE_2D, 0, is_float ? GL_RGBA16F : GL_RGBA8, image->width, image->height, 0, format_of(image),
                 is_float ? GL_FLOAT : GL_UNSIGNED_BYTE, image->pixels);
    glGenerateMipmap(GL_TEXTURE_2D);
}

void mien_uploads_bind_array(MienUploads *uploads, MienImage *const *images, int count)
{
    if (!bind_texture(uploads, images[0], GL_TEXTURE_2D_ARRAY))
        return;
    int width = images[0]->width, height = images[0]->height;
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA8, width, height, count, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    for (int i = 0; i < count; i++)
        glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, i, width, height, 1, format_of(images[i]), GL_UNSIGNED_BYTE,
                        images[i]->pixels);
    glGenerateMipmap(GL_TEXTURE_2D_ARRAY);
}
