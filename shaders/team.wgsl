// A workgroup takes TEAMS attempts, each with a team of TEAM invocations. shapes.ts chooses these
// sizes for each kernel. A team shares out its work in two ways:
//   by state:  invocation n takes the states n, n + TEAM, …, for the sums that mix the stages.
//   by stage:  each of the CREWS stages has a crew, which evaluates f or solves for it. The stages
//              are independent, which is what the blended iteration is designed for.
// A crew has HANDS invocations. For a small model that is one. The hands of a larger crew work in
// levels (levels.ts). The kernels `linearise` and `factor` have no stages, and so a single crew.
//
// All invocations must reach every barrier, so a team with nothing to do goes along idle. Where a
// function takes `busy`, the whole workgroup must call it, and that says who takes part.

const TEAM = CREWS * HANDS;
const WORKGROUP = TEAMS * TEAM;

// This invocation's team in the workgroup, its number in that, and its crew and number in that.
var<private> team: u32;
var<private> rank: u32;
var<private> crew: u32;
var<private> hand: u32;

// False for a team that has no attempt to make.
fn enterTeam(workgroup: u32, local: u32) -> bool {
  // Where these are always zero, the compiler is shown so. It can then read a table once for all.
  team = local % TEAMS;
  rank = select(local / TEAMS, 0u, TEAM == 1u);
  crew = rank % CREWS;
  hand = select(rank / CREWS, 0u, HANDS == 1u);
  return enterAttempt(workgroup * TEAMS + team);
}

// The tasks of one hand in one level, from `first` up to `end`.
struct Share { first: u32, end: u32 }

// `starts` is the place in `tables` of the list of where each share starts. An idle hand gets no
// tasks.
fn shareOf(starts: u32, level: u32, busy: bool) -> Share {
  let at = starts + level * HANDS + hand;
  let share = Share(tables[at], tables[at + 1u]);
  return Share(share.first, select(share.first, share.end, busy));
}

// Waits until all hands have written their results to the buffers.
fn endLevel() {
  if (HANDS > 1u) {
    storageBarrier();
  }
}

// Set when a value is NaN or infinite, which max would lose.
var<private> metNonFinite: bool;

var<workgroup> ownSizes: array<f32, WORKGROUP>;

// Gives the whole team the largest of its sizes, and tells it if any met a value that is not
// finite. The whole workgroup must call it together.
fn largestInTeam(own: f32) -> f32 {
  // No size is negative, so that can stand for one that is not finite.
  ownSizes[rank * TEAMS + team] = select(own, -1.0, metNonFinite);
  workgroupBarrier();
  var largest = 0.0;
  for (var other = 0u; other < TEAM; other++) {
    let size = ownSizes[other * TEAMS + team];
    largest = max(largest, size);
    metNonFinite |= size < 0.0;
  }
  workgroupBarrier();
  return largest;
}
