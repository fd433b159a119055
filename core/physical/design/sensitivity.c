#include "core/physical/design/sensitivity.h"

#include <cblas.h>

/* Right-hand sides that are solved together. */
#define BATCH 32

/* How an element's gradient changes with the thickness at one of its triangle's vertices. */
static void thicken(const MienMount *mount, const MienElement *element, int index, int vertex,
                    double change[MIEN_ELEMENT_NODES][3])
{
    static const double unmoved[MIEN_ELEMENT_NODES][3] = {0};
    double corners[4][3] = {0};
    for (int corner = 0; corner < 4; corner++) {
        int node = mount->body->elements[index][corner];
        for (int i = 0; node % mount->vertex_count == vertex && i < 3; i++)
            corners[corner][i] = mien_mount_depth(mount, node) * ((const float *)&mount->shell->fibres[vertex])[i];
    }
    mien_element_gradient_change(element, unmoved, corners, change);
}

void mien_thickness_gradient(MienAttempt *attempt, const MienThicknessField *field, const double *slopes,
                             double *gradient)
{
    const MienMount *mount = attempt->mount;
    g_autofree double *residuals = mien_attempt_residuals(attempt), *adjoint = mien_body_field(mount->body);
    mien_attempt_weigh(attempt, residuals, 1, adjoint);
    mien_stiffness_solve(attempt->statics->stiffness, adjoint, 1);
    memset(gradient, 0, field->sample_count * sizeof *gradient);
    for (int index = 0; index < mount->body->element_count; index++) {
        MienElement element;
        double own[MIEN_ELEMENT_NODES][3], change[MIEN_ELEMENT_NODES][3];
        mien_body_measure(mount->body, &mount->solid, attempt->statics->displacements, index, &element);
        mien_body_gather(mount->body, index, adjoint, MIEN_ELEMENT_NODES, own);
        for (int corner = 0; corner < 3; corner++) {
            int vertex = mount->shell->sheet.topology->triangles[index / (3 * mount->shell->layer_count)][corner];
            thicken(mount, &element, index, vertex, change);
            double by_w =
                -2 * slopes[vertex] * cblas_ddot(3 * MIEN_ELEMENT_NODES, (double *)own, 1, (double *)change, 1);
            for (int i = 0; i < MIEN_FIELD_REACH; i++)
                gradient[field->samples[mount->vertices[vertex]][i]] +=
                    by_w * field->shares[mount->vertices[vertex]][i];
        }
    }
}

void mien_thickness_rows(MienAttempt *attempt, const MienThicknessField *field, const double *slopes, double *rows)
{
    const MienMount *mount = attempt->mount;
    const MienBody *body = mount->body;
    gsize length = 3 * (gsize)body->node_count;
    g_autofree double *forces = g_new(double, (BATCH * length)), *reshaped = mien_body_field(body);
    for (int first = 0; first < field->sample_count; first += BATCH) {
        int count = MIN(BATCH, field->sample_count - first);
        memset(forces, 0, count * length * sizeof *forces);
        for (int k = 0; k < count; k++) {
            for (int corner = mount->vertex_count; corner < body->corner_count; corner++) {
                int own = corner % mount->vertex_count, vertex = mount->vertices[own];
                double share = 0;
                for (int i = 0; i < MIEN_FIELD_REACH; i++)
                    share += field->samples[vertex][i] == first + k ? field->shares[vertex][i] : 0;
                for (int i = 0; i < 3; i++)
                    reshaped[3 * corner + i] = -share * slopes[own] * mien_mount_depth(mount, corner) *
                                               ((const float *)&mount->shell->fibres[own])[i];
            }
            mien_body_gradient_change(body, &mount->solid, attempt->statics->displacements, NULL, reshaped,
                                      forces + k * length);
        }
        mien_stiffness_solve(attempt->statics->stiffness, forces, count);
        mien_attempt_weigh(attempt, forces, count, rows + (gsize)first * 3 * mount->vertex_count);
    }
}
