/* CVODE's BDF method. A report's flag is what CVode returned: cvode.h names the failures. */
#include <cvode/cvode.h>

#include "../driver.h"

#include "linear.h"
#include "vector.h"

/* CVODE's defaults give up after 7 or 10 failures in a row, which a poor first step on a long span
 * can use up. */
enum { MAX_FAILURES = 50 };

static int rhs(double t, N_Vector y, N_Vector out, void *unused) {
  move_to(t);
  model_rhs(NV_DATA_S(y), NV_DATA_S(out));
  return 0;
}

static int iteration_matrix(double t, N_Vector y, N_Vector f, SUNMatrix matrix, int may_reuse,
                            int *evaluated, double gamma, void *unused, N_Vector scratch1,
                            N_Vector scratch2, N_Vector scratch3) {
  static double jacobian[ENTRIES];
  *evaluated = !may_reuse;
  if (*evaluated) {
    move_to(t);
    model_jacobian(NV_DATA_S(y), jacobian);
  }
  assemble(matrix, jacobian, gamma);
  return 0;
}

static long count(int (*counter)(void *, long *), void *cvode) {
  long value = 0;
  counter(cvode, &value);
  return value;
}

/* After every piece, since a restart clears CVODE's counters. */
static void add_work(void *cvode, Report *report) {
  const long inaccurate = count(CVodeGetNumErrTestFails, cvode);
  const long unconverged = count(CVodeGetNumStepSolveFails, cvode);
  const long rejected = inaccurate + unconverged;
  report->steps += count(CVodeGetNumSteps, cvode) + rejected;
  report->rejected += rejected;
  report->evaluations += count(CVodeGetNumRhsEvals, cvode);
  report->jacobians += count(CVodeGetNumJacEvals, cvode);
  report->factorisations += count(CVodeGetNumLinSolvSetups, cvode);
  report->solves += count(CVodeGetNumNonlinSolvIters, cvode);
}

static void require_accepted(int flag) {
  require(flag == CV_SUCCESS, "CVODE refused the settings.");
}

static void *new_cvode(const Settings *settings, N_Vector y, SUNContext context) {
  void *cvode = CVodeCreate(CV_BDF, context);
  N_Vector atol = N_VClone(y);
  memcpy(NV_DATA_S(atol), settings->atol, sizeof settings->atol);
  fill(0, y);
  const Linear linear = settings->dense ? new_dense(y, context) : new_klu(y, context);
  require_accepted(CVodeInit(cvode, rhs, 0, y));
  require_accepted(CVodeSVtolerances(cvode, settings->rtol, atol));
  require_accepted(CVodeSetLinearSolver(cvode, linear.solver, linear.matrix));
  require_accepted(CVodeSetLinSysFn(cvode, iteration_matrix));
  require_accepted(CVodeSetMaxNumSteps(cvode, settings->max_steps));
  require_accepted(CVodeSetMaxErrTestFails(cvode, MAX_FAILURES));
  require_accepted(CVodeSetMaxConvFails(cvode, MAX_FAILURES));
  /* From here on a failure belongs to one member, and its report carries the flag. */
  CVodeSetErrFile(cvode, NULL);
  return cvode;
}

/* One solver and one vector serve all members. */
static void *solver;
static N_Vector state;

static void prepare(const Settings *settings) {
  SUNContext context;
  require(SUNContext_Create(NULL, &context) == 0, "SUNDIALS did not start.");
  state = new_vector(context);
  solver = new_cvode(settings, state, context);
}

static void solve_piece(Report *report, double end) {
  memcpy(NV_DATA_S(state), report->state, sizeof report->state);
  CVodeReInit(solver, report->time_reached, state);
  CVodeSetStopTime(solver, end);
  report->flag = CVode(solver, end, state, &report->time_reached, CV_NORMAL);
  memcpy(report->state, NV_DATA_S(state), sizeof report->state);
  add_work(solver, report);
}
