#include "core/graph/node-type.h"

int mien_port_count(const MienPort *ports)
{
    int count = 0;
    while (ports && ports[count].id)
        count++;
    return count;
}

int mien_port_find(const MienPort *ports, const char *id)
{
    for (int i = 0; ports && ports[i].id; i++)
        if (strcmp(ports[i].id, id) == 0)
            return i;
    return -1;
}

int mien_parameter_count(const MienParameter *parameters)
{
    int count = 0;
    while (parameters && parameters[count].id)
        count++;
    return count;
}

const MienParameter *mien_node_type_parameter(const MienNodeType *type, const char *id)
{
    for (const MienParameter *parameter = type->parameters; parameter && parameter->id; parameter++)
        if (strcmp(parameter->id, id) == 0)
            return parameter;
    return NULL;
}

const MienPort *mien_node_type_bypass(const MienNodeType *type, const MienPort *output)
{
    for (const MienPort *input = type->inputs; input && input->id; input++)
        if (input->type == output->type)
            return input;
    return NULL;
}
