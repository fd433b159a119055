#include "tests/support/clips.h"

#include "core/graph/registry.h"
#include "core/graph/run.h"
#include "core/sample/sample.h"
#include "tests/support/sheet.h"

enum { FROWN, IDLE, SMILE, TALK, TAKE_COUNT };

static const char *const take_names[] = {"frown", "idle", "smile", "talk"};
static const char *const shape_names[] = {"browDownLeft", "mouthLeft", "mouthSmileLeft", "jawOpen", "mouthRight"};
static const int frame_counts[] = {40, 50, 30, 60};

static MienImage *waves(int size, int channels, int number)
{
    MienImage *image = mien_image_new(size, size, channels, MIEN_DEPTH_8, MIEN_CONTENT_DATA);
    for (int y = 0; y < size; y++)
        for (int x = 0; x < size; x++)
            for (int channel = 0; channel < channels; channel++) {
                float across = (float)x / size, down = (float)y / size, turn = (float)(number * 4 + channel);
                float fade = sinf((float)G_PI * across) * sinf((float)G_PI * down);
                mien_image_set(image, mien_image_index(image, x, y) + channel,
                               0.5f + 0.45f * fade * sinf(9 * (across * cosf(turn) + down * sinf(turn)) + turn));
            }
    return image;
}

MienBasis *test_basis_new(const MienImage *base, int component_count, int region_count, int item_count, guint32 seed)
{
    enum { SIZE = 32 };
    MienBasis *basis = mien_value_new(&mien_basis_type);
    basis->base = mien_map_new(1001, base);
    basis->udim = 1001;
    basis->face = (MienTileArea){0.1f, 0.15f, 0.8f, 0.7f};
    basis->component_count = component_count;
    basis->region_count = region_count;
    basis->item_count = item_count;
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(component_count); i++)
        basis->components[i] = waves(SIZE, MIEN_BASIS_PACKING, i);
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(region_count); i++)
        basis->regions[i] = mien_image_new(SIZE, SIZE, MIEN_BASIS_PACKING, MIEN_DEPTH_8, MIEN_CONTENT_DATA);
    for (int pixel = 0; pixel < SIZE * SIZE; pixel++) {
        int region = pixel / SIZE * region_count / SIZE;
        mien_image_set(basis->regions[region / MIEN_BASIS_PACKING],
                       pixel * MIEN_BASIS_PACKING + region % MIEN_BASIS_PACKING, 1);
    }
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    basis->item_names = g_new0(char *, item_count + 1);
    basis->weights = g_new(float, (item_count * mien_basis_weight_count(basis)));
    for (int item = 0; item < item_count; item++) {
        basis->item_names[item] = g_strdup_printf("item%d", item);
        for (int i = 0; i < mien_basis_weight_count(basis); i++)
            mien_basis_weights(basis, item)[i] = (float)g_rand_double_range(random, -0.08, 0.08);
    }
    return basis;
}

static MienRig *choose_shapes(const MienRig *source)
{
    g_autoptr(MienMesh) sheet = test_sheet_new(3);
    const MienMesh *neutral = source ? &source->neutral : sheet;
    MienRig *rig = mien_rig_new(neutral, G_N_ELEMENTS(shape_names), (char *const *)shape_names);
    for (int shape = 0; shape < rig->shape_count; shape++) {
        int found = source ? mien_names_find(source->shape_names, source->shape_count, shape_names[shape]) : 0;
        g_assert_cmpint(found, >=, 0);
        for (int vertex = 0; vertex < neutral->topology->vertex_count; vertex++)
            mien_rig_shape(rig, shape)[vertex] =
                source ? mien_rig_shape(source, found)[vertex] : (MienVec3){.z = vertex % 5 == shape ? 10 : 0};
    }
    return rig;
}

static void act(int take, float frame, float *weights)
{
    float cycle = 2 * (float)G_PI * frame;
    if (take == FROWN)
        weights[FROWN] = mien_smoothstep(8, 18, frame) * mien_smoothstep(31, 22, frame);
    if (take == SMILE)
        weights[SMILE] = mien_smoothstep(0, 8, frame) * mien_smoothstep(29, 20, frame);
    if (take == TALK)
        weights[TALK] = mien_smoothstep(0, 15, frame) * (0.7f + 0.2f * sinf(cycle / 12));
    if (take == IDLE) {
        weights[IDLE] = 0.05f * sinf(cycle / 20);
        weights[TAKE_COUNT] = 0.05f * cosf(cycle / 20);
    }
}

MienClips *test_clips_new(const MienRig *source)
{
    MienCapturedTake takes[TAKE_COUNT];
    int frame_count = 0;
    for (int take = 0; take < TAKE_COUNT; frame_count += frame_counts[take++])
        takes[take] = (MienCapturedTake){frame_count, frame_counts[take], TEST_CLIP_RATE};
    g_autoptr(MienRig) rig = choose_shapes(source);
    g_autoptr(MienImage) skin = mien_image_new(16, 16, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    for (gsize i = 0; i < mien_image_sample_count(skin); i++)
        mien_image_set(skin, i, 0.8f - 0.14f * (float)(i % 3));
    g_autoptr(MienBasis) basis = test_basis_new(skin, 5, 2, frame_count, 1),
                         flushes = test_basis_new(skin, 5, 2, rig->shape_count, 2);
    MienClips *clips = mien_clips_new(rig, basis, TAKE_COUNT, (char *const *)take_names, takes);
    memset(basis->weights, 0, frame_count * mien_basis_weight_count(basis) * sizeof(float));
    for (int take = 0; take < TAKE_COUNT; take++)
        for (int frame = takes[take].first_frame; frame < takes[take].first_frame + frame_counts[take]; frame++) {
            float *weights = mien_clips_geometry_weights(clips, frame);
            act(take, (float)(frame - takes[take].first_frame), weights);
            /* Colour is not linear in the shapes. */
            for (int shape = 0; shape < rig->shape_count; shape++)
                for (int i = 0; i < mien_basis_weight_count(basis); i++)
                    mien_basis_weights(basis, frame)[i] +=
                        weights[shape] * weights[shape] * mien_basis_weights(flushes, shape)[i];
        }
    return clips;
}

static gboolean run(MienRun *run, GError **error)
{
    g_autoptr(MienSample) sample = mien_sample_new(&MIEN_SAMPLE_OPTIONS_TINY);
    g_autoptr(MienRig) rig = mien_sample_template(sample);
    return mien_run_output(run, "clips", test_clips_new(rig));
}

void test_clips_register(void)
{
    static const MienPort outputs[] = {{"clips", &mien_clips_type, "Clips", "Four takes."}, {0}};
    static const MienNodeType type = {"toy-clips",        1,         "Toys", "Toy Clips", "Four takes.",
                                      .outputs = outputs, .run = run};
    mien_registry_add(&type);
}
