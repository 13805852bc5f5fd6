// Some drivers end loops early, and say nothing. Mesa's lavapipe allows an invocation 65,535 turns
// of all its loops together, and from then on leaves each loop after its first.

// A number that only so many turns of a loop can give: no compiler has a formula for it.
fn afterTurns(turns: u32) -> u32 {
  var x = 0u;
  for (var turn = 0u; turn < turns; turn++) {
    x = x * (x + 1u) + turn;
  }
  return x;
}

// Whether a loop still runs to its end, and so all before it did. The compiler must not know
// `zero`.
fn loopsAreWhole(zero: u32) -> bool { return afterTurns(4u + zero) == 23u; }
