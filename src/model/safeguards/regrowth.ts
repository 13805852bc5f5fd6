// Which states can grow back from almost nothing, as an infection, a seed or a laser's photons do.
// How soon they do so depends on how deep their trough was, so no absolute tolerance is safe.
//
// Such a state multiplies itself while it is small: directly, or round a cycle of small states that
// gives back more than it takes. The Jacobian is searched for that at many unlike points.
import type { JacobianEntry } from "../expressions/derivative.js";
import { Level, type Node } from "../expressions/graph.js";
import { evaluatorOf, programFor, type Evaluator } from "../expressions/program.js";
import { REGROWTH } from "../../tuning/safeguards.js";
import { irregularFractions } from "./irregular.js";

/** What the search knows of a model. The values are its defaults. */
export interface Population {
  readonly rhs: readonly Node[];
  readonly jacobian: readonly JacobianEntry[];
  readonly parameters: readonly number[];
  /** The values of the modes, with which every condition is evaluated as it is written. */
  readonly modes: readonly number[];
  readonly y: Float64Array;
  readonly nonNegative: Uint8Array;
  readonly span: readonly number[];
  /** The states that are divided by, or whose logarithm is taken. They need the same care. */
  readonly inRatios: readonly number[];
}

/** Stands for almost nothing, in any units. Products of two such vanish beside one. */
const TRACE = 1e-100;
/** What is smaller than this is proportional to a trace. */
const LEAST_FINITE = Math.sqrt(TRACE);
/** A cycle that only passes matter on has a gain of 1, up to rounding. This is in logarithms. */
const LEAST_GAIN = 1e-9;
/**
 * From LEAST_FINITE to a trace, a root's slope grows by more than this, and a logarithm's by less.
 * Below a trace, the slope of log(K/x) would overflow.
 */
const STEEPENING = 10;
const NO_EDGE = -1;

class Search {
  readonly found: Uint8Array;
  private readonly next = irregularFractions();
  /** The point in hand. */
  private readonly y: Float64Array;
  private parameters: number[] = [];
  private time = 0;
  /** The Jacobian's entries at the point in hand, and then the derivatives. */
  private readonly values: Float64Array;
  private readonly evaluate: Evaluator;
  /** The place among those of each state's own entry. */
  private readonly diagonal: Int32Array;
  readonly cost: number;

  constructor(private readonly model: Population) {
    const { rhs, jacobian } = model;
    const program = programFor([...jacobian.map(({ node }) => node), ...rhs]);
    this.evaluate = evaluatorOf(program);
    this.cost = program.length + jacobian.length;
    this.found = new Uint8Array(rhs.length);
    this.y = new Float64Array(rhs.length);
    this.values = new Float64Array(jacobian.length + rhs.length);
    this.diagonal = new Int32Array(rhs.length).fill(NO_EDGE);
    for (const [n, { row, column }] of jacobian.entries())
      if (row === column) this.diagonal[row] = n;
  }

  tryOnePoint(): void {
    const { model, y, values, found } = this;
    this.#moveToNewPoint(1 / 2);
    this.#evaluateHere();
    for (const [state, entry] of this.diagonal.entries()) {
      if (y[state] !== TRACE || !(values[entry] > LEAST_FINITE) || !this.#canChange(entry))
        continue;
      // One with a sign that other terms push through zero has no trough to be followed through.
      const restsAtZero = Math.abs(values[model.jacobian.length + state]) < LEAST_FINITE;
      if (model.nonNegative[state] || restsAtZero) found[state] = 1;
    }
    for (const cycle of this.#gainingCycles()) {
      const states = cycle.map((entry) => model.jacobian[entry].column);
      const entries = [...cycle, ...states.map((state) => this.diagonal[state])];
      if (!entries.some((entry) => this.#canChange(entry))) continue;
      // In a trough they all fall alike, so following the slowest follows them all.
      found[states.reduce((a, b) => (this.#lossOf(a) <= this.#lossOf(b) ? a : b))] = 1;
    }
  }

  /**
   * Whether a state can get to zero in a finite time, under a root or a steady drain. It has no
   * trough then, and no step could follow it there in relative terms.
   */
  canRunOut(state: number): boolean {
    const { model, y, values } = this;
    for (let point = 0; point < REGROWTH.pointsForRunningOut; point++) {
      this.#moveToNewPoint(0);
      // Other values could turn a factor such as 1 − efficacy negative, and a source into a drain.
      this.parameters = [...model.parameters, ...model.modes];
      const [slope, steeperSlope] = [LEAST_FINITE, TRACE].map((trace) => {
        y[state] = trace;
        this.#evaluateHere();
        return Math.abs(values[this.diagonal[state]]);
      });
      const isDrained = values[model.jacobian.length + state] < -LEAST_FINITE;
      if (steeperSlope > STEEPENING * slope || (isDrained && model.nonNegative[state])) return true;
    }
    return false;
  }

  /** What is constant cannot turn a decline into growth. */
  #canChange(entry: number): boolean {
    return entry !== NO_EDGE && this.model.jacobian[entry].node.level > Level.Member;
  }

  #lossOf(state: number): number {
    return Math.max(-this.values[this.diagonal[state]] || 0, TRACE);
  }

  #decades(most: number): number {
    return 10 ** (most * (2 * this.next() - 1));
  }

  #evaluateHere(): void {
    this.evaluate(this.time, this.y, this.parameters, this.values);
  }

  /** About this share of the states is a trace there. */
  #moveToNewPoint(traces: number): void {
    const { model, y, next } = this;
    const reach = next() < 1 / 2 ? REGROWTH.nearDecades : REGROWTH.farDecades;
    for (const [i, initial] of model.y.entries()) {
      const sign = model.nonNegative[i] || next() < 1 / 2 ? 1 : -1;
      y[i] = next() < traces ? TRACE : sign * (Math.abs(initial) || 1) * this.#decades(reach);
    }
    const spread = next() * REGROWTH.nearDecades;
    const p = model.parameters.map((value) => (value || 1) * this.#decades(spread));
    const [start = 0, end = this.#decades(reach)] = model.span;
    this.parameters = [...p, ...model.modes];
    this.time = start + next() * (end - start);
  }

  /**
   * Cycles, as lists of entries, on which the product of what each state gives the next exceeds
   * that of their losses. Bellman and Ford's search for the best paths runs in circles just there.
   */
  #gainingCycles(): number[][] {
    const { model, y, values } = this;
    const takesPart = (state: number): boolean => y[state] === TRACE && !!model.nonNegative[state];
    const edges = model.jacobian.flatMap(({ row, column }, entry) => {
      const isEdge =
        row !== column && values[entry] > LEAST_FINITE && takesPart(row) && takesPart(column);
      if (!isEdge) return [];
      return { row, column, entry, gain: Math.log(values[entry] / this.#lossOf(column)) };
    });
    const best = new Float64Array(y.length);
    const cameBy = new Int32Array(y.length).fill(NO_EDGE);
    for (let pass = 0; pass < REGROWTH.passes; pass++) {
      for (const { row, column, entry, gain } of edges) {
        if (!(best[column] + gain > best[row] + LEAST_GAIN)) continue;
        best[row] = best[column] + gain;
        cameBy[row] = entry;
      }
    }
    return this.#cyclesIn(cameBy);
  }

  #cyclesIn(cameBy: Int32Array): number[][] {
    const { jacobian } = this.model;
    const cycles: number[][] = [];
    const visitedFrom = new Int32Array(cameBy.length).fill(NO_EDGE);
    for (let start = 0; start < cameBy.length; start++) {
      const path: number[] = [];
      let state = start;
      while (cameBy[state] !== NO_EDGE && visitedFrom[state] === NO_EDGE) {
        visitedFrom[state] = start;
        path.push(cameBy[state]);
        state = jacobian[cameBy[state]].column;
      }
      if (visitedFrom[state] === start) cycles.push(path.slice(path.indexOf(cameBy[state])));
    }
    return cycles;
  }
}

/** 1 for each state that can grow back. */
export function regrowingStates(model: Population): Uint8Array {
  const search = new Search(model);
  const points = Math.min(REGROWTH.mostPoints, Math.ceil(REGROWTH.mostWork / search.cost));
  for (let point = 0; point < points; point++) search.tryOnePoint();
  for (const state of model.inRatios) search.found[state] |= model.nonNegative[state];
  return search.found.map((isFound, state) => Number(isFound && !search.canRunOut(state)));
}
