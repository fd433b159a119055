#include "core/render/renderer.h"

#include "core/render/gl/context.h"
#include "core/render/gl/passes.h"
#include "core/render/raster.h"

#include <epoxy/gl.h>

/* Every OpenGL 4.1 driver has this many. */
#define SAMPLES 4

typedef struct {
    GLuint framebuffer, colour, depth;
    MienSize size;
} Target;

struct MienRenderer {
    MienGlContext *context;
    MienPasses *passes;
    Target plain, multisampled;
    gboolean has_compiled;
};

MienRenderer *mien_renderer_new(GError **error)
{
    MienGlContext *context = mien_gl_context_new(error);
    if (!context)
        return NULL;
    MienRenderer *renderer = g_new0(MienRenderer, 1);
    renderer->context = context;
    renderer->passes = mien_passes_new();
    return renderer;
}

/* The context takes the targets with it. */
void mien_renderer_free(MienRenderer *renderer)
{
    mien_passes_free(renderer->passes);
    mien_gl_context_free(renderer->context);
    g_free(renderer);
}

gboolean mien_renderer_has_compiled(const MienRenderer *renderer)
{
    return renderer->has_compiled;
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

MienImage *mien_renderer_draw(MienRenderer *renderer, const MienShot *shot, GError **error)
{
    return mien_renderer_draw_until(renderer, shot, NULL, error);
}

MienImage *mien_renderer_draw_until(MienRenderer *renderer, const MienShot *shot, GCancellable *cancellable,
                                    GError **error)
{
    MienSize size = shot->size;
    bind_target(&renderer->plain, size, 0);
    if (!shot->draft)
        bind_target(&renderer->multisampled, size, SAMPLES);
    glDepthMask(GL_TRUE);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    int programs = mien_passes_program_count(renderer->passes);
    if (!mien_passes_draw(renderer->passes, shot, (shot->draft ? renderer->plain : renderer->multisampled).framebuffer,
                          cancellable, error))
        return NULL;
    renderer->has_compiled = mien_passes_program_count(renderer->passes) > programs;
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
