// The buffers that every kernel sees, and the place of a member's data in them. The constants come
// from layout.ts.
//
// What outlives a step (constants, tolerances, two banks of state and history) is in `state`, by
// slot. What a step needs only while it runs is in `stages`, `scalars` and `factors`, by the
// attempt's position in the round, so idle slots cost no lanes and all batches share that space.
// Both are laid out in tiles of TILE members with the member index fastest, so that neighbouring
// invocations touch neighbouring addresses.

@group(0) @binding(0) var<storage, read> tables: array<u32>;
@group(0) @binding(1) var<storage, read> commands: array<u32>;
@group(0) @binding(2) var<storage, read_write> state: array<f32>;
@group(0) @binding(3) var<storage, read_write> stages: array<real4>;
@group(0) @binding(4) var<storage, read_write> scalars: array<real>;
@group(0) @binding(5) var<storage, read_write> factors: array<real>;
@group(0) @binding(6) var<storage, read_write> results: array<u32>;
@group(0) @binding(7) var<storage, read_write> kept: array<f32>;

// Where this invocation's member begins in each buffer. commands.wgsl sets these.
var<private> stateBase: u32;
var<private> stagesBase: u32;
var<private> scalarsBase: u32;
var<private> factorsBase: u32;
// The first words, in the member's slot, of the accepted bank and of the spare one.
var<private> bank: u32;
var<private> spare: u32;
// The group of four stages that the model's code is evaluated for.
var<private> group: u32;

// The place of a member's first item, where each member has `items` of them.
fn tiled(member: u32, items: u32, tile: u32) -> u32 {
  return (member / tile) * items * tile + member % tile;
}

fn stateWord(at: u32) -> f32 { return state[stateBase + at * TILE]; }
fn setStateWord(at: u32, value: f32) { state[stateBase + at * TILE] = value; }
fn stateWide(at: u32) -> wide { return wide(stateWord(at), stateWord(at + 1u)); }

// In f32 the state, and constants that the clock needs, are pairs too. Everything else reads only
// their leading word.
fn stateReal(at: u32) -> real {
  if (REAL_WORDS == 1u) {
    return toReal(stateWord(at));
  }
  return makeReal(stateWord(at), stateWord(at + 1u));
}

// Places within a bank: of state i, and of its divided difference of one degree.
fn valueAt(i: u32) -> u32 { return BANK_Y + 2u * i; }

fn differenceAt(i: u32, degree: u32) -> u32 {
  return BANK_DIFFERENCES + (i * HIGHEST_ORDER + degree - 1u) * REAL_WORDS;
}

fn startValue(i: u32) -> real { return stateReal(bank + valueAt(i)); }

fn stagesAt(at: u32) -> real4 { return stages[stagesBase + at * TILE]; }
fn setStagesAt(at: u32, value: real4) { stages[stagesBase + at * TILE] = value; }
fn scalarAt(at: u32) -> real { return scalars[scalarsBase + at * TILE]; }
fn setScalarAt(at: u32, value: real) { scalars[scalarsBase + at * TILE] = value; }
fn factorAt(at: u32) -> real { return factors[factorsBase + at * FACTOR_TILE]; }
fn setFactorAt(at: u32, value: real) { factors[factorsBase + at * FACTOR_TILE] = value; }

// A group of four stages has its items in `stages`. The lanes of a group with only one stage, such
// as order 6's fifth, are all equal, so it stores a single one, in `scalars`. A model's code does
// not call these: a branch at each of its inputs makes it many times as slow to compile.
fn groupItem(g: u32, at: u32) -> real4 {
  if (LONE_GROUP < GROUPS && g == LONE_GROUP) {
    return splat(scalarAt(SCALARS_LONE + at));
  }
  return stagesAt(STAGES_GROUPS + g * GROUP_END + at);
}

fn setGroupItem(g: u32, at: u32, value: real4) {
  if (LONE_GROUP < GROUPS && g == LONE_GROUP) {
    setScalarAt(SCALARS_LONE + at, laneOf(value, 0u));
  } else {
    setStagesAt(STAGES_GROUPS + g * GROUP_END + at, value);
  }
}

// W, the increments of four stages over the step's start.
fn increments(g: u32, i: u32) -> real4 { return groupItem(g, GROUP_W + i); }
fn setIncrements(g: u32, i: u32, value: real4) { setGroupItem(g, GROUP_W + i, value); }

// The model's i-th function of time alone, at four stages.
fn timeValues(g: u32, i: u32) -> real4 { return stagesAt(STAGES_TIME_VALUES + i * GROUPS + g); }
