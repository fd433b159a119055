/* A mounted skin's attempt at one expression: its motors, its equilibrium, and how its miss changes with them. The
 * miss is the mean, by area, of the squared distance from the outer surface to its target. */
#pragma once

#include "core/physical/design/mount.h"
#include "core/physical/solid/statics.h"

typedef struct {
    const MienMount *mount; /* borrowed */
    const MienVec3 *target; /* borrowed: how far each vertex of the skin's own shell should move */
    double *motors;
    MienStatics *statics;
} MienAttempt;

/* At rest, and not yet in equilibrium. */
MienAttempt *mien_attempt_new(const MienMount *mount, const MienVec3 *target, GError **error);
void mien_attempt_free(MienAttempt *attempt);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienAttempt, mien_attempt_free)

/* Sets the motors that bring the pads nearest to their targets, without simulating. */
void mien_attempt_guess_motors(MienAttempt *attempt);

/* Brings the skin to equilibrium with the motors as they are. */
gboolean mien_attempt_move(MienAttempt *attempt, MienProgress *progress, GError **error);

/* The same with the motors of an attempt on the draft, and starting from its equilibrium. */
gboolean mien_attempt_take_over(MienAttempt *attempt, const MienAttempt *draft, MienProgress *progress, GError **error);

/* In mm². */
double mien_attempt_miss(const MienAttempt *attempt);

/* Three numbers for each outer vertex, whose squares add up to the miss. */
double *mien_attempt_residuals(const MienAttempt *attempt);

/* How `count` fields of displacement change the residuals: a row for each field. */
void mien_attempt_weigh(const MienAttempt *attempt, const double *fields, int count, double *rows);

/* The residuals' derivatives by the motors: a row for each motor. */
double *mien_attempt_motor_slopes(MienAttempt *attempt);

/* From an equilibrium, up to `rounds` steps of Gauss-Newton on the motors, within their limits. */
gboolean mien_attempt_improve(MienAttempt *attempt, int rounds, MienProgress *progress, GError **error);

/* An equilibrium to come back to. */
typedef struct {
    double *motors, *displacements;
} MienKeepsake;

void mien_keepsake_clear(MienKeepsake *keepsake);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MienKeepsake, mien_keepsake_clear)

void mien_attempt_keep(const MienAttempt *attempt, MienKeepsake *keepsake);
void mien_attempt_restore(MienAttempt *attempt, const MienKeepsake *keepsake);
