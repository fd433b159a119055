/* The game's folder. The runtime is compared with Mien's own code, and the example is built from the exported files
 * alone and compared with the viewer. */
#include "core/base/bounded.h"
#include "core/base/file.h"
#include "core/game/export.h"
#include "core/io/json-file.h"
#include "core/motion/build.h"
#include "core/motion/play.h"
#include "core/pca/drive.h"
#include "core/render/constants.h"
#include "core/texture/bc7.h"
#include "core/view/still.h"
#include "runtime/mien-actor.h"
#include "runtime/mien-shares.h"
#include "tests/render/fixtures.h"
#include "tests/support/clips.h"
#include "tests/support/game.h"
#include "tests/support/program.h"
#include "tests/support/support.h"

#define EXPRESSIONS 12
#define PICTURE_SIZE 200

static void squeeze(MienImage **image, MienTexture **texture)
{
    *texture = mien_texture_encode(*image);
    MienImage *decoded = mien_texture_decode(*texture, 0);
    mien_value_unref(*image);
    *image = decoded;
}

static MienBasis *new_basis(MienSkinMap map)
{
    g_autoptr(MienImage) base = map == MIEN_SKIN_DIFFUSE ? mien_sample_diffuse(test_sample(), 0)
                                                         : mien_image_new(16, 16, map == MIEN_SKIN_NORMAL ? 3 : 1,
                                                                          MIEN_DEPTH_8, MIEN_CONTENT_DATA);
    for (gsize i = 0; map != MIEN_SKIN_DIFFUSE && i < mien_image_sample_count(base); i++)
        mien_image_set(base, i, map == MIEN_SKIN_NORMAL && i % 3 < 2 ? 0.5f : 0.9f);
    MienBasis *basis = test_basis_new(base, 9 - 3 * map, 8 - 3 * map, EXPRESSIONS, map);
    for (int i = 0; map == MIEN_SKIN_DIFFUSE && i < MIEN_BASIS_IMAGE_COUNT(basis->component_count); i++)
        squeeze(&basis->components[i], &basis->component_textures[i]);
    return basis;
}

static void add_correctives_and_joints(MienRig *rig, GRand *random)
{
    int jaw = mien_names_find(rig->shape_names, rig->shape_count, "jawOpen"),
        count = rig->neutral.topology->vertex_count;
    const MienCorrective correctives[] = {{1, {jaw}, 0.3f}, {1, {jaw}, 0.7f}, {3, {jaw, 0, 1}}};
    for (gsize i = 0; i < G_N_ELEMENTS(correctives); i++) {
        g_autofree char *name = g_strdup_printf("corrective%zu", i);
        int target = mien_rig_add_corrective(rig, name, correctives[i]);
        memcpy(mien_rig_shape(rig, target), mien_rig_shape(rig, g_rand_int_range(random, 0, rig->shape_count)),
               count * sizeof(MienVec3));
    }
    g_autoptr(MienJoints) joints = mien_joints_new(2, (char *const[]){(char *)"left", (char *)"right"}, count);
    joints->pivots[1] = (MienVec3){-2, 1, 3};
    for (int vertex = 0; vertex < count; vertex++) {
        float x = rig->neutral.points[vertex].x;
        joints->influences[vertex] =
            (MienInfluences){{0, 1}, {mien_smoothstep(-2, 8, x), 0.6f * mien_smoothstep(2, -8, x)}};
    }
    mien_rig_set_joints(rig, joints);
}

static MienJointPose random_pose(GRand *random)
{
    float x = (float)g_rand_double_range(random, -0.05, 0.05), y = (float)g_rand_double_range(random, -0.05, 0.05);
    return (MienJointPose){{x, y, 0, sqrtf(1 - x * x - y * y)}, {x, 0.1f, y}};
}

/* Each frame mixes a few shapes, and is named as the bases' items are. */
static MienTake *random_take(const MienRig *rig, GRand *random)
{
    MienTake *take = mien_take_new(EXPRESSIONS, 0, NULL, rig->shape_count, rig->shape_names);
    mien_take_set_joints(take, rig->joints->count, rig->joints->names);
    take->head = g_new(MienHeadPose, take->frame_count);
    for (int frame = 0; frame < take->frame_count; frame++) {
        take->times[frame] = 5 + frame / 4.0;
        for (int shape = 0; shape < rig->shape_count; shape++)
            if (shape < 2 || strcmp(rig->shape_names[shape], "jawOpen") == 0 || g_rand_double(random) < 0.15)
                mien_take_weights(take, frame)[shape] = (float)g_rand_double(random);
        for (int joint = 0; joint < take->joint_count; joint++)
            mien_take_joint_poses(take, frame)[joint] = random_pose(random);
        take->head[frame] = (MienHeadPose){random_pose(random).rotation, {3, 150, 0}};
    }
    return take;
}

/* The sample's head, with one of everything that a rig and its textures can have. */
static const MienPerformance *whole_face(void)
{
    static MienPerformance *performance;
    if (performance)
        return performance;
    g_autoptr(GRand) random = g_rand_new_with_seed(6);
    g_autoptr(MienRig) template = mien_sample_template(test_sample()), rig = mien_rig_copy(template);
    add_correctives_and_joints(rig, random);
    g_autoptr(MienTake) take = random_take(rig, random), poses = random_take(rig, random);
    g_autoptr(MienBasis) diffuse = new_basis(MIEN_SKIN_DIFFUSE);
    performance = mien_performance_new(rig, take, NULL, diffuse);
    performance->bases[MIEN_SKIN_NORMAL] = new_basis(MIEN_SKIN_NORMAL);
    performance->bases[MIEN_SKIN_OCCLUSION] = new_basis(MIEN_SKIN_OCCLUSION);
    g_autoptr(GError) error = NULL;
    mien_performance_drive_textures(performance, poses, &error);
    g_assert_no_error(error);
    return performance;
}

static GBytes *export(const MienPerformance *performance, const MienMotion *motion, MienTextureFormat format)
{
    g_autofree char *folder = test_path("game"), *path = test_path("game/face.bin");
    g_autoptr(GError) error = NULL;
    mien_game_export(performance, motion, format, &(MienDestination){folder}, NULL, &error);
    g_assert_no_error(error);
    return mien_file_read(path, NULL);
}

static void assert_close(const void *mine, const void *theirs, gsize size, float tolerance)
{
    for (gsize i = 0; i < size / sizeof(float); i++)
        g_assert_cmpfloat_with_epsilon(((const float *)mine)[i], ((const float *)theirs)[i], tolerance);
}

static void fill_shot(const MienSubject *subject, int frame, MienShot *shot)
{
    MienLook look = MIEN_LOOK_DEFAULT;
    look.mode = MIEN_MODE_TEXTURED;
    look.frame = frame;
    MienTransform stage = mien_subject_stage(subject);
    *shot = (MienShot){mien_camera_home(), {PICTURE_SIZE, PICTURE_SIZE}};
    mien_look_fill_shot(&look, subject, &stage, shot);
}

static void compare_frame(const MienSubject *subject, int frame, MienActor *actor)
{
    g_auto(MienShot) shot = {0};
    fill_shot(subject, frame, &shot);
    const MienLayer *layer = &shot.layers[0];
    g_assert_true(mien_actor_follow_take(actor, frame / 4.0));
    g_assert_cmpstr(mien_actor_update(actor, 0.75f), ==, NULL);
    int count = actor->face->rig.vertex_count;
    g_autofree MienVec3 *points = mien_layer_points(layer), *normals = mien_model_normals(layer->model, points);
    g_autofree float *posed = g_new(float, (6 * count));
    mien_actor_pose(actor, posed, posed + 3 * count);
    assert_close(points, posed, count * sizeof *points, 1e-4f);
    assert_close(normals, posed + 3 * count, count * sizeof *points, 0.02f);
    MienFrameBlock shades = mien_frame_block(layer->occlusion, points);
    assert_close(&shades, &actor->frame, sizeof shades, 1e-3f);
    for (MienSkinMap map = 0; map < MIEN_SKIN_MAP_COUNT; map++) {
        g_autoptr(GBytes) block =
            mien_basis_block(layer->bases[map], g_bytes_get_data(layer->map_weights[map], NULL), 0.75f);
        g_assert_cmpuint(actor->bases[map].size, ==, g_bytes_get_size(block));
        assert_close(g_bytes_get_data(block, NULL), actor->bases[map].floats, actor->bases[map].size, 1e-5f);
    }
}

/* Hung from a joint that turns, moves and scales, the head is lit as if the viewer had placed it there. */
static void compare_parenting(const MienSubject *subject, MienActor *actor)
{
    g_auto(MienShot) shot = {0};
    fill_shot(subject, 0, &shot);
    MienLayer *layer = &shot.layers[0];
    MienViewBlock world = mien_view_block(&shot, layer);
    MienTransform neck =
        mien_transform_from_quaternion((MienQuaternion){0.36f, 0.48f, 0, 0.8f}, (MienVec3){3, -2, -40});
    neck.scale = 0.8;
    MienMatrix joint;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            joint.rows[row][column] = (float)(column < 3 ? neck.scale * neck.rotation[row][column] : neck.offset[row]);
    layer->placement = mien_transform_then(&neck, &layer->placement);
    MienViewBlock wanted = mien_view_block(&shot, layer);
    actor->head = (MienFacePose){{0, 0, 0, 1}};
    MienMatrix to_world = mien_actor_to_world(actor, &joint);
    MienFaceView standing;
    memcpy(&standing, &world, sizeof standing);
    MienFaceView view = mien_face_view(&standing, &to_world);
    assert_close(view.to_picture, wanted.to_picture, sizeof view.to_picture, 1e-4f);
    assert_close(view.eye, wanted.eye, offsetof(MienFaceView, tone_map) - offsetof(MienFaceView, eye), 1e-3f);
    g_assert_cmpfloat_with_epsilon(mien_face_detail(actor->face, &view), mien_layer_detail(&shot, layer), 1e-3);
}

static void compare_constants(GBytes *data, const MienSubject *subject)
{
    MienFace face;
    g_assert_cmpstr(mien_face_open(&face, g_bytes_get_data(data, NULL), g_bytes_get_size(data)), ==, NULL);
    g_autofree void *memory = g_malloc(mien_actor_size(&face));
    MienActor actor;
    mien_actor_start(&actor, &face, memory);
    for (int frame = 0; frame < EXPRESSIONS; frame++)
        compare_frame(subject, frame, &actor);
    compare_parenting(subject, &actor);
    float before = actor.targets[0];
    actor.shapes[0] = NAN;
    assert_contains(mien_actor_update(&actor, 1), "not a finite number");
    g_assert_cmpfloat(actor.targets[0], ==, before);
}

/* Every member of the manifest and every array is in the folder's manual, and every file that it names is there. */
static void check_manifest(GBytes *data)
{
    g_autofree char *path = test_path("game/manifest.json"), *manual_path = test_path("game/README.md");
    g_autofree char *manual = mien_text_read(manual_path, NULL);
    g_autoptr(JsonObject) manifest = mien_json_read_object(path, NULL);
    JsonObject *arrays = mien_member_object(manifest, "arrays");
    g_autoptr(GList) names = g_list_concat(json_object_get_members(manifest), json_object_get_members(arrays));
    for (GList *name = names; name; name = name->next) {
        const char *dot = strrchr(name->data, '.');
        g_autofree char *quoted = g_strconcat(dot ? dot : name->data, "`", NULL);
        if (!g_str_has_prefix(name->data, "part."))
            assert_contains(manual, quoted);
    }
    const MienMesh *neutral = &whole_face()->rig->neutral;
    JsonObject *points = mien_member_object(arrays, "rig.points");
    g_assert_cmpmem((const char *)g_bytes_get_data(data, NULL) + mien_member_index(points, "offset", 0),
                    mien_member_index(points, "rows", 0) * sizeof(MienVec3), neutral->points,
                    neutral->topology->vertex_count * sizeof(MienVec3));
    assert_runs("mien-cli info game/%s", mien_member_text(manifest, "mesh", ""));
    assert_runs("mien-cli info game/%s", mien_member_text(manifest, "weights", ""));
}

static void build_example(void)
{
    assert_runs("sh -c 'cd game && cc -std=c99 -pedantic -Wall -Wextra -Wconversion -Werror runtime/*.c "
                "runtime/example/*.c -lEGL -lGL -lm -o example'");
}

/* It calls nothing that could allocate, and C++ can include it. */
static void check_runtime(void)
{
    g_autoptr(TestOutcome) symbols = test_succeeded(test_run(
        "sh -c 'cd game/runtime && cc -std=c99 -r -nostdlib -fno-stack-protector *.c -o all.o && nm -u -j all.o'"));
    g_assert_true(g_regex_match_simple(
        "^((mem(cpy|move|set|cmp)|str(n?cmp|len)|(fmin|fmax|sqrt|ceil)f?|_GLOBAL_\\w+)\n)+$", symbols->out, 0, 0));
    assert_runs("c++ -fsyntax-only -Wall -Werror -x c++ game/runtime/mien-actor.h");
}

/* The mean difference from the example's picture, over the pixels of the face, in bytes. */
static double compare_picture(const MienShot *shot, MienRenderer *renderer, int *worst)
{
    g_autofree char *path = test_path("face.ppm");
    g_autoptr(GBytes) file = mien_file_read(path, NULL);
    g_autoptr(MienImage) picture = mien_renderer_draw(renderer, shot, NULL);
    int count = PICTURE_SIZE * PICTURE_SIZE;
    const guint8 *theirs = (const guint8 *)g_bytes_get_data(file, NULL) + g_bytes_get_size(file) - 3 * count;
    double sum = 0;
    *worst = 0;
    for (int i = 0; i < 3 * count; i++) {
        int difference = abs(theirs[i] - ((const guint8 *)picture->pixels)[i / 3 * 4 + i % 3]);
        sum += difference;
        *worst = MAX(*worst, difference);
    }
    g_assert_cmpfloat(test_cover(picture), >, 0.2);
    return sum / (3 * count * test_cover(picture));
}

static void assert_draws_frame(const MienSubject *subject, int frame, const char *options)
{
    g_autoptr(MienRenderer) renderer = mien_renderer_new(NULL);
    if (!renderer) {
        g_test_skip("no OpenGL");
        return;
    }
    assert_runs("game/example game --size %d --picture face.ppm %s", PICTURE_SIZE, options);
    g_auto(MienShot) shot = {0};
    fill_shot(subject, frame, &shot);
    int worst;
    double mean = compare_picture(&shot, renderer, &worst);
    g_test_message("mean difference %.4f, worst %d", mean, worst);
    g_assert_cmpfloat(mean, <, 0.1);
    g_assert_cmpint(worst, <, 40);
    /* The comparison is keen enough to miss the textures' changes. */
    shot.style.settings[MIEN_SETTING_CHANGES] = FALSE;
    g_assert_cmpfloat(compare_picture(&shot, renderer, &worst), >, 1);
}

static void test_plays_and_draws_a_rig(void)
{
    g_autoptr(GBytes) data = export(whole_face(), NULL, MIEN_TEXTURE_KTX2);
    g_autoptr(MienSubject) subject = mien_subject_new(whole_face(), mien_modes[MIEN_MODE_TEXTURED].wants);
    compare_constants(data, subject);
    check_manifest(data);
    check_runtime();
    build_example();
    assert_draws_frame(subject, 5, "--time 1.25");
}

static void test_plays_and_draws_a_motion_graph(void)
{
    g_autoptr(MienRig) rig = mien_sample_template(test_sample());
    g_autoptr(MienClips) clips = test_clips_new(rig);
    g_autoptr(MienMotion) motion = mien_motion_build(clips, NULL, 0.2f, NULL, NULL);
    g_autoptr(MienPerformance) captured = mien_clips_perform(clips, NULL);
    g_bytes_unref(export(captured, motion, MIEN_TEXTURE_DDS));
    build_example();
    const char *pulls = "--trigger 0.1 smile --trigger 0.3 talk --trigger 0.35 frown --trigger 2 talk --time 5";
    g_autoptr(MienTriggers) triggers = mien_triggers_parse("0.1 smile; 0.3 talk; 0.35 frown; 2 talk", "", NULL);
    g_autoptr(MienTake) take = mien_motion_play(motion, clips, &(MienPlayOptions){triggers, 5}, NULL, NULL);
    g_autoptr(TestOutcome) outcome = test_succeeded(test_run("game/example game --weights %s", pulls));
    g_auto(GStrv) numbers = g_strsplit_set(g_strchomp(outcome->out), ",\n", -1);
    g_assert_cmpint(g_strv_length(numbers), ==, take->frame_count * take->channel_count);
    for (int i = 0; numbers[i]; i++)
        g_assert_cmpfloat((float)g_ascii_strtod(numbers[i], NULL), ==, take->weights[i]);

    g_autoptr(MienPerformance) played = mien_clips_perform(clips, take);
    g_autoptr(MienSubject) subject = mien_subject_new(captured, mien_modes[MIEN_MODE_TEXTURED].wants);
    g_autoptr(MienSubject) playing = mien_subject_new(played, MIEN_WANT_COLOUR);
    playing->occlusion = mien_value_ref(subject->occlusion);
    assert_draws_frame(playing, take->frame_count - 1, pulls);

    g_free(test_write("skin.hlsl",
                      "#include \"game/shaders/basis.hlsl\"\n"
                      "float4 main(float2 place : TEXCOORD0) : SV_Target {\n"
                      "    return float4(diffuse_offset(place) + normal_offset(place) + occlusion_offset(place), 1);\n"
                      "}\n"));
    g_autofree char *compiler = g_find_program_in_path("glslangValidator");
    if (!compiler) {
        g_test_skip("no glslangValidator");
        return;
    }
    g_autoptr(TestOutcome) compiled = test_succeeded(
        test_run("glslangValidator -D -V -S frag -e main --auto-map-bindings -q -DDIFFUSE_IMAGES=3 -DDIFFUSE_REGIONS=8 "
                 "-DNORMAL_IMAGES=1 -DNORMAL_REGIONS=2 skin.hlsl -o skin.spv"));
    /* The buffers are as large as the runtime's blocks: 16 bytes, and 48 for each image of each region. */
    assert_contains(compiled->out, "DiffuseBasis: offset -1, type ffffffff, size 1168");
    assert_contains(compiled->out, "NormalBasis: offset -1, type ffffffff, size 112");
}

static void damage(GBytes *data, GRand *random)
{
    gsize size;
    g_autofree guint8 *bytes = g_bytes_unref_to_data(data, &size);
    const MienPackEntry *entries = (const MienPackEntry *)(bytes + sizeof(MienPackHeader));
    g_assert_true(test_play_face(bytes, size));
    g_assert_false(test_play_face(bytes, size - 17));
    int refused = 0;
    for (int round = 0; round < 600; round++) {
        const MienPackEntry *entry = &entries[g_rand_int_range(random, 0, (int)((MienPackHeader *)bytes)->entry_count)];
        gsize length = entry->count * mien_pack_type_size(entry->type);
        guint32 *word = round % 3 == 0
                            ? (guint32 *)&entry->type + g_rand_int_range(random, 0, 3)
                            : (guint32 *)(bytes + entry->offset) + g_rand_int_range(random, 0, (int)(length + 3) / 4);
        const guint32 sound = *word,
                      wrong[] = {0, sound + 1, sound - 1, sound * 2, G_MAXUINT32, G_MAXINT32, g_rand_int(random)};
        *word = wrong[g_rand_int_range(random, 0, G_N_ELEMENTS(wrong))];
        refused += !test_play_face(bytes, size);
        *word = sound;
    }
    g_assert_cmpint(refused, >, 150);
}

static void test_refuses_a_damaged_file(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    g_autoptr(MienClips) clips = test_clips_new(NULL);
    damage(test_export_clips(clips), random);

    g_autoptr(MienRig) rig = mien_rig_copy(clips->geometry);
    add_correctives_and_joints(rig, random);
    g_autoptr(MienTake) take = random_take(rig, random);
    g_autoptr(MienBasis) basis = test_basis_new(clips->basis->base->tiles[0].image, 3, 2, EXPRESSIONS, 1);
    g_autoptr(MienPerformance) rigged = mien_performance_new(rig, take, NULL, basis);
    g_assert_true(mien_performance_drive_textures(rigged, take, NULL));
    damage(export(rigged, NULL, MIEN_TEXTURE_KTX2), random);
}

/* Seventy expressions move a region in far fewer ways, so many blends are nearly as good as the best. */
static void test_shares_many_expressions_as_mien_does(void)
{
    enum { COUNT = 70, WAYS = 9 };
    g_autoptr(GRand) random = g_rand_new_with_seed(8);
    double moves[COUNT][WAYS], products[COUNT][COUNT] = {0}, wanted[WAYS] = {0};
    for (int i = 0; i < COUNT * WAYS; i++)
        moves[i / WAYS][i % WAYS] = i / WAYS % 7 == 0 ? 0 : g_rand_double_range(random, -0.3, 1);
    for (int i = 0; i < COUNT * COUNT * WAYS; i++)
        products[i / WAYS / COUNT][i / WAYS % COUNT] +=
            moves[i / WAYS / COUNT][i % WAYS] * moves[i / WAYS % COUNT][i % WAYS];
    for (int i = 0; i < COUNT; i++)
        products[i][i] += 1e-4;
    g_autofree double *work = g_new(double, mien_shares_work(COUNT));
    signed char bounds[COUNT] = {0};
    for (int frame = 0; frame < 200; frame++) {
        double pull[COUNT] = {0}, theirs[COUNT], mine[COUNT] = {0};
        for (int way = 0; way < WAYS; way++)
            wanted[way] =
                frame % 10 ? wanted[way] + g_rand_double_range(random, -0.1, 0.1) : g_rand_double_range(random, -1, 3);
        for (int i = 0; i < COUNT * WAYS; i++)
            pull[i / WAYS] += moves[i / WAYS][i % WAYS] * wanted[i % WAYS];
        mien_shares_solve(&(MienShares){COUNT, products[0], pull, bounds}, work, theirs);
        mien_bounded_solve(COUNT, products[0], pull, 1, mine);
        for (int i = 0; i < COUNT; i++)
            g_assert_cmpfloat_with_epsilon(theirs[i], mine[i], 1e-3);
    }
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/export/plays-and-draws-a-rig", test_plays_and_draws_a_rig);
    g_test_add_func("/export/plays-and-draws-a-motion-graph", test_plays_and_draws_a_motion_graph);
    g_test_add_func("/export/shares-many-expressions-as-mien-does", test_shares_many_expressions_as_mien_does);
    g_test_add_func("/export/refuses-a-damaged-file", test_refuses_a_damaged_file);
    return g_test_run();
}
