/* Solves members of one model with CVODE's BDF, one after another. Input and output are native
 * doubles:
 *
 *   in:   Settings, then for each member a Member, followed by the end time of each of its pieces
 *   out:  a Report for each member
 */
#include <cvode/cvode.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "model.h"

#include "linear.h"
#include "vector.h"

/* input.ts writes these two, and index.ts reads the third, field by field in this order. */
typedef struct {
  double dense;
  double max_steps;
  double rtol;
  double atol[SIZE];
} Settings;

typedef struct {
  double parameters[PARAMETERS];
  double initial[SIZE];
  double start;
  double pieces;
} Member;

typedef struct {
  double flag;
  double time_reached;
  double seconds;
  double steps;
  double rejected;
  double evaluations;
  double jacobians;
  double factorisations;
  double solves;
  double state[SIZE];
} Report;

/* CVODE's defaults give up after 7 or 10 failures in a row, which a poor first step on a long span
 * can use up. */
enum { MAX_FAILURES = 50 };

/* The time that time_values belong to. A step's Newton iterations and Jacobian all share it. */
static double cached_time;

static void move_to(double t) {
  if (t == cached_time) return;
  cached_time = t;
  model_clock(t);
  model_time(t);
}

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

static void require(int holds, const char *fault) {
  if (holds) return;
  fprintf(stderr, "%s\n", fault);
  exit(EXIT_FAILURE);
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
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

static Report solve(void *cvode, N_Vector y, const Member *member, const double *ends) {
  const double began = now();
  Report report = { .time_reached = member->start };
  memcpy(NV_DATA_S(y), member->initial, sizeof member->initial);
  model_member(member->parameters);
  for (int piece = 0; piece < member->pieces && report.flag >= 0; piece++) {
    const double middle = (report.time_reached + ends[piece]) / 2;
    model_piece(member->parameters, middle);
    cached_time = NAN;
    CVodeReInit(cvode, report.time_reached, y);
    CVodeSetStopTime(cvode, ends[piece]);
    report.flag = CVode(cvode, ends[piece], y, &report.time_reached, CV_NORMAL);
    add_work(cvode, &report);
  }
  memcpy(report.state, NV_DATA_S(y), sizeof report.state);
  report.seconds = now() - began;
  return report;
}

int main(void) {
  Settings settings;
  require(fread(&settings, sizeof settings, 1, stdin) == 1, "The input has no settings.");
  SUNContext context;
  require(SUNContext_Create(NULL, &context) == 0, "SUNDIALS did not start.");
  N_Vector y = new_vector(context);
  void *cvode = new_cvode(&settings, y, context);

  Member member;
  while (fread(&member, sizeof member, 1, stdin) == 1) {
    const size_t pieces = member.pieces;
    double *ends = calloc(pieces, sizeof *ends);
    require(fread(ends, sizeof *ends, pieces, stdin) == pieces, "The input ends inside a member.");
    const Report report = solve(cvode, y, &member, ends);
    fwrite(&report, sizeof report, 1, stdout);
    free(ends);
  }
  return EXIT_SUCCESS;
}
