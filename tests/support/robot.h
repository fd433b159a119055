/* A robot head for a rig's face. */
#pragma once

#include "core/data/rig.h"
#include "core/physical/head/actuators.h"

/* As the Actuators node lays it out by default, from the rig's shapes. */
MienActuators *test_robot_head(const MienSkinVolume *skin, const MienRig *rig);
