// The method's own kernels are unrolled for one scheme, and each is one loop along the rows of
// layout.ts, two states at a time. This is that loop, and the vocabulary to write its body in.
import type { Scheme } from "../../../method/scheme.js";
import { paddedSides, sideOffset, type Spacing } from "../linear/sides.js";
import { scalar, vector as v } from "../wasm/arithmetic.js";
import { I32, V128 } from "../wasm/codes.js";
import type { Code } from "../wasm/encoding.js";
import type { FunctionBuilder } from "../wasm/function-builder.js";
import { ABSOLUTE, doLoop, i32, type Local } from "../wasm/instructions.js";
import type { ModuleBuilder } from "../wasm/module-builder.js";
import {
  BANK_ATOL,
  ROW,
  normAddress,
  rowAddress,
  settingAddress,
  type Layout,
  type NORMS,
  type SETTINGS,
} from "./layout.js";
import { range } from "./range.js";
import { LANES, VECTOR, pairsFor } from "./sizes.js";

/** What the kernels of one scheme are emitted into, and for. */
export interface SchemeContext {
  readonly module: ModuleBuilder;
  readonly layout: Layout;
  readonly scheme: Scheme;
}

/** A region whose vectors each hold a pair of stages of one state. */
interface ByState extends Spacing {
  readonly base: Local;
  readonly start: number;
}

/** The scalar that an operation makes of a vector's two lanes. */
function acrossLanes(operation: (a: Code, b: Code) => Code, value: Code): Code {
  return v.extractLane(operation(value, v.laneOfEach(value, value, 1)), 0);
}

/** Collects the statements of one loop. Each value is a vector: two neighbouring states. */
export class StateLoop {
  /** The statements that run once, before the loop. */
  readonly before: Code[] = [];
  private readonly body: Code[] = [];
  private readonly after: Code[] = [];
  /** How far the first of the two states lies into a row, into a block, and into `sides`. */
  private readonly inRow: Local;
  private readonly inBlock: Local;
  private readonly inSides: Local;

  /** Each of `banks` holds the address of a bank, and moves on with the loop. */
  constructor(
    private readonly context: SchemeContext,
    private readonly fn: FunctionBuilder,
    private readonly banks: readonly Local[],
  ) {
    this.inRow = fn.local(I32);
    this.inBlock = fn.local(I32);
    this.inSides = fn.local(I32);
  }

  constant(value: number): Code {
    return v.constant(this.context.module, value);
  }

  /** A value that is computed once in each turn, however often it is used. */
  share(value: Code): Code {
    return this.fn.share(V128, value);
  }

  /** A value that is computed once, before the loop. */
  hoist(value: Code): Code {
    return this.fn.assign(this.before, V128, value);
  }

  /** A setting in both lanes. */
  setting(field: keyof typeof SETTINGS): Code {
    return this.hoist(v.loadSplat(ABSOLUTE, settingAddress(this.context.layout, field)));
  }

  /** Leaves a scalar in `norms`, once the loop is over. */
  report(field: keyof typeof NORMS, value: Code): void {
    this.after.push(scalar.store(ABSOLUTE, normAddress(this.context.layout, field), value));
  }

  /** Σ coefficient · value, added to `start`. */
  combine(coefficients: readonly number[], values: readonly Code[], start?: Code): Code {
    const terms = coefficients.flatMap((coefficient, j) =>
      coefficient === 0 ? [] : [v.mul(this.constant(coefficient), values[j])],
    );
    if (start !== undefined) terms.unshift(start);
    return terms.length === 0 ? this.constant(0) : terms.reduce((sum, term) => v.add(sum, term));
  }

  /** From a row of an item of `ROW`. */
  load(item: number, index = 0): Code {
    return v.load(this.inRow.get, rowAddress(this.context.layout, item + index));
  }

  store(item: number, values: readonly Code[]): void {
    const { layout } = this.context;
    this.#storeList(this.inRow, rowAddress(layout, item), layout.row, values);
  }

  /** The state for degree 0, and else the divided difference of that degree. */
  loadTerm(bank: Local, degree: number): Code {
    return this.share(v.load(bank.get, degree * this.context.layout.row));
  }

  storeTerms(bank: Local, terms: readonly Code[]): void {
    this.#storeList(bank, 0, this.context.layout.row, terms);
  }

  loadAtol(bank: Local): Code {
    return v.load(bank.get, BANK_ATOL * this.context.layout.row);
  }

  storeAtol(bank: Local, atol: Code): void {
    this.body.push(v.store(bank.get, BANK_ATOL * this.context.layout.row, atol));
  }

  /** The derivatives at each stage that the scheme evaluates. */
  loadDerivatives(): Code[] {
    const { layout, scheme } = this.context;
    return this.#loadTransposed(this.#blocksAt(layout.F), scheme.evaluated);
  }

  /** The right-hand sides b for `LinearSolver.solveTwice`. */
  storeSides(sides: readonly Code[]): void {
    this.#storeTransposed(this.#sidesFrom(0), sides);
  }

  /** What that has made of so many sides: θb and θ²b. */
  loadSolved(count: number): { once: Code[]; twice: Code[] } {
    const n = paddedSides(this.context.layout.lists, count);
    const solved = this.#loadTransposed(this.#sidesFrom(n), 2 * n);
    return { once: solved.slice(0, count), twice: solved.slice(n, n + count) };
  }

  /** W or W⁺, stage by stage. */
  loadIncrements(item: number): Code[] {
    const { stages } = this.context.scheme;
    return range(0, stages).map((stage) => this.share(this.load(item, stage)));
  }

  /**
   * Stores and gives W⁺, from which a sweep starts: see `Plan.leavesNegatives`. The model gets
   * Y = max(y + W, least). A starter's extra stage has no increment.
   */
  storeRaised(y: Code, W: readonly Code[], lowest: Code): Code[] {
    const { layout, scheme } = this.context;
    const least = this.share(this.load(ROW.least));
    const raised = W.map((increment) => this.share(v.quickMax(increment, lowest)));
    const states = W.map((increment) => v.add(y, increment));
    if (scheme.starter) states.push(y);
    this.store(ROW.raised, raised);
    this.#storeTransposed(
      this.#blocksAt(layout.Y),
      states.map((state) => v.quickMax(state, least)),
    );
    return raised;
  }

  /**
   * 1 / tolerance. It takes the smaller end of the step, since a state can collapse within one. An
   * atol that follows the state is far too small for one that sets out from zero, so then only the
   * end counts.
   */
  weight(bank: Local, end: Code): Code {
    const start = v.load(bank.get, 0);
    const size = v.quickMin(v.abs(end), v.add(v.abs(start), this.setting("headroom")));
    const tolerance = v.add(this.loadAtol(bank), v.mul(this.setting("rtol"), size));
    return this.share(v.div(this.constant(1), tolerance));
  }

  /**
   * The largest weighted magnitude of `values` over all states: a scalar, for `report`. It is
   * NaN if the first of `values` is not finite for some state.
   */
  norm(values: readonly Code[], weight: Code): Code {
    const largest = this.fn.local(V128);
    const total = this.fn.local(V128);
    const magnitude = values.map(v.abs).reduce((a, b) => v.quickMax(a, b));
    const weighted = this.share(v.mul(weight, magnitude));
    this.body.push(largest.set(v.quickMax(largest.get, weighted)));
    // The quick maximum drops a NaN, but a sum keeps it.
    this.body.push(total.set(v.add(total.get, weighted)));
    const zeroOrNaN = v.sub(total.get, total.get);
    return scalar.add(acrossLanes(v.quickMax, largest.get), acrossLanes(v.add, zeroOrNaN));
  }

  /** The largest of a value over all states, or 0: likewise a scalar. It passes over a NaN. */
  largest(value: Code): Code {
    const largest = this.fn.local(V128);
    this.body.push(largest.set(v.quickMax(largest.get, value)));
    return acrossLanes(v.quickMax, largest.get);
  }

  /** The whole loop, once all its statements are in. */
  finish(): Code {
    const end = i32.constant(this.context.layout.row);
    const alongside = [
      ...this.banks.map((bank) => ({ local: bank, stride: VECTOR })),
      { local: this.inBlock, stride: LANES * VECTOR },
      { local: this.inSides, stride: LANES * this.context.layout.lists.toNextState },
    ];
    return [
      this.before,
      doLoop({ local: this.inRow, stride: VECTOR, end, alongside }, this.body),
      this.after,
    ];
  }

  #blocksAt(start: number): ByState {
    return {
      base: this.inBlock,
      start,
      toNextState: VECTOR,
      toNextPair: this.context.layout.block,
    };
  }

  #sidesFrom(place: number): ByState {
    const { sides, lists } = this.context.layout;
    return { base: this.inSides, start: sides + sideOffset(lists, 0, place), ...lists };
  }

  /** The two states at each of `count` stages. */
  #loadTransposed({ base, start, toNextState, toNextPair }: ByState, count: number): Code[] {
    const pairs = range(0, pairsFor(count)).map((pair) => {
      const at = start + pair * toNextPair;
      const firstState = this.share(v.load(base.get, at));
      const secondState = this.share(v.load(base.get, at + toNextState));
      return { firstState, secondState };
    });
    return range(0, count).map((stage) => {
      const { firstState, secondState } = pairs[stage >> 1];
      return this.share(v.laneOfEach(firstState, secondState, stage & 1));
    });
  }

  /** The reverse. An odd stage out fills both lanes, so the spare lane computes nothing new. */
  #storeTransposed(place: ByState, values: readonly Code[]): void {
    const { base, start, toNextState, toNextPair } = place;
    for (let stage = 0; stage < values.length; stage += 2) {
      const first = this.share(values[stage]);
      const second = stage + 1 < values.length ? this.share(values[stage + 1]) : first;
      const states = [v.laneOfEach(first, second, 0), v.laneOfEach(first, second, 1)];
      this.#storeList(base, start + (stage / 2) * toNextPair, toNextState, states);
    }
  }

  #storeList(base: Local, offset: number, stride: number, values: readonly Code[]): void {
    values.forEach((value, i) => this.body.push(v.store(base.get, offset + i * stride, value)));
  }
}
