// The instructions that compute a value in each active lane.
import { LANES } from "../card.js";
import type { Event } from "../trace.js";
import {
  bitField,
  comparison,
  FLOAT,
  INTEGER,
  IRREGULAR,
  LEAST_NORMAL,
  type Formula,
  type Type,
} from "./arithmetic.js";
import {
  EXEC,
  hasOnly,
  numericModifier,
  vectorRegistersIn,
  type Instruction,
  type Operand,
} from "./parse.js";
import { bitCount, FIRST_SPARE_ROW, lowestBit, type Action, type Wave } from "./wave.js";

type Effect = (wave: Wave) => void;

const QUARTER_RATE = /^v_(rcp|rsq|sqrt|exp|log|sin|cos)_|^v_mul_(lo|hi)_.32$/;
const SIGN = 1 << 31;
const SELECTORS = ["src0_sel", "src1_sel", "dst_sel", "dst_unused"];

/** The part of a register that a selector such as BYTE_2 or WORD_0 stands for. */
function partOf(selector = "DWORD"): { start: number; width: number } {
  if (selector === "DWORD") return { start: 0, width: 32 };
  const [unit, index] = selector.split("_");
  const width = unit === "BYTE" ? 8 : 16;
  return { start: width * Number(index), width };
}

/**
 * Gives a function that says where in a wave's views the lanes of a source are. All but a plain
 * register is first written to a spare row.
 */
function locator(
  { modifiers }: Instruction,
  operand: Operand,
  position: number,
): (wave: Wave) => number {
  const { start, width } = partOf(modifiers.get(`src${position}_sel`));
  const isPlain = width === 32 && !operand.absolute && !operand.negated;
  if (operand.kind === "vector" && isPlain) return () => operand.value * LANES;
  const row = (FIRST_SPARE_ROW + position) * LANES;
  const kept = (2 ** width - 1) & (operand.absolute ? ~SIGN : ~0);
  const flipped = operand.negated ? SIGN : 0;
  const modified = (bits: number): number => ((bits >>> start) & kept) ^ flipped;
  return (wave) => {
    if (operand.kind !== "vector") wave.i32.fill(modified(wave.get(operand)), row, row + LANES);
    else
      for (let lane = 0; lane < LANES; lane++)
        wave.i32[row + lane] = modified(wave.get(operand, lane));
    return row;
  };
}

function signatureOf(name: string): [from: Type, to: Type, Formula] | undefined {
  const parts = /^v_(\w+?)(?:_nc|_iflag)?_([fiub])32$/.exec(name);
  if (!parts || name in IRREGULAR) return IRREGULAR[name];
  const stem = parts[1].replace(/^fma(c|ak|mk)$/, "fma");
  const type = `${parts[2].replace("b", "u")}32` as Type;
  const formula = type === "f32" ? FLOAT[stem] : INTEGER[stem];
  return formula && [type, type, formula];
}

/** Adds what happens to a result on its way to the register. */
function finished(instruction: Instruction, type: Type, formula: Formula): Formula {
  const clamps = instruction.modifiers.has("clamp");
  if (type !== "f32") {
    if (!clamps) return formula;
    const least = type === "u32" ? 0 : -(2 ** 31);
    return (a, b, c) => Math.max(least, Math.min(least + 2 ** 32 - 1, formula(a, b, c)));
  }
  const factor = numericModifier(instruction, "mul", 1) / numericModifier(instruction, "div", 1);
  return (a, b, c) => {
    const result = factor * formula(a, b, c);
    if (clamps) return result > 0 ? Math.min(1, result) : 0;
    // The driver runs shaders with subnormal numbers off.
    return Math.abs(result) < LEAST_NORMAL ? result * 0 : result;
  };
}

function sourcesOf({ name, operands }: Instruction): readonly Operand[] {
  if (name.startsWith("v_cmpx")) return operands;
  return name === "v_fmac_f32" ? [...operands.slice(1), operands[0]] : operands.slice(1);
}

function arithmetic(instruction: Instruction): Effect | undefined {
  const signature = signatureOf(instruction.name);
  if (!signature) return undefined;
  const [from, to, exact] = signature;
  const formula = finished(instruction, to, exact);
  const secondType = instruction.name === "v_ldexp_f32" ? "i32" : from;
  const [first, second, third] = sourcesOf(instruction).map((source, i) =>
    locator(instruction, source, i),
  );
  const target = instruction.operands[0].value * LANES;
  return (wave) => {
    const sources = wave[from];
    const seconds = wave[secondType];
    const results = wave[to];
    const a = first(wave);
    const b = second ? second(wave) : a;
    const c = third ? third(wave) : a;
    for (let left = wave.exec; left !== 0; left &= left - 1) {
      const lane = lowestBit(left);
      results[target + lane] = formula(sources[a + lane], seconds[b + lane], sources[c + lane]);
    }
  };
}

function compare(instruction: Instruction): Effect | undefined {
  const parts = /^v_cmp(x?)_(\w+)_([fiu]32)$/.exec(instruction.name);
  const holds = parts && comparison(parts[2]);
  if (!parts || !holds) return undefined;
  const type = parts[3] as Type;
  const [first, second] = sourcesOf(instruction).map((source, i) =>
    locator(instruction, source, i),
  );
  return (wave) => {
    const values = wave[type];
    const a = first(wave);
    const b = second(wave);
    let outcomes = 0;
    wave.forActiveLanes((lane) => {
      outcomes |= holds(values[a + lane], values[b + lane]) << lane;
    });
    if (parts[1] === "x") wave.scalars[EXEC] = outcomes;
    else wave.set(instruction.operands[0], outcomes);
  };
}

function select(instruction: Instruction): Effect {
  const [target, ifClear, ifSet, mask] = instruction.operands;
  const locators = [ifClear, ifSet].map((source, i) => locator(instruction, source, i));
  return (wave) => {
    const rows = [locators[0](wave), locators[1](wave)];
    const choices = wave.get(mask);
    wave.forActiveLanes((lane) =>
      wave.set(target, wave.u32[rows[(choices >>> lane) & 1] + lane], lane),
    );
  };
}

function withCarry(instruction: Instruction): Effect | undefined {
  const stem = /^v_(\w+)_co(_ci)?_u32$/.exec(instruction.name)?.[1];
  const formula = stem && INTEGER[stem];
  if (!formula) return undefined;
  const [target, carriesOut, a, b, carriesIn] = instruction.operands;
  const sign = stem === "add" ? 1 : -1;
  return (wave) => {
    const before = carriesIn ? wave.get(carriesIn) : 0;
    let after = 0;
    wave.forActiveLanes((lane) => {
      const exact =
        formula(wave.get(a, lane), wave.get(b, lane), 0) + sign * bitField(before, lane, 1, false);
      wave.set(target, exact, lane);
      if (exact !== exact >>> 0) after |= 1 << lane;
    });
    wave.set(carriesOut, after);
  };
}

/** The instructions that move bits between registers or lanes. */
function move({ name, operands: [target, a, b] }: Instruction): Effect | undefined {
  const inEachLane =
    (act: (wave: Wave, lane: number) => void): Effect =>
    (wave) =>
      wave.forActiveLanes((lane) => act(wave, lane));
  switch (name) {
    case "v_readfirstlane_b32":
      return (wave) => wave.set(target, wave.get(a, Math.max(0, lowestBit(wave.exec))));
    case "v_readlane_b32":
      return (wave) => wave.set(target, wave.get(a, wave.get(b) % LANES));
    case "v_writelane_b32":
      return (wave) => wave.set(target, wave.get(a), wave.get(b) % LANES);
    case "v_mbcnt_lo_u32_b32":
      return inEachLane((wave, lane) => {
        const below = bitField(wave.get(a, lane), 0, lane, false);
        wave.set(target, bitCount(below) + wave.get(b, lane), lane);
      });
    case "v_swap_b32":
      return inEachLane((wave, lane) => {
        const old = wave.get(target, lane);
        wave.set(target, wave.get(a, lane), lane);
        wave.set(a, old, lane);
      });
    case "v_lshrrev_b64":
      // Only as the compiler uses it, to copy two words. A float here would be an f64.
      if (a.text !== "0" || b.text.includes(".")) return undefined;
      return inEachLane((wave, lane) => {
        const high = wave.get(b, lane, 1);
        wave.set(target, wave.get(b, lane), lane);
        wave.set(target, high, lane, 1);
      });
  }
  return undefined;
}

function effectOf(instruction: Instruction): Effect | undefined {
  const { name, modifiers } = instruction;
  if (partOf(modifiers.get("dst_sel")).width !== 32) return undefined;
  if (hasOnly(instruction, SELECTORS) && name === "v_cndmask_b32") return select(instruction);
  if (hasOnly(instruction, SELECTORS) && name.startsWith("v_cmp")) return compare(instruction);
  if (!hasOnly(instruction, [...SELECTORS, "clamp", "mul", "div"])) return undefined;
  const effect = arithmetic(instruction);
  return effect || modifiers.size > 0 ? effect : (withCarry(instruction) ?? move(instruction));
}

export function decodeVector(instruction: Instruction): Action | undefined {
  const { name, operands } = instruction;
  const effect = name.startsWith("v_") && effectOf(instruction);
  if (!effect) return undefined;
  const event: Event = {
    kind: "vector",
    slow: QUARTER_RATE.test(name),
    reads: vectorRegistersIn(sourcesOf(instruction)),
    writes: name.startsWith("v_cmp") ? [] : vectorRegistersIn([operands[0]]),
  };
  return (wave) => {
    effect(wave);
    return event;
  };
}
