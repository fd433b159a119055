/* The stage, for the renderer. It lives with what exported files share. */
#pragma once

#include "core/look/stage.h"
