/* mien: the editor. */
#include "core/base/init.h"
#include "nodes/nodes.h"
#include "ui/application.h"

#include <locale.h>

int main(int argc, char **argv)
{
    setlocale(LC_ALL, "");
    mien_init();
    mien_nodes_register();
    g_set_application_name("Mien");
    g_autoptr(MienApplication) application = mien_application_new();
    return g_application_run(G_APPLICATION(application), argc, argv);
}
