/* reconstruct-rig on an unlabelled mesh sequence of the sample's actor: 5,000 frames through PCA, beside a tenth as
 * many held whole. MIEN_BENCH_FRAMES gives another count. */
#include "core/io/mesh/mesh-file.h"
#include "core/io/rig-folder.h"
#include "core/sample/sample.h"
#include "tests/support/program.h"
#include "tests/support/support.h"

#define NOISE_CM 0.01

/* Each shape comes and goes at a pace of its own, and rests most of the time. */
static void write_frames(const MienRig *actor, const char *folder, int count)
{
    g_autoptr(MienMesh) mesh = mien_mesh_new(actor->neutral.topology, mien_mesh_copy_points(&actor->neutral));
    g_autofree float *weights = g_new0(float, actor->shape_count);
    g_autofree char *path = test_path(folder);
    g_autoptr(GRand) noise = g_rand_new_with_seed(1);
    for (int frame = 0; frame < count; frame++) {
        for (int shape = 0; frame > 0 && shape < actor->shape_count; shape++)
            weights[shape] = MAX(4 * sinf(shape + frame * (0.05f + 0.0037f * shape)) - 3, 0);
        mien_rig_evaluate(actor, weights, mesh->points);
        for (int i = 0; frame > 0 && i < 3 * mesh->topology->vertex_count; i++)
            ((float *)mesh->points)[i] += (float)g_rand_double_range(noise, -NOISE_CM, NOISE_CM);
        g_autofree char *name = frame > 0 ? g_strdup_printf("frame_%05d.ply", frame) : g_strdup("neutral.ply");
        g_assert_true(mien_mesh_file_write(mesh, &(MienDestination){path}, name, NULL));
    }
}

/* Returns the peak memory in megabytes. */
static double measure(const MienRig *actor, int frames, const char *label, const char *options)
{
    write_frames(actor, "frames", frames);
    g_autoptr(GTimer) timer = g_timer_new();
    g_autoptr(TestOutcome) outcome = test_succeeded(test_run(
        "/usr/bin/time -f %%M mien-cli run reconstruct-rig --set template=template --set expressions=frames %s",
        options));
    double seconds = g_timer_elapsed(timer, NULL);
    double megabytes = g_ascii_strtod(strrchr(g_strchomp(outcome->err), '\n'), NULL) / 1000;
    g_print("%5d frames %-12s %6.1f s %6.0f MB, for %.0f MB of points\n", frames, label, seconds, megabytes,
            1e-6 * frames * actor->neutral.topology->vertex_count * sizeof(MienVec3));
    assert_runs("rm -r frames");
    return megabytes;
}

static void compare_with_frames_held_whole(void)
{
    const char *wanted = g_getenv("MIEN_BENCH_FRAMES");
    int frames = (int)g_ascii_strtoll(wanted ? wanted : "5000", NULL, 10), few = MAX(frames / 10, 2);
    g_autoptr(MienSample) sample = mien_sample_new(&MIEN_SAMPLE_OPTIONS_TINY);
    g_autoptr(MienRig) template = mien_sample_template(sample);
    g_autoptr(MienRig) actor = mien_sample_true_rig(sample);
    g_autofree char *path = test_path("template");
    g_assert_true(mien_rig_folder_write(template, &(MienDestination){path}, NULL));
    /* The frames of a sequence need no UVs, which would be most of each file. */
    g_clear_pointer(&actor->neutral.topology->corner_uvs, g_free);
    double whole = measure(actor, few, "held whole", "--set gather.components=0");
    double reduced = measure(actor, frames, "through PCA", "");
    g_print("%.1f times the frames take %.2f times the memory.\n", (double)frames / few, reduced / whole);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/sequence/beside-frames-held-whole", compare_with_frames_held_whole);
    return g_test_run();
}
