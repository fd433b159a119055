#include "core/view/still.h"

#include "core/render/flat.h"
#include "core/render/picture.h"
#include "core/render/raster.h"

/* How far the face is in front of the middle of the stage. It is the face that a zoom magnifies. */
#define FACE_DEPTH 0.6f

static MienImage *draw_sheet(const MienStill *still, const MienSubject *subject)
{
    const MienPiece *piece = mien_look_piece(&still->look, subject);
    MienFlatView view = {piece->sheet, piece->range, .size = still->size};
    if (still->look.wireframe)
        view.overlay = (MienModel *)mien_subject_model(subject);
    mien_flat_fit(&view, TRUE);
    view.zoom *= still->zoom;
    return mien_flat_draw(&view);
}

static MienImage *draw_shot(const MienStill *still, const MienSubject *subject, MienRenderer *renderer, GError **error)
{
    g_auto(MienShot) shot = {mien_camera_home(), still->size};
    mien_camera_orbit(&shot.camera, still->yaw, still->pitch);
    shot.camera.distance = FACE_DEPTH + (shot.camera.distance - FACE_DEPTH) / still->zoom;
    MienTransform stage = mien_subject_stage(subject);
    mien_look_fill_shot(&still->look, subject, &stage, &shot);
    return renderer ? mien_renderer_draw(renderer, &shot, error) : mien_raster_draw(&shot);
}

static void add_backdrop(MienImage *picture)
{
    guint8 *pixel = picture->pixels;
    for (int y = 0; y < picture->height; y++) {
        MienVec3 colour = mien_lerp(MIEN_BACKDROP_TOP, MIEN_BACKDROP_BOTTOM, (float)y / picture->height);
        const float backdrop[] = {colour.x, colour.y, colour.z, 1};
        for (int x = 0; x < picture->width; x++, pixel += 4)
            for (int channel = 0; channel < 4; channel++)
                pixel[channel] = (guint8)MIN(255, pixel[channel] + backdrop[channel] * (255 - pixel[3]) + 0.5f);
    }
}

MienImage *mien_still_draw(const MienStill *still, const MienSubject *subject, MienRenderer *renderer, GError **error)
{
    MienImage *picture =
        still->look.mode == MIEN_MODE_SHEET ? draw_sheet(still, subject) : draw_shot(still, subject, renderer, error);
    if (picture && still->transparent)
        mien_picture_straighten(picture);
    else if (picture)
        add_backdrop(picture);
    return picture;
}
