/* The two linear solvers, and the matrix I - gamma J in the form that each takes. */
#include <nvector/nvector_serial.h>
#include <string.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_klu.h>

typedef struct {
  SUNMatrix matrix;
  SUNLinearSolver solver;
} Linear;

/* SUNDIALS would copy J and search its pattern for the diagonal, every time. */
static void assemble(SUNMatrix matrix, const double *jacobian, double gamma) {
  const int dense = SUNMatGetID(matrix) == SUNMATRIX_DENSE;
  double *values = dense ? SM_DATA_D(matrix) : SM_DATA_S(matrix);
  if (dense) memset(values, 0, sizeof(double) * SIZE * SIZE);
  for (int e = 0; e < ENTRIES; e++) {
    const int on_diagonal = PATTERN[e] % (SIZE + 1) == 0;
    const long place = dense ? PATTERN[e] : e;
    values[place] = on_diagonal - gamma * jacobian[e];
  }
}

/* SUNDIALS's initialiser discards the ordering and the pivots at each restart. Without it, every
 * setup after the first is a refactorisation, unless KLU finds the old pivots have become poor. */
static int keep_factorisation(SUNLinearSolver solver) {
  return SUNLS_SUCCESS;
}

/* A pivot chosen for another member's matrix may be exactly zero in this one, and SUNDIALS would
 * go on reusing it. */
static int refactorise_or_start_over(SUNLinearSolver solver, SUNMatrix matrix) {
  if (SUNLinSolSetup_KLU(solver, matrix) == SUNLS_SUCCESS) return SUNLS_SUCCESS;
  SUNLinSolInitialize_KLU(solver);
  return SUNLinSolSetup_KLU(solver, matrix);
}

static Linear new_klu(N_Vector y, SUNContext context) {
  enum { AMD_ORDERING = 0 };
  SUNMatrix matrix = SUNSparseMatrix(SIZE, SIZE, ENTRIES, CSC_MAT, context);
  SM_INDEXPTRS_S(matrix)[0] = 0;
  for (int e = 0; e < ENTRIES; e++) {
    const long row = PATTERN[e] % SIZE;
    const long column = PATTERN[e] / SIZE;
    SM_INDEXVALS_S(matrix)[e] = row;
    SM_INDEXPTRS_S(matrix)[column + 1] = e + 1;
  }
  SUNLinearSolver solver = SUNLinSol_KLU(y, matrix, context);
  SUNLinSol_KLUSetOrdering(solver, AMD_ORDERING);
  solver->ops->initialize = keep_factorisation;
  solver->ops->setup = refactorise_or_start_over;
  return (Linear){ matrix, solver };
}

/* LU with partial pivoting, by columns. It replaces SUNDIALS's, for the reason in vector.h. */

/* The row that was exchanged with each pivot's. */
static int exchanged[SIZE];

static void exchange(double *column, int p) {
  const double old = column[p];
  column[p] = column[exchanged[p]];
  column[exchanged[p]] = old;
}

static void subtract_multiple(double *restrict x, double factor, const double *restrict column,
                              int from, int to) {
  if (factor == 0) return;
  for (int i = from; i < to; i++) x[i] -= factor * column[i];
}

/* Leaves the reciprocals of the pivots on the diagonal. */
static int dense_factorise(SUNLinearSolver solver, SUNMatrix matrix) {
  double **columns = SM_COLS_D(matrix);
  for (int p = 0; p < SIZE; p++) {
    double *pivot = columns[p];
    exchanged[p] = p;
    for (int i = p + 1; i < SIZE; i++) {
      if (fabs(pivot[i]) > fabs(pivot[exchanged[p]])) exchanged[p] = i;
    }
    if (pivot[exchanged[p]] == 0) return SUNLS_LUFACT_FAIL;
    if (exchanged[p] != p) {
      for (int j = 0; j < SIZE; j++) exchange(columns[j], p);
    }
    pivot[p] = 1 / pivot[p];
    for (int i = p + 1; i < SIZE; i++) pivot[i] *= pivot[p];
    for (int j = p + 1; j < SIZE; j++) {
      subtract_multiple(columns[j], columns[j][p], pivot, p + 1, SIZE);
    }
  }
  return SUNLS_SUCCESS;
}

static int dense_solve(SUNLinearSolver solver, SUNMatrix matrix, N_Vector solution, N_Vector right,
                       double tolerance) {
  double **columns = SM_COLS_D(matrix);
  double *x = NV_DATA_S(solution);
  memmove(x, NV_DATA_S(right), sizeof(double) * SIZE);
  for (int p = 0; p < SIZE; p++) exchange(x, p);
  for (int p = 0; p < SIZE; p++) subtract_multiple(x, x[p], columns[p], p + 1, SIZE);
  for (int p = SIZE - 1; p >= 0; p--) {
    x[p] *= columns[p][p];
    subtract_multiple(x, x[p], columns[p], 0, p);
  }
  return SUNLS_SUCCESS;
}

static Linear new_dense(N_Vector y, SUNContext context) {
  SUNMatrix matrix = SUNDenseMatrix(SIZE, SIZE, context);
  SUNLinearSolver solver = SUNLinSol_Dense(y, matrix, context);
  solver->ops->setup = dense_factorise;
  solver->ops->solve = dense_solve;
  return (Linear){ matrix, solver };
}
