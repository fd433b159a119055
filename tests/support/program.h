/* Running mien-cli, and other programs, as a user would. */
#pragma once

#include <gio/gio.h>
#include <json-glib/json-glib.h>

typedef struct {
    int status; /* the exit status, or 128 plus the signal that killed it */
    char *out, *err;
    JsonNode *json; /* `out`, if it is JSON */
} TestOutcome;

void test_outcome_free(TestOutcome *outcome);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TestOutcome, test_outcome_free)

/* Starts a command line, split as a shell would, in the running test's scratch folder. "mien-cli" is the one that was
 * built. */
GSubprocess *test_start(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Waits for it, and takes the reference. */
TestOutcome *test_finish(GSubprocess *process);

#define test_run(...) test_finish(test_start(__VA_ARGS__))

/* Asserts that the program succeeded, and hands the outcome on. */
TestOutcome *test_succeeded(TestOutcome *outcome);

#define assert_runs(...) test_outcome_free(test_succeeded(test_run(__VA_ARGS__)))

/* What `mien-cli sample` writes with 3 small scans. `folder` is absolute, or in the scratch folder. */
void test_copy_sample(const char *folder);

/* The number at a dotted path in its JSON, such as "nodes.wrap.computed". */
double test_number(const TestOutcome *outcome, const char *path);
