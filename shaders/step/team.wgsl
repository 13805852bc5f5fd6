// A workgroup takes TILE attempts, each with a team of TEAM invocations. A team shares out its work
// in two ways:
//   by stage:  invocation s evaluates f, or solves, for stage s. The stages are independent, which
//              is what the blended iteration is designed for.
//   by state:  invocation n takes the states n, n + TEAM, …, for the sums that mix the stages.
//
// All invocations must reach every barrier, so a team with nothing to do goes along idle.

// This invocation's number in its team, and its team's in the workgroup.
var<private> rank: u32;
var<private> team: u32;

// False for the teams that only fill up the last workgroup.
fn enterTeam(workgroup: u32, local: u32) -> bool {
  rank = local / TILE;
  team = local % TILE;
  return enterAttempt(workgroup * TILE + team);
}
