#include "core/sample/sample.h"

#include "core/base/parallel.h"
#include "core/io/image/jpeg.h"
#include "core/sample/scanner.h"
#include "core/sample/script.h"
#include "core/sample/skin.h"
#include "core/sample/wrinkles.h"

/* The deviation of a locator that an artist has placed. */
static const float LOCATOR_NOISE_MM = 0.3f;

struct MienSample {
    MienSampleOptions options;
    MienHead head;
    GArray *marks;
    MienRig *actor;
    /* Painted when first needed, since many callers want the rigs alone. */
    GMutex paint_lock;
    MienImage *skin;
    MienWrinkles *wrinkles;
    MienStudio *studio;
};

MienSample *mien_sample_new(const MienSampleOptions *options)
{
    MienSample *sample = g_new0(MienSample, 1);
    sample->options = *options;
    mien_head_init(&sample->head);
    sample->marks = mien_cast_marks(&sample->head);
    sample->actor = mien_cast_actor(&sample->head, sample->marks);
    sample->studio = mien_studio_new(&sample->head, sample->actor, options->texture_size);
    g_mutex_init(&sample->paint_lock);
    return sample;
}

void mien_sample_free(MienSample *sample)
{
    mien_studio_free(sample->studio);
    g_clear_pointer(&sample->wrinkles, mien_wrinkles_free);
    mien_value_unref(sample->skin);
    g_mutex_clear(&sample->paint_lock);
    mien_value_unref(sample->actor);
    g_array_unref(sample->marks);
    mien_head_clear(&sample->head);
    g_free(sample);
}

static void ensure_painted(MienSample *sample)
{
    MIEN_LOCK(&sample->paint_lock);
    if (sample->skin)
        return;
    sample->skin = mien_skin_paint(&sample->head, sample->marks, sample->options.texture_size);
    sample->wrinkles = mien_wrinkles_new(&sample->head, sample->options.texture_size);
}

MienRig *mien_sample_template(MienSample *sample)
{
    return mien_cast_template(&sample->head, sample->marks);
}

MienRig *mien_sample_true_rig(MienSample *sample)
{
    return mien_value_ref(sample->actor);
}

char *mien_sample_scan_name(int index)
{
    return mien_script_expression_name(index);
}

/* Nobody holds still between scans: the head turns by a few degrees, and shifts by a centimetre or so. */
static MienTransform to_scanner(int index)
{
    MienVec3 half_turn = mien_scale(mien_random_normal(index, 100), 1.5f * MIEN_DEGREE);
    MienQuaternion rotation = {half_turn.x, half_turn.y, half_turn.z, sqrtf(1 - mien_dot(half_turn, half_turn))};
    MienTransform transform = mien_transform_from_quaternion(rotation, mien_scale(mien_random_normal(index, 101), 8));
    transform.scale = 10;
    return transform;
}

MienWrap *mien_sample_true_wrap(MienSample *sample, int index)
{
    const MienTopology *topology = sample->actor->neutral.topology;
    g_autoptr(MienPose) pose = mien_script_expression(sample->actor, index);
    MienVec3 *points = g_new(MienVec3, topology->vertex_count);
    mien_rig_evaluate(sample->actor, pose->weights, points);

    MienTransform to_scan = to_scanner(index), from_scan = mien_transform_invert(&to_scan);
    MienWrap *wrap = mien_wrap_new(topology, points, &from_scan);
    g_autoptr(MienLocators) locators = mien_marks_locate(sample->marks, points, TRUE);
    mien_mesh_set_locators(&wrap->mesh, locators);
    mien_mesh_set_pose(&wrap->mesh, pose);
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        wrap->seen[vertex] = mien_head_is_exposed(&sample->head, vertex);
    return wrap;
}

MienImage *mien_sample_diffuse(MienSample *sample, int index)
{
    ensure_painted(sample);
    g_autoptr(MienPose) pose = mien_script_expression(sample->actor, index);
    g_autoptr(MienImage) wrinkles = mien_wrinkles_pose(sample->wrinkles, pose);
    return mien_wrinkles_tint(wrinkles, sample->skin);
}

MienScan *mien_sample_scan(MienSample *sample, int index)
{
    ensure_painted(sample);
    g_autoptr(MienWrap) truth = mien_sample_true_wrap(sample, index);
    g_autoptr(MienImage) wrinkles = mien_wrinkles_pose(sample->wrinkles, truth->mesh.pose);
    g_autoptr(MienImage) diffuse = mien_wrinkles_tint(wrinkles, sample->skin), texture = NULL;
    MienSitting sitting = {&truth->mesh, diffuse, wrinkles, sample->options.scan_triangles, index};
    MienScan *scan = mien_scanner_scan(&sitting, &texture);
    g_autoptr(GBytes) jpeg = mien_jpeg_encode(texture, NULL);
    if (jpeg)
        mien_scan_set_texture(scan, 0, jpeg);

    MienTransform to_scan = to_scanner(index);
    for (int vertex = 0; vertex < scan->mesh.topology->vertex_count; vertex++)
        scan->mesh.points[vertex] = mien_transform_point(&to_scan, scan->mesh.points[vertex]);
    g_autoptr(MienLocators) locators = mien_marks_locate(sample->marks, truth->mesh.points, TRUE);
    for (int locator = 0; locator < locators->count; locator++)
        locators->points[locator] = mien_add_scaled(mien_transform_point(&to_scan, locators->points[locator]),
                                                    mien_random_normal(index, 200 + locator), LOCATOR_NOISE_MM);
    mien_mesh_set_locators(&scan->mesh, locators);
    mien_mesh_set_pose(&scan->mesh, truth->mesh.pose);
    return scan;
}

MienTake *mien_sample_true_weights(MienSample *sample)
{
    return mien_script_performance(sample->actor);
}

MienTake *mien_sample_take(MienSample *sample)
{
    g_autoptr(MienTake) performance = mien_script_performance(sample->actor);
    return mien_script_record(performance, sample->actor, sample->marks);
}

void mien_sample_flow_pair(MienSample *sample, MienImage **from, MienImage **to, MienImage **flow)
{
    /* The middle of the skin's map, which is the face, and the same pushed about by up to 1% of its width. */
    ensure_painted(sample);
    int size = sample->skin->width / 2;
    float left = floorf(size / 2.0f), top = floorf(size / 3.0f);
    *from = mien_image_new(size, size, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    *to = mien_image_new(size, size, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    *flow = mien_image_new(size, size, 2, MIEN_DEPTH_FLOAT, MIEN_CONTENT_FLOW);
    for (int y = 0; y < size; y++)
        for (int x = 0; x < size; x++) {
            MienVec3 place = {3.0f * x / size, 3.0f * y / size, 0}, colour;
            MienVec2 shift = {0.01f * size * mien_noise(place, 1), 0.01f * size * mien_noise(place, 2)};
            ((MienVec2 *)(*flow)->pixels)[y * size + x] = shift;
            mien_image_sample(sample->skin, left + x, top + y, &colour.x);
            mien_store_colour((guint8 *)(*to)->pixels + mien_image_index(*to, x, y), colour);
            mien_image_sample(sample->skin, left + x + shift.x, top + y + shift.y, &colour.x);
            mien_store_colour((guint8 *)(*from)->pixels + mien_image_index(*from, x, y), colour);
        }
}

MienMesh *mien_sample_sculpt(MienSample *sample)
{
    return mien_cast_sculpt(&sample->actor->neutral);
}

MienTracks *mien_sample_tracks(MienSample *sample)
{
    g_autoptr(MienTake) take = mien_sample_take(sample);
    return mien_studio_track(sample->studio, take, sample->marks);
}

MienStudio *mien_sample_studio(MienSample *sample)
{
    return sample->studio;
}
