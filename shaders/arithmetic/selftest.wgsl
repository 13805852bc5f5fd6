// Computes, on the f32 prelude, what a compiler's fast math would spoil: a + b, a · b, a / b and
// a + 1 in pairs, and whether values that are not finite stay so and are seen. It then runs a loop.
// An invocation reads and fills in one Probe, and selftest.ts checks it in f64.

struct Probe {
  a: wide,
  b: wide,
  sum: wide,
  product: wide,
  quotient: wide,
  successor: wide,
  seesNonFinite: u32,
  turns: u32,
  afterTurns: u32,
}

@group(0) @binding(0) var<uniform> zero: u32;
@group(0) @binding(1) var<storage, read_write> probes: array<Probe>;

fn isSeenAndSpreads(bad: real, x: real) -> bool {
  let spreads = !isFinite(add(bad, x)) & !isFinite(mul(x, bad)) & !isFinite(mul(bad, opaque(0.0)));
  return spreads & !isFinite(pick(isFinite(x), bad, x)) & isFinite(pick(isFinite(x), x, bad));
}

@compute @workgroup_size(1)
fn main(@builtin(global_invocation_id) id: vec3u) {
  opaqueZero = zero;
  let a = probes[id.x].a;
  let b = probes[id.x].b;
  probes[id.x].sum = wideAdd(a, b);
  probes[id.x].product = wideMul(a, b);
  probes[id.x].quotient = wideDiv(a, b);
  probes[id.x].successor = wideAdd(a, wide(1.0, 0.0));

  let seesNaN = isSeenAndSpreads(notANumber(), a.hi);
  let seesInfinity = isSeenAndSpreads(signedInfinity(0u), a.hi);
  // add and mul check nothing, so an overflow must give an infinity and not the largest number.
  let overflow = mul(opaque(a.hi * 1e30), opaque(b.hi * 1e30));
  probes[id.x].seesNonFinite = u32(seesNaN & seesInfinity & !isFinite(overflow));

  probes[id.x].afterTurns = afterTurns(probes[id.x].turns);
}
