/* Tampering with a project behind Mien's back. */
#pragma once

/* Runs SQL on the SQLite file at `path`. */
void test_project_execute(const char *path, const char *sql);
