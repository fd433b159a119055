/* libFuzzer's entry points:
 *
 *     fuzz --target=NAME --work=FOLDER [libFuzzer's options] FOLDER/seeds [other inputs]
 *
 * It first fills FOLDER with sound files, and FOLDER/seeds with the target's. With no target, it lists them. */
#include "core/base/file.h"
#include "core/base/init.h"
#include "core/base/parallel.h"
#include "nodes/nodes.h"
#include "tests/fuzz/targets.h"

#include <stdint.h>
#include <stdio.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static const FuzzTarget *target;
static const char *folder;

static const char *option(char **arguments, const char *prefix)
{
    while (*arguments && !g_str_has_prefix(*arguments, prefix))
        arguments++;
    return *arguments ? *arguments + strlen(prefix) : NULL;
}

static void write_seeds(void)
{
    g_autoptr(GPtrArray) seeds = fuzz_seeds(target, folder);
    g_autofree char *seed_folder = g_build_filename(folder, "seeds", NULL);
    g_mkdir_with_parents(seed_folder, 0777);
    for (guint i = 0; i < seeds->len; i++) {
        g_autofree char *path = g_strdup_printf("%s/sound-%u", seed_folder, i);
        g_assert_true(mien_file_write(path, seeds->pdata[i], NULL));
    }
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    const char *name = option(*argv, "--target=");
    folder = option(*argv, "--work=");
    for (target = fuzz_targets; target->name && g_strcmp0(target->name, name) != 0; target++)
        if (!name)
            puts(target->name);
    if (!target->name || !folder)
        exit(name != NULL);
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    mien_init();
    mien_nodes_register();
    mien_parallel_set_jobs(1);
    fuzz_write_samples(folder);
    write_seeds();
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_run(target, folder, bytes, size);
    return 0;
}
