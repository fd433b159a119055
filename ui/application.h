/* The editor as a desktop application: its command line, its windows, its keys and its look. Each start is a process of
 * its own, so one project's trouble never takes another's window with it. */
#pragma once

#include <adwaita.h>

#define MIEN_TYPE_APPLICATION (mien_application_get_type())
G_DECLARE_FINAL_TYPE(MienApplication, mien_application, MIEN, APPLICATION, AdwApplication)

MienApplication *mien_application_new(void);
