/* SPDX-License-Identifier: MIT */
#include "programs.h"

#include <stdlib.h>

#define MOST_FILES 3

const char *const sampler_names[UNIT_COUNT] = {
    "diffuse_texture",      "normal_texture",  "occlusion_texture", "diffuse_components", "normal_components",
    "occlusion_components", "diffuse_regions", "normal_regions",    "occlusion_regions",  "eye_texture",
    "shadow_map",           "light_map",       "stretch_map",
};

typedef const char *Files[MOST_FILES];

static void add_stage(GLuint program, GLenum stage, const char *folder, const char *defines, const Files files)
{
    char *texts[MOST_FILES + 1] = {read_file(folder, "shaders/blocks.glsl", NULL)};
    const char *source[MOST_FILES + 3] = {"#version 410 core\n", defines, texts[0]};
    int count = 0;
    for (; count < MOST_FILES && files[count]; count++)
        source[3 + count] = texts[1 + count] = read_file(folder, files[count], NULL);
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 3 + count, source, NULL);
    glCompileShader(shader);
    GLint is_compiled;
    char log[1000] = "";
    glGetShaderiv(shader, GL_COMPILE_STATUS, &is_compiled);
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    if (!is_compiled)
        die(files[count - 1], log);
    glAttachShader(program, shader);
    glDeleteShader(shader);
    for (int i = 0; i <= count; i++)
        free(texts[i]);
}

GLuint link_program(const char *folder, Pass pass, const char *defines, int is_tessellated)
{
    static const char *const blocks[BLOCK_COUNT] = {"View",         "Part",        "Frame",
                                                    "DiffuseBasis", "NormalBasis", "OcclusionBasis"};
    static const Files fragments[] = {
        [PASS_SHADOW] = {"shaders/shadow.frag"},
        [PASS_LIGHT_MAP] = {"shaders/basis.glsl", "shaders/lighting.glsl", "shaders/light-map.frag"},
        [PASS_PICTURE] = {"shaders/basis.glsl", "shaders/lighting.glsl", "shaders/face.frag"},
        [PASS_BLUR] = {"shaders/blur.frag"},
    };
    GLuint program = glCreateProgram();
    add_stage(program, GL_VERTEX_SHADER, folder, defines,
              (Files){pass == PASS_BLUR ? "shaders/blur.vert" : "shaders/face.vert"});
    add_stage(program, GL_FRAGMENT_SHADER, folder, defines, fragments[pass]);
    if (is_tessellated) {
        add_stage(program, GL_TESS_CONTROL_SHADER, folder, defines, (Files){"shaders/face.tesc"});
        add_stage(program, GL_TESS_EVALUATION_SHADER, folder, defines, (Files){"shaders/face.tese"});
    }
    glLinkProgram(program);
    GLint is_linked;
    char log[1000] = "";
    glGetProgramiv(program, GL_LINK_STATUS, &is_linked);
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    if (!is_linked)
        die("shaders", log);
    for (int unit = 0; unit < UNIT_COUNT; unit++)
        glProgramUniform1i(program, glGetUniformLocation(program, sampler_names[unit]), unit);
    for (GLuint block = 0; block < BLOCK_COUNT; block++) {
        GLuint index = glGetUniformBlockIndex(program, blocks[block]);
        if (index != GL_INVALID_INDEX)
            glUniformBlockBinding(program, index, block);
    }
    return program;
}
