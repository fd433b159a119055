/* A real Slurm of one host, on loopback, that lives as long as the test program. */
#pragma once

#include <glib.h>

/* Starts it in the running test's scratch folder and sets SLURM_CONF. Without Slurm it marks the test skipped. */
gboolean test_cluster_start(void);

/* Cancels its jobs and stops it. */
void test_cluster_stop(void);
