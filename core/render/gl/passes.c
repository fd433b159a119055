#include "core/render/gl/passes.h"

#include "core/render/gl/programs.h"
#include "core/render/gl/uploads.h"

#include <epoxy/gl.h>

/* A drawing that can be cancelled waits for the driver after this many triangles. */
#define TRIANGLES_IN_A_STEP 2048
#define MOST_STEPS 12

/* A square texture that is drawn into. */
typedef struct {
    GLuint texture;
    int size;
} Sheet;

struct MienPasses {
    MienUploads *uploads;
    MienPrograms *programs;
    GLuint blocks[MIEN_BLOCK_COUNT];
    GLuint shadow_framebuffer, light_framebuffer;
    Sheet shadow, light, spare, stretch;

    /* What is being drawn. */
    const MienShot *shot;
    const MienLayer *layer;
    GLuint framebuffer;
    GCancellable *cancellable;
};

MienPasses *mien_passes_new(void)
{
    MienPasses *passes = g_new0(MienPasses, 1);
    passes->uploads = mien_uploads_new();
    passes->programs = mien_programs_new();
    glGenBuffers(MIEN_BLOCK_COUNT, passes->blocks);
    glGenFramebuffers(1, &passes->shadow_framebuffer);
    glGenFramebuffers(1, &passes->light_framebuffer);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    glEnable(GL_POLYGON_OFFSET_FILL);
    glFrontFace(GL_CW);
    return passes;
}

/* The context takes its buffers and sheets with it. */
void mien_passes_free(MienPasses *passes)
{
    mien_uploads_free(passes->uploads);
    mien_programs_free(passes->programs);
    g_free(passes);
}

int mien_passes_program_count(const MienPasses *passes)
{
    return mien_programs_count(passes->programs);
}

static void send_block(MienPasses *passes, int block, gconstpointer data, gsize size)
{
    glBindBufferBase(GL_UNIFORM_BUFFER, block, passes->blocks[block]);
    glBufferData(GL_UNIFORM_BUFFER, (GLsizeiptr)size, data, GL_STREAM_DRAW);
}

/* Binds the sheet to `unit`, at `size`. */
static void bind_sheet(Sheet *sheet, int unit, GLint format, int size)
{
    if (!sheet->texture)
        glGenTextures(1, &sheet->texture);
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(GL_TEXTURE_2D, sheet->texture);
    if (sheet->size == size)
        return;
    gboolean is_depth = format == GL_DEPTH_COMPONENT32F;
    sheet->size = size;
    glTexImage2D(GL_TEXTURE_2D, 0, format, size, size, 0, is_depth ? GL_DEPTH_COMPONENT : GL_RGBA, GL_FLOAT, NULL);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, is_depth ? GL_COMPARE_REF_TO_TEXTURE : GL_NONE);
}

static void turn(GLenum capability, gboolean on)
{
    (on ? glEnable : glDisable)(capability);
}

static void enter_sheet(GLuint framebuffer, int size, gboolean has_depth)
{
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, size, size);
    glDisable(GL_SCISSOR_TEST);
    glDisable(GL_BLEND);
    turn(GL_DEPTH_TEST, has_depth);
    glDepthMask(GL_TRUE);
}

static void enter_picture(const MienPasses *passes, gboolean blends, gboolean writes_depth)
{
    MienSize size = passes->shot->size;
    int left = (int)(passes->layer->from * size.width), right = (int)(passes->layer->to * size.width);
    glBindFramebuffer(GL_FRAMEBUFFER, passes->framebuffer);
    glViewport(0, 0, size.width, size.height);
    glScissor(left, 0, MAX(right - left, 0), size.height);
    glEnable(GL_SCISSOR_TEST);
    glEnable(GL_DEPTH_TEST);
    turn(GL_BLEND, blends);
    glDepthMask(writes_depth);
    /* Surfaces step back by a pixel's slope, to let their edges show. */
    glPolygonOffset(1, 1);
}

static void bind_layer(MienPasses *passes, const MienLayer *layer)
{
    passes->layer = layer;
    mien_uploads_bind_layer(passes->uploads, layer);
    MienViewBlock view = mien_view_block(passes->shot, layer);
    MienFrameBlock frame = mien_frame_block(layer->occlusion, mien_uploads_points(passes->uploads, layer->model));
    send_block(passes, MIEN_BLOCK_VIEW, &view, sizeof view);
    send_block(passes, MIEN_BLOCK_FRAME, &frame, sizeof frame);
    /* The shadow and the edges are drawn with no part of their own. */
    send_block(passes, MIEN_BLOCK_PART, &(MienPartBlock){0}, sizeof(MienPartBlock));
}

static void bind_basis(MienPasses *passes, MienSkinMap map, const MienBasis *basis)
{
    g_autoptr(GBytes) block = mien_basis_block(basis, g_bytes_get_data(passes->layer->map_weights[map], NULL),
                                               mien_layer_detail(passes->shot, passes->layer));
    send_block(passes, MIEN_BLOCK_BASES + map, g_bytes_get_data(block, NULL), g_bytes_get_size(block));
    glActiveTexture(GL_TEXTURE0 + MIEN_UNIT_COMPONENTS + map);
    mien_uploads_bind_array(passes->uploads, basis->components, MIEN_BASIS_IMAGE_COUNT(basis->component_count));
    glActiveTexture(GL_TEXTURE0 + MIEN_UNIT_REGIONS + map);
    mien_uploads_bind_array(passes->uploads, basis->regions, MIEN_BASIS_IMAGE_COUNT(basis->region_count));
}

static void bind_part(MienPasses *passes, const MienPart *part, const MienPartPlan *plan)
{
    MienPartBlock block = mien_part_block(passes->shot, passes->layer, part);
    send_block(passes, MIEN_BLOCK_PART, &block, sizeof block);
    for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++) {
        glActiveTexture(GL_TEXTURE0 + MIEN_UNIT_MAPS + map);
        if (plan->maps[map])
            mien_uploads_bind_image(passes->uploads, plan->maps[map]);
        if (plan->bases[map])
            bind_basis(passes, map, plan->bases[map]);
    }
    glActiveTexture(GL_TEXTURE0 + MIEN_UNIT_EYES);
    if (plan->has_eye_occlusion)
        mien_uploads_bind_image(passes->uploads, passes->layer->occlusion->eye_map);
}

static gboolean draw_triangles(MienPasses *passes, const MienPart *part, const MienPartPlan *plan, MienPass pass,
                               GError **error)
{
    if (!mien_programs_use_part(passes->programs, plan, pass, error))
        return FALSE;
    gboolean in_steps = passes->cancellable && pass != MIEN_PASS_SHADOW;
    int step = in_steps ? MAX(TRIANGLES_IN_A_STEP, part->triangle_count / MOST_STEPS) : part->triangle_count;
    for (int done = 0; done < part->triangle_count; done += step) {
        if (g_cancellable_is_cancelled(passes->cancellable))
            return mien_fail(error, MIEN_ERROR_CANCELLED, _("Stopped."));
        glDrawElements(plan->is_tessellated && pass == MIEN_PASS_PICTURE ? GL_PATCHES : GL_TRIANGLES,
                       3 * MIN(step, part->triangle_count - done), GL_UNSIGNED_INT,
                       GSIZE_TO_POINTER((part->first_triangle + done) * sizeof *passes->layer->model->triangles));
        if (in_steps)
            glFinish();
    }
    return TRUE;
}

static gboolean draw_shadow(MienPasses *passes, GError **error)
{
    const MienModel *model = passes->layer->model;
    if (model->part_count == 0 || mien_part_plan(passes->shot, passes->layer, model->parts).shadow_taps == 0)
        return TRUE;
    bind_sheet(&passes->shadow, MIEN_UNIT_SHADOW, GL_DEPTH_COMPONENT32F, MIEN_SHADOW_MAP_SIZE);
    enter_sheet(passes->shadow_framebuffer, MIEN_SHADOW_MAP_SIZE, TRUE);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, passes->shadow.texture, 0);
    glDrawBuffer(GL_NONE);
    glReadBuffer(GL_NONE);
    glClear(GL_DEPTH_BUFFER_BIT);
    glPolygonOffset(2, 2);
    for (const MienPart *part = model->parts; part < model->parts + model->part_count; part++) {
        MienPartPlan plan = mien_part_plan(passes->shot, passes->layer, part);
        if (plan.casts_shadow && !draw_triangles(passes, part, &plan, MIEN_PASS_SHADOW, error))
            return FALSE;
    }
    return TRUE;
}

/* `second` may be 0. */
static void draw_into(GLuint first, GLuint second)
{
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, first, 0);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT1, second, 0);
    glDrawBuffers(second ? 2 : 1, (GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1});
}

static gboolean draw_light_map(MienPasses *passes, const MienPart *part, const MienPartPlan *plan, GError **error)
{
    int size = mien_style_light_map_size(&passes->shot->style);
    bind_sheet(&passes->stretch, MIEN_UNIT_STRETCH, GL_RG16F, size);
    bind_sheet(&passes->spare, MIEN_UNIT_LIGHT_MAP, GL_RGBA16F, size);
    bind_sheet(&passes->light, MIEN_UNIT_LIGHT_MAP, GL_RGBA16F, size);
    enter_sheet(passes->light_framebuffer, size, FALSE);
    draw_into(passes->light.texture, passes->stretch.texture);
    glClear(GL_COLOR_BUFFER_BIT);
    if (!draw_triangles(passes, part, plan, MIEN_PASS_LIGHT_MAP, error))
        return FALSE;
    GLuint blur = mien_programs_use_blur(passes->programs, error);
    for (int down = 0; blur && down < 2; down++) {
        GLuint blurred = down ? passes->light.texture : passes->spare.texture;
        draw_into(blurred, 0);
        glUniform2f(glGetUniformLocation(blur, "axis"), !down, down);
        glDrawArrays(GL_TRIANGLES, 0, 3);
        glBindTexture(GL_TEXTURE_2D, blurred);
    }
    return blur != 0;
}

static gboolean draw_part(MienPasses *passes, const MienPart *part, GError **error)
{
    MienPartPlan plan = mien_part_plan(passes->shot, passes->layer, part);
    bind_part(passes, part, &plan);
    if (plan.has_light_map && !draw_light_map(passes, part, &plan, error))
        return FALSE;
    enter_picture(passes, plan.blends, plan.writes_depth);
    return draw_triangles(passes, part, &plan, MIEN_PASS_PICTURE, error);
}

/* Edges fade as they crowd together, so that a dense mesh does not turn black. */
static float wire_opacity(const MienShot *shot, const MienModel *model)
{
    float pixels_per_unit = mien_camera_focal_length(shot->size) / shot->camera.distance;
    float edge_pixels = pixels_per_unit * sqrtf(4 * (float)G_PI / MAX(model->edge_count, 1));
    return mien_clamp(edge_pixels / 10, 0.08f, 0.6f);
}

static gboolean draw_edges(MienPasses *passes, const MienLayer *layer, GError **error)
{
    const MienModel *model = layer->model;
    GLuint wire = mien_programs_use_wire(passes->programs, error);
    if (!wire)
        return FALSE;
    bind_layer(passes, layer);
    enter_picture(passes, TRUE, FALSE);
    glUniform1f(glGetUniformLocation(wire, "opacity"), wire_opacity(passes->shot, model));
    glDrawElements(GL_LINES, 2 * model->edge_count, GL_UNSIGNED_INT,
                   GSIZE_TO_POINTER(model->triangle_count * sizeof *model->triangles));
    return TRUE;
}

gboolean mien_passes_draw(MienPasses *passes, const MienShot *shot, guint framebuffer, GCancellable *cancellable,
                          GError **error)
{
    const MienLayer *end = shot->layers + shot->layer_count;
    gboolean is_sound = TRUE;
    passes->shot = shot;
    passes->framebuffer = framebuffer;
    passes->cancellable = cancellable;
    mien_uploads_sweep(passes->uploads);
    for (const MienLayer *layer = shot->layers; layer < end && is_sound; layer++) {
        bind_layer(passes, layer);
        is_sound = draw_shadow(passes, error);
        for (int i = 0; i < layer->model->part_count && is_sound; i++)
            is_sound = draw_part(passes, &layer->model->parts[i], error);
    }
    for (const MienLayer *layer = shot->layers; layer < end && is_sound; layer++)
        is_sound = !layer->wireframe || draw_edges(passes, layer, error);
    glDisable(GL_SCISSOR_TEST);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    return is_sound;
}
