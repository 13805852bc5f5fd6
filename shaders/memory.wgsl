// The buffers that every kernel sees, and the place of a member's data in them. layout.ts supplies the constants.
//
// What outlives a step (constants, tolerances, two banks of state and history) is in `state`, by slot. What a step
// needs only while it runs is in `stages`, `scalars` and `factors`, by the attempt's position in the round, so idle
// slots cost no lanes and all batches share that space. Both are laid out in tiles of TILE members with the member
// index fastest, so that neighbouring invocations touch neighbouring addresses.

@group(0) @binding(0) var<storage, read> tables: array<u32>;
@group(0) @binding(1) var<storage, read> orders: array<u32>;
@group(0) @binding(2) var<storage, read_write> state: array<f32>;
@group(0) @binding(3) var<storage, read_write> stages: array<real4>;
@group(0) @binding(4) var<storage, read_write> scalars: array<real>;
@group(0) @binding(5) var<storage, read_write> factors: array<real>;
@group(0) @binding(6) var<storage, read_write> results: array<u32>;
@group(0) @binding(7) var<storage, read_write> kept: array<f32>;

var<private> stateBase: u32;
var<private> stagesBase: u32;
var<private> scalarsBase: u32;
var<private> factorsBase: u32;
// Word offsets: of the accepted and the spare bank in a slot, and of the attempt's plan, report and schemes.
var<private> bank: u32;
var<private> spare: u32;
var<private> plan: u32;
var<private> report: u32;
var<private> scheme: u32;
var<private> history: u32;
// The four stages that the model's code is evaluated for.
var<private> group: u32;

fn tiled(member: u32, items: u32, tile: u32) -> u32 { return (member / tile) * items * tile + member % tile; }

// Plans and requests for output both begin with a slot, and a word that holds its bank and schemes.
fn enterSlot(at: u32) {
  opaqueZero = orders[ROUND_ZERO];
  stateBase = tiled(orders[at], STATE_END, TILE);
  let packed = orders[at + 1u];
  bank = STATE_BANKS + (packed & 1u) * BANK_END;
  spare = STATE_BANKS + (1u - (packed & 1u)) * BANK_END;
  history = ((packed >> 8u) & 0xffu) * SCHEME_END;
  scheme = (packed >> 16u) * SCHEME_END;
}

// False for the invocations that only fill up the last workgroup.
fn enterAttempt(attempt: u32) -> bool {
  if (attempt >= orders[ROUND_ATTEMPTS]) { return false; }
  plan = ROUND_END + attempt * PLAN_END;
  report = attempt * REPORT_END;
  stagesBase = tiled(attempt, STAGES_END, TILE);
  scalarsBase = tiled(attempt, SCALARS_END, TILE);
  factorsBase = tiled(attempt, FACTOR_COUNT, FACTOR_TILE);
  enterSlot(plan);
  return true;
}

fn orderedNumber(at: u32) -> f32 { return bitcast<f32>(orders[at]); }
fn orderedWide(at: u32) -> wide { return wide(orderedNumber(at), orderedNumber(at + 1u)); }
fn orderedReal(at: u32) -> real { return makeReal(orderedNumber(at), orderedNumber(at + 1u)); }
fn reportNumber(field: u32, value: f32) { results[report + field] = bitcast<u32>(value); }

fn stateWord(at: u32) -> f32 { return state[stateBase + at * TILE]; }
fn setStateWord(at: u32, value: f32) { state[stateBase + at * TILE] = value; }
fn stateWide(at: u32) -> wide { return wide(stateWord(at), stateWord(at + 1u)); }

// In f32 the state, and constants that the clock needs, are pairs too. Everything else reads only their leading word.
fn stateReal(at: u32) -> real {
  if (REAL_WORDS == 1u) { return toReal(stateWord(at)); }
  return makeReal(stateWord(at), stateWord(at + 1u));
}

fn startValue(i: u32) -> real { return stateReal(bank + BANK_Y + 2u * i); }
fn differenceAt(i: u32, degree: u32) -> u32 { return BANK_DIFFERENCES + (i * HIGHEST_ORDER + degree - 1u) * REAL_WORDS; }

fn stagesAt(at: u32) -> real4 { return stages[stagesBase + at * TILE]; }
fn setStagesAt(at: u32, value: real4) { stages[stagesBase + at * TILE] = value; }
fn scalarAt(at: u32) -> real { return scalars[scalarsBase + at * TILE]; }
fn setScalarAt(at: u32, value: real) { scalars[scalarsBase + at * TILE] = value; }
fn factorAt(at: u32) -> real { return factors[factorsBase + at * FACTOR_TILE]; }
fn setFactorAt(at: u32, value: real) { factors[factorsBase + at * FACTOR_TILE] = value; }

// A group of four stages has its items in `stages`. The lanes of a group with only one stage, such as order 6's fifth,
// are all equal, so it keeps a single one, in `scalars`. A model's code does not call these: a branch at each of its
// inputs makes it many times as slow to compile.
fn groupItem(g: u32, at: u32) -> real4 {
  if (LONE_GROUP < GROUPS && g == LONE_GROUP) { return splat(scalarAt(SCALARS_LONE + at)); }
  return stagesAt(STAGES_GROUPS + g * GROUP_END + at);
}

fn setGroupItem(g: u32, at: u32, value: real4) {
  if (LONE_GROUP < GROUPS && g == LONE_GROUP) { setScalarAt(SCALARS_LONE + at, laneOf(value, 0u)); } else { setStagesAt(STAGES_GROUPS + g * GROUP_END + at, value); }
}

// W, the increments of four stages over the step's start.
fn increments(g: u32, i: u32) -> real4 { return groupItem(g, GROUP_W + i); }
fn setIncrements(g: u32, i: u32, value: real4) { setGroupItem(g, GROUP_W + i, value); }
fn timeValues(g: u32, i: u32) -> real4 { return stagesAt(STAGES_TIME_VALUES + i * GROUPS + g); }

// A coefficient is two words, hi and lo. Four of them are their hi words and then their lo words.
fn tableNumber(at: u32) -> f32 { return bitcast<f32>(tables[at]); }
fn tableLanes(at: u32) -> lane4 { return bitcast<lane4>(vec4u(tables[at], tables[at + 1u], tables[at + 2u], tables[at + 3u])); }
fn coefficient(list: u32, n: u32) -> real { return makeReal(tableNumber(list + 2u * n), tableNumber(list + 2u * n + 1u)); }
fn coefficients(list: u32, n: u32) -> real4 { return makeReal4(tableLanes(list + 8u * n), tableLanes(list + 8u * n + 4u)); }

fn groupsOf(count: u32) -> u32 { return (count + 3u) / 4u; }
fn stageCount() -> u32 { return tables[scheme + SCHEME_STAGES]; }
fn isStarter() -> bool { return tables[scheme + SCHEME_EVALUATED] > stageCount(); }
fn stageNumbers(g: u32) -> vec4u { return 4u * g + vec4u(0u, 1u, 2u, 3u); }
fn largestOf(a: lane4) -> f32 { return max(max(a.x, a.y), max(a.z, a.w)); }
