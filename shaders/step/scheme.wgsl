// Reads a scheme's sizes and coefficients from `tables`, where tables.ts has put them.

// The first words of the attempt's scheme, and of the scheme of the last accepted step.
var<private> scheme: u32;
var<private> history: u32;

// A coefficient is two words, hi and lo. Four of them are their hi words and then their lo words.
const WORDS_OF_ONE = 2u;
const WORDS_OF_FOUR = 8u;

fn tableNumber(at: u32) -> f32 { return bitcast<f32>(tables[at]); }

fn tableLanes(at: u32) -> lane4 {
  return bitcast<lane4>(vec4u(tables[at], tables[at + 1u], tables[at + 2u], tables[at + 3u]));
}

fn coefficient(list: u32, n: u32) -> real {
  let at = list + WORDS_OF_ONE * n;
  return makeReal(tableNumber(at), tableNumber(at + 1u));
}

fn coefficients(list: u32, n: u32) -> real4 {
  let at = list + WORDS_OF_FOUR * n;
  return makeReal4(tableLanes(at), tableLanes(at + 4u));
}

fn schemeOrder() -> u32 { return tables[scheme + SCHEME_ORDER]; }
fn schemeAdvance() -> f32 { return f32(tables[scheme + SCHEME_ADVANCE]); }
fn schemeGamma() -> real { return coefficient(scheme + SCHEME_GAMMA, 0u); }
fn stageCount() -> u32 { return tables[scheme + SCHEME_STAGES]; }
fn lastStage() -> u32 { return stageCount() - 1u; }

// A starter evaluates f at the step's start too, as one more stage.
fn evaluatedCount() -> u32 { return tables[scheme + SCHEME_EVALUATED]; }
fn isStarter() -> bool { return evaluatedCount() > stageCount(); }

// Stages are computed in groups of four: stage s is lane s % 4 of group s / 4.
fn groupsOf(count: u32) -> u32 { return (count + 3u) / 4u; }
fn stageNumbers(g: u32) -> vec4u { return 4u * g + vec4u(0u, 1u, 2u, 3u); }
