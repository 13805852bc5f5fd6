// The hands of a crew run in any order between barriers. A software adapter always takes the same
// one, so these tests follow the plans themselves, and look for every clash.
import { describe, expect, test } from "vitest";
import { factorPlanOf, PART, PART_FLAGS } from "../../../src/backends/gpu/code/factor-plan.js";
import { sharesOf, startsOf } from "../../../src/backends/gpu/code/levels.js";
import { IN_HAND, programPlanOf } from "../../../src/backends/gpu/code/program-plan.js";
import { solvePlanOf } from "../../../src/backends/gpu/code/solve-plan.js";
import type { Elimination } from "../../../src/model/system/elimination.js";
import { systemOf } from "../../../src/model/system/system.js";
import { problems } from "../../../src/problems/index.js";
import { Random, range } from "../../support/numbers.js";
import { modelOf } from "../../support/solved.js";
import { systemWith } from "../linear-equations.js";

/** Memory that notes each cell which two hands use in one level, unless both only read it. */
class WatchedMemory {
  readonly cells: number[] = [];
  readonly clashes: number[] = [];
  private hand = 0;
  private readers = new Map<number, Set<number>>();
  private writers = new Map<number, number>();

  read(cell: number): number {
    if ((this.writers.get(cell) ?? this.hand) !== this.hand) this.clashes.push(cell);
    this.readers.set(cell, (this.readers.get(cell) ?? new Set<number>()).add(this.hand));
    return this.cells[cell];
  }

  write(cell: number, value: number): void {
    this.read(cell);
    if (this.readers.get(cell)!.size > 1) this.clashes.push(cell);
    this.writers.set(cell, this.hand);
    this.cells[cell] = value;
  }

  /** Does every task of every share, and is told whether the task is the first of its share. */
  run(starts: Uint32Array, hands: number, task: (n: number, isFirst: boolean) => void): void {
    for (const share of range(starts.length - 1)) {
      this.hand = share % hands;
      if (this.hand === 0) [this.readers, this.writers] = [new Map(), new Map()];
      for (let n = starts[share]; n < starts[share + 1]; n++) task(n, n === starts[share]);
    }
  }
}

/** A few rows and columns are full, as a mechanism's radicals are. The pattern is not symmetric. */
function systemWithHubs(m: number) {
  const random = new Random(m);
  const isCoupled = (i: number, j: number) => i === j || i < 2 || j === 2 || random.below(m) < 2;
  return systemWith(range(m).map((i) => range(m).filter((j) => isCoupled(i, j))));
}

const SYSTEMS = [
  ["EMEP", systemOf(modelOf(problems.emep.spec))],
  ["Beam", systemOf(modelOf(problems.beam.spec))],
  ["a system with hubs", systemWithHubs(150)],
] as const;

/** The factors by place, of I plus the entries given. */
function factorise(elimination: Elimination, entries: number[], hands: number) {
  const solvePlan = solvePlanOf(elimination, hands);
  const { parts, factorShares, left, right } = factorPlanOf(elimination, solvePlan, hands);
  const factors = new WatchedMemory();
  factors.run(factorShares, hands, (n) => {
    const part = parts.subarray(n * PART.end);
    const has = (flag: number) => (part[PART.flags] & flag) !== 0;
    const own = (entries[part[PART.source] - 1] ?? 0) + Number(has(PART_FLAGS.isPivot));
    let value = has(PART_FLAGS.isResumed) ? factors.read(part[PART.place]) : own;
    for (let product = part[PART.firstProduct]; product < part[PART.endProduct]; product++)
      value -= factors.read(left[product]) * factors.read(right[product]);
    if (has(PART_FLAGS.isLast) && has(PART_FLAGS.isPivot)) value = 1 / value;
    if (has(PART_FLAGS.isLast) && has(PART_FLAGS.isLower))
      value *= factors.read(part[PART.divisor]);
    factors.write(part[PART.place], value);
  });
  return { solvePlan, factors };
}

describe.each(SYSTEMS)("%s", (_, system) => {
  test.each([1, 2, 8, 51])("%i hands solve its equations without a clash", (hands) => {
    const random = new Random(hands);
    const entries = system.jacobian.map(() => random.between(-1, 1) / system.size);
    const exact = range(system.size).map(() => random.between(-1, 1));
    const x = new WatchedMemory();
    x.cells.push(...exact);
    system.jacobian.forEach(({ row, column }, n) => (x.cells[row] += entries[n] * exact[column]));

    const { solvePlan, factors } = factorise(system.elimination, entries, hands);
    const { column, runState, runStart, runPivots, solveShares } = solvePlan;
    x.run(solveShares, hands, (run) => {
      const end = runStart[run + 1] - runPivots[run];
      let value = x.read(runState[run]);
      for (let at = runStart[run]; at < end; at++) value -= factors.cells[at] * x.read(column[at]);
      x.write(runState[run], runPivots[run] ? value * factors.cells[end] : value);
    });
    expect([factors.clashes, x.clashes]).toEqual([[], []]);
    expect(x.cells).toEqual(exact.map((value) => expect.closeTo(value, 12)));
  });

  test.each([1, 2, 8, 256])("%i hands give every instruction its own arguments", (hands) => {
    const program = system.programsWithRounding.linearise;
    const plan = programPlanOf(program, hands);
    const order = plan.shares.flat();
    // An instruction's number stands for its value.
    const registers = new WatchedMemory();
    const received: number[][] = [];
    registers.run(startsOf(plan.shares), hands, (n, isFirst) => {
      const i = order[n];
      const inHand = isFirst ? NaN : order[n - 1];
      received[i] = plan.operandsOf(i).map((at) => (at === IN_HAND ? inHand : registers.read(at)));
      if (plan.destinationOf(i) !== IN_HAND) registers.write(plan.destinationOf(i), i);
    });
    expect(registers.clashes).toEqual([]);
    expect(order).toHaveLength(program.length);
    expect(received).toEqual(program.map(({ args }) => args));
    expect(registers.cells).toHaveLength(plan.registers);
  });
});

test("independent tasks are spread evenly, and a chain stays in one hand while there is room", () => {
  const costOf = () => 1;
  const independent = sharesOf({ count: 8, costOf, needsOf: () => [] }, 4);
  expect(independent.map((share) => share.length)).toEqual([2, 2, 2, 2]);
  const chain = sharesOf({ count: 15, costOf, needsOf: (n) => (n > 0 ? [n - 1] : []) }, 2);
  expect(chain).toEqual([range(12), [], [12, 13, 14], []]);
});

test("eight hands take EMEP's solve through 17 levels, and its equations through 11", () => {
  const [[, emep]] = SYSTEMS;
  const { solveShares } = solvePlanOf(emep.elimination, 8);
  const { shares } = programPlanOf(emep.programsWithRounding.rhs, 8);
  expect([(solveShares.length - 1) / 8, shares.length / 8]).toEqual([17, 11]);
});
