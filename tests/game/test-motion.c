/* The motion graph: what is suggested, the edits, the player and trigger scripts. */
#include "core/data/archive.h"
#include "core/io/json-file.h"
#include "core/motion/build.h"
#include "core/motion/gauges.h"
#include "core/motion/play.h"
#include "core/report/motion-section.h"
#include "tests/support/clips.h"
#include "tests/support/support.h"

enum { FROWN, IDLE, SMILE, TALK };

static MienClips *clips;

/* `edits` is JSON with ' for ". The warnings go to `warnings`; if that is NULL, there must be none. */
static MienMotion *try_building(const char *edits, GString *warnings, GError **error)
{
    g_autofree char *text = g_strdelimit(g_strdup(edits), "'", '"');
    g_autoptr(JsonObject) object = mien_json_parse_object(text, "edits", NULL);
    g_assert_nonnull(object);
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    MienMotion *motion = mien_motion_build(clips, object, 0.2f, progress, error);
    GPtrArray *notes = mien_progress_notes(progress);
    for (guint i = 0; i < notes->len; i++) {
        const char *warning = ((const MienNote *)notes->pdata[i])->warning;
        if (!warnings)
            g_assert_cmpstr(warning, ==, NULL);
        else if (warning)
            g_string_append(warnings, warning);
    }
    return motion;
}

static MienMotion *build(const char *edits)
{
    g_autoptr(GError) error = NULL;
    MienMotion *motion = try_building(edits, NULL, &error);
    g_assert_no_error(error);
    return motion;
}

static MienTake *play(const MienMotion *motion, const char *script, double seconds, GError **error)
{
    g_autoptr(MienTriggers) triggers = mien_triggers_parse(script, "script.txt", error);
    return triggers ? mien_motion_play(motion, clips, &(MienPlayOptions){triggers, seconds}, NULL, error) : NULL;
}

static float weight_at(const MienTake *take, double seconds, int shape)
{
    return mien_take_weights(take, mien_take_frame_at(take, seconds))[shape];
}

static void test_suggests_a_working_graph(void)
{
    g_autoptr(MienMotion) motion = build("{}");
    g_assert_cmpint(motion->start, ==, IDLE);
    g_assert_cmpstr(motion->trigger_names[0], ==, "idle");
    const MienStateDetails *idle = &motion->details[IDLE], *talk = &motion->details[TALK];
    g_assert_true(idle->loops && talk->loops);
    g_assert_cmpint(idle->loop_last - idle->loop_first, ==, 40);
    g_assert_cmpint((talk->loop_last - talk->loop_first) % 12, ==, 0);
    g_assert_cmpint(talk->loop_first - mien_motion_origin(motion, TALK), >=, 12);
    g_assert_cmpint(motion->states[FROWN].first, ==, 7);
    g_assert_cmpint(motion->states[FROWN].last, ==, 33);
    g_assert_cmpint(mien_motion_way_out(motion, FROWN)->to, ==, IDLE);

    g_autoptr(MienTake) take = play(motion, "0.5 smile; 3 talk; 9 idle", 10, NULL);
    g_assert_cmpfloat(weight_at(take, 0.5, SMILE), ==, 0);
    g_assert_cmpfloat(weight_at(take, 1, SMILE), >, 0.99);
    g_assert_cmpfloat(weight_at(take, 2.5, SMILE), ==, 0);
    g_assert_cmpfloat(weight_at(take, 8.9, TALK), >, 0.49);
    g_assert_cmpfloat(weight_at(take, 10, TALK), ==, 0);

    g_autoptr(MienTake) tour = mien_motion_play(motion, clips, &(MienPlayOptions){0}, NULL, NULL);
    float most[4] = {0};
    for (int frame = 0; frame < tour->frame_count; frame++)
        for (int shape = 0; shape < 4; shape++)
            most[shape] = MAX(most[shape], mien_take_weights(tour, frame)[shape]);
    g_assert_true(most[FROWN] > 0.99f && most[SMILE] > 0.99f && most[TALK] > 0.89f);
}

/* As in real footage, colour drifts through each take by as much as an expression changes it. */
static void test_sees_through_wandering_colour(void)
{
    g_autoptr(MienClips) drifting = test_clips_new(NULL);
    for (const MienCapturedTake *take = drifting->takes; take < drifting->takes + drifting->take_count; take++)
        for (int frame = 0; frame < take->frame_count; frame++)
            for (int i = 0; i < mien_basis_weight_count(drifting->basis); i++)
                mien_basis_weights(drifting->basis, take->first_frame + frame)[i] += 0.1f * frame / take->frame_count;
    g_autoptr(MienMotion) motion = mien_motion_build(drifting, NULL, 0.2f, NULL, NULL);
    g_assert_false(motion->details[SMILE].loops || motion->details[FROWN].loops);
    g_assert_true(motion->details[TALK].loops);
    g_assert_cmpint(motion->states[FROWN].first, ==, 7);
}

/* It holds the expression or repeats it, and does not flutter in its last frames, or take an exit that it had before.
 */
static void test_loops_an_expression_on_request(void)
{
    g_autoptr(MienMotion) motion =
        build("{'states': {'smile': {'loop': true}}, 'transitions': [{'from': 'smile', 'to': 'idle', 'exit': 9}]}");
    g_autoptr(MienTake) take = play(motion, "0 smile", 6, NULL);
    float most = 0;
    for (int frame = take->frame_count / 2; frame < take->frame_count; frame++)
        most = MAX(most, mien_take_weights(take, frame)[SMILE]);
    g_assert_cmpfloat(most, >, 0.99);
}

static void test_finds_rest_without_its_name(void)
{
    g_autoptr(MienMotion) motion = build("{'states': {'idle': {'removed': true}, 'take 7': {'take': 'idle'}}}");
    g_assert_cmpstr(motion->state_names[motion->start], ==, "take 7");
}

/* The cycle is whole, so a loop that is taken on time is the cycle itself, at any rate of play. */
static void test_loops_in_step(void)
{
    g_autoptr(MienMotion) motion = build("{}");
    g_autoptr(MienTriggers) none = mien_triggers_parse("", "", NULL);
    const double rates[] = {30, 144, 7};
    for (gsize i = 0; i < G_N_ELEMENTS(rates); i++) {
        g_autoptr(MienTake) take = mien_motion_play(motion, clips, &(MienPlayOptions){none, 20, rates[i]}, NULL, NULL);
        for (int frame = 0; frame < take->frame_count; frame++)
            g_assert_cmpfloat_with_epsilon(mien_take_weights(take, frame)[IDLE],
                                           0.05 * sin(2 * G_PI * take->times[frame] * TEST_CLIP_RATE / 20), 0.001);
    }
}

static void test_follows_edits(void)
{
    g_autoptr(MienMotion) motion =
        build("{'states': {'grin': {'take': 'smile', 'first': 9, 'last': 19, 'loop': true, 'loop_first': 11}},"
              " 'transitions': [{'to': 'grin', 'trigger': 'joke'}, {'from': 'grin', 'to': 'frown', 'trigger': 'joke'},"
              " {'from': 'frown', 'to': 'talk', 'exit': 20, 'entry': 30, 'seconds': 0.5}]}");
    int grin = motion->state_count - 1, origin = mien_motion_origin(motion, grin);
    g_assert_cmpint(motion->states[grin].first - origin, ==, 9);
    g_assert_cmpint(motion->details[grin].loop_first - origin, ==, 11);
    const MienPlayTransition *onwards = mien_motion_way_out(motion, FROWN);
    g_assert_cmpint(onwards->exit, ==, 20);
    g_assert_cmpint(onwards->entry_last - mien_motion_origin(motion, TALK), ==, 30);
    g_assert_null(mien_motion_transition(motion, FROWN, IDLE));

    g_autoptr(MienTake) take = play(motion, "0 joke; 4 joke", 8, NULL);
    g_assert_cmpfloat_with_epsilon(weight_at(take, 3.9, SMILE), 1, 1e-5);
    g_assert_cmpfloat(weight_at(take, 8, TALK), >, 0.49);

    g_autoptr(GBytes) bytes = mien_archive_save(motion);
    g_autoptr(MienMotion) loaded = mien_archive_load(&mien_motion_type, bytes);
    g_autoptr(MienTake) again = play(loaded, "0 joke; 4 joke", 8, NULL);
    gsize size = take->frame_count * take->channel_count * sizeof(float);
    g_assert_cmpmem(take->weights, size, again->weights, size);
}

static void test_names_what_is_wrong(void)
{
    static const char *const warned[][2] = {
        {"{'transitions': [{'to': 'smile', 'removed': true}]}", "“smile” is unreachable"},
        {"{'transitions': [{'to': 'talk', 'trigger': ''}, {'from': 'smile', 'to': 'talk', 'exit': 25},"
         " {'from': 'smile', 'to': 'idle', 'exit': 20}]}",
         "“talk” is unreachable"},
        {"{'states': {'wink': {'take': 'gone'}}}", "no take “gone”"},
        {"{'states': {'smile': {'last': 2147483647}}}", "must be from 0 to 29"},
        {"{'start': 'sleep'}", "no state “sleep”"},
        {"{'transitions': [{'from': 'smlie', 'to': 'idle'}]}", "no state “smlie”"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(warned); i++) {
        g_autoptr(GString) warnings = g_string_new(NULL);
        g_autoptr(MienMotion) motion = try_building(warned[i][0], warnings, NULL);
        g_assert_nonnull(motion);
        assert_contains(warnings->str, warned[i][1]);
    }
    static const char *const refused[][2] = {
        {"{'states': {'smile': {'frist': 3}}}", "Did you mean “first”"},
        {"{'states': {'smile': {'first': -3}}}", "“first” of “smile” must be a frame"},
        {"{'states': {'smile': 3}}", "“smile” must be an object"},
        {"{'transitions': [{'from': 'smile'}]}", "needs a state"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(refused); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(try_building(refused[i][0], NULL, &error));
        assert_contains(error->message, refused[i][1]);
    }
    g_autoptr(MienClips) mixed = test_clips_new(NULL);
    g_autoptr(GError) error = NULL;
    mixed->takes[SMILE].frames_per_second = 24;
    g_assert_null(mien_motion_build(mixed, NULL, 0.2f, NULL, &error));
    assert_contains(error->message, "“smile” has 24 frames a second, but “frown” has 30");
}

static void test_reads_scripts(void)
{
    g_autoptr(MienTriggers) triggers =
        mien_triggers_parse("time,trigger\n# remark; 9 no\n0.5,smile\n\n1,5\tbig grin ; 2, \"frown\"\n3,7", "", NULL);
    g_assert_cmpstrv(triggers->names, ((const char *[]){"smile", "big grin", "frown", "7", NULL}));
    g_assert_cmpmem(triggers->times, 4 * sizeof(double), ((double[]){0.5, 1.5, 2, 3}), 4 * sizeof(double));
    static const char *const refused[][2] = {
        {"1 smile\nsmile 2", "script.txt:2: “smile 2” is not a time"},
        {"2 smile\n1 frown", "script.txt:2: this trigger is earlier"},
        {"-1 smile", "from 0 to"},
        {"\n1 smlie", "Line 2 of the trigger script: there is no trigger “smlie”. Did you mean “smile”"},
    };
    g_autoptr(MienMotion) motion = build("{}");
    for (gsize i = 0; i < G_N_ELEMENTS(refused); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(play(motion, refused[i][0], 0, &error));
        assert_contains(error->message, refused[i][1]);
    }
}

/* Measured on the decoded mesh and on the plain weights, and not by the player's own gauges. */
enum { MEAN_VERTEX, FURTHEST_VERTEX, ALL_WEIGHTS, MEASURE_COUNT };

static void measure_step(const MienMotion *motion, const float *a, const float *b, float *largest)
{
    MienVec3 before[16], after[16];
    float sums[MEASURE_COUNT] = {0};
    mien_rig_evaluate(clips->geometry, a, before);
    mien_rig_evaluate(clips->geometry, b, after);
    for (gsize vertex = 0; vertex < G_N_ELEMENTS(before); vertex++) {
        float distance = mien_distance(before[vertex], after[vertex]);
        sums[MEAN_VERTEX] += distance * distance;
        sums[FURTHEST_VERTEX] = MAX(sums[FURTHEST_VERTEX], distance * distance);
    }
    for (int i = 0; i < motion->weight_count; i++)
        sums[ALL_WEIGHTS] += (a[i] - b[i]) * (a[i] - b[i]);
    for (int measure = 0; measure < MEASURE_COUNT; measure++)
        largest[measure] = MAX(largest[measure], sqrtf(sums[measure]));
}

static void pull_at_random(const MienMotion *motion, guint32 seed, float *largest)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    MienPlayGraph graph = mien_motion_graph(motion);
    g_autofree float *memory = g_new(float, mien_player_floats(&graph)), *before = g_new(float, graph.weight_count);
    MienPlayer player;
    mien_player_start(&player, &graph, memory);
    double chance = pow(0.5, seed % 6);
    for (int frame = 0; frame < 400; frame++) {
        memcpy(before, player.weights, graph.weight_count * sizeof *before);
        while (g_rand_double(random) < 0.8 * chance)
            mien_player_trigger(&player, g_rand_int_range(random, -1, graph.trigger_count + 1));
        mien_player_advance(&player, 1.0 / TEST_CLIP_RATE);
        measure_step(motion, before, player.weights, largest);
        /* A blend stays within what was captured. */
        float all = player.weights[FROWN] + player.weights[SMILE] + player.weights[TALK];
        g_assert_true(player.weights[SMILE] >= 0 && all <= 1.0001f);
    }
}

static void test_never_pops(void)
{
    static const char *const graphs[] = {
        "{}",
        /* Cuts with no time to blend, between frames that are as far apart as can be. */
        "{'states': {'idle': {'loop_first': 0, 'loop_last': 1}, 'talk': {'loop_first': 0}, 'smile': {'last': 14}},"
        " 'transitions': [{'to': 'smile', 'entry': 12, 'seconds': 0}, {'to': 'frown', 'entry': 20, 'seconds': 0},"
        " {'to': 'idle', 'seconds': 0}, {'from': 'smile', 'to': 'talk', 'entry': 27, 'seconds': 0}]}",
        "{'transitions': [{'to': 'smile', 'seconds': 3}, {'to': 'frown', 'seconds': 2}, {'to': 'talk', 'seconds': 1}]}",
    };
    for (gsize i = 0; i < G_N_ELEMENTS(graphs); i++) {
        g_autoptr(MienMotion) motion = build(graphs[i]);
        float captured[MEASURE_COUNT] = {0}, played[MEASURE_COUNT] = {0};
        for (int state = 0; state < motion->state_count; state++)
            for (int frame = motion->states[state].first; frame < motion->states[state].last; frame++)
                measure_step(motion, mien_motion_frame(motion, frame), mien_motion_frame(motion, frame + 1), captured);
        for (guint32 seed = 0; seed < 60; seed++)
            pull_at_random(motion, seed, played);
        for (int measure = 0; measure < MEASURE_COUNT; measure++) {
            g_test_message("graph %zu, measure %d: %.2f times the clips' step", i, measure,
                           played[measure] / captured[measure]);
            g_assert_cmpfloat(played[measure], <=, 2 * captured[measure]);
        }
    }
}

/* Half way through a blend, the face is the mean of the two frames as each decodes alone. */
static void test_blends_as_decoded_frames_do(void)
{
    g_autoptr(MienMotion) motion = build("{}");
    MienPlayGraph graph = mien_motion_graph(motion);
    g_autofree float *memory = g_new(float, mien_player_floats(&graph));
    MienPlayer player;
    mien_player_start(&player, &graph, memory);
    int smiling = mien_motion_origin(motion, SMILE) + 8, frowning = 10;
    g_assert_true(mien_player_cut(&player, SMILE, smiling) &&
                  mien_player_go(&player, FROWN, frowning, 20.0f / TEST_CLIP_RATE));
    mien_player_advance(&player, 10.0 / TEST_CLIP_RATE);
    g_assert_cmpfloat_with_epsilon(mien_player_share(&player, SMILE), 0.5, 1e-4);
    const float *rows[] = {player.weights, mien_motion_frame(motion, smiling + 10),
                           mien_motion_frame(motion, frowning + 10)};
    MienVec3 points[3][16];
    MienMap *maps[3];
    for (int i = 0; i < 3; i++) {
        mien_rig_evaluate(clips->geometry, rows[i], points[i]);
        maps[i] = mien_basis_decode(clips->basis, rows[i] + motion->shape_count);
    }
    for (int vertex = 0; vertex < 16; vertex++)
        g_assert_cmpfloat(mien_distance(points[0][vertex], mien_lerp(points[1][vertex], points[2][vertex], 0.5f)), <,
                          1e-3);
    for (gsize i = 0; i < mien_image_sample_count(maps[0]->tiles[0].image); i++)
        g_assert_cmpfloat_with_epsilon(
            2 * mien_image_get(maps[0]->tiles[0].image, i),
            mien_image_get(maps[1]->tiles[0].image, i) + mien_image_get(maps[2]->tiles[0].image, i), 2.01 / 255);
    for (int i = 0; i < 3; i++)
        mien_value_unref(maps[i]);
}

static void test_reports_names_as_text(void)
{
    g_autoptr(GString) warnings = g_string_new(NULL);
    g_autoptr(MienMotion) motion = try_building(
        "{'states': {'<b>': {'take': 'smile'}}, 'transitions': [{'to': 'frown', 'removed': true}]}", warnings, NULL);
    g_autoptr(MienReport) report = mien_report_new(g_ptr_array_new());
    mien_report_add_motion(report, motion);
    g_autoptr(GBytes) bytes = mien_report_format(report);
    g_autofree char *page = g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
    assert_contains(page, "<td>&lt;b&gt;<td>smile");
    assert_contains(page, "Unreachable");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    clips = test_clips_new(NULL);
    g_test_add_func("/motion/suggests-a-working-graph", test_suggests_a_working_graph);
    g_test_add_func("/motion/sees-through-wandering-colour", test_sees_through_wandering_colour);
    g_test_add_func("/motion/loops-an-expression-on-request", test_loops_an_expression_on_request);
    g_test_add_func("/motion/finds-rest-without-its-name", test_finds_rest_without_its_name);
    g_test_add_func("/motion/loops-in-step", test_loops_in_step);
    g_test_add_func("/motion/follows-edits", test_follows_edits);
    g_test_add_func("/motion/names-what-is-wrong", test_names_what_is_wrong);
    g_test_add_func("/motion/reads-scripts", test_reads_scripts);
    g_test_add_func("/motion/never-pops", test_never_pops);
    g_test_add_func("/motion/blends-as-decoded-frames-do", test_blends_as_decoded_frames_do);
    g_test_add_func("/motion/reports-names-as-text", test_reports_names_as_text);
    return g_test_run();
}
