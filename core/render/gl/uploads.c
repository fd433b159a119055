#include "core/render/gl/uploads.h"

#include <epoxy/gl.h>

/* As in shaders/surface.vert. */
enum { POINT_ATTRIBUTE, NORMAL_ATTRIBUTE, UV_ATTRIBUTE, COLOUR_ATTRIBUTE, TINT_ATTRIBUTE };

enum { POSE_BUFFER, VERTEX_BUFFER, TINT_BUFFER, INDEX_BUFFER, BUFFER_COUNT };

/* A texture, or a model's vertex array with the pose and the tint that are in it. */
typedef struct {
    GLuint texture, vertex_array, buffers[BUFFER_COUNT];
    GBytes *shape_weights, *tint;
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
    g_bytes_unref(upload->tint);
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

    gsize triangles = model->triangle_count * sizeof *model->triangles,
          edges = model->edge_count * sizeof *model->edges;
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, upload->buffers[INDEX_BUFFER]);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, triangles + edges, NULL, GL_STATIC_DRAW);
    glBufferSubData(GL_ELEMENT_ARRAY_BUFFER, 0, triangles, model->triangles);
    glBufferSubData(GL_ELEMENT_ARRAY_BUFFER, triangles, edges, model->edges);
}

static void send_pose(Upload *upload, const MienLayer *layer)
{
    g_autofree MienPosedVertex *posed = mien_layer_pose(layer);
    glBindBuffer(GL_ARRAY_BUFFER, upload->buffers[POSE_BUFFER]);
    glBufferData(GL_ARRAY_BUFFER, layer->model->vertex_count * sizeof *posed, posed, GL_DYNAMIC_DRAW);
    set_attribute(POINT_ATTRIBUTE, 3, GL_FLOAT, sizeof *posed, offsetof(MienPosedVertex, point));
    set_attribute(NORMAL_ATTRIBUTE, 3, GL_FLOAT, sizeof *posed, offsetof(MienPosedVertex, normal));
}

static void send_tint(Upload *upload, const MienLayer *layer)
{
    const MienModel *model = layer->model;
    const guint32 *of_mesh = layer->tint ? g_bytes_get_data(layer->tint, NULL) : NULL;
    g_autofree guint32 *tints = g_new0(guint32, model->vertex_count);
    for (int vertex = 0; of_mesh && vertex < model->vertex_count; vertex++)
        tints[vertex] = of_mesh[model->sources[vertex]];
    glBindBuffer(GL_ARRAY_BUFFER, upload->buffers[TINT_BUFFER]);
    glBufferData(GL_ARRAY_BUFFER, model->vertex_count * sizeof *tints, tints, GL_DYNAMIC_DRAW);
    set_attribute(TINT_ATTRIBUTE, 4, GL_UNSIGNED_BYTE, sizeof *tints, 0);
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

void mien_uploads_bind_layer(MienUploads *uploads, const MienLayer *layer)
{
    Upload *upload = upload_of(uploads, layer->model);
    gboolean is_new = !upload->vertex_array;
    if (is_new)
        send_model(upload, layer->model);
    glBindVertexArray(upload->vertex_array);
    if (keep(&upload->shape_weights, layer->shape_weights) || is_new)
        send_pose(upload, layer);
    if (keep(&upload->tint, layer->tint) || is_new)
        send_tint(upload, layer);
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
    return image->channels == 4 ? GL_RGBA : GL_RGB;
}

void mien_uploads_bind_image(MienUploads *uploads, const MienImage *image)
{
    if (!bind_texture(uploads, image, GL_TEXTURE_2D))
        return;
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, image->width, image->height, 0, format_of(image), GL_UNSIGNED_BYTE,
                 image->pixels);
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
