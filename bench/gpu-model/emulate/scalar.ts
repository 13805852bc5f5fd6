// The instructions that a wave carries out once for all its lanes, control flow among them.
import type { Event } from "../trace.js";
import { bitField, comparison, INTEGER, type Formula } from "./arithmetic.js";
import { CODE_ADDRESS } from "./memory.js";
import {
  EXEC,
  numericModifier,
  VCC,
  type Instruction,
  type Listing,
  type Operand,
} from "./parse.js";
import type { Action, Wave } from "./wave.js";

const SCALAR: Event = { kind: "scalar" };
const JUMP: Event = { kind: "jump" };

/** Hints, waits for hazards, and the set-up of scratch and caches. They take only their cycle. */
const WITHOUT_RESULT = [
  "s_nop",
  "s_clause",
  "s_inst_prefetch",
  "s_waitcnt_depctr",
  "s_waitcnt_vscnt",
  "buffer_gl0_inv",
  "buffer_gl1_inv",
];

const JUMPS_IF: Readonly<Partial<Record<string, (wave: Wave) => boolean>>> = {
  s_branch: () => true,
  s_cbranch_scc0: ({ scc }) => scc === 0,
  s_cbranch_scc1: ({ scc }) => scc === 1,
  s_cbranch_execz: ({ exec }) => exec === 0,
  s_cbranch_execnz: ({ exec }) => exec !== 0,
  s_cbranch_vccz: ({ scalars }) => scalars[VCC] === 0,
  s_cbranch_vccnz: ({ scalars }) => scalars[VCC] !== 0,
};

export function decodeControl(instruction: Instruction, { labels }: Listing): Action | undefined {
  const { name, operands, modifiers, text } = instruction;
  const always =
    (event: Event): Action =>
    () =>
      event;
  if (WITHOUT_RESULT.includes(name)) return always(SCALAR);
  if (text.startsWith("s_setreg_b32 hwreg(HW_REG_FLAT_SCR")) return always(SCALAR);
  if (name === "s_barrier") return always({ kind: "barrier" });
  if (name === "s_endpgm") return always({ kind: "end" });
  if (name === "s_waitcnt") {
    const loadsLeft = numericModifier(instruction, "vmcnt", Infinity);
    return always({ kind: "wait", loadsLeft, others: modifiers.has("lgkmcnt") });
  }
  const jumps = JUMPS_IF[name];
  const target = labels.get(operands[0]?.text);
  if (!jumps || target === undefined) return undefined;
  return (wave) => {
    if (!jumps(wave)) return SCALAR;
    wave.next = target;
    return JUMP;
  };
}

type Effect = (wave: Wave) => void;

/** The third argument of these is the condition code. */
const SCALAR_ONLY: Readonly<Partial<Record<string, Formula>>> = {
  cselect: (a, b, scc) => (scc ? a : b),
  addc: (a, b, scc) => a + b + scc,
  subb: (a, b, scc) => a - b - scc,
  lshl1_add: (a, b) => a * 2 + b,
  lshl2_add: (a, b) => a * 4 + b,
  lshl3_add: (a, b) => a * 8 + b,
  lshl4_add: (a, b) => a * 16 + b,
  pack_ll_b32: (a, b) => (b << 16) | (a & 0xffff),
};

/** The condition code after an instruction, from its exact result. Undefined if it is kept. */
function conditionOf(stem: string, signed: boolean): Formula | undefined {
  if (/^(mov|cselect|mul|brev|bfm|ff1|flbit|pack)/.test(stem)) return undefined;
  if (stem === "min") return (_, a, b) => Number(a < b);
  if (stem === "max") return (_, a, b) => Number(a > b);
  if (!/add|sub/.test(stem)) return (result) => Number(result !== 0);
  return (result) => Number(result !== (signed ? result | 0 : result >>> 0));
}

function reader(operand: Operand, signed: boolean): (wave: Wave) => number {
  return signed ? (wave) => wave.get(operand) | 0 : (wave) => wave.get(operand);
}

function arithmetic(
  stem: string,
  signed: boolean,
  operands: readonly Operand[],
): Effect | undefined {
  const extract: Formula = (a, b) => bitField(a, b, Math.min(32, (b >>> 16) & 127), signed);
  const formula = stem === "bfe" ? extract : (SCALAR_ONLY[stem] ?? INTEGER[stem]);
  if (!formula) return undefined;
  const condition = conditionOf(stem, signed);
  const first = reader(operands[1], signed);
  const second = reader(operands[operands.length - 1], signed);
  return (wave) => {
    const a = first(wave);
    const b = second(wave);
    const result = formula(a, b, wave.scc);
    wave.set(operands[0], result);
    if (condition) wave.scc = condition(result, a, b);
  };
}

function test(stem: string, signed: boolean, operands: readonly Operand[]): Effect | undefined {
  const hasBit = (a: number, b: number): number => Number(((a >>> b) & 1) === Number(stem.at(-1)));
  const holds = stem.startsWith("bitcmp") ? hasBit : comparison(stem.replace(/^cmpk?_/, ""));
  if (!holds) return undefined;
  const [first, second] = operands.map((operand) => reader(operand, signed));
  return (wave) => {
    wave.scc = holds(first(wave), second(wave));
  };
}

function saveExec(stem: string, [saved, mask]: readonly Operand[]): Effect | undefined {
  const formula = INTEGER[stem];
  if (!formula) return undefined;
  return (wave) => {
    const { exec } = wave;
    wave.scalars[EXEC] = formula(wave.get(mask), exec, 0);
    wave.set(saved, exec);
    wave.scc = Number(wave.exec !== 0);
  };
}

function ofPairs(stem: string, [target, a, b]: readonly Operand[]): Effect | undefined {
  const fromWords =
    (wordOf: (wave: Wave, word: number) => number): Effect =>
    (wave) =>
      wave.scalars.set([wordOf(wave, 0), wordOf(wave, 1)], target.value);
  if (stem === "getpc") return fromWords((_, word) => word * CODE_ADDRESS);
  if (stem === "mov") return fromWords((wave, word) => wave.get(a, 0, word));
  if (stem === "cselect") return fromWords((wave, word) => wave.get(wave.scc ? a : b, 0, word));
  if (stem !== "bfm") return undefined;
  return fromWords((wave, word) => {
    const ones = (2n ** BigInt(wave.get(a) & 63) - 1n) << BigInt(wave.get(b) & 63);
    return Number((ones >> BigInt(32 * word)) & 0xffffffffn);
  });
}

function effectOf({ name, operands }: Instruction): Effect | undefined {
  const parts = /^s_(\w+)_([biu]32|b64|b16)$/.exec(name);
  if (!parts) return undefined;
  const [, stem, type] = parts;
  const signed = type === "i32";
  // A float in a pair of words would be an f64.
  if (type === "b64" && operands.some(({ text }) => text.includes("."))) return undefined;
  if (type === "b64") return ofPairs(stem, operands);
  if (stem.endsWith("_saveexec")) return saveExec(stem.replace("_saveexec", ""), operands);

  // A "k" stands for a constant of 16 bits, and the one register is then a source too.
  const [register, last] = operands;
  const short = { ...last, value: bitField(last.value, 0, 16, signed) };
  if (stem.startsWith("cmpk")) return test(stem, signed, [register, short]);
  if (stem.includes("cmp")) return test(stem, signed, operands);
  if (stem === "movk") return arithmetic("mov", signed, [register, short]);
  if (stem === "cmovk") return arithmetic("cselect", signed, [register, short, register]);
  if (stem.endsWith("k")) return arithmetic(stem.slice(0, -1), signed, [register, register, short]);
  return arithmetic(stem, signed, operands);
}

export function decodeScalar(instruction: Instruction): Action | undefined {
  const effect = instruction.modifiers.size === 0 ? effectOf(instruction) : undefined;
  if (!effect) return undefined;
  return (wave) => {
    effect(wave);
    return SCALAR;
  };
}
