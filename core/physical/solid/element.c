#include "core/physical/solid/element.h"

#include "core/base/cpu.h"

#include <math.h>

/* Gauss point q has the first as its barycentric coordinate q, and the second as the other three. */
#define GAUSS_NEAR 0.5854101966249685
#define GAUSS_FAR 0.1381966011250105

/* Below this J, J^(−2/3) goes on as its parabola. No rubber gets there, but a trial step may, even inside out, and
 * still has an energy that leads back. */
#define CRUSHED 0.1

#define SUM(g) (((g)[0] + (g)[1]) + ((g)[2] + (g)[3]))
#define DOT(a, b) ((a)[0] * (b)[0] + (a)[1] * (b)[1] + (a)[2] * (b)[2])
#define CROSS(a, b, i) ((a)[((i) + 1) % 3] * (b)[((i) + 2) % 3] - (a)[((i) + 2) % 3] * (b)[((i) + 1) % 3])

const int mien_element_edges[6][2] = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};

MienSolid mien_solid_of(double young, double poisson)
{
    return (MienSolid){.shear = young / (2 * (1 + poisson)), .bulk = young / (3 * (1 - 2 * poisson))};
}

/* The integral of a node's shape function, over the volume. */
static double mass_share(int node)
{
    return node < 4 ? -0.05 : 0.2;
}

double mien_element_corner_slopes(const double corners[4][3], double slopes[4][3])
{
    double sides[3][3];
    for (int side = 0; side < 3; side++)
        for (int i = 0; i < 3; i++)
            sides[side][i] = corners[side + 1][i] - corners[0][i];
    for (int side = 0; side < 3; side++)
        for (int i = 0; i < 3; i++)
            slopes[side + 1][i] = CROSS(sides[(side + 1) % 3], sides[(side + 2) % 3], i);
    double determinant = DOT(sides[0], slopes[1]);
    for (int i = 0; i < 3; i++) {
        for (int corner = 1; corner < 4; corner++)
            slopes[corner][i] /= determinant;
        slopes[0][i] = -slopes[1][i] - slopes[2][i] - slopes[3][i];
    }
    return determinant / 6;
}

void mien_element_shares(const double barycentric[4], double shares[MIEN_ELEMENT_NODES])
{
    for (int corner = 0; corner < 4; corner++)
        shares[corner] = barycentric[corner] * (2 * barycentric[corner] - 1);
    for (int edge = 0; edge < 6; edge++)
        shares[4 + edge] = 4 * barycentric[mien_element_edges[edge][0]] * barycentric[mien_element_edges[edge][1]];
}

G_ALWAYS_INLINE static inline void find_slopes(MienElement *element)
{
    static const MienGauss at[4] = {{GAUSS_NEAR, GAUSS_FAR, GAUSS_FAR, GAUSS_FAR},
                                    {GAUSS_FAR, GAUSS_NEAR, GAUSS_FAR, GAUSS_FAR},
                                    {GAUSS_FAR, GAUSS_FAR, GAUSS_NEAR, GAUSS_FAR},
                                    {GAUSS_FAR, GAUSS_FAR, GAUSS_FAR, GAUSS_NEAR}};
    for (int i = 0; i < 3; i++) {
        for (int corner = 0; corner < 4; corner++)
            element->slopes[corner][i] = (4 * at[corner] - 1) * element->corner_slopes[corner][i];
        for (int edge = 0; edge < 6; edge++) {
            int a = mien_element_edges[edge][0], b = mien_element_edges[edge][1];
            element->slopes[4 + edge][i] =
                4 * (at[a] * element->corner_slopes[b][i] + at[b] * element->corner_slopes[a][i]);
        }
    }
}

G_ALWAYS_INLINE static inline void differentiate(const MienElement *element, const double field[MIEN_ELEMENT_NODES][3],
                                                 MienGauss gradient[3][3])
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            MienGauss sum = {0};
            for (int node = 0; node < MIEN_ELEMENT_NODES; node++)
                sum += field[node][i] * element->slopes[node][j];
            gradient[i][j] = sum;
        }
}

MIEN_VECTORISED void mien_element_measure(MienElement *element, const MienSolid *solid, const double corners[4][3],
                                          const double displacements[MIEN_ELEMENT_NODES][3])
{
    MienGauss(*f)[3] = element->deformation;
    element->volume = mien_element_corner_slopes(corners, element->corner_slopes);
    find_slopes(element);
    differentiate(element, displacements, f);
    for (int i = 0; i < 3; i++)
        f[i][i] += 1;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            element->cofactor[i][j] = CROSS(f[(i + 1) % 3], f[(i + 2) % 3], j);
    MienGauss trace = DOT(f[0], f[0]) + DOT(f[1], f[1]) + DOT(f[2], f[2]), ratio = DOT(f[0], element->cofactor[0]);

    MienGauss known = {0}, power = {0};
    for (int q = 0; q < 4; q++) {
        known[q] = MAX(ratio[q], CRUSHED);
        power[q] = 1 / cbrt(known[q] * known[q]);
    }
    MienGauss beyond = ratio - known, slope = -2.0 / 3 * power / known, bend = -5.0 / 3 * slope / known;
    power += beyond * (slope + beyond * bend / 2);
    slope += beyond * bend;

    double half_shear = solid->shear / 2;
    MienGauss density = half_shear * (power * trace - 3) + solid->bulk / 2 * (ratio - 1) * (ratio - 1);
    element->volume_ratio = ratio;
    element->by_i = half_shear * power;
    element->by_j = half_shear * slope * trace + solid->bulk * (ratio - 1);
    element->by_ij = half_shear * slope;
    element->by_jj = half_shear * bend * trace + solid->bulk;
    double work = 0;
    for (int node = 0; node < MIEN_ELEMENT_NODES; node++)
        work += mass_share(node) * DOT(solid->weight, displacements[node]);
    memcpy(element->weight, solid->weight, sizeof element->weight);
    element->energy = element->volume * (SUM(density) / 4 - work);
}

/* The first Piola-Kirchhoff stress, ∂Ψ/∂F. */
G_ALWAYS_INLINE static inline void find_stress(const MienElement *element, MienGauss stress[3][3])
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            stress[i][j] = 2 * element->by_i * element->deformation[i][j] + element->by_j * element->cofactor[i][j];
}

G_ALWAYS_INLINE static inline void integrate(const MienElement *element, MienGauss stress[3][3], double weight_share,
                                             double gradient[MIEN_ELEMENT_NODES][3])
{
    for (int node = 0; node < MIEN_ELEMENT_NODES; node++)
        for (int i = 0; i < 3; i++) {
            MienGauss pull = DOT(stress[i], element->slopes[node]);
            gradient[node][i] =
                element->volume * (SUM(pull) / 4 - weight_share * mass_share(node) * element->weight[i]);
        }
}

MIEN_VECTORISED void mien_element_gradient(const MienElement *element, double gradient[MIEN_ELEMENT_NODES][3])
{
    MienGauss stress[3][3];
    find_stress(element, stress);
    integrate(element, stress, 1, gradient);
}

/* With g = ∇N, c = ∂J/∂F · g and e = 2 Ψ_IJ · F g + Ψ_JJ / 2 · c, entry (i, j) of the block for nodes a and b is
 * 2 Ψ_I (g_a · g_b) δ_ij + e_a,i c_b,j + c_a,i e_b,j + Ψ_J ε_ijk (F (g_a × g_b))_k. */
MIEN_VECTORISED void mien_element_hessian(const MienElement *element, double blocks[MIEN_ELEMENT_PAIRS][3][3])
{
    const MienGauss(*g)[3] = element->slopes;
    MienGauss c[MIEN_ELEMENT_NODES][3], e[MIEN_ELEMENT_NODES][3];
    for (int a = 0; a < MIEN_ELEMENT_NODES; a++)
        for (int i = 0; i < 3; i++) {
            c[a][i] = DOT(element->cofactor[i], g[a]);
            e[a][i] = 2 * element->by_ij * DOT(element->deformation[i], g[a]) + element->by_jj / 2 * c[a][i];
        }
    for (int a = 0, pair = 0; a < MIEN_ELEMENT_NODES; a++)
        for (int b = 0; b <= a; b++, pair++) {
            MienGauss block[3][3], along = 2 * element->by_i * DOT(g[a], g[b]);
            MienGauss across[3] = {CROSS(g[a], g[b], 0), CROSS(g[a], g[b], 1), CROSS(g[a], g[b], 2)};
            for (int i = 0; i < 3; i++)
                for (int j = 0; j < 3; j++)
                    block[i][j] = e[a][i] * c[b][j] + c[a][i] * e[b][j];
            for (int k = 0; k < 3; k++) {
                MienGauss twist = element->by_j * DOT(element->deformation[k], across);
                block[k][k] += along;
                block[(k + 1) % 3][(k + 2) % 3] += twist;
                block[(k + 2) % 3][(k + 1) % 3] -= twist;
            }
            for (int i = 0; i < 3; i++)
                for (int j = 0; j < 3; j++)
                    blocks[pair][i][j] = element->volume / 4 * SUM(block[i][j]);
        }
}

/* With D the gradient of the corners' motion: δV = V tr D, δ∇N = −Dᵀ ∇N and δF = ∇δu − (F − I) D. */
MIEN_VECTORISED void mien_element_gradient_change(const MienElement *element,
                                                  const double displacements[MIEN_ELEMENT_NODES][3],
                                                  const double corners[4][3], double change[MIEN_ELEMENT_NODES][3])
{
    const MienGauss(*f)[3] = element->deformation;
    double d[3][3] = {0};
    for (int corner = 0; corner < 4; corner++)
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                d[i][j] += corners[corner][i] * element->corner_slopes[corner][j];
    double growth = d[0][0] + d[1][1] + d[2][2];

    MienGauss df[3][3], stress[3][3], result[3][3], d_trace = {0}, d_ratio = {0};
    differentiate(element, displacements, df);
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++)
            df[i][j] -= f[i][0] * d[0][j] + f[i][1] * d[1][j] + f[i][2] * d[2][j] - d[i][j];
        d_trace += 2 * DOT(f[i], df[i]);
        d_ratio += DOT(element->cofactor[i], df[i]);
    }
    find_stress(element, stress);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            MienGauss d_cofactor =
                CROSS(df[(i + 1) % 3], f[(i + 2) % 3], j) + CROSS(f[(i + 1) % 3], df[(i + 2) % 3], j);
            result[i][j] = 2 * element->by_i * df[i][j] + 2 * element->by_ij * d_ratio * f[i][j] +
                           (element->by_ij * d_trace + element->by_jj * d_ratio) * element->cofactor[i][j] +
                           element->by_j * d_cofactor + growth * stress[i][j] - DOT(stress[i], d[j]);
        }
    integrate(element, result, growth, change);
}

/* Of a symmetric matrix, which it spoils, by the trigonometric solution of its cubic; the largest first. */
static void find_eigenvalues(double m[3][3], double values[3])
{
    double mean = (m[0][0] + m[1][1] + m[2][2]) / 3;
    for (int i = 0; i < 3; i++)
        m[i][i] -= mean;
    double spread = sqrt((DOT(m[0], m[0]) + DOT(m[1], m[1]) + DOT(m[2], m[2])) / 6) + 1e-30;
    double cofactors[3] = {CROSS(m[1], m[2], 0), CROSS(m[1], m[2], 1), CROSS(m[1], m[2], 2)};
    double cosine = DOT(m[0], cofactors) / (2 * spread * spread * spread), angle = acos(CLAMP(cosine, -1, 1)) / 3;
    values[0] = mean + 2 * spread * cos(angle);
    values[2] = mean + 2 * spread * cos(angle + 2 * G_PI / 3);
    values[1] = 3 * mean - values[0] - values[2];
}

/* F's singular values, the largest first. The last is negative where the element is inside out. */
static void find_stretches(const MienElement *element, int q, double stretches[3])
{
    const MienGauss(*f)[3] = element->deformation;
    double squared[3][3];
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            squared[i][j] = f[i][0][q] * f[j][0][q] + f[i][1][q] * f[j][1][q] + f[i][2][q] * f[j][2][q];
    find_eigenvalues(squared, stretches);
    for (int i = 0; i < 3; i++)
        stretches[i] = sqrt(MAX(stretches[i], 0));
    stretches[2] = copysign(stretches[2], element->volume_ratio[q]);
}

/* With stretches s, six eigenvalues are 2 Ψ_I ± Ψ_J s_k. The other three are those of Ψ's Hessian by s. */
void mien_element_convexify(MienElement *element, double slack)
{
    for (int q = 0; q < 4; q++) {
        double s[3], scaling[3][3], values[3];
        find_stretches(element, q, s);
        const double c[3] = {s[1] * s[2], s[2] * s[0], s[0] * s[1]};
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                scaling[i][j] = 2 * element->by_ij[q] * (s[i] * c[j] + c[i] * s[j]) + element->by_jj[q] * c[i] * c[j] +
                                (i == j ? 2 * element->by_i[q] : element->by_j[q] * s[3 - i - j]);
        find_eigenvalues(scaling, values);
        double least = MIN(values[2], 2 * element->by_i[q] - fabs(element->by_j[q]) * s[0]);
        element->by_i[q] += MAX(-least - slack, 0) / 2;
    }
}

double mien_element_strain(const MienElement *element)
{
    double sum = 0, stretches[3];
    for (int q = 0; q < 4; q++) {
        find_stretches(element, q, stretches);
        sum += stretches[0];
    }
    return sum / 4 - 1;
}
