/* Hairer and Wanner's Rosenbrock method Rodas4, with the control of steps that chemists' generated
 * solvers have. Stage i solves
 *
 *   (1/(h GAMMA[0]) - J) K_i = f(t + NODE[i] h, y + sum A[i][j] K_j) + sum C[i][j] K_j / h
 *                              + h GAMMA[i] df/dt.
 *
 * The new state is the last stage's argument plus its K, which is also the estimate of the error.
 */
#include <float.h>

#include "../driver.h"

enum { STAGES = 6 };
enum { TOO_MANY_STEPS = -1, STEP_TOO_SMALL = -2 };

static const double NODE[STAGES] = { 0, 0.386, 0.21, 0.63, 1, 1 };
static const double GAMMA[STAGES] = { 0.25, -0.1043, 0.1035, -0.0362, 0, 0 };
static const double A[STAGES][STAGES] = {
  { 0 },
  { 1.544 },
  { 0.9466785280815826, 0.2557011698983284 },
  { 3.314825187068521, 2.896124015972201, 0.9986419139977817 },
  { 1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895 },
  { 1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895, 1 },
};
static const double C[STAGES][STAGES] = {
  { 0 },
  { -5.6688 },
  { -2.430093356833875, -0.2063599157091915 },
  { -0.1073529058151375, -9.594562251023355, -20.47028614809616 },
  { 7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616 },
  { 8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136,
    -6.058818238834054 },
};

/* The step is multiplied by SAFETY / error^(1/4), within these bounds. */
static const double SAFETY = 0.9;
static const double LEAST_FACTOR = 0.2;
static const double MOST_FACTOR = 6;
static const double FACTOR_AFTER_TWO_REJECTIONS = 0.1;
/* The first step that is tried, as a share of its piece. */
static const double FIRST_SHARE = 1e-6;

static Settings settings;

/* At the start of the step. A rejected step leaves them valid. */
static double slope[SIZE];
static double drift[SIZE];
static double jacobian[ENTRIES];

static double K[STAGES][SIZE];
static double next[SIZE];

static void prepare(const Settings *given) {
  settings = *given;
}

static double larger(double a, double b) {
  return a > b ? a : b;
}

static void evaluate(double t, const double *y, double *out, Report *report) {
  move_to(t);
  model_rhs(y, out);
  report->evaluations++;
}

/* f and J, and df/dt as a difference in the direction of h. */
static void linearise(double t, double h, Report *report) {
  evaluate(t, report->state, slope, report);
  model_jacobian(report->state, jacobian);
  report->jacobians++;
  if (TIME_VALUES == 0) return;
  const double later = t + copysign(sqrt(DBL_EPSILON) * larger(fabs(t), fabs(h)), h);
  const double per_time = 1 / (later - t);
  evaluate(later, report->state, drift, report);
  for (int i = 0; i < SIZE; i++) drift[i] = (drift[i] - slope[i]) * per_time;
}

/* Leaves the stage's argument in `next`. */
static inline void solve_stage(int stage, double t, double h, Report *report) {
  double *k = K[stage];
  if (stage == 0) {
    memcpy(k, slope, sizeof slope);
  } else {
    for (int i = 0; i < SIZE; i++) {
      double sum = report->state[i];
      for (int j = 0; j < stage; j++) sum += A[stage][j] * K[j][i];
      next[i] = sum;
    }
    evaluate(t + NODE[stage] * h, next, k, report);
  }
  const double per_h = 1 / h;
  for (int i = 0; i < SIZE; i++) {
    double sum = k[i];
    if (TIME_VALUES > 0 && GAMMA[stage] != 0) sum += h * GAMMA[stage] * drift[i];
    for (int j = 0; j < stage; j++) sum += C[stage][j] * per_h * K[j][i];
    k[i] = sum;
  }
  model_solve(k);
  report->solves++;
}

/* Leaves the new state in `next`, and gives the root mean square of its weighted error. */
static double attempt(double t, double h, Report *report) {
  model_factor(jacobian, 1 / (h * GAMMA[0]));
  report->factorisations++;
#pragma GCC unroll 6
  for (int stage = 0; stage < STAGES; stage++) solve_stage(stage, t, h, report);
  const double *error = K[STAGES - 1];
  double squares = 0;
#pragma omp simd reduction(+ : squares)
  for (int i = 0; i < SIZE; i++) {
    next[i] += error[i];
    const double size = larger(fabs(report->state[i]), fabs(next[i]));
    const double weighted = error[i] / (settings.atol[i] + settings.rtol * size);
    squares += weighted * weighted;
  }
  return sqrt(squares / SIZE);
}

static double factor_after(double error, int rejections_in_row) {
  if (rejections_in_row > 1 && !(error <= 1)) return FACTOR_AFTER_TWO_REJECTIONS;
  const double most = rejections_in_row > 0 ? 1 : MOST_FACTOR;
  /* An error that is NaN gets the least. */
  const double factor = larger(SAFETY / sqrt(sqrt(error)), LEAST_FACTOR);
  return factor < most ? factor : most;
}

static void solve_piece(Report *report, double end) {
  const double start = report->time_reached;
  const double length = end - start;
  const double most_steps = report->steps + settings.max_steps;
  /* Counted from the start of the piece, so that a transient there is resolved. */
  double elapsed = 0;
  double h = FIRST_SHARE * length;
  int rejections_in_row = 0;
  while (elapsed != length) {
    if (report->steps >= most_steps) report->flag = TOO_MANY_STEPS;
    if (elapsed + h == elapsed) report->flag = STEP_TOO_SMALL;
    if (report->flag < 0) return;
    const int is_last = fabs(h) >= fabs(length - elapsed);
    if (is_last) h = length - elapsed;
    if (rejections_in_row == 0) linearise(start + elapsed, h, report);
    const double error = attempt(start + elapsed, h, report);
    const double factor = factor_after(error, rejections_in_row);
    report->steps++;
    if (error <= 1) {
      memcpy(report->state, next, sizeof next);
      elapsed = is_last ? length : elapsed + h;
      report->time_reached = is_last ? end : start + elapsed;
      rejections_in_row = 0;
    } else {
      report->rejected++;
      rejections_in_row++;
    }
    h *= factor;
  }
}
