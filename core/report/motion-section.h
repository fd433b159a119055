/* The report's section on a motion graph: its states, its transitions, and how each take moves. */
#pragma once

#include "core/motion/motion.h"
#include "core/report/report.h"

void mien_report_add_motion(MienReport *report, const MienMotion *motion);
