#include "core/render/stand-ins.h"

#include "core/look/stand-ins.h"

static void dress_part(MienModel *model, MienPart *part, const MienStandIns *stand_ins)
{
    /* A template's own texture wins, unless it would make solid cards of the lashes. */
    if (part->finish == MIEN_FINISH_LASHES && part->texture && part->texture->channels < 4)
        g_clear_pointer(&part->texture, mien_image_release);
    const MienImage *texture = part->texture ? NULL : stand_ins->textures[part->finish];
    part->colour = mien_stand_in_colour(part->finish, part->colour);
    if (texture) {
        part->texture = mien_value_ref(texture);
        part->udim = 0;
    }
    /* An iris that its maker coloured is taken to be the eye's own surface, with no cornea to shine for it. */
    if (part->finish == MIEN_FINISH_IRIS && stand_ins->has_own_irises)
        part->finish = MIEN_FINISH_EYEBALL;
    for (int i = 0; part->finish != MIEN_FINISH_SKIN && i < 3 * part->triangle_count; i++) {
        int vertex = model->triangles[part->first_triangle + i / 3][i % 3], source = model->sources[vertex];
        memset(model->vertices[vertex].colour, stand_ins->shades[source], 3);
        if (texture)
            model->vertices[vertex].uv = stand_ins->uvs[source];
    }
}

void mien_model_add_stand_ins(MienModel *model)
{
    g_autofree guint8 *finishes = mien_triangle_finishes(model->mesh);
    g_autoptr(MienStandIns) stand_ins = mien_stand_ins_new(model->mesh, &model->stage, finishes);
    for (int part = 0; part < model->part_count; part++)
        dress_part(model, &model->parts[part], stand_ins);
}
