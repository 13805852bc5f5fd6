// Reads a scheme's sizes and coefficients from `tables`, where tables.ts has put them.
//
// Lists and matrices are padded with zeros to the sizes of the largest scheme. So the innermost
// loops have constant bounds: a compiler unrolls them, and keeps their arrays in registers.

// The first words of the attempt's scheme, and of the scheme of the last accepted step.
var<private> scheme: u32;
var<private> history: u32;

fn tableNumber(at: u32) -> f32 { return bitcast<f32>(tables[at]); }
fn tableWide(at: u32) -> wide { return wide(tableNumber(at), tableNumber(at + 1u)); }

// The n-th real of a list.
fn coefficient(list: u32, n: u32) -> real {
  let at = list + REAL_WORDS * n;
  return makeReal(tableNumber(at), tableNumber(at + REAL_WORDS - 1u));
}

fn schemeOrder() -> u32 { return tables[scheme + SCHEME_ORDER]; }
fn schemeAdvance() -> f32 { return f32(tables[scheme + SCHEME_ADVANCE]); }
fn schemeGamma() -> real { return coefficient(scheme + SCHEME_GAMMA, 0u); }
fn stageCount() -> u32 { return tables[scheme + SCHEME_STAGES]; }

// A starter evaluates f at the step's start too, as one more stage.
fn evaluatedCount() -> u32 { return tables[scheme + SCHEME_EVALUATED]; }
fn isStarter() -> bool { return evaluatedCount() > stageCount(); }
