// Summarises a chunk's saved values for a study, without reading them back. A workgroup takes one
// column, which is one output at one time, of values[row * width + column]. Members that failed,
// and values that are not finite, are left out. src/uq/reduce.ts supplies the constants.
//
// `extremes` runs first. From what it finds, the host chooses each column's scale. Then `tally`
// gives the bins' counts, and each invocation's count, mean and sum of squared deviations of
//   (x - centre) * unit,
// for the host to merge. Values are compared and binned as integers, which no compiler reorders or
// flushes to zero.
//
// A driver may end a loop early (loops.wgsl), so both kernels count the members that they visit.

// The chunk's members are the rows from `firstRow` on.
struct Shape { members: u32, width: u32, firstRow: u32 }

struct Column {
  // The bits of the magnitude below which a value falls into the bin of zero.
  floorBits: u32,
  // The low bits that a bin ignores.
  shift: u32,
  firstBin: i32,
  centre: f32,
  // A power of two that keeps the squares in range.
  unit: f32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<storage, read> values: array<u32>;
@group(0) @binding(2) var<storage, read> statuses: array<u32>;
@group(0) @binding(3) var<storage, read_write> results: array<u32>;
@group(0) @binding(4) var<storage, read> columns: array<Column>;

const SIGN_BIT = 0x80000000u;
const INFINITY_BITS = 0x7f800000u;
const LEAST_NORMAL_BITS = 0x00800000u;

var<workgroup> found: array<atomic<u32>, EXTREMES_END>;
var<workgroup> counts: array<atomic<u32>, MOST_BINS>;
var<workgroup> visitedByAll: atomic<u32>;

fn isOk(member: u32) -> bool { return (statuses[shape.firstRow + member] & STATUS_MASK) == 0u; }

fn bitsOf(member: u32, column: u32) -> u32 {
  return values[(shape.firstRow + member) * shape.width + column];
}

// An unsigned key that rises with the value.
fn keyOf(bits: u32) -> u32 { return select(bits | SIGN_BIT, ~bits, bits >= SIGN_BIT); }

// Bins are numbered from the bin of zero, with the sign of their values.
fn binOf(bits: u32, column: Column) -> i32 {
  let size = bits & ~SIGN_BIT;
  let aboveFloor = i32((size - column.floorBits) >> column.shift) + 1;
  let outwards = select(aboveFloor, 0, size < column.floorBits);
  return select(outwards, -outwards, bits >= SIGN_BIT);
}

// Writes EXTREMES. The least key is complemented, so that it too is a maximum that begins at zero.
@compute @workgroup_size(LANES)
fn extremes(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  var least = 0u;
  var greatest = 0u;
  var outOfRange = false;
  var visited = 0u;
  for (var member = lane; member < shape.members; member += LANES) {
    visited++;
    if (!isOk(member)) { continue; }
    let bits = bitsOf(member, group.x);
    let size = bits & ~SIGN_BIT;
    if (size < INFINITY_BITS) {
      least = max(least, ~keyOf(bits));
      greatest = max(greatest, keyOf(bits));
    }
    outOfRange |= size >= INFINITY_BITS || size < LEAST_NORMAL_BITS;
  }
  atomicMax(&found[EXTREMES_LEAST], least);
  atomicMax(&found[EXTREMES_GREATEST], greatest);
  atomicMax(&found[EXTREMES_OUT_OF_RANGE], u32(outOfRange));
  atomicAdd(&found[EXTREMES_VISITED], visited);
  workgroupBarrier();
  if (lane < EXTREMES_END) {
    results[group.x * EXTREMES_END + lane] = atomicLoad(&found[lane]);
  }
}

// Writes TALLY: the members visited, the MOMENTS of each invocation, and the count of each bin.
@compute @workgroup_size(LANES)
fn tally(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let column = columns[group.x];
  var count = 0u;
  var mean = 0.0;
  var squares = 0.0;
  var visited = 0u;
  for (var member = lane; member < shape.members; member += LANES) {
    visited++;
    let bits = bitsOf(member, group.x);
    if (!isOk(member) || (bits & ~SIGN_BIT) >= INFINITY_BITS) { continue; }
    atomicAdd(&counts[binOf(bits, column) - column.firstBin], 1u);

    // Welford's update.
    let x = (bitcast<f32>(bits) - column.centre) * column.unit;
    let gap = x - mean;
    count++;
    mean += gap / f32(count);
    squares += gap * (x - mean);
  }
  atomicAdd(&visitedByAll, visited);
  workgroupBarrier();

  let start = group.x * TALLY_END;
  if (lane == 0u) {
    results[start + TALLY_VISITED] = atomicLoad(&visitedByAll);
  }
  let moments = start + TALLY_MOMENTS + lane * MOMENTS_END;
  results[moments + MOMENTS_COUNT] = count;
  results[moments + MOMENTS_MEAN] = bitcast<u32>(mean);
  results[moments + MOMENTS_SQUARES] = bitcast<u32>(squares);
  for (var bin = lane; bin < MOST_BINS; bin += LANES) {
    results[start + TALLY_BINS + bin] = atomicLoad(&counts[bin]);
  }
}
