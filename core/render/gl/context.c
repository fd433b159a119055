#include "core/render/gl/context.h"

#include <dlfcn.h>
#include <epoxy/egl.h>
#include <epoxy/gl.h>
#include <gio/gio.h>

#define MOST_DEVICES 8

struct MienGlContext {
    EGLDisplay display;
    EGLContext context;
};

/* Epoxy aborts when it cannot find a library, so look first. */
static gboolean has_libraries(void)
{
    return epoxy_has_egl() && (dlopen("libOpenGL.so.0", RTLD_LAZY) || dlopen("libGL.so.1", RTLD_LAZY));
}

/* The display is shared by all of the process's contexts, so it is never terminated. */
static MienGlContext *open_on(EGLenum platform, gpointer device)
{
    static const EGLint wanted[] = {
        EGL_CONTEXT_MAJOR_VERSION,           4,       EGL_CONTEXT_MINOR_VERSION, 1, EGL_CONTEXT_OPENGL_PROFILE_MASK,
        EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT, EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplayEXT(platform, device, NULL);
    if (display == EGL_NO_DISPLAY || !eglInitialize(display, NULL, NULL) || !eglBindAPI(EGL_OPENGL_API))
        return NULL;
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, wanted);
    if (context == EGL_NO_CONTEXT)
        return NULL;
    if (!eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context)) {
        eglDestroyContext(display, context);
        return NULL;
    }
    return g_memdup2(&(MienGlContext){display, context}, sizeof(MienGlContext));
}

MienGlContext *mien_gl_context_new(GError **error)
{
    if (!has_libraries()) {
        mien_fail(error, MIEN_ERROR_FAILED, _("The EGL and OpenGL libraries are missing. Install a graphics driver."));
        return NULL;
    }
    /* Some drivers offer only devices, and Mesa lists the graphics cards before its software renderer. */
    EGLDeviceEXT devices[MOST_DEVICES];
    EGLint device_count = 0;
    if (epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_EXT_platform_device"))
        eglQueryDevicesEXT(MOST_DEVICES, devices, &device_count);
    MienGlContext *context = NULL;
    for (int i = 0; i < device_count && !context; i++)
        context = open_on(EGL_PLATFORM_DEVICE_EXT, devices[i]);
    if (!context && epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_MESA_platform_surfaceless"))
        context = open_on(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY);
    if (!context)
        mien_fail(error, MIEN_ERROR_FAILED, _("No graphics driver offers OpenGL 4.1. Install or update one."));
    return context;
}

void mien_gl_context_free(MienGlContext *context)
{
    eglMakeCurrent(context->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(context->display, context->context);
    eglReleaseThread();
    g_free(context);
}

static void attach_stage(GLuint program, GLenum stage, const char *defines, const char *const *files)
{
    g_autoptr(GString) source = g_string_new("#version 410 core\n");
    g_string_append(source, defines);
    for (const char *const *file = files; *file; file++) {
        g_autofree char *path = g_strconcat("/org/mien/Mien/shaders/", *file, NULL);
        g_autoptr(GBytes) text = g_resources_lookup_data(path, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
        g_string_append(source, g_bytes_get_data(text, NULL));
    }
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, (const char *[]){source->str}, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

/* The first complaint of the compiler, or else of the linker. */
static void read_log(GLuint program, char *log, GLsizei size)
{
    GLuint shaders[4];
    GLsizei count = 0;
    glGetProgramInfoLog(program, size, NULL, log);
    glGetAttachedShaders(program, G_N_ELEMENTS(shaders), &count, shaders);
    while (count-- > 0) {
        GLint compiled;
        glGetShaderiv(shaders[count], GL_COMPILE_STATUS, &compiled);
        if (!compiled)
            glGetShaderInfoLog(shaders[count], size, NULL, log);
    }
}

guint mien_gl_program_new(const char *const *vertex_files, const char *const *fragment_files, GError **error)
{
    return mien_gl_program_link("", &(MienGlStages){vertex_files, fragment_files}, error);
}

guint mien_gl_program_link(const char *defines, const MienGlStages *stages, GError **error)
{
    GLuint program = glCreateProgram();
    attach_stage(program, GL_VERTEX_SHADER, defines, stages->vertex);
    attach_stage(program, GL_FRAGMENT_SHADER, defines, stages->fragment);
    if (stages->control) {
        attach_stage(program, GL_TESS_CONTROL_SHADER, defines, stages->control);
        attach_stage(program, GL_TESS_EVALUATION_SHADER, defines, stages->evaluation);
    }
    glLinkProgram(program);
    GLint linked;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    if (linked)
        return program;
    char log[400] = "";
    read_log(program, log, sizeof log);
    glDeleteProgram(program);
    mien_fail(error, MIEN_ERROR_FAILED, _("The graphics driver refuses Mien's shaders (%s). Update it."),
              g_strstrip(log));
    return 0;
}
