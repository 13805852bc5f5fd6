// The buffers that every kernel sees, and the place of a member's data in them. The constants come
// from layout.ts.
//
// What outlives a step (constants, traits, two banks of state and history) is in `state`, by
// slot. What a step needs only while it runs is in `work` and `factors`, by the attempt's position
// in the round, so idle slots cost no invocations and all batches share that space.
//
// All three are laid out in tiles of TILE members, with the member fastest. A tile is the members
// of one workgroup of `step`, which so reads neighbouring items as one run of addresses.

@group(0) @binding(0) var<storage, read> tables: array<u32>;
// source.ts declares `commands`, an array<u32> at binding 1, since `steer` alone may write to it.
@group(0) @binding(2) var<storage, read_write> state: array<f32>;
@group(0) @binding(3) var<storage, read_write> work: array<real>;
@group(0) @binding(4) var<storage, read_write> factors: array<real>;
@group(0) @binding(5) var<storage, read_write> results: array<u32>;
@group(0) @binding(6) var<storage, read_write> kept: array<f32>;

// Where this invocation's member begins in each buffer. commands.wgsl sets these.
var<private> stateBase: u32;
var<private> workBase: u32;
var<private> factorsBase: u32;
// The first words, in the member's slot, of the accepted bank and of the spare one.
var<private> bank: u32;
var<private> spare: u32;
// See `BatchSettings`. It is read once, since the place of every tolerance waits for it.
var<private> atolShare: f32;

// The place of a member's first item, where each member has `items` of them.
fn tiled(member: u32, items: u32) -> u32 {
  return (member / TILE) * items * TILE + member % TILE;
}

fn stateWord(at: u32) -> f32 { return state[stateBase + at * TILE]; }
fn setStateWord(at: u32, value: f32) { state[stateBase + at * TILE] = value; }
fn workAt(at: u32) -> real { return work[workBase + at * TILE]; }
fn setWorkAt(at: u32, value: real) { work[workBase + at * TILE] = value; }
fn factorAt(at: u32) -> real { return factors[factorsBase + at * TILE]; }
fn setFactorAt(at: u32, value: real) { factors[factorsBase + at * TILE] = value; }

// In f32 the state, and constants that the clock needs, are pairs too. Everything else reads only
// their leading word.
fn stateReal(high: u32, low: u32) -> real {
  if (REAL_WORDS == 1u) {
    return toReal(stateWord(high));
  }
  return makeReal(stateWord(high), stateWord(low));
}

// A constant's two words are neighbours. A vector has all its leading words, and then the others.
fn constantAt(at: u32) -> real { return stateReal(at, at + 1u); }
fn wideConstantAt(at: u32) -> wide { return wide(stateWord(at), stateWord(at + 1u)); }
fn componentAt(at: u32) -> real { return stateReal(at, at + M); }
fn wideComponentAt(at: u32) -> wide { return wide(stateWord(at), stateWord(at + M)); }

// The place, within a bank, of state i's divided difference of one degree.
fn differenceAt(i: u32, degree: u32) -> u32 {
  return BANK_DIFFERENCES + (degree - 1u) * REAL_WORDS * M + i;
}

fn startValue(i: u32) -> real { return componentAt(bank + BANK_Y + i); }

// The state's TRAIT bits, with those of other states above them.
fn traitsOf(i: u32) -> u32 {
  let word = u32(stateWord(STATE_TRAITS + i / TRAIT_WORD_STATES));
  return word >> (TRAIT_WORD_BITS * (i % TRAIT_WORD_STATES));
}

// An atol that does not follow its state stays where it was loaded, in the first bank.
fn atolIn(anyBank: u32, i: u32) -> f32 {
  return stateWord(select(STATE_BANKS, anyBank, atolShare > 0.0) + BANK_ATOL + i);
}

// W, the increments over the step's start, at the step's nodes. Those are, newest first, the
// stages, the start (zero) and the old points. So node 0 is the step's end. Zeros follow the last.
fn W(node: u32, i: u32) -> real { return workAt(WORK_W + node * M + i); }
fn setW(node: u32, i: u32, value: real) { setWorkAt(WORK_W + node * M + i, value); }

// The place of the model's i-th function of time alone, at one stage.
fn timeValueAt(stage: u32, i: u32) -> u32 { return WORK_TIME_VALUES + i * MOST_STAGES + stage; }
