// Shares a program's instructions out among the hands of a crew, and gives their values registers.
import type { Program } from "../../../model/expressions/program.js";
import { longestTask, sharesOf, type Shares } from "./levels.js";

/**
 * As an operand, this register is the value that the hand has just computed. As a destination, it
 * means that nothing else reads the value.
 */
export const IN_HAND = 0;

export interface ProgramPlan {
  /** Of instructions. */
  readonly shares: Shares;
  readonly registers: number;
  destinationOf(instruction: number): number;
  operandsOf(instruction: number): number[];
}

function countUses(program: Program): Uint32Array {
  const uses = new Uint32Array(program.length);
  for (const { args } of program) for (const arg of new Set(args)) uses[arg]++;
  return uses;
}

/**
 * Runs of instructions in which each value is used only by the next, in the order of their ends.
 * An instruction goes on from the deepest such argument, which is the one that comes last.
 */
function chainsOf(program: Program, hands: number): number[][] {
  const uses = countUses(program);
  const depth = new Uint32Array(program.length);
  const endingAt = new Map<number, number[]>();
  for (const [i, { args }] of program.entries()) {
    depth[i] = Math.max(0, ...args.map((arg) => depth[arg] + 1));
    const [deepest] = args.filter((arg) => uses[arg] === 1).sort((a, b) => depth[b] - depth[a]);
    let chain = endingAt.get(deepest);
    if (chain && chain.length < longestTask(hands)) endingAt.delete(deepest);
    else chain = [];
    chain.push(i);
    endingAt.set(i, chain);
  }
  return [...endingAt.values()];
}

function instructionShares(program: Program, hands: number): Shares {
  // A single hand keeps the program's order, in which values are used soonest.
  if (hands === 1) return [[...program.keys()]];
  const chains = chainsOf(program, hands);
  const chainOf = new Uint32Array(program.length);
  for (const [n, chain] of chains.entries()) for (const i of chain) chainOf[i] = n;

  function needsOf(n: number): number[] {
    const args = chains[n].flatMap((i) => program[i].args);
    return args.map((arg) => chainOf[arg]).filter((need) => need !== n);
  }
  const costOf = (n: number): number => chains[n].length;
  const shares = sharesOf({ count: chains.length, costOf, needsOf }, hands);
  return shares.map((share) => share.flatMap((n) => chains[n]));
}

/** For each instruction, the arguments that it must read from registers. */
function storedArguments(program: Program, shares: Shares): Set<number>[] {
  const stored = program.map(({ args }) => new Set(args));
  for (const share of shares) {
    for (let n = 1; n < share.length; n++) stored[share[n]].delete(share[n - 1]);
  }
  return stored;
}

/** The instructions of one level, turn by turn: each hand's first, then each hand's second, … */
function byTurn(level: Shares): number[] {
  const turns: number[][] = [];
  for (const share of level) {
    for (const [turn, i] of share.entries()) (turns[turn] ??= []).push(i);
  }
  return turns.flat();
}

/** Gives a register to each value that needs one, and takes it back after the value's last use. */
function allocateRegisters(shares: Shares, stored: Set<number>[], hands: number): Uint32Array {
  const usesLeft = new Uint32Array(stored.length);
  for (const args of stored) for (const arg of args) usesLeft[arg]++;

  const registerOf = new Uint32Array(stored.length).fill(IN_HAND);
  const free: number[] = [];
  // Other hands may read a register until the level ends.
  const released = hands === 1 ? free : [];
  let highest = IN_HAND;
  for (let first = 0; first < shares.length; first += hands) {
    // Hands that work side by side then write to neighbouring registers.
    for (const register of released.splice(0)) free.push(register);
    free.sort((a, b) => b - a);
    for (const i of byTurn(shares.slice(first, first + hands))) {
      for (const arg of stored[i]) if (--usesLeft[arg] === 0) released.push(registerOf[arg]);
      if (usesLeft[i] > 0) registerOf[i] = free.pop() ?? ++highest;
    }
  }
  return registerOf;
}

export function programPlanOf(program: Program, hands: number): ProgramPlan {
  const shares = instructionShares(program, hands);
  const stored = storedArguments(program, shares);
  const registerOf = allocateRegisters(shares, stored, hands);
  return {
    shares,
    registers: 1 + registerOf.reduce((highest, register) => Math.max(highest, register), IN_HAND),
    destinationOf: (i) => registerOf[i],
    operandsOf: (i) =>
      program[i].args.map((arg) => (stored[i].has(arg) ? registerOf[arg] : IN_HAND)),
  };
}
