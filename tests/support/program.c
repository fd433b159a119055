#include "tests/support/program.h"

#include "core/base/json.h"
#include "tests/support/support.h"

void test_outcome_free(TestOutcome *outcome)
{
    g_free(outcome->out);
    g_free(outcome->err);
    g_clear_pointer(&outcome->json, json_node_unref);
    g_free(outcome);
}

GSubprocess *test_start(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_auto(GStrv) words = NULL;
    g_assert_true(g_shell_parse_argv(line, NULL, &words, NULL));
    for (int i = 0; words[i]; i++)
        if (strcmp(words[i], "mien-cli") == 0) {
            g_free(words[i]);
            words[i] = g_build_filename(g_getenv("MIEN_BUILD_DIR"), "app", "mien-cli", NULL);
        }

    g_autoptr(GSubprocessLauncher) launcher =
        g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_PIPE);
    g_autofree char *folder = test_path(".");
    g_subprocess_launcher_set_cwd(launcher, folder);
    g_autoptr(GError) error = NULL;
    GSubprocess *process = g_subprocess_launcher_spawnv(launcher, (const char *const *)words, &error);
    g_assert_no_error(error);
    return process;
}

TestOutcome *test_finish(GSubprocess *process)
{
    TestOutcome *outcome = g_new0(TestOutcome, 1);
    g_assert_true(g_subprocess_communicate_utf8(process, NULL, NULL, &outcome->out, &outcome->err, NULL));
    outcome->status = g_subprocess_get_if_exited(process) ? g_subprocess_get_exit_status(process)
                                                          : 128 + g_subprocess_get_term_sig(process);
    outcome->json = mien_json_parse(outcome->out, "output", NULL);
    g_object_unref(process);
    return outcome;
}

TestOutcome *test_succeeded(TestOutcome *outcome)
{
    if (outcome->status != 0)
        g_error("exit status %d:\n%s", outcome->status, outcome->err);
    return outcome;
}

void test_copy_sample(const char *folder)
{
    assert_runs("cp -rT '%s/tests/tiny-sample' '%s'", g_getenv("MIEN_BUILD_DIR"), folder);
}

double test_number(const TestOutcome *outcome, const char *path)
{
    g_auto(GStrv) members = g_strsplit(path, ".", -1);
    JsonNode *node = outcome->json;
    for (int i = 0; members[i] && node; i++)
        node = mien_json_object(node) ? json_object_get_member(mien_json_object(node), members[i]) : NULL;
    if (!mien_json_is_number(node))
        g_error("no number at %s in:\n%s%s", path, outcome->out, outcome->err);
    return json_node_get_double(node);
}
