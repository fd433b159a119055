/* Reading a production scan as OBJ, beside Blender's importer. MIEN_BENCH_TRIANGLES gives another size. */
#include "core/base/file.h"
#include "core/io/number.h"
#include "tests/support/program.h"
#include "tests/support/support.h"

#include <math.h>
#include <stdio.h>

#define PRODUCTION_TRIANGLES "7500000"

/* Blender's start-up is not counted against it; ours is. */
#define BLENDER_SCRIPT                                                                                                 \
    "import bpy, time; start = time.perf_counter(); bpy.ops.wm.obj_import(filepath='scan.obj'); "                      \
    "open('blender.seconds', 'w').write(str(time.perf_counter() - start))"

/* A rough sheet with UVs, written with six decimals as scanning programs do. */
static void write_scan(int cells)
{
    g_autofree char *path = test_path("scan.obj");
    FILE *file = fopen(path, "w");
    g_assert_nonnull(file);
    int side = cells + 1;
    for (int y = 0; y < side; y++)
        for (int x = 0; x < side; x++)
            fprintf(file, "v %.6f %.6f %.6f\n", 0.1237 * x - 120, 0.1311 * y - 120,
                    40 * sin(0.01 * x) * cos(0.013 * y));
    for (int y = 0; y < side; y++)
        for (int x = 0; x < side; x++)
            fprintf(file, "vt %.6f %.6f\n", (double)x / cells, (double)y / cells);
    for (int cell = 0; cell < cells * cells; cell++) {
        int a = cell / cells * side + cell % cells + 1, b = a + 1, c = b + side, d = a + side;
        fprintf(file, "f %d/%d %d/%d %d/%d\nf %d/%d %d/%d %d/%d\n", a, a, b, b, c, c, a, a, c, c, d, d);
    }
    g_assert_cmpint(fclose(file), ==, 0);
}

static double read_figure(const char *name)
{
    g_autofree char *path = test_path(name);
    g_autoptr(GBytes) text = mien_file_read(path, NULL);
    double number = 0;
    g_assert_true(text && mien_number_scan(g_bytes_get_data(text, NULL), &number));
    return number;
}

static void compare(void)
{
    const char *triangles = g_getenv("MIEN_BENCH_TRIANGLES");
    write_scan((int)sqrt(g_ascii_strtod(triangles ? triangles : PRODUCTION_TRIANGLES, NULL) / 2));
    g_autofree char *program = g_build_filename(g_getenv("MIEN_BUILD_DIR"), "app", "mien-cli", NULL);
    g_autofree char *quoted = g_shell_quote(program);
    g_autoptr(GTimer) timer = g_timer_new();
    g_autoptr(TestOutcome) info =
        test_succeeded(test_run("/usr/bin/time -f %%M -o mien.kilobytes %s info scan.obj --json", quoted));
    double ours = g_timer_elapsed(timer, NULL);
    assert_runs("/usr/bin/time -f %%M -o blender.kilobytes blender -b --factory-startup --python-expr \"" BLENDER_SCRIPT
                "\"");
    double theirs = read_figure("blender.seconds");
    g_print("\n%.0f triangles\nMien     %5.2f s, %5.0f MB\nBlender  %5.2f s, %5.0f MB\nMien is %.1f times as fast.\n",
            test_number(info, "faces"), ours, read_figure("mien.kilobytes") / 1000, theirs,
            read_figure("blender.kilobytes") / 1000, theirs / ours);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/obj/beside-blender", compare);
    return g_test_run();
}
