/* Optical flow beside OpenCV's DeepFlow and DIS, on the pairs of the outside data. */
#include "tests/support/flow-pairs.h"
#include "tests/support/program.h"
#include "tests/support/support.h"

#define RUNS 3

static void compare(void)
{
    g_autofree char *folder = test_data_path("flow");
    if (!folder)
        return;
    TestFlowScore ours = test_flow_pairs(folder, RUNS);
    g_autofree char *script = g_build_filename(g_getenv("MIEN_SOURCE_DIR"), "tests", "bench", "opencv-flow.py", NULL);
    g_autofree char *quoted_script = g_shell_quote(script), *quoted_folder = g_shell_quote(folder);
    g_autoptr(TestOutcome) peers =
        test_succeeded(test_run("/usr/bin/python3 %s %s %d", quoted_script, quoted_folder, RUNS));
    g_print("\nMien      %.3f px in %.3f s a pair\n", ours.error, ours.seconds);
    g_print("DeepFlow  %.3f px in %.3f s\n", test_number(peers, "deepflow.error"),
            test_number(peers, "deepflow.seconds"));
    g_print("DIS       %.3f px in %.3f s\n", test_number(peers, "dis.error"), test_number(peers, "dis.seconds"));
    g_print("Mien has %.2f of DeepFlow's error, in %.2f of DIS's time.\n",
            ours.error / test_number(peers, "deepflow.error"), ours.seconds / test_number(peers, "dis.seconds"));
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/flow/beside-opencv", compare);
    return g_test_run();
}
