/* Plays an exported face, and writes a picture of it with no window. It needs only EGL and OpenGL.
 * SPDX-License-Identifier: MIT */
#include "drawing.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SAMPLES 4
#define MOST_SIZE 8192
#define MOST_SECONDS 3600
#define MOST_PULLS 256
#define RADIANS_IN_A_DEGREE 0.017453292519943295

static const char usage[] = "example FOLDER [OPTION]...\n"
                            "  --picture FILE.ppm      draw the face, over black\n"
                            "  --size PIXELS           of the picture's sides\n"
                            "  --time SECONDS          how far to play the take or the motion graph\n"
                            "  --trigger SECONDS NAME  pull a trigger; give them in order\n"
                            "  --weights               print the motion graph's weights, a frame to a line\n"
                            "  --neck DEGREES          turn the body's joint that the head hangs from";

typedef struct {
    const char *folder, *picture;
    double size, time, neck;
    int prints_weights, pull_count;
    double pull_times[MOST_PULLS];
    const char *pull_names[MOST_PULLS];
} Options;

static double parse_number(const char *text, double least, double most)
{
    char *end;
    double number = strtod(text, &end);
    if (end == text || *end || !(number >= least && number <= most))
        die(text, "this is not a number, or is out of range");
    return number;
}

static void parse_options(Options *options, int count, char **words)
{
    if (count < 3)
        die("usage", usage);
    options->folder = words[1];
    for (int i = 2; i < count; i++) {
        const char *option = words[i];
        int left = count - 1 - i;
        if (strcmp(option, "--weights") == 0) {
            options->prints_weights = 1;
        } else if (strcmp(option, "--picture") == 0 && left > 0) {
            options->picture = words[++i];
        } else if (strcmp(option, "--size") == 0 && left > 0) {
            options->size = parse_number(words[++i], 1, MOST_SIZE);
        } else if (strcmp(option, "--time") == 0 && left > 0) {
            options->time = parse_number(words[++i], 0, MOST_SECONDS);
        } else if (strcmp(option, "--neck") == 0 && left > 0) {
            options->neck = parse_number(words[++i], -360, 360);
        } else if (strcmp(option, "--trigger") == 0 && left > 1 && options->pull_count < MOST_PULLS) {
            options->pull_times[options->pull_count] = parse_number(words[++i], 0, MOST_SECONDS);
            options->pull_names[options->pull_count++] = words[++i];
        } else {
            die("usage", usage);
        }
    }
}

/* A game does this once a frame, with whatever time has passed. */
static void play_graph(const Options *options, MienActor *actor)
{
    const MienPlayGraph *graph = &actor->face->graph;
    float *memory = allocate(mien_player_floats(graph), sizeof *memory);
    MienPlayer player;
    mien_player_start(&player, graph, memory);
    double rate = graph->frame_rate, slack = 1e-3;
    for (int frame = 0, next = 0; frame <= options->time * rate + slack; frame++) {
        mien_actor_follow_row(actor, player.weights);
        for (int i = 0; options->prints_weights && i < graph->weight_count; i++)
            printf("%.9g%c", player.weights[i], i + 1 < graph->weight_count ? ',' : '\n');
        for (; next < options->pull_count && options->pull_times[next] * rate <= frame + slack; next++) {
            int trigger = mien_names_index(actor->face->trigger_names, options->pull_names[next]);
            if (trigger < 0)
                die(options->pull_names[next], "there is no such trigger");
            mien_player_trigger(&player, trigger);
        }
        mien_player_advance(&player, 1 / rate);
    }
    free(memory);
}

static void open_context(void)
{
    static const EGLint wanted[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 1, EGL_NONE};
    const EGLDisplay displays[] = {eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL),
                                   eglGetDisplay(EGL_DEFAULT_DISPLAY)};
    for (size_t i = 0; i < sizeof displays / sizeof *displays; i++) {
        if (!eglInitialize(displays[i], NULL, NULL) || !eglBindAPI(EGL_OPENGL_API))
            continue;
        EGLContext context = eglCreateContext(displays[i], EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, wanted);
        if (context != EGL_NO_CONTEXT && eglMakeCurrent(displays[i], EGL_NO_SURFACE, EGL_NO_SURFACE, context))
            return;
    }
    die("EGL", "no driver offers OpenGL 4.1");
}

static GLuint new_framebuffer(int size, int samples)
{
    static const GLenum formats[] = {GL_RGBA8, GL_DEPTH_COMPONENT24},
                        places[] = {GL_COLOR_ATTACHMENT0, GL_DEPTH_ATTACHMENT};
    GLuint framebuffer, buffers[2];
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(2, buffers);
    for (int i = 0; i < 2; i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, buffers[i]);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, formats[i], size, size);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, places[i], GL_RENDERBUFFER, buffers[i]);
    }
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    return framebuffer;
}

/* The world here is the mesh's own space, with the camera and the lights of Mien's viewer. */
static MienFaceView find_view(const Options *options, const MienActor *actor)
{
    const MienFace *face = actor->face;
    MienFaceView world;
    memcpy(&world, require_array(face, "draw", "view", MIEN_PACK_FLOAT32, sizeof world / sizeof(float)), sizeof world);
    world.focal_length *= (float)(int)options->size;
    float half_turn = (float)(options->neck * RADIANS_IN_A_DEGREE / 2), sine = sinf(half_turn);
    MienFacePose turn = {{sine * world.up[0], sine * world.up[1], sine * world.up[2], cosf(half_turn)}, {0, 0, 0}};
    MienMatrix neck = mien_pose_matrix(&turn, face->centre), to_world = mien_actor_to_world(actor, &neck);
    return mien_face_view(&world, &to_world);
}

static void write_picture(const char *path, int size)
{
    unsigned char *pixels = allocate((size_t)size * (size_t)size, 3);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glReadPixels(0, 0, size, size, GL_RGB, GL_UNSIGNED_BYTE, pixels);
    if (glGetError() != GL_NO_ERROR)
        die("OpenGL", "the driver failed to draw the face");
    FILE *file = fopen(path, "wb");
    if (!file || fprintf(file, "P6\n%d %d\n255\n", size, size) < 0 ||
        fwrite(pixels, 3 * (size_t)size, (size_t)size, file) != (size_t)size || fclose(file) != 0)
        die(path, "cannot be written");
    free(pixels);
}

static void draw(const Options *options, MienActor *actor)
{
    int size = (int)options->size;
    MienFaceView view = find_view(options, actor);
    const char *fault = mien_actor_update(actor, mien_face_detail(actor->face, &view));
    if (fault)
        die(options->folder, fault);
    open_context();
    Drawing *drawing = drawing_new(options->folder, actor->face);
    GLuint plain = new_framebuffer(size, 0), smooth = new_framebuffer(size, SAMPLES);
    drawing_draw(drawing, actor, &view, smooth, size);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, plain);
    glBlitFramebuffer(0, 0, size, size, 0, 0, size, size, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, plain);
    write_picture(options->picture, size);
    drawing_free(drawing);
}

int main(int count, char **words)
{
    static Options options = {.size = 800};
    parse_options(&options, count, words);
    size_t size;
    char *bytes = read_file(options.folder, "face.bin", &size);
    MienFace face;
    const char *fault = mien_face_open(&face, bytes, size);
    if (fault)
        die("face.bin", fault);
    if (face.graph.state_count == 0 && (options.pull_count > 0 || options.prints_weights))
        die("face.bin", "this face has no motion graph");
    void *memory = allocate(mien_actor_size(&face), 1);
    MienActor actor;
    mien_actor_start(&actor, &face, memory);
    if (face.graph.state_count > 0)
        play_graph(&options, &actor);
    else
        mien_actor_follow_take(&actor, options.time);
    if (options.picture)
        draw(&options, &actor);
    free(memory);
    free(bytes);
    return EXIT_SUCCESS;
}
