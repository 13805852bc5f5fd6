/* What the peers' drivers share: each solves members of one model, one after another. Input and
 * output are native doubles:
 *
 *   in:   Settings, then for each member a Member, followed by the end time of each of its pieces
 *   out:  a Report for each member
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "model.h"

/* input.ts writes these two, and run.ts reads the third, field by field in this order. */
typedef struct {
  double dense; /* For CVODE only. */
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

/* A peer defines these two. The second moves a report's time and state on to the end of a piece,
 * sets its flag, and adds to its counts. */
static void prepare(const Settings *settings);
static void solve_piece(Report *report, double end);

/* The time that time_values belong to. Evaluations at one time share them. */
static double cached_time;

static void move_to(double t) {
  if (t == cached_time) return;
  cached_time = t;
  model_clock(t);
  model_time(t);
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

static Report solve_member(const Member *member, const double *ends) {
  const double began = now();
  Report report = { .time_reached = member->start };
  memcpy(report.state, member->initial, sizeof report.state);
  model_member(member->parameters);
  for (int piece = 0; piece < member->pieces && report.flag >= 0; piece++) {
    const double middle = (report.time_reached + ends[piece]) / 2;
    model_piece(member->parameters, middle);
    cached_time = NAN;
    solve_piece(&report, ends[piece]);
  }
  report.seconds = now() - began;
  return report;
}

int main(void) {
  Settings settings;
  require(fread(&settings, sizeof settings, 1, stdin) == 1, "The input has no settings.");
  prepare(&settings);

  Member member;
  while (fread(&member, sizeof member, 1, stdin) == 1) {
    const size_t pieces = member.pieces;
    double *ends = calloc(pieces, sizeof *ends);
    require(fread(ends, sizeof *ends, pieces, stdin) == pieces, "The input ends inside a member.");
    const Report report = solve_member(&member, ends);
    fwrite(&report, sizeof report, 1, stdout);
    free(ends);
  }
  return EXIT_SUCCESS;
}
