// What the controller watches on each step's polynomial, as programs that can be sent to a worker.
import { Level, schedule, type Graph, type Node } from "../expressions/graph.js";
import { factorsOf } from "../expressions/products.js";
import { programFor, type Program } from "../expressions/program.js";
import type { Table } from "../expressions/table.js";
import { dependents, whenUsed } from "./branches.js";
import { distanceOf, distancesOfDivisor, varies } from "./features.js";
import type { GuardedEquations } from "./guarded-equations.js";
import type { Layer } from "./layers.js";
import { gapOf, type Condition, type ConditionKind } from "./locks.js";
import type { TableLimit } from "./tables.js";

/** Expressions of one kind. Those that a message may name have their place in `Borders.names`. */
export interface NamedProgram {
  readonly program: Program;
  readonly names: readonly number[];
}

/** A locked condition. Modes are given by their index among the parameters. */
export interface ConditionBorder {
  readonly kind: ConditionKind;
  readonly mode: number;
  /**
   * The index of its layer, or −1, and its gap as a multiple of the one that measures that layer.
   */
  readonly layer: number;
  readonly ratio: number;
  /** The table that it is a segment of. */
  readonly table: Table | undefined;
  /** The index of the first event that it triggers, or −1. */
  readonly event: number;
}

/** See `Layer`. */
export interface LayerBorder {
  readonly conditions: readonly number[];
  readonly offset: number;
  readonly slope: number;
  readonly lastSlope: number;
}

export interface Borders {
  /** The states that these programs read. A back end reports their polynomial with each attempt. */
  readonly states: Uint32Array;
  /** The index among the parameters of the first mode. */
  readonly firstMode: number;
  /** The gap of each locked condition. */
  readonly conditions: NamedProgram & { readonly each: readonly ConditionBorder[] };
  readonly layers: readonly LayerBorder[];
  /** Two for each layer: see `escapesOf`. */
  readonly escapes: Program;
  /** The factors of divisors, and the bases of roots and powers. */
  readonly divisors: NamedProgram;
  readonly bases: NamedProgram & { readonly floors: readonly number[] };
  /** The states that are themselves a factor of a divisor, or of a logarithm's argument. */
  readonly ratioStates: readonly number[];
  /** The derivatives that those two kinds enter, with no base clamped. */
  readonly derivatives: Program;
  /** Values that change their sign where `abs`, `min` or `max` has its kink. */
  readonly kinks: Program;
  /** The distances of features that depend on states. */
  readonly features: Program;
  /** Those of the others: first the ones that are the same for all members. */
  readonly timeFeatures: readonly Program[];
  /** How far tables are called outside their points, by states and by time or parameters. */
  readonly tablesOfStates: NamedProgram;
  readonly otherTables: NamedProgram;
  /** The model's events, and then parts of it as the user wrote them, with their places. */
  readonly names: readonly string[];
}

/** Whether an event has a condition on states. */
export function locatesEvents({ conditions }: Borders): boolean {
  return conditions.each.some(({ event }) => event >= 0);
}

/** A divisor that never changes by more than this factor needs no watching. */
const STEADY_RATIO = 16;
const LONGEST_QUOTATION = 60;

/** The factors of a divisor that can vanish, looking through roots, powers and `abs`. */
function vanishingFactorsOf(divisor: Node): Node[] {
  return factorsOf(divisor).above.flatMap((factor) => {
    const { op, args } = factor;
    if (!varies(factor) || op === "exp") return [];
    const isWrapper = op === "abs" || op === "sqrt" || op === "pow";
    return isWrapper ? vanishingFactorsOf(args[0]) : [factor];
  });
}

function statesReadBy(nodes: readonly Node[]): Uint32Array {
  const states = schedule(nodes).filter(({ op }) => op === "state");
  return Uint32Array.from(states, ({ value }) => value).sort();
}

class BorderFinder {
  readonly names: string[];
  /** Each with the operation that divides by it, and the node that a message quotes. */
  readonly divisors: { readonly factor: Node; readonly maker: Node; readonly quoted: Node }[] = [];
  readonly kinks = new Set<Node>();
  /** The factors of the arguments of logarithms. */
  readonly logarithmic: Node[] = [];
  /** The distance of each feature, with the operation that makes it. */
  private readonly distances: { readonly distance: Node; readonly maker: Node }[] = [];
  /** The operations that have a watched divisor or base. */
  readonly hazards = new Set<Node>();
  private readonly used: ReadonlyMap<Node, Node>;

  constructor(
    private readonly graph: Graph,
    private readonly guarded: GuardedEquations,
  ) {
    this.names = guarded.events.map(({ name, place }) => (name ? JSON.stringify(name) : place));
    for (const [node, original] of guarded.operations) this.#add(node, original);
    for (const { node } of guarded.roots) this.hazards.add(node);
    const makers = new Set([...this.distances, ...this.divisors].map(({ maker }) => maker));
    this.used = makers.size > 0 ? whenUsed(graph, guarded.locked, makers) : new Map();
  }

  /** A feature is infinitely far in the pieces that do not use it. */
  features(): Node[] {
    const { distances } = this;
    const features = distances.map(({ distance, maker }) =>
      this.#whereUsed(maker, distance, Infinity),
    );
    return [...new Set(features)];
  }

  /** A divisor is 1 there. Each comes with the node to quote. */
  usedDivisors(): Map<Node, Node> {
    return new Map(
      this.divisors.map(({ factor, maker, quoted }) => [this.#whereUsed(maker, factor, 1), quoted]),
    );
  }

  /** `quoted` has the node to quote for each expression. */
  named(expressions: readonly Node[], quoted: readonly Node[]): NamedProgram {
    const names = quoted.map((node) => this.names.push(this.#nameOf(node)) - 1);
    return { program: programFor(expressions), names };
  }

  ofTables(limits: readonly TableLimit[]): NamedProgram {
    const names = limits.map(({ table }) => this.names.push(JSON.stringify(table.name)) - 1);
    return { program: programFor(limits.map(({ excess }) => excess)), names };
  }

  #whereUsed(maker: Node, value: Node, elsewhere: number): Node {
    const { graph } = this;
    const when = this.used.get(maker);
    return when ? graph.apply("select", when, value, graph.literal(elsewhere)) : value;
  }

  #nameOf(node: Node): string {
    const quotation = this.graph.quotations.get(node);
    if (!quotation) return "one of the model's expressions";
    const { text, place } = quotation;
    const short = text.length > LONGEST_QUOTATION ? `${text.slice(0, LONGEST_QUOTATION)}...` : text;
    return `${JSON.stringify(short)} in ${place}`;
  }

  #add(node: Node, original: Node): void {
    const { graph } = this;
    const [a, b] = node.args;
    const distance = distanceOf(graph, node);
    if (distance) this.distances.push({ distance, maker: node });
    if (node.op === "div" && !this.#isSteady(original.args[1])) this.#addDivisor(node, b, b);
    if (node.level < Level.State) return;
    if (node.op === "tan") this.#addDivisor(node, graph.apply("cos", a), node);
    if (node.op === "log" || node.op === "log10") this.logarithmic.push(...vanishingFactorsOf(a));
    if (node.op === "abs") this.kinks.add(a);
    if (node.op === "min" || node.op === "max") this.kinks.add(graph.apply("sub", a, b));
  }

  #isSteady(divisor: Node): boolean {
    if (!varies(divisor)) return true;
    const [low, high] = this.guarded.bounds.of(divisor);
    return low * high > 0 && Math.max(high / low, low / high) <= STEADY_RATIO;
  }

  #addDivisor(quotient: Node, divisor: Node, quoted: Node): void {
    for (const factor of vanishingFactorsOf(divisor)) {
      for (const distance of distancesOfDivisor(this.graph, factor))
        this.distances.push({ distance, maker: quotient });
      if (factor.level < Level.State) continue;
      this.hazards.add(quotient);
      this.divisors.push({ factor, maker: quotient, quoted });
    }
  }
}

/** `triggers` has the nodes that each event's condition needs. */
function borderOf(
  condition: Condition,
  layers: readonly Layer[],
  triggers: readonly ReadonlySet<Node>[],
): ConditionBorder {
  const { kind, mode, written, locked } = condition;
  const layer = layers.findIndex(({ ratios }) => ratios.has(condition));
  return {
    kind,
    mode: mode.value,
    layer,
    ratio: layers[layer]?.ratios.get(condition) ?? 1,
    table: written.table,
    event: triggers.findIndex((needed) => needed.has(locked)),
  };
}

export function bordersOf(graph: Graph, guarded: GuardedEquations): Borders {
  const { conditions, layers, escapes, roots, locked } = guarded;
  const found = new BorderFinder(graph, guarded);
  const gaps = conditions.map(({ live }) => gapOf(graph, live));
  const quotedByDivisor = found.usedDivisors();
  const divisors = [...quotedByDivisor.keys()];
  const bases = roots.map(({ node }) => node.args[0]);
  const allFeatures = found.features();
  const features = allFeatures.filter(({ level }) => level === Level.State);
  const timeFeatures = allFeatures.filter(({ level }) => level < Level.State);
  const ownToMember = dependents(timeFeatures, ({ op }) => op === "parameter");

  const baseSet = new Set(bases);
  const atRisk = dependents(locked, (node) => found.hazards.has(node) || baseSet.has(node));
  const derivatives = guarded.strict().filter((_, row) => atRisk.has(locked[row]));
  const kinks = [...found.kinks];
  const { tableLimits } = guarded;
  const isOfStates = ({ excess }: TableLimit): boolean => excess.level === Level.State;
  const triggers = guarded.triggers.map((trigger) => new Set(schedule([trigger])));
  const watched = [gaps, escapes, divisors, bases, derivatives, kinks, features].flat();
  const written = conditions.map(({ live }) => live);
  return {
    states: statesReadBy(watched),
    firstMode: guarded.firstMode,
    conditions: {
      ...found.named(gaps, written),
      each: conditions.map((condition) => borderOf(condition, layers, triggers)),
    },
    layers: layers.map(({ ratios, offset, slope, lastSlope }) => ({
      conditions: Array.from(ratios.keys(), (condition) => conditions.indexOf(condition)),
      offset,
      slope: slope.value,
      lastSlope: lastSlope.value,
    })),
    escapes: programFor(escapes),
    divisors: found.named(divisors, [...quotedByDivisor.values()]),
    bases: {
      ...found.named(
        bases,
        roots.map(({ node }) => node),
      ),
      floors: roots.map(({ floor }) => floor.value),
    },
    ratioStates: [...found.divisors.map(({ factor }) => factor), ...found.logarithmic].flatMap(
      ({ op, value }) => (op === "state" ? value : []),
    ),
    derivatives: programFor(derivatives),
    kinks: programFor(kinks),
    features: programFor(features),
    timeFeatures: [false, true]
      .map((isOwn) => programFor(timeFeatures.filter((node) => ownToMember.has(node) === isOwn)))
      .filter((program) => program.length > 0),
    tablesOfStates: found.ofTables(tableLimits.filter(isOfStates)),
    otherTables: found.ofTables(tableLimits.filter((limit) => !isOfStates(limit))),
    names: found.names,
  };
}
