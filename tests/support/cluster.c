#include "tests/support/cluster.h"

#include "tests/support/program.h"
#include "tests/support/support.h"

#include <sys/prctl.h>

#define START_ATTEMPTS 600
#define ATTEMPT_MICROSECONDS 100000

static GPtrArray *daemons;

static int free_port(void)
{
    g_autoptr(GSocket) socket = g_socket_new(G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP, NULL);
    g_autoptr(GSocketAddress) any = g_inet_socket_address_new_from_string("127.0.0.1", 0);
    g_assert_true(g_socket_bind(socket, any, FALSE, NULL));
    g_autoptr(GSocketAddress) bound = g_socket_get_local_address(socket, NULL);
    return g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(bound));
}

static void write_configuration(const char *folder)
{
    g_autoptr(GString) text = g_string_new(
        "ClusterName=mien\nSlurmctldHost=localhost(127.0.0.1)\nCommunicationParameters=NoInAddrAny,NoCtldInAddrAny\n"
        "AuthInfo=socket=@/munge.socket\nStateSaveLocation=@/state\nSlurmdSpoolDir=@/spool\n"
        "SlurmctldPidFile=@/controller.pid\nSlurmdPidFile=@/node.pid\nProctrackType=proctrack/linuxproc\n"
        "SelectType=select/cons_tres\nSelectTypeParameters=CR_CPU\nSlurmdParameters=config_overrides\n"
        "SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0\n"
        "PartitionName=farm Nodes=ALL Default=YES\n");
    g_string_replace(text, "@", folder, 0);
    g_string_append_printf(text, "SlurmUser=%s\nSlurmdUser=%s\nSlurmctldPort=%d\n", g_get_user_name(),
                           g_get_user_name(), free_port());
    g_string_append_printf(text, "NodeName=localhost NodeAddr=127.0.0.1 Port=%d CPUs=8\n", free_port());
    g_autofree char *path = test_write("slurm/slurm.conf", text->str);
    g_setenv("SLURM_CONF", path, TRUE);
    g_free(test_write("slurm/cgroup.conf", "CgroupPlugin=cgroup/v1\n"));
    g_free(test_path("slurm/state/."));
    g_free(test_path("slurm/spool/."));
}

static void die_with_the_test(gpointer unused)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
}

static void start_daemon(const char *folder, const char *command)
{
    g_autoptr(GString) line = g_string_new(command);
    g_string_replace(line, "@", folder, 0);
    g_auto(GStrv) words = g_strsplit(line->str, " ", -1);
    g_autoptr(GSubprocessLauncher) launcher =
        g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_SILENCE | G_SUBPROCESS_FLAGS_STDERR_SILENCE);
    g_subprocess_launcher_set_child_setup(launcher, die_with_the_test, NULL, NULL);
    g_ptr_array_add(daemons, g_subprocess_launcher_spawnv(launcher, (const char *const *)words, NULL));
}

static void wait_until(const char *condition)
{
    for (int attempt = 0; attempt < START_ATTEMPTS; attempt++) {
        g_autoptr(TestOutcome) outcome = test_run("sh -c '%s'", condition);
        if (outcome->status == 0)
            return;
        g_usleep(ATTEMPT_MICROSECONDS);
    }
    g_error("Slurm never got as far as: %s", condition);
}

gboolean test_cluster_start(void)
{
    if (!g_file_test("/usr/sbin/slurmctld", G_FILE_TEST_EXISTS) ||
        !g_file_test("/usr/sbin/slurmd", G_FILE_TEST_EXISTS)) {
        g_test_skip("Slurm is not installed");
        return FALSE;
    }
    /* A socket's path must be short, so the daemons' folder is reached by a link in the home folder. */
    g_autofree char *real = test_path("slurm"), *folder = g_build_filename(g_get_home_dir(), "cluster", NULL);
    write_configuration(folder);
    assert_runs("ln -sfn '%s' '%s'", real, folder);
    assert_runs("/usr/sbin/mungekey --create --keyfile slurm/munge.key");
    daemons = g_ptr_array_new_with_free_func(g_object_unref);
    start_daemon(folder, "/usr/sbin/munged --foreground --force --key-file=@/munge.key --socket=@/munge.socket "
                         "--pid-file=@/munge.pid --seed-file=@/munge.seed");
    wait_until("test -S slurm/munge.socket");
    start_daemon(folder, "/usr/sbin/slurmctld -D");
    start_daemon(folder, "/usr/sbin/slurmd -D -N localhost");
    wait_until("sinfo --noheader --format=%T | grep -qx idle");
    return TRUE;
}

void test_cluster_stop(void)
{
    assert_runs("scancel --partition=farm");
    wait_until("test -z \"$(squeue --noheader)\"");
    for (guint i = 0; i < daemons->len; i++) {
        g_subprocess_force_exit(daemons->pdata[i]);
        g_subprocess_wait(daemons->pdata[i], NULL, NULL);
    }
    g_clear_pointer(&daemons, g_ptr_array_unref);
}
