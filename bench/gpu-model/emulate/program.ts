// Runs the machine code of a kernel, one workgroup at a time.
import { LANES, wavesIn } from "../card.js";
import type { Compiled } from "../compile/compile.js";
import type { Event, Phase, Trace } from "../trace.js";
import { decodeMemory } from "./memory.js";
import { EXEC, parseListing, type Instruction, type Listing } from "./parse.js";
import { decodeControl, decodeScalar } from "./scalar.js";
import { decodeVector } from "./vector.js";
import { bitCount, Wave, type Action, type Region } from "./wave.js";

/** Far more than any kernel runs between barriers, and few enough for their events to be held. */
const MOST_EVENTS = 5e7;

/** After s0 and s1, which locate scratch, and s2, which locates the descriptors. */
const WORKGROUP_REGISTER = 3;

export interface Run {
  readonly trace: Trace;
  /** The active lanes, summed over the vector instructions. */
  readonly busyLanes: number;
}

export type Kernel = Pick<Compiled, "invocations" | "sharedBytes" | "scratchBytes" | "listings">;

function decodeComputation(instruction: Instruction): Action | undefined {
  if (instruction.operands.some(({ kind }) => kind === "symbol")) return undefined;
  return decodeVector(instruction) ?? decodeMemory(instruction) ?? decodeScalar(instruction);
}

function decode(listing: Listing): Action[] {
  const unknown = new Map<string, string>();
  const actions = listing.instructions.flatMap((instruction) => {
    const action = decodeControl(instruction, listing) ?? decodeComputation(instruction);
    if (!action) unknown.set(instruction.name, instruction.text);
    return action ?? [];
  });
  if (unknown.size === 0) return actions;
  const list = [...unknown.values()].join("\n  ");
  throw new Error(`Add these instructions to bench/gpu-model/emulate/:\n  ${list}`);
}

/**
 * The scalar register in which a wave is told its place in the workgroup, if the kernel asks. The
 * driver passes only what is used, and this comes last but one.
 */
function placeRegister({ nir, aco }: Kernel["listings"]): number | undefined {
  if (nir.includes("load_num_workgroups")) throw new Error("num_workgroups is not emulated.");
  if (!/load_(local_invocation_index|subgroup_id|num_subgroups)/.test(nir)) return undefined;
  const passed = /.*p_startpgm/.exec(aco)?.[0].match(/(?<=s\[)\d+(?=\])/g);
  if (!passed) throw new Error("The compiler's listing does not say what a wave starts with.");
  return Number(passed.at(-2));
}

export class Program {
  private readonly actions: readonly Action[];
  private readonly constants: Region;
  private readonly placeRegister: number | undefined;
  private busyLanes = 0;

  constructor(private readonly kernel: Kernel) {
    const listing = parseListing(kernel.listings.assembly);
    this.actions = decode(listing);
    this.constants = { words: listing.data, readOnly: true };
    this.placeRegister = placeRegister(kernel.listings);
  }

  /** Changes the buffers as that workgroup of a dispatch along x would. */
  run(workgroup: number, buffers: readonly Region[]): Run {
    const { kernel, constants } = this;
    const memory = { buffers, constants, shared: new Uint32Array(kernel.sharedBytes / 4) };
    const waves = Array.from(
      { length: wavesIn(kernel) },
      (_, index) => new Wave(index, memory, kernel.scratchBytes),
    );
    for (const wave of waves) this.start(wave, workgroup);

    this.busyLanes = 0;
    const trace: Phase[] = [];
    let goesOn = waves.map(() => true);
    while (goesOn.includes(true)) {
      const phase = waves.map((wave) => (goesOn[wave.index] ? this.advance(wave) : []));
      goesOn = phase.map((events) => events.at(-1)?.kind === "barrier");
      trace.push(phase);
    }
    return { trace, busyLanes: this.busyLanes };
  }

  private start(wave: Wave, workgroup: number): void {
    const { kernel, placeRegister } = this;
    const first = wave.index * LANES;
    wave.scalars[EXEC] = ~0 >>> Math.max(0, first + LANES - kernel.invocations);
    wave.scalars[WORKGROUP_REGISTER] = kernel.listings.nir.includes("load_workgroup_id")
      ? workgroup
      : 0;
    if (placeRegister) wave.scalars[placeRegister] = wave.index * 64 + wavesIn(kernel);
    for (let lane = 0; lane < LANES; lane++) wave.u32[lane] = first + lane;
  }

  /** To the next barrier, or to the end. */
  private advance(wave: Wave): Event[] {
    const events: Event[] = [];
    while (events.length < MOST_EVENTS) {
      const { exec } = wave;
      const event = this.actions[wave.next++](wave);
      events.push(event);
      if (event.kind === "vector") this.busyLanes += bitCount(exec);
      else if (event.kind === "barrier" || event.kind === "end") return events;
    }
    throw new Error(`A wave was still running after ${MOST_EVENTS} instructions.`);
  }
}
