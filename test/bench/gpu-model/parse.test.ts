import { expect, test } from "vitest";
import { bindingsOf } from "../../../bench/gpu-model/bindings.js";
import { parseInstruction, parseListing } from "../../../bench/gpu-model/emulate/parse.js";

test("an instruction's operands have their kinds, signs and values", () => {
  const { name, operands } = parseInstruction("v_fma_f32 v4, -|s12|, -0.5, 0xff ; d54b0004");
  expect(name).toBe("v_fma_f32");
  expect(operands).toMatchObject([
    { kind: "vector", value: 4, negated: false },
    { kind: "scalar", value: 12, negated: true, absolute: true },
    { kind: "constant", value: 0xbf000000 | 0, negated: false },
    { kind: "constant", value: 255 },
  ]);
});

test("ranges of registers and modifiers are told apart", () => {
  const load = parseInstruction("buffer_load_dwordx3 v[1:3], v0, s[4:7], 0 offen offset:16");
  expect(load.operands.map(({ words }) => words)).toEqual([3, 1, 4, 1]);
  expect(Object.fromEntries(load.modifiers)).toEqual({ offen: "", offset: "16" });
  const wait = parseInstruction("s_waitcnt vmcnt(2) lgkmcnt(0)");
  expect(Object.fromEntries(wait.modifiers)).toEqual({ vmcnt: "2", lgkmcnt: "0" });
});

test("a listing has labels, repeated lines and constant data", () => {
  const { instructions, labels, data } = parseListing(`BB0:
    v_mov_b32_e32 v0, 0
    s_nop 0
    (then repeated 2 times)
    BB7:
    s_endpgm

    /* constant data */
    [000000] 3f800000 00000010`);
  expect(instructions.map(({ name }) => name).join(" ")).toBe(
    "v_mov_b32 s_nop s_nop s_nop s_endpgm",
  );
  expect(Object.fromEntries(labels)).toEqual({ BB0: 0, BB7: 4 });
  expect([...data]).toEqual([0x3f800000, 16]);
});

test("a kernel's buffers are read from its WGSL", () => {
  const wgsl = `@group(0) @binding(2) var<storage, read_write> y: array<f32>;
    @group(0) @binding(0) var<uniform> zero: u32;`;
  expect(bindingsOf(wgsl)).toEqual(["uniform", "read-only-storage", "storage"]);
});
