// The equations as the back ends get them, and the places in them that a step must not pass unseen.
import { Level, schedule, type Graph, type Node } from "../expressions/graph.js";
import { rewrite } from "../expressions/rewrite.js";
import type { Table } from "../expressions/table.js";
import type { ParsedEvent } from "../system/parse-events.js";
import { Bounds } from "./bounds.js";
import { EventModes } from "./event-modes.js";
import { withSignsWrittenOut } from "./hidden-signs.js";
import { escapesOf, layersOf, outputWithLayers, withLayers, type Layer } from "./layers.js";
import { Locks, type Condition } from "./locks.js";
import { ModeList } from "./modes.js";
import { withExponentialsAbove, withoutOverflow } from "./overflow.js";
import { withoutSingularities } from "./removable.js";
import { hasDomain, withBaseClamped, withFloor } from "./roots.js";
import { limitsOf, onSegment, strictlyWithinTables, type TableLimit } from "./tables.js";

/** A root or power whose base is held at zero or above, and the mode that is its floor. */
export interface Root {
  readonly node: Node;
  readonly floor: Node;
}

/** A derivative that is zero where it would take its state below zero. */
function heldAtZero(graph: Graph, derivative: Node, state: number, direction: Node): Node {
  const zero = graph.literal(0);
  const falls = graph.apply("less", graph.apply("mul", direction, derivative), zero);
  const atZero = graph.apply("select", falls, zero, derivative);
  const isAtZero = graph.apply("lessEqual", graph.state(state), zero);
  return graph.apply("select", isAtZero, atZero, derivative);
}

/** The same expressions, in forms that also hold where those are 0/0. */
function stableFormsOf(graph: Graph, written: readonly Node[], seams: Set<Node>): Node[] {
  const plain = withSignsWrittenOut(graph, withExponentialsAbove(graph, written));
  return withoutSingularities(graph, plain, seams);
}

export class GuardedEquations {
  /**
   * With no removable singularity, no root of a negative number, and the conditions locked. The
   * derivatives are followed by the condition of each event.
   */
  readonly locked: readonly Node[];
  /**
   * What is solved: those, with layers, with sigmoids that cannot overflow, and with states held.
   */
  readonly rhs: readonly Node[];
  readonly conditions: readonly Condition[];
  readonly layers: readonly Layer[];
  /** Two for each layer: see `escapesOf`. */
  readonly escapes: readonly Node[];
  readonly roots: Root[] = [];
  /**
   * Each operation of `locked` that varies and that the user wrote, and the node that it came from.
   */
  readonly operations = new Map<Node, Node>();
  readonly bounds: Bounds;
  readonly eventModes: EventModes;
  /** The values with which the modes start. There are none if the equations read none. */
  readonly modes: readonly number[];
  /** The written equations, with only their removable singularities gone. */
  private readonly stable: readonly Node[];
  private readonly seams = new Set<Node>();
  private readonly locks: Locks;

  /** `held` are the states that the model says cannot be negative. */
  constructor(
    private readonly graph: Graph,
    written: readonly Node[],
    /** The index of the first mode among the parameters. */
    readonly firstMode: number,
    held: ReadonlySet<number>,
    readonly events: readonly ParsedEvent[],
  ) {
    const modes = new ModeList(graph, firstMode);
    this.eventModes = new EventModes(graph, events, modes);
    const triggers = events.map(({ when }) => when ?? graph.literal(0));
    const current = this.eventModes.current([...written, ...triggers]);
    this.stable = stableFormsOf(graph, current, this.seams);
    this.bounds = new Bounds(this.stable);
    this.locks = new Locks(graph, modes);
    this.locked = rewrite(graph, this.stable, (node, original) => {
      if (node.op === "table") return this.#onOneSegment(node, original);
      if (this.seams.has(original) || node.level <= Level.Piece) return node;
      this.operations.set(node, original);
      if (!this.#needsClamp(original)) return this.locks.lock(node, original);
      const floor = modes.add();
      this.roots.push({ node, floor });
      return withFloor(graph, node, floor);
    });
    this.conditions = [...this.locks.conditions.values()];
    const derivatives = this.locked.slice(0, written.length);
    // Nothing drives a member back to a border that only an event has.
    const needed = new Set(events.length > 0 ? schedule(derivatives) : undefined);
    const acting = this.conditions.filter(
      ({ locked }) => events.length === 0 || needed.has(locked),
    );
    this.layers = layersOf(graph, derivatives, acting, modes);
    const mixed = withLayers(graph, derivatives, acting, this.layers);
    const direction = modes.named("direction");
    this.escapes = this.layers.flatMap((layer) => escapesOf(graph, mixed, layer, direction));
    this.rhs = withoutOverflow(graph, mixed).map((derivative, state) =>
      held.has(state) ? heldAtZero(graph, derivative, state, direction) : derivative,
    );
    const hasModes = this.conditions.length + this.roots.length + held.size + events.length > 0;
    this.modes = hasModes ? modes.initialValues : [];
  }

  /** The events' part of `locked`. */
  get triggers(): readonly Node[] {
    return this.locked.slice(this.rhs.length);
  }

  /** The same as functions of the modes and of time, wherever they hold only comparisons. */
  get truths(): readonly Node[] {
    return this.locks.pinned(this.triggers);
  }

  get tableLimits(): TableLimit[] {
    const compared = this.conditions.flatMap(({ written }) => written.args);
    return limitsOf(this.graph, this.locks.pinned([...this.stable, ...compared]));
  }

  /** The derivatives of `locked`, but with the conditions and tables as they are written. */
  unlocked(): readonly Node[] {
    const derivatives = this.stable.slice(0, this.rhs.length);
    if (this.roots.length === 0) return derivatives;
    return rewrite(this.graph, derivatives, (node, original) =>
      this.#needsClamp(original) ? withBaseClamped(this.graph, node) : node,
    );
  }

  /** Like `locked`, but NaN where a base has left its domain. */
  strict(): readonly Node[] {
    if (this.roots.length === 0) return this.locked;
    return rewrite(this.graph, this.stable, (node, original) => {
      if (node.op === "table") return this.#onOneSegment(node, original);
      return this.seams.has(original) ? node : this.locks.lock(node, original);
    });
  }

  /** An output or an event's value, made to agree with the equations that are solved. */
  output(written: Node): Node {
    const { graph } = this;
    const stable = stableFormsOf(graph, this.eventModes.current([written]), new Set());
    // A base that the equations always use is kept within its tolerance of its domain.
    const alwaysUsed =
      this.roots.length > 0 ? schedule(this.stable, ({ op }) => op === "select") : [];
    const bases = new Set(
      alwaysUsed.filter(({ op }) => op === "sqrt" || op === "pow").map(({ args }) => args[0]),
    );
    const [clamped] = rewrite(graph, stable, (node, original) =>
      hasDomain(original) && bases.has(original.args[0]) ? withBaseClamped(graph, node) : node,
    );
    return strictlyWithinTables(graph, [outputWithLayers(graph, clamped, this.layers)])[0];
  }

  #onOneSegment(call: Node, written: Node): Node {
    const { graph } = this;
    const table = call.table as Table;
    const [live, asWritten] = [call, written].map(({ args }) =>
      graph.lookUp("segment", table, args[0]),
    );
    const quotation = graph.quotations.get(written);
    if (quotation) graph.quotations.set(live, quotation);
    return onSegment(graph, table, call.args[0], this.locks.lockSegment(live, asWritten));
  }

  #needsClamp(original: Node): boolean {
    return hasDomain(original) && !(this.bounds.of(original.args[0])[0] >= 0);
  }
}
