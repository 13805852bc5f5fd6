// Which states cannot become negative. A set of states is such if each one's derivative is zero or
// more wherever that state is zero and none of the others is negative. That is shown with ranges.
// It rests on the signs of the coefficients, so it is worked out for each pattern of those.
import { Level, type Graph, type Node } from "../expressions/graph.js";
import {
  RangeEvaluator,
  Ranges,
  computationsOf,
  type Computation,
} from "../expressions/interval.js";
import { compileProgram, programFor, type Program } from "../expressions/program.js";
import { rewrite } from "../expressions/rewrite.js";
import type { Assignment } from "../system/parse-events.js";

export interface SignPrograms {
  /** Parameters and time → the parts of the equations that do not depend on states. */
  readonly coefficients: Program;
  /** States, and those coefficients as constants → the derivatives. */
  readonly derivatives: Program;
  /** The indices of the modes that events assign. They count as further states. */
  readonly assigned: readonly number[];
}

/**
 * Events must keep a state from being negative too, from wherever it stands. So its row becomes the
 * least of its derivative and of the values that it is given. In those, a last state, which stays
 * anywhere from zero up, stands in for it.
 */
function rowsWithEvents(
  graph: Graph,
  rhs: readonly Node[],
  assignments: readonly Assignment[],
  modes: readonly Node[],
): Node[] {
  const asStates = new Map(modes.map((mode, n) => [mode, graph.state(rhs.length + n)]));
  const anywhere = graph.state(rhs.length + modes.length);
  const renamed = (roots: readonly Node[], own?: Node): Node[] =>
    rewrite(graph, roots, (node) => (node === own ? anywhere : (asStates.get(node) ?? node)));
  const rows = [...renamed(rhs), ...[...modes, anywhere].map(() => graph.literal(0))];
  for (const { target, value } of assignments) {
    const row = (asStates.get(target) ?? target).value;
    rows[row] = graph.apply("min", rows[row], renamed([value], target)[0]);
  }
  return rows;
}

/** The parameters that `assignments` assign or read must be their modes. */
export function signProgramsOf(
  graph: Graph,
  derivativesOfStates: readonly Node[],
  assignments: readonly Assignment[],
): SignPrograms {
  const modes = [...new Set(assignments.map(({ target }) => target))].filter(
    ({ op }) => op !== "state",
  );
  const rhs =
    assignments.length > 0
      ? rowsWithEvents(graph, derivativesOfStates, assignments, modes)
      : derivativesOfStates;
  const coefficients = new Map<Node, number>();
  const derivatives = compileProgram(
    rhs.map((node, row) => [node, row]),
    (node) => {
      if (node.level === Level.State || node.op === "literal") return undefined;
      if (!coefficients.has(node)) coefficients.set(node, coefficients.size);
      return { op: "constant", value: coefficients.get(node) as number };
    },
  );
  return {
    coefficients: programFor([...coefficients.keys()]),
    derivatives,
    assigned: modes.map(({ value }) => value),
  };
}

/** The signs that a value can have, as bits. */
const SIGN = { negative: 1, zero: 2, positive: 4, any: 7 } as const;
const MOST_REMEMBERED = 256;

function signsIn({ low, high }: Ranges, at: number): number {
  if (Number.isNaN(low[at])) return SIGN.any;
  const zero = low[at] <= 0 && high[at] >= 0 ? SIGN.zero : 0;
  return (low[at] < 0 ? SIGN.negative : 0) | zero | (high[at] > 0 ? SIGN.positive : 0);
}

function setToSigns(ranges: Ranges, at: number, signs: number): void {
  const nearest = signs & SIGN.zero ? 0 : Number.MIN_VALUE;
  const low = signs & SIGN.negative ? -Infinity : nearest;
  ranges.set(at, low, signs & SIGN.positive ? Infinity : -nearest);
}

/** All that one derivative is computed from. */
interface Row {
  readonly at: number;
  readonly stateReads: readonly number[];
  readonly computations: readonly Computation[];
}

const analyses = new WeakMap<SignPrograms, NonNegativeStates>();

export class NonNegativeStates {
  private readonly coefficients: RangeEvaluator;
  private readonly program: Program;
  private readonly assigned: readonly number[];
  private readonly computations = new Map<number, Computation>();
  private readonly roots: number[] = [];
  private readonly ranges: Ranges;
  /** The signs of the coefficients, and then for each state whether it starts negative. */
  private readonly pattern: Uint8Array;
  private readonly known = new Map<string, Uint8Array>();
  private latest: Uint8Array | undefined;

  /** One for each model on each thread, so that its proofs serve every run. */
  static of(programs: SignPrograms): NonNegativeStates {
    if (!analyses.has(programs)) analyses.set(programs, new NonNegativeStates(programs));
    return analyses.get(programs) as NonNegativeStates;
  }

  private constructor({ coefficients, derivatives, assigned }: SignPrograms) {
    this.assigned = assigned;
    this.coefficients = new RangeEvaluator(coefficients, true);
    this.program = derivatives;
    this.ranges = new Ranges(derivatives.length, true);
    for (const computation of computationsOf(derivatives))
      this.computations.set(computation.at, computation);
    for (const [at, { targets }] of derivatives.entries())
      for (const row of targets) this.roots[row] = at;
    this.pattern = new Uint8Array(this.coefficients.outputs.low.length + this.roots.length);
  }

  /** 1 for each such state, going forward from `start` to `end`. The array must not be changed. */
  find(start: number, end: number, p: ArrayLike<number>, startsNegative: Uint8Array): Uint8Array {
    const { pattern, known, assigned } = this;
    const ranges = this.coefficients.evaluate(start, end, p);
    const count = ranges.low.length;
    const firstAssigned = count + startsNegative.length;
    let isAsBefore = true;
    for (let i = 0; i < firstAssigned + assigned.length; i++) {
      let signs: number;
      if (i < count) signs = signsIn(ranges, i);
      else if (i < firstAssigned) signs = startsNegative[i - count];
      else signs = Number(p[assigned[i - firstAssigned]] < 0);
      isAsBefore &&= signs === pattern[i];
      pattern[i] = signs;
    }
    if (this.latest && isAsBefore) return this.latest;

    const key = pattern.join("");
    this.latest = known.get(key) ?? this.#prove(pattern.subarray(count));
    if (known.size >= MOST_REMEMBERED) known.clear();
    known.set(key, this.latest);
    return this.latest;
  }

  /** Starts from all that may be, and drops states until the rest bear each other out. */
  #prove(startsNegative: Uint8Array): Uint8Array {
    const { program, ranges, pattern } = this;
    for (const [at, { op, value }] of program.entries()) {
      if (op === "literal") ranges.set(at, value, value);
      if (op === "constant") setToSigns(ranges, at, pattern[value]);
    }
    const holds = startsNegative.map((isNegative) => 1 - isNegative);
    const restOn = Array.from(holds, () => new Set<number>());
    const toCheck = new Set(holds.keys());
    for (const state of toCheck) {
      toCheck.delete(state);
      if (!holds[state]) continue;
      const row = this.#rowOf(state);
      if (this.#cannotFallAtZero(state, row, holds)) {
        for (const at of row.stateReads) restOn[program[at].value].add(state);
      } else {
        holds[state] = 0;
        for (const other of restOn[state]) toCheck.add(other);
      }
    }
    return holds;
  }

  #cannotFallAtZero(state: number, row: Row, holds: Uint8Array): boolean {
    const { program, ranges } = this;
    for (const at of row.stateReads) {
      const { value: other } = program[at];
      if (other === state) ranges.set(at, 0, 0);
      else ranges.set(at, holds[other] ? 0 : -Infinity, Infinity);
    }
    for (const computation of row.computations) {
      const { op, at } = computation;
      // A locked condition keeps its value past its border, and the step must get there to find it.
      if (op === "less" || op === "lessEqual") ranges.set(at, 0, 1);
      else ranges.compute(computation);
    }
    return ranges.low[row.at] >= 0;
  }

  #rowOf(state: number): Row {
    const { program } = this;
    const needed = new Set([this.roots[state]]);
    for (const at of needed) for (const arg of program[at].args) needed.add(arg);
    const positions = Array.from(Int32Array.from(needed).sort());
    return {
      at: this.roots[state],
      stateReads: positions.filter((at) => program[at].op === "state"),
      computations: positions.flatMap((at) => this.computations.get(at) ?? []),
    };
  }
}
