/* The vector operations of CVODE's inner loops, for SIZE elements.
 *
 * Debian 12 compiles SUNDIALS without optimisation, so timing its own loops would flatter whatever
 * it is compared with. */
#include <nvector/nvector_serial.h>

#define AT(vector) NV_DATA_S(vector)[i]
#define EACH for (int i = 0; i < SIZE; i++)
/* An output may be one of the inputs, but never overlaps one in part. */
#define ELEMENTWISE _Pragma("omp simd") EACH

static void linear_sum(double a, N_Vector x, double b, N_Vector y, N_Vector z) {
  ELEMENTWISE AT(z) = a * AT(x) + b * AT(y);
}

static void fill(double c, N_Vector z) {
  ELEMENTWISE AT(z) = c;
}

static void scale(double c, N_Vector x, N_Vector z) {
  ELEMENTWISE AT(z) = c * AT(x);
}

static void absolute(N_Vector x, N_Vector z) {
  ELEMENTWISE AT(z) = fabs(AT(x));
}

static void reciprocal(N_Vector x, N_Vector z) {
  ELEMENTWISE AT(z) = 1 / AT(x);
}

static int scale_add_many(int count, double *a, N_Vector x, N_Vector *y, N_Vector *z) {
  for (int j = 0; j < count; j++) linear_sum(a[j], x, 1, y[j], z[j]);
  return 0;
}

static double weighted_rms(N_Vector x, N_Vector weights) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  EACH sum += (AT(x) * AT(weights)) * (AT(x) * AT(weights));
  return sqrt(sum / SIZE);
}

/* CVODE clones its work vectors from this one, and the clones keep these operations. */
static N_Vector new_vector(SUNContext context) {
  N_Vector vector = N_VNew_Serial(SIZE, context);
  vector->ops->nvlinearsum = linear_sum;
  vector->ops->nvconst = fill;
  vector->ops->nvscale = scale;
  vector->ops->nvabs = absolute;
  vector->ops->nvinv = reciprocal;
  vector->ops->nvscaleaddmulti = scale_add_many;
  vector->ops->nvwrmsnorm = weighted_rms;
  return vector;
}
