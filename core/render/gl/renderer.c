#include "core/render/renderer.h"

#include "core/render/gl/context.h"
#include "core/render/gl/uploads.h"
#include "core/render/raster.h"

#include <epoxy/gl.h>

/* Every OpenGL 4.1 driver has this many. */
#define SAMPLES 4

/* On the stage, how far behind the target things are still drawn. */
#define FAR_REACH 100.0f

enum { COLOUR_UNIT, COMPONENTS_UNIT, REGIONS_UNIT };

/* A software driver runs both sides of every branch, so the PCA decoder is in a program of its own. */
enum { SURFACE_PROGRAM, BASIS_PROGRAM, WIRE_PROGRAM, PROGRAM_COUNT };

typedef struct {
    GLuint framebuffer, colour, depth;
    MienSize size;
} Target;

struct MienRenderer {
    MienGlContext *context;
    MienUploads *uploads;
    GLuint programs[PROGRAM_COUNT], program; /* and the one in use */
    GLuint weights_buffer;
    Target plain, multisampled;
};

static GLint uniform(const MienRenderer *renderer, const char *name)
{
    return glGetUniformLocation(renderer->program, name);
}

static void set_constants(MienRenderer *renderer, GLuint program)
{
    const MienLights *lights = &mien_studio_lights;
    glUseProgram(renderer->program = program);
    glUniform3fv(uniform(renderer, "light_directions"), MIEN_LIGHT_COUNT, &lights->directions[0].x);
    glUniform3fv(uniform(renderer, "light_colours"), MIEN_LIGHT_COUNT, &lights->colours[0].x);
    glUniform3fv(uniform(renderer, "sky"), 1, &lights->sky.x);
    glUniform3fv(uniform(renderer, "ground"), 1, &lights->ground.x);
    glUniform1i(uniform(renderer, "colour_texture"), COLOUR_UNIT);
    glUniform1i(uniform(renderer, "components"), COMPONENTS_UNIT);
    glUniform1i(uniform(renderer, "regions"), REGIONS_UNIT);
}

MienRenderer *mien_renderer_new(GError **error)
{
    static const char *const vertex_files[] = {"surface.vert", NULL};
    static const char *const fragment_files[PROGRAM_COUNT][4] = {
        [SURFACE_PROGRAM] = {"lighting.glsl", "no-basis.glsl", "surface.frag"},
        [BASIS_PROGRAM] = {"lighting.glsl", "basis.glsl", "surface.frag"},
        [WIRE_PROGRAM] = {"wire.frag"},
    };
    MienGlContext *context = mien_gl_context_new(error);
    if (!context)
        return NULL;
    g_autoptr(MienRenderer) renderer = g_new0(MienRenderer, 1);
    renderer->context = context;
    renderer->uploads = mien_uploads_new();
    for (int i = 0; i < PROGRAM_COUNT; i++) {
        renderer->programs[i] = mien_gl_program_new(vertex_files, fragment_files[i], error);
        if (!renderer->programs[i])
            return NULL;
        set_constants(renderer, renderer->programs[i]);
    }
    glGenBuffers(1, &renderer->weights_buffer);
    glEnable(GL_DEPTH_TEST);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    /* Surfaces step back by a pixel's slope, to let their edges show. */
    glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(1, 1);
    /* The picture is drawn upside down, so that it reads back top row first. */
    glFrontFace(GL_CW);
    return g_steal_pointer(&renderer);
}

/* The context takes its programs, buffers and targets with it. */
void mien_renderer_free(MienRenderer *renderer)
{
    mien_uploads_free(renderer->uploads);
    mien_gl_context_free(renderer->context);
    g_free(renderer);
}

static void attach(GLuint *renderbuffer, GLenum attachment, GLenum format, MienSize size, int samples)
{
    if (!*renderbuffer)
        glGenRenderbuffers(1, renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, *renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, size.width, size.height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, *renderbuffer);
}

static void bind_target(Target *target, MienSize size, int samples)
{
    if (!target->framebuffer)
        glGenFramebuffers(1, &target->framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
    if (target->size.width == size.width && target->size.height == size.height)
        return;
    target->size = size;
    attach(&target->colour, GL_COLOR_ATTACHMENT0, GL_RGBA8, size, samples);
    attach(&target->depth, GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, size, samples);
}

static void use_program(MienRenderer *renderer, int program, const MienShot *shot, const MienLayer *layer)
{
    MienTransform view = mien_camera_view(&shot->camera), to_eye = mien_transform_then(&layer->placement, &view);
    float matrix[3][4];
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++)
            matrix[row][column] = (float)(to_eye.scale * to_eye.rotation[row][column]);
        matrix[row][3] = (float)to_eye.offset[row];
    }
    float focal_length = mien_camera_focal_length(shot->size);
    float near = mien_camera_near(&shot->camera), far = shot->camera.distance + FAR_REACH;
    glUseProgram(renderer->program = renderer->programs[program]);
    glUniformMatrix4x3fv(uniform(renderer, "to_eye"), 1, GL_TRUE, &matrix[0][0]);
    glUniform4f(uniform(renderer, "lens"), 2 * focal_length / shot->size.width, -2 * focal_length / shot->size.height,
                (near + far) / (near - far), 2 * near * far / (near - far));
}

static void bind_basis(MienRenderer *renderer, const MienBasis *basis, const float *weights)
{
    int component_images = MIEN_BASIS_IMAGE_COUNT(basis->component_count);
    /* In the layout of shaders/basis.glsl: [region][image][channel][component of the image]. */
    float packed[MIEN_BASIS_MOST_REGIONS][G_N_ELEMENTS(basis->components)][MIEN_BASIS_CHANNELS][MIEN_BASIS_PACKING] = {
        0};
    for (int region = 0; region < basis->region_count; region++)
        for (int k = 0; k < basis->component_count; k++)
            for (int channel = 0; channel < MIEN_BASIS_CHANNELS; channel++)
                packed[region][k / MIEN_BASIS_PACKING][channel][k % MIEN_BASIS_PACKING] = *weights++;
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, renderer->weights_buffer);
    glBufferData(GL_UNIFORM_BUFFER, sizeof packed, packed, GL_STREAM_DRAW);
    glActiveTexture(GL_TEXTURE0 + COMPONENTS_UNIT);
    mien_uploads_bind_array(renderer->uploads, basis->components, component_images);
    glActiveTexture(GL_TEXTURE0 + REGIONS_UNIT);
    mien_uploads_bind_array(renderer->uploads, basis->regions, MIEN_BASIS_IMAGE_COUNT(basis->region_count));
    glUniform1i(uniform(renderer, "component_images"), component_images);
    glUniform1i(uniform(renderer, "grey"), basis->base->tiles[0].image->channels < 3);
}

static void draw_part(MienRenderer *renderer, const MienShot *shot, const MienLayer *layer, const MienPart *part)
{
    MienPaint paint = mien_layer_paint(layer, part);
    gboolean decodes = paint.uses_basis && layer->basis->component_count > 0;
    use_program(renderer, decodes ? BASIS_PROGRAM : SURFACE_PROGRAM, shot, layer);
    if (decodes)
        bind_basis(renderer, layer->basis, g_bytes_get_data(layer->texture_weights, NULL));
    glActiveTexture(GL_TEXTURE0 + COLOUR_UNIT);
    if (paint.texture)
        mien_uploads_bind_image(renderer->uploads, paint.texture);
    const MienGloss *gloss = mien_finish_gloss(part->finish);
    MienVec2 origin = mien_udim_origin(part->udim);
    glUniform2f(uniform(renderer, "tile_origin"), origin.x, origin.y);
    glUniform3fv(uniform(renderer, "colour"), 1, &paint.colour.x);
    glUniform1f(uniform(renderer, "least_opacity"), paint.opacity);
    glUniform1i(uniform(renderer, "textured"), paint.texture != NULL);
    glUniform1i(uniform(renderer, "vertex_colours"), paint.vertex_colours);
    glUniform1i(uniform(renderer, "lit"), layer->shading != MIEN_SHADING_UNLIT);
    glUniform3f(uniform(renderer, "gloss"), gloss->specular, gloss->sharpness, gloss->scatter);
    (paint.opacity < 1 ? glEnable : glDisable)(GL_BLEND);
    glDepthMask(part->finish < MIEN_FINISH_CLEAR);
    glDrawElements(GL_TRIANGLES, 3 * part->triangle_count, GL_UNSIGNED_INT,
                   GSIZE_TO_POINTER(part->first_triangle * sizeof *layer->model->triangles));
}

/* Edges fade as they crowd together, so that a dense mesh does not turn black. */
static float wire_opacity(const MienShot *shot, const MienModel *model)
{
    float pixels_per_unit = mien_camera_focal_length(shot->size) / shot->camera.distance;
    float edge_pixels = pixels_per_unit * sqrtf(4 * (float)G_PI / MAX(model->edge_count, 1));
    return mien_clamp(edge_pixels / 10, 0.08f, 0.6f);
}

static void bind_layer(MienRenderer *renderer, const MienShot *shot, const MienLayer *layer)
{
    int left = (int)(layer->from * shot->size.width), right = (int)(layer->to * shot->size.width);
    glScissor(left, 0, MAX(right - left, 0), shot->size.height);
    mien_uploads_bind_layer(renderer->uploads, layer);
}

static void draw_edges(MienRenderer *renderer, const MienShot *shot, const MienLayer *layer)
{
    const MienModel *model = layer->model;
    bind_layer(renderer, shot, layer);
    use_program(renderer, WIRE_PROGRAM, shot, layer);
    glUniform1f(uniform(renderer, "opacity"), wire_opacity(shot, model));
    glEnable(GL_BLEND);
    glDepthMask(GL_FALSE);
    glDrawElements(GL_LINES, 2 * model->edge_count, GL_UNSIGNED_INT,
                   GSIZE_TO_POINTER(model->triangle_count * sizeof *model->triangles));
}

static void draw_layers(MienRenderer *renderer, const MienShot *shot)
{
    const MienLayer *end = shot->layers + shot->layer_count;
    glEnable(GL_SCISSOR_TEST);
    for (const MienLayer *layer = shot->layers; layer < end; layer++) {
        bind_layer(renderer, shot, layer);
        for (int i = 0; i < layer->model->part_count; i++)
            draw_part(renderer, shot, layer, &layer->model->parts[i]);
    }
    for (const MienLayer *layer = shot->layers; layer < end; layer++)
        if (layer->wireframe)
            draw_edges(renderer, shot, layer);
    glDisable(GL_SCISSOR_TEST);
}

MienImage *mien_renderer_draw(MienRenderer *renderer, const MienShot *shot, GError **error)
{
    MienSize size = shot->size;
    mien_uploads_sweep(renderer->uploads);
    bind_target(&renderer->plain, size, 0);
    if (!shot->draft)
        bind_target(&renderer->multisampled, size, SAMPLES);
    glViewport(0, 0, size.width, size.height);
    glDepthMask(GL_TRUE);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    draw_layers(renderer, shot);
    if (!shot->draft) {
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, renderer->plain.framebuffer);
        glBlitFramebuffer(0, 0, size.width, size.height, 0, 0, size.width, size.height, GL_COLOR_BUFFER_BIT,
                          GL_NEAREST);
        glBindFramebuffer(GL_FRAMEBUFFER, renderer->plain.framebuffer);
    }
    g_autoptr(MienImage) picture = mien_image_new(size.width, size.height, 4, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    glReadPixels(0, 0, size.width, size.height, GL_RGBA, GL_UNSIGNED_BYTE, picture->pixels);
    mien_raster_markers(picture, shot);
    GLenum fault = glGetError();
    if (fault == GL_NO_ERROR)
        return g_steal_pointer(&picture);
    mien_fail(error, MIEN_ERROR_FAILED,
              _("The graphics driver failed to draw %d × %d pixels (OpenGL error 0x%x). Try a smaller picture."),
              size.width, size.height, fault);
    return NULL;
}
