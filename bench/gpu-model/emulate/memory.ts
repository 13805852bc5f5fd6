// Loads and stores. Each region of memory has the high word of an address to itself: a buffer has
// its binding, and the kernel's constants have CODE_ADDRESS.
import { LANES, LINE_BYTES } from "../card.js";
import type { Event } from "../trace.js";
import {
  hasOnly,
  numericModifier,
  vectorRegistersIn,
  type Instruction,
  type Operand,
} from "./parse.js";
import type { Action, Region, Wave } from "./wave.js";

export const CODE_ADDRESS = 100;
/** The scratch of a workgroup's waves comes after this. */
const SCRATCH_ADDRESS = 101;
/** More than the high word of any address. It keeps the lines of different regions apart. */
const REGIONS = 256;
const LINE_WORDS = LINE_BYTES / 4;
const BANKS = 32;
const DESCRIPTOR_BYTES = 16;

const SCALAR_LOAD: Event = { kind: "scalar load" };

/** All that leave the values alone: `offen` only repeats that there is an address register. */
const MODIFIERS = ["offset", "offen", "glc", "slc", "dlc"];

function regionAt({ memory }: Wave, address: number): Region {
  return address === CODE_ADDRESS ? memory.constants : memory.buffers[address];
}

function addressIn(wave: Wave, descriptor: Operand): number {
  return wave.get(descriptor, 0, 1) & 0xffff;
}

/** Out of bounds, the card loads zero and stores nothing. */
function transfer(
  wave: Wave,
  loads: boolean,
  data: Operand,
  lane: number,
  word: number,
  words: Uint32Array,
  at: number,
): void {
  if (loads) wave.set(data, at < words.length ? words[at] : 0, lane, word);
  else words[at] = wave.get(data, lane, word);
}

/** A few words for each lane, in a buffer or in scratch. */
function vectorAccess(instruction: Instruction): Action | undefined {
  const parts = /^(buffer|scratch)_(load|store)_dword(x[234])?$/.exec(instruction.name);
  if (!parts || !hasOnly(instruction, MODIFIERS)) return undefined;
  const { operands } = instruction;
  const isScratch = parts[1] === "scratch";
  const loads = parts[2] === "load";
  const [data, laneOffset] = isScratch && !loads ? [operands[1], operands[0]] : operands;
  const waveOffset = operands[operands.length - 1];
  const offset = numericModifier(instruction, "offset");
  const reads = vectorRegistersIn([laneOffset]);
  return (wave) => {
    const address = isScratch ? SCRATCH_ADDRESS + wave.index : addressIn(wave, operands[2]);
    const region = isScratch ? undefined : regionAt(wave, address);
    const start = wave.get(waveOffset) + offset;
    const lines: number[] = [];
    wave.forActiveLanes((lane) => {
      const first = (start + wave.get(laneOffset, lane)) >>> 2;
      for (let word = 0; word < data.words; word++) {
        const at = region ? first + word : (first + word) * LANES + lane;
        transfer(wave, loads, data, lane, word, region?.words ?? wave.scratch, at);
        const line = Math.floor(at / LINE_WORDS) * REGIONS + address;
        if (!lines.includes(line)) lines.push(line);
      }
    });
    const bufferSpace = region?.readOnly ? "table" : "buffer";
    return {
      kind: loads ? "load" : "store",
      space: region ? bufferSpace : "scratch",
      reads,
      lines,
    };
  };
}

/** A descriptor has an address in its first two words, and a size in the third. */
function descriptorTable({ memory }: Wave): Uint32Array {
  const table = new Uint32Array((memory.buffers.length * DESCRIPTOR_BYTES) / 4);
  for (const [binding, { words }] of memory.buffers.entries())
    table.set([0, binding, words.byteLength], (binding * DESCRIPTOR_BYTES) / 4);
  return table;
}

/** Without a descriptor, a kernel reads nothing but the descriptors. */
function scalarLoad(instruction: Instruction): Action | undefined {
  const parts = /^s_(buffer_)?load_dword(x\d+)?$/.exec(instruction.name);
  if (!parts || !hasOnly(instruction, MODIFIERS)) return undefined;
  const [data, base, offset] = instruction.operands;
  const fixedOffset = numericModifier(instruction, "offset");
  return (wave) => {
    const words = parts[1] ? regionAt(wave, addressIn(wave, base)).words : descriptorTable(wave);
    const first = (wave.get(offset) + fixedOffset) >>> 2;
    for (let word = 0; word < data.words; word++)
      transfer(wave, true, data, 0, word, words, first + word);
    return SCALAR_LOAD;
  };
}

/** Lanes that want the same word get it together. */
function turnsFor(places: readonly number[]): number {
  const demand = new Uint8Array(BANKS);
  let turns = 1;
  for (const at of new Set(places)) turns = Math.max(turns, ++demand[at % BANKS]);
  return turns;
}

/** Workgroup memory. The forms with a 2 have two offsets, counted in elements or in 64 of them. */
function sharedAccess(instruction: Instruction): Action | undefined {
  const parts = /^ds_(read|write)(2|2st64)?_b(32|64|96|128)$/.exec(instruction.name);
  if (!parts || !hasOnly(instruction, ["offset", "offset0", "offset1"])) return undefined;
  const { operands } = instruction;
  const loads = parts[1] === "read";
  const width = Number(parts[3]) / 32;
  const unit = 4 * width * (parts[2] === "2st64" ? 64 : 1);
  const offsets = parts[2]
    ? ["offset0", "offset1"].map((name) => unit * numericModifier(instruction, name))
    : [numericModifier(instruction, "offset")];
  const address = operands[loads ? 1 : 0];
  const reads = vectorRegistersIn([address]);
  return (wave) => {
    const places: number[] = [];
    wave.forActiveLanes((lane) => {
      const base = wave.get(address, lane);
      for (let element = 0; element < offsets.length; element++) {
        const data = operands[loads ? 0 : 1 + element];
        const firstWord = loads ? element * width : 0;
        for (let word = 0; word < width; word++) {
          const at = ((base + offsets[element]) >>> 2) + word;
          transfer(wave, loads, data, lane, firstWord + word, wave.memory.shared, at);
          places.push(at);
        }
      }
    });
    return { kind: "shared", reads, turns: turnsFor(places) };
  };
}

export function decodeMemory(instruction: Instruction): Action | undefined {
  return vectorAccess(instruction) ?? scalarLoad(instruction) ?? sharedAccess(instruction);
}
