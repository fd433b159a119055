#include "core/render/gl/programs.h"

#include "core/render/gl/context.h"

#include <epoxy/gl.h>

#define FILES(...) ((const char *const[]){"face/blocks.glsl", __VA_ARGS__, NULL})

struct MienPrograms {
    GHashTable *by_source;
};

MienPrograms *mien_programs_new(void)
{
    MienPrograms *programs = g_new(MienPrograms, 1);
    programs->by_source = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    return programs;
}

void mien_programs_free(MienPrograms *programs)
{
    g_hash_table_unref(programs->by_source);
    g_free(programs);
}

int mien_programs_count(const MienPrograms *programs)
{
    return (int)g_hash_table_size(programs->by_source);
}

static void bind_names(GLuint program)
{
    static const char *const samplers[MIEN_UNIT_COUNT] = {
        "diffuse_texture",      "normal_texture",  "occlusion_texture", "diffuse_components", "normal_components",
        "occlusion_components", "diffuse_regions", "normal_regions",    "occlusion_regions",  "eye_texture",
        "shadow_map",           "light_map",       "stretch_map"};
    static const char *const blocks[MIEN_BLOCK_COUNT] = {"View",         "Part",        "Frame",
                                                         "DiffuseBasis", "NormalBasis", "OcclusionBasis"};
    for (int unit = 0; unit < MIEN_UNIT_COUNT; unit++)
        glProgramUniform1i(program, glGetUniformLocation(program, samplers[unit]), unit);
    for (int block = 0; block < MIEN_BLOCK_COUNT; block++) {
        GLuint index = glGetUniformBlockIndex(program, blocks[block]);
        if (index != GL_INVALID_INDEX)
            glUniformBlockBinding(program, index, block);
    }
}

/* `name` tells the stages apart. */
static GLuint use(MienPrograms *programs, const char *name, const char *defines, const MienGlStages *stages,
                  GError **error)
{
    g_autofree char *key = g_strconcat(name, defines, NULL);
    GLuint program = GPOINTER_TO_UINT(g_hash_table_lookup(programs->by_source, key));
    if (!program) {
        program = mien_gl_program_link(defines, stages, error);
        if (!program)
            return 0;
        bind_names(program);
        g_hash_table_insert(programs->by_source, g_steal_pointer(&key), GUINT_TO_POINTER(program));
    }
    glUseProgram(program);
    return program;
}

guint mien_programs_use_part(MienPrograms *programs, const MienPartPlan *plan, MienPass pass, GError **error)
{
    const char *const *const fragments[] = {
        [MIEN_PASS_SHADOW] = FILES("face/shadow.frag"),
        [MIEN_PASS_LIGHT_MAP] = FILES("face/basis.glsl", "face/lighting.glsl", "face/light-map.frag"),
        [MIEN_PASS_PICTURE] = FILES("face/basis.glsl", "face/lighting.glsl", "face/face.frag"),
    };
    MienGlStages flat = {FILES("face/face.vert"), fragments[pass]};
    MienGlStages rounded = {flat.vertex, flat.fragment, FILES("face/face.tesc"), FILES("face/face.tese")};
    g_autofree char *defines = mien_part_defines(plan, pass);
    if (plan->is_tessellated && pass == MIEN_PASS_PICTURE)
        return use(programs, "rounded", defines, &rounded, error);
    return use(programs, "flat", defines, &flat, error);
}

guint mien_programs_use_blur(MienPrograms *programs, GError **error)
{
    return use(programs, "blur", "", &(MienGlStages){FILES("face/blur.vert"), FILES("face/blur.frag")}, error);
}

guint mien_programs_use_wire(MienPrograms *programs, GError **error)
{
    return use(programs, "wire", "", &(MienGlStages){FILES("face/face.vert"), FILES("wire.frag")}, error);
}
