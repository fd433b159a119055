/* One ten-node tetrahedron of compressible neo-Hookean rubber, in millimetres and newtons:
 *
 *     Ψ = μ/2 · (J^(−2/3) · tr C − 3) + κ/2 · (J − 1)²
 *
 * Its edges are straight at rest and its displacement is quadratic. Strain is then linear within it, so one layer of
 * them bends truly and keeps its volume without locking, which four-node tetrahedra cannot. */
#pragma once

#include <glib.h>

/* Four corners, then the middles of these edges. */
#define MIEN_ELEMENT_NODES 10
extern const int mien_element_edges[6][2];

/* The pairs of nodes a ≥ b, in the order (0,0), (1,0), (1,1), (2,0) and so on. */
#define MIEN_ELEMENT_PAIRS 55

typedef struct {
    double shear, bulk; /* μ and κ, in N/mm² */
    double weight[3];   /* density times gravity, in N/mm³ */
} MienSolid;

/* Weightless. `young` is in N/mm². */
MienSolid mien_solid_of(double young, double poisson);

/* A number at each of the four points of Gauss's rule. */
typedef double MienGauss __attribute__((vector_size(4 * sizeof(double))));

typedef struct {
    MienGauss slopes[MIEN_ELEMENT_NODES][3];     /* ∇N of each node */
    MienGauss deformation[3][3], cofactor[3][3]; /* F, and ∂J/∂F */
    MienGauss volume_ratio;                      /* J */
    MienGauss by_i, by_j, by_ij, by_jj;          /* derivatives of Ψ by I = tr C and by J */
    double corner_slopes[4][3];                  /* of the barycentric coordinates */
    double volume;                               /* at rest */
    double weight[3];
    double energy; /* elastic and gravitational, in N·mm */
} MienElement;

/* The gradients of the barycentric coordinates, and the signed volume. */
double mien_element_corner_slopes(const double corners[4][3], double slopes[4][3]);

/* How much each node counts at a point with those barycentric coordinates. */
void mien_element_shares(const double barycentric[4], double shares[MIEN_ELEMENT_NODES]);

void mien_element_measure(MienElement *element, const MienSolid *solid, const double corners[4][3],
                          const double displacements[MIEN_ELEMENT_NODES][3]);

/* The energy's first and second derivatives by the displacements. */
void mien_element_gradient(const MienElement *element, double gradient[MIEN_ELEMENT_NODES][3]);
void mien_element_hessian(const MienElement *element, double blocks[MIEN_ELEMENT_PAIRS][3][3]);

/* Stiffens the Hessian that follows: at each point where ∂²Ψ/∂F² has an eigenvalue below −`slack`, in N/mm², it is
 * shifted up to that. With no slack it is positive semi-definite. The gradient no longer holds. */
void mien_element_convexify(MienElement *element, double slack);

/* How the gradient changes, to first order, with the displacements and with the corners' places at rest. */
void mien_element_gradient_change(const MienElement *element, const double displacements[MIEN_ELEMENT_NODES][3],
                                  const double corners[4][3], double change[MIEN_ELEMENT_NODES][3]);

/* The largest principal stretch less one, averaged over the element. */
double mien_element_strain(const MienElement *element);
