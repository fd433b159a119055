/* SPDX-License-Identifier: MIT */
#include "drawing.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The numbers of a part's "layout", and of the "sizes" of the maps that are drawn into or baked. */
enum { FIRST_TRIANGLE, TRIANGLE_COUNT, IS_BLENDED, WRITES_DEPTH, IS_TESSELLATED, LAYOUT_LENGTH };
enum { SHADOW_SIZE, LIGHT_MAP_SIZE, EYES_WIDTH, EYES_HEIGHT, SIZES_LENGTH };

/* A posed vertex is a point and a normal. The rest of a vertex never changes. */
enum { POSED_FLOATS = 6, STILL_FLOATS = 22 };

typedef struct {
    const int32_t *layout;
    MienPackArray block;
    GLuint programs[PASS_BLUR]; /* 0 for a pass that it has no part in */
    GLuint textures[UNIT_EYES];
} Part;

struct Drawing {
    int32_t vertex_count, part_count;
    const int32_t *sources, *sizes;
    Part *parts;
    float *points, *normals, *posed;
    GLuint posed_buffer, blocks[BLOCK_COUNT], blur;
    GLuint shadow_framebuffer, light_framebuffer, light, spare, stretch;
};

const void *require_array(const MienFace *face, const char *group, const char *name, MienPackType type, int64_t count)
{
    MienPackArray array = mien_pack_find(&face->pack, group, name, type);
    if (array.count != count)
        die(name, "this array of face.bin is missing, or has the wrong length");
    return array.data;
}

static void check_indices(const int32_t *indices, int32_t count, int32_t end)
{
    for (int32_t i = 0; i < count; i++)
        if (indices[i] < 0 || indices[i] >= end)
            die("face.bin", "the mesh uses a vertex that is not there");
}

static GLuint new_buffer(GLenum target, size_t size, const void *data)
{
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, (GLsizeiptr)size, data, GL_STATIC_DRAW);
    return buffer;
}

/* Each is a location and a number of floats. They lie one after another in the bound buffer. */
static void set_attributes(const int (*attributes)[2], int count, size_t floats)
{
    size_t offset = 0;
    for (int i = 0; i < count; offset += (size_t)attributes[i++][1]) {
        glVertexAttribPointer((GLuint)attributes[i][0], attributes[i][1], GL_FLOAT, GL_FALSE,
                              (GLsizei)(floats * sizeof(float)), (const void *)(offset * sizeof(float)));
        glEnableVertexAttribArray((GLuint)attributes[i][0]);
    }
}

/* Returns the number of triangles. */
static int32_t send_mesh(Drawing *drawing, const MienFace *face)
{
    static const int posed[][2] = {{0, 3}, {1, 3}},
                     still[][2] = {{2, 2}, {3, 3}, {5, 4}, {6, 3}, {7, 3}, {8, 3}, {9, 4}};
    MienPackArray sources = mien_pack_find(&face->pack, "draw", "sources", MIEN_PACK_INT32);
    MienPackArray corners = mien_pack_find(&face->pack, "draw", "triangles", MIEN_PACK_INT32);
    size_t count = (size_t)sources.count;
    check_indices(sources.data, sources.count, face->rig.vertex_count);
    check_indices(corners.data, corners.count, sources.count);
    drawing->vertex_count = sources.count;
    drawing->sources = sources.data;
    drawing->points = allocate((size_t)face->rig.vertex_count, 3 * sizeof(float));
    drawing->normals = allocate((size_t)face->rig.vertex_count, 3 * sizeof(float));
    drawing->posed = allocate(count, POSED_FLOATS * sizeof(float));
    GLuint vertex_array;
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    new_buffer(GL_ELEMENT_ARRAY_BUFFER, (size_t)corners.count * sizeof(int32_t), corners.data);
    new_buffer(GL_ARRAY_BUFFER, count * STILL_FLOATS * sizeof(float),
               require_array(face, "draw", "vertices", MIEN_PACK_FLOAT32, (int64_t)sources.count * STILL_FLOATS));
    set_attributes(still, sizeof still / sizeof *still, STILL_FLOATS);
    drawing->posed_buffer = new_buffer(GL_ARRAY_BUFFER, 0, NULL);
    set_attributes(posed, sizeof posed / sizeof *posed, POSED_FLOATS);
    return corners.count / 3;
}

static GLenum target_of(int unit)
{
    return unit < UNIT_ARRAYS ? GL_TEXTURE_2D : GL_TEXTURE_2D_ARRAY;
}

static void send_part(Part *part, const char *folder, const MienFace *face, const char *group, int32_t triangle_count)
{
    static const char *const passes[PASS_BLUR] = {"shadow", "light_map", "picture"};
    const int32_t *layout = part->layout = require_array(face, group, "layout", MIEN_PACK_INT32, LAYOUT_LENGTH);
    if (layout[FIRST_TRIANGLE] < 0 || layout[TRIANGLE_COUNT] < 0 ||
        layout[TRIANGLE_COUNT] > triangle_count - layout[FIRST_TRIANGLE])
        die(group, "it has triangles that are not there");
    part->block = mien_pack_find(&face->pack, group, "block", MIEN_PACK_FLOAT32);
    for (int pass = 0; pass < PASS_BLUR; pass++) {
        const char *defines = mien_pack_find(&face->pack, group, passes[pass], MIEN_PACK_TEXT).data;
        if (defines)
            part->programs[pass] =
                link_program(folder, (Pass)pass, defines, pass == PASS_PICTURE && layout[IS_TESSELLATED]);
    }
    for (int unit = 0; unit < UNIT_EYES; unit++) {
        MienNames files = mien_pack_names(&face->pack, group, sampler_names[unit]);
        if (files.count > 0)
            part->textures[unit] = load_texture(folder, files, target_of(unit));
    }
}

/* It stays bound to `unit`. */
static GLuint new_sheet(int unit, GLint format, int width, int height, const float *texels)
{
    GLuint texture;
    int is_depth = format == GL_DEPTH_COMPONENT32F;
    glGenTextures(1, &texture);
    glActiveTexture(GL_TEXTURE0 + (GLenum)unit);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, format, width, height, 0, is_depth ? GL_DEPTH_COMPONENT : GL_RGBA, GL_FLOAT, texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, is_depth ? GL_COMPARE_REF_TO_TEXTURE : GL_NONE);
    return texture;
}

static void make_sheets(Drawing *drawing, const MienFace *face)
{
    const int32_t *sizes = drawing->sizes = require_array(face, "draw", "sizes", MIEN_PACK_INT32, SIZES_LENGTH);
    int side = sizes[LIGHT_MAP_SIZE];
    new_sheet(UNIT_EYES, GL_RGBA16F, sizes[EYES_WIDTH], sizes[EYES_HEIGHT],
              require_array(face, "draw", "eye_texture", MIEN_PACK_FLOAT32,
                            (int64_t)sizes[EYES_WIDTH] * sizes[EYES_HEIGHT] * 4));
    drawing->stretch = new_sheet(UNIT_STRETCH, GL_RG16F, side, side, NULL);
    drawing->spare = new_sheet(UNIT_LIGHT_MAP, GL_RGBA16F, side, side, NULL);
    drawing->light = new_sheet(UNIT_LIGHT_MAP, GL_RGBA16F, side, side, NULL);
    glGenFramebuffers(1, &drawing->light_framebuffer);
    glGenFramebuffers(1, &drawing->shadow_framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, drawing->shadow_framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT,
                         new_sheet(UNIT_SHADOW, GL_DEPTH_COMPONENT32F, sizes[SHADOW_SIZE], sizes[SHADOW_SIZE], NULL),
                         0);
    glDrawBuffer(GL_NONE);
    glReadBuffer(GL_NONE);
}

Drawing *drawing_new(const char *folder, const MienFace *face)
{
    Drawing *drawing = allocate(1, sizeof *drawing);
    int32_t triangle_count = send_mesh(drawing, face);
    drawing->part_count = mien_pack_names(&face->pack, "draw", "part_names").count;
    drawing->parts = allocate((size_t)drawing->part_count, sizeof *drawing->parts);
    for (int i = 0; i < drawing->part_count; i++) {
        char group[32];
        sprintf(group, "part.%d", i);
        send_part(&drawing->parts[i], folder, face, group, triangle_count);
    }
    drawing->blur = link_program(folder, PASS_BLUR, "", 0);
    glGenBuffers(BLOCK_COUNT, drawing->blocks);
    make_sheets(drawing, face);
    return drawing;
}

void drawing_free(Drawing *drawing)
{
    free(drawing->parts);
    free(drawing->points);
    free(drawing->normals);
    free(drawing->posed);
    free(drawing);
}

static void send_block(const Drawing *drawing, int block, const void *data, size_t size)
{
    glBindBufferBase(GL_UNIFORM_BUFFER, (GLuint)block, drawing->blocks[block]);
    glBufferData(GL_UNIFORM_BUFFER, (GLsizeiptr)size, data, GL_STREAM_DRAW);
}

static void send_frame(Drawing *drawing, const MienActor *actor, const MienFaceView *view)
{
    mien_actor_pose(actor, drawing->points, drawing->normals);
    for (size_t vertex = 0; vertex < (size_t)drawing->vertex_count; vertex++) {
        size_t source = 3 * (size_t)drawing->sources[vertex];
        memcpy(drawing->posed + vertex * POSED_FLOATS, drawing->points + source, 3 * sizeof(float));
        memcpy(drawing->posed + vertex * POSED_FLOATS + 3, drawing->normals + source, 3 * sizeof(float));
    }
    glBindBuffer(GL_ARRAY_BUFFER, drawing->posed_buffer);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)((size_t)drawing->vertex_count * POSED_FLOATS * sizeof(float)),
                 drawing->posed, GL_STREAM_DRAW);
    send_block(drawing, BLOCK_VIEW, view, sizeof *view);
    send_block(drawing, BLOCK_FRAME, &actor->frame, sizeof actor->frame);
    for (int map = 0; map < MIEN_FACE_MAPS; map++)
        send_block(drawing, BLOCK_BASES + map, actor->bases[map].floats, actor->bases[map].size);
}

static void draw_part(const Drawing *drawing, const Part *part, Pass pass)
{
    send_block(drawing, BLOCK_PART, part->block.data, (size_t)part->block.count * sizeof(float));
    for (int unit = 0; unit < UNIT_EYES; unit++) {
        glActiveTexture(GL_TEXTURE0 + (GLenum)unit);
        glBindTexture(target_of(unit), part->textures[unit]);
    }
    glUseProgram(part->programs[pass]);
    glDrawElements(pass == PASS_PICTURE && part->layout[IS_TESSELLATED] ? GL_PATCHES : GL_TRIANGLES,
                   3 * part->layout[TRIANGLE_COUNT], GL_UNSIGNED_INT,
                   (const void *)((size_t)part->layout[FIRST_TRIANGLE] * 3 * sizeof(int32_t)));
}

static void enter(GLuint framebuffer, int size, int is_blended, int writes_depth)
{
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, size, size);
    (is_blended ? glEnable : glDisable)(GL_BLEND);
    glDepthMask(writes_depth != 0);
}

/* `second` may be 0. */
static void aim_at(GLuint first, GLuint second)
{
    static const GLenum both[] = {GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1};
    glFramebufferTexture(GL_FRAMEBUFFER, both[0], first, 0);
    glFramebufferTexture(GL_FRAMEBUFFER, both[1], second, 0);
    glDrawBuffers(second ? 2 : 1, both);
}

static void blur(const Drawing *drawing, GLuint into, float across, float down)
{
    aim_at(into, 0);
    glUniform2f(glGetUniformLocation(drawing->blur, "axis"), across, down);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glActiveTexture(GL_TEXTURE0 + UNIT_LIGHT_MAP);
    glBindTexture(GL_TEXTURE_2D, into);
}

static void scatter_light(const Drawing *drawing, const Part *part)
{
    enter(drawing->light_framebuffer, drawing->sizes[LIGHT_MAP_SIZE], 0, 0);
    aim_at(drawing->light, drawing->stretch);
    glClear(GL_COLOR_BUFFER_BIT);
    draw_part(drawing, part, PASS_LIGHT_MAP);
    glUseProgram(drawing->blur);
    blur(drawing, drawing->spare, 1, 0);
    blur(drawing, drawing->light, 0, 1);
}

void drawing_draw(Drawing *drawing, const MienActor *actor, const MienFaceView *view, GLuint framebuffer, int size)
{
    const Part *end = drawing->parts + drawing->part_count;
    send_frame(drawing, actor, view);
    glEnable(GL_DEPTH_TEST);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    glFrontFace(GL_CW);

    enter(drawing->shadow_framebuffer, drawing->sizes[SHADOW_SIZE], 0, 1);
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(2, 2);
    for (const Part *part = drawing->parts; part < end; part++)
        if (part->programs[PASS_SHADOW])
            draw_part(drawing, part, PASS_SHADOW);
    glPolygonOffset(1, 1);

    for (const Part *part = drawing->parts; part < end; part++) {
        if (part->programs[PASS_LIGHT_MAP])
            scatter_light(drawing, part);
        enter(framebuffer, size, part->layout[IS_BLENDED], part->layout[WRITES_DEPTH]);
        draw_part(drawing, part, PASS_PICTURE);
    }
}
