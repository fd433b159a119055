/* Every fuzz target, without the fuzzer: its sound inputs, the kept cases, and a few seeded mutations of each. */
#include "core/base/file.h"
#include "tests/fuzz/targets.h"
#include "tests/support/support.h"

#define MUTATIONS 40

static void add_kept_cases(GPtrArray *inputs, const FuzzTarget *target)
{
    g_autofree char *folder = g_build_filename(g_getenv("MIEN_SOURCE_DIR"), "tests/fuzz/cases", target->name, NULL);
    g_auto(GStrv) names = mien_folder_list(folder, NULL);
    for (int i = 0; names && names[i]; i++) {
        g_autofree char *path = g_build_filename(folder, names[i], NULL);
        g_ptr_array_add(inputs, mien_file_read(path, NULL));
    }
}

/* The sanitizers and the targets' own assertions judge each input. A target that accepts none would test nothing. */
static void test_target(gconstpointer data)
{
    const FuzzTarget *target = data;
    g_autofree char *folder = test_path("");
    fuzz_write_samples(folder);
    g_autoptr(GPtrArray) inputs = fuzz_seeds(target, folder);
    add_kept_cases(inputs, target);
    int accepted = 0;
    for (guint i = 0; i < inputs->len; i++)
        accepted +=
            fuzz_run(target, folder, g_bytes_get_data(inputs->pdata[i], NULL), g_bytes_get_size(inputs->pdata[i]));
    g_assert_cmpint(accepted, >, 0);

    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (guint i = 0; i < MUTATIONS; i++) {
        gsize size;
        gconstpointer sound = g_bytes_get_data(inputs->pdata[i % inputs->len], &size);
        g_autofree guint8 *bytes = g_memdup2(sound, size);
        if (size > 0)
            bytes[g_rand_int(random) % size] ^= 1 << i % 8;
        fuzz_run(target, folder, bytes, size);
    }
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    for (const FuzzTarget *target = fuzz_targets; target->name; target++) {
        g_autofree char *name = g_strconcat("/fuzz/", target->name, NULL);
        g_test_add_data_func(name, target, test_target);
    }
    return g_test_run();
}
