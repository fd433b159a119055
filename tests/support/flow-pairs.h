/* Optical flow scored on pairs with a known answer. */
#pragma once

typedef struct {
    double error;   /* the mean end-point error, in pixels */
    double seconds; /* a pair, at the best of the runs */
} TestFlowScore;

/* Each subfolder holds frame10.png, frame11.png and flow10.flo. */
TestFlowScore test_flow_pairs(const char *folder, int runs);
