import { describe, expect, test } from "vitest";
import { tally } from "../../../bench/gpu-model/agreement.js";
import { Program } from "../../../bench/gpu-model/emulate/program.js";

/** Runs the lines, with each invocation's index in v0, and gives what each one leaves in v1. */
function run(lines: string, invocations = 4) {
  const assembly = `${lines}
    s_load_dwordx4 s[40:43], s[2:3], null
    v_lshlrev_b32_e32 v40, 2, v0
    buffer_store_dword v1, v40, s[40:43], 0 offen
    s_endpgm`.replaceAll(" / ", "\n");
  const listings = { nir: "", aco: "", assembly };
  const program = new Program({ invocations, sharedBytes: 8192, scratchBytes: 16, listings });
  const words = new Uint32Array(invocations);
  const { trace, busyLanes } = program.run(0, [{ words, readOnly: false }]);
  const floats = [...new Float32Array(words.buffer)];
  return { integers: [...new Int32Array(words.buffer)], floats, events: trace.flat(2), busyLanes };
}

describe("an instruction computes what the instruction set says", () => {
  test.each([
    ["v_subrev_nc_u32_e32 v1, 2, v0", [-2, -1, 0, 1]],
    ["v_sub_nc_u32_e64 v1, v0, 2 clamp", [0, 0, 0, 1]],
    ["v_mul_hi_u32 v1, v0, 0xc0000000", [0, 0, 1, 2]],
    ["v_mad_u32_u24 v1, 0x1000005, v0, 1", [1, 6, 11, 16]],
    ["v_bfe_i32 v1, v0, 0, 2", [0, 1, -2, -1]],
    ["v_min_u32_e32 v1, -1, v0", [0, 1, 2, 3]],
    ["v_min_i32_e32 v1, -1, v0", [-1, -1, -1, -1]],
    ["v_mov_b32 v2, 0x30200 / v_add_nc_u32_sdwa v1, v0, v2 src1_sel:BYTE_1", [2, 3, 4, 5]],
    ["v_cmp_lt_u32_e32 vcc_lo, 1, v0 / v_cndmask_b32_e64 v1, 7, 9, vcc_lo", [7, 7, 9, 9]],
    ["v_add_co_u32 v2, s8, -2, v0 / v_add_co_ci_u32_e64 v1, s8, 0, 0, s8", [0, 0, 1, 1]],
    ["v_cmp_nlt_f32_e64 s8, 0x7fc00000, v0 / v_mov_b32 v1, s8", [15, 15, 15, 15]],
    ["s_add_u32 s8, -1, 1 / s_mov_b32 s9, src_scc / v_mov_b32 v1, s9", [1, 1, 1, 1]],
    ["s_mov_b64 s[8:9], 0xffffffff / v_mov_b32 v1, s9", [0, 0, 0, 0]],
    ["s_mov_b64 s[8:9], -2 / v_mov_b32 v1, s9", [-1, -1, -1, -1]],
    ["s_movk_i32 s8, 0xfffe / s_mulk_i32 s8, 0x3 / v_mov_b32 v1, s8", [-6, -6, -6, -6]],
  ])("%s", (lines, expected) => expect(run(lines).integers).toEqual(expected));

  test.each([
    // (1 + 2⁻¹²)² − 1 keeps its last term only if the product is not rounded.
    ["v_mov_b32 v2, 0x3f800800 / v_fma_f32 v1, v2, v2, -1.0", 2 ** -11 + 2 ** -24],
    ["v_mov_b32 v1, 1.0 / v_fmac_f32_e32 v1, 0.5, v1", 1.5],
    ["v_mov_b32 v2, -4.0 / v_add_f32_e64 v1, -|v2|, 1.0 mul:2", -6],
    ["v_max_f32_e64 v1, 0x7fc00000, 2.0", 2],
    ["v_mul_f32_e64 v1, 0x800000, 0.5", 0],
    ["v_rndne_f32_e32 v1, 0x40200000", 2],
    ["v_ldexp_f32 v1, 1.0, -3", 0.125],
  ])("%s", (lines, expected) => expect(run(lines).floats[0]).toBe(expected));
});

test("lanes leave a loop one by one, and are idle from then on", () => {
  const { integers, busyLanes } = run(`s_mov_b32 s8, exec_lo
    BB1:
    v_add_nc_u32_e32 v1, 1, v1
    v_cmpx_le_u32_e32 v1, v0
    s_cbranch_execnz BB1
    s_mov_b32 exec_lo, s8`);
  expect(integers).toEqual([1, 2, 3, 4]);
  expect(busyLanes).toBe(2 * (4 + 3 + 2 + 1) + 4);
});

test("two waves exchange values through workgroup memory, across a barrier", () => {
  const lines = `v_lshlrev_b32_e32 v2, 2, v0
    ds_write_b32 v2, v0 offset:8
    s_barrier
    v_sub_nc_u32_e32 v2, 0x9c, v2
    ds_read2_b32 v[1:2], v2 offset0:2 offset1:3`;
  expect(run(lines, 40).integers).toEqual(Array.from({ length: 40 }, (_, i) => 39 - i));
});

test("lanes that want different words of one bank take turns", () => {
  const turnsAt = (shift: number) =>
    run(`v_lshlrev_b32_e32 v2, ${shift}, v0 / ds_read_b32 v1, v2`, 32).events[1];
  expect(turnsAt(2)).toMatchObject({ turns: 1 });
  expect(turnsAt(7)).toMatchObject({ turns: 32 });
});

test("each lane has its own scratch, and a word of all lanes is one line", () => {
  const { integers, events } = run(`scratch_store_dword off, v0, off offset:8
    scratch_load_dwordx2 v[1:2], off, off offset:8`);
  expect(integers).toEqual([0, 1, 2, 3]);
  expect(events[1]).toMatchObject({ space: "scratch", lines: { length: 2 } });
});

test.each([
  "v_add_f16_e32 v1, v0, v0",
  "v_mov_b32_e32 v1, v0 row_shr:1",
  "s_mov_b32 s8, src_execz",
  "s_branch BB99",
  "ds_add_u32 v0, v1",
])("%s is an error", (line) => expect(() => run(line)).toThrow(line));

test("the check forgives rounding, but no wrong count, wrong value or missing store", () => {
  const bits = (...values: number[]) => new Uint32Array(Float32Array.of(...values).buffer);
  const buffers = {
    before: bits(0, 0, 0, 0, 5),
    after: bits(1, 1, 2000 * 2 ** -149, 1, 5),
    emulated: bits(1.00001, 1.01, 2001 * 2 ** -149, 0, 5),
  };
  const agreement = { compared: 0, agreeing: 0 };
  tally(agreement, buffers, true);
  expect(agreement).toEqual({ compared: 4, agreeing: 1 });
});
