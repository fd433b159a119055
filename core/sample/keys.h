/* The bones that an artist has keyed in the sample's filmed takes. */
#pragma once

#include <json-glib/json-glib.h>

/* The value of Lip Bones' data parameter, for takes of that many frames a second. */
JsonNode *mien_sample_keyed_bones(int frame_rate);
