// What events have done to a member is kept among its modes. So it goes wherever those go: into the
// equations' constants, to the outputs, and from one call of a live ensemble to the next.
import type { Graph, Node } from "../expressions/graph.js";
import { rewrite } from "../expressions/rewrite.js";
import { LIMITS } from "../limits.js";
import type { ParsedEvent } from "../system/parse-events.js";
import type { ModeList } from "./modes.js";

/** The modes that come first, if the model has events. */
export const TIMELINE_MODE = {
  /** The time up to which events have been seen to. */
  doneUntil: 0,
  /** One more than the index of the event that has stopped the member, or 0. */
  stoppedBy: 1,
  end: 2,
} as const;

/** Those of each event, which follow. */
export const EVENT_MODE = { count: 0, firstTime: 1, lastTime: 2, wasTrue: 3, end: 4 } as const;

/** The index among the parameters of an event's first mode. */
export function modesOfEvent(firstMode: number, event: number): number {
  return firstMode + TIMELINE_MODE.end + event * EVENT_MODE.end;
}

/** A firing that waits for its delay: its event, its time, and what it keeps from its trigger. */
export const WAITING_MODE = { event: 0, time: 1, kept: 2 } as const;

/** Where those lie among the parameters: their number, and then each in `width` modes. */
export interface WaitingRoom {
  readonly first: number;
  readonly width: number;
  readonly capacity: number;
}

function waitingRoomFor(events: readonly ParsedEvent[], modes: ModeList): WaitingRoom | undefined {
  const delayed = events.filter(({ delay }) => delay);
  if (delayed.length === 0) return undefined;
  const width = WAITING_MODE.kept + Math.max(...delayed.map(({ kept }) => kept.length));
  const capacity = delayed.length + LIMITS.waitingFirings;
  return { first: modes.reserve(1 + capacity * width), width, capacity };
}

export class EventModes {
  /** The index among the parameters of the first. */
  readonly first: number;
  /** For each parameter that an event assigns: the mode that stands in for it. */
  readonly ofParameters = new Map<Node, Node>();
  /** None if no event has a delay. */
  readonly waitingRoom: WaitingRoom | undefined;

  constructor(
    private readonly graph: Graph,
    private readonly events: readonly ParsedEvent[],
    modes: ModeList,
  ) {
    this.first = modes.reserve(events.length > 0 ? modesOfEvent(0, events.length) : 0);
    this.waitingRoom = waitingRoomFor(events, modes);
    for (const { target } of events.flatMap(({ assignments }) => assignments)) {
      if (target.op === "parameter" && !this.ofParameters.has(target))
        this.ofParameters.set(target, modes.add());
    }
  }

  /** The same expressions, with the parameters as the events have left them. */
  current(written: readonly Node[]): Node[] {
    if (this.ofParameters.size === 0) return [...written];
    return rewrite(this.graph, written, (node) => this.ofParameters.get(node) ?? node);
  }

  /** By the events' names: how often each has fired. */
  get counts(): Map<string, Node> {
    return this.#byName((mode) => mode("count"));
  }

  /** And when it first did, or NaN. */
  get times(): Map<string, Node> {
    const { graph } = this;
    return this.#byName((mode) =>
      graph.apply("select", mode("count"), mode("firstTime"), graph.literal(NaN)),
    );
  }

  #byName(nodeOf: (mode: (name: keyof typeof EVENT_MODE) => Node) => Node): Map<string, Node> {
    const nodes = new Map<string, Node>();
    for (const [k, { name }] of this.events.entries()) {
      const first = modesOfEvent(this.first, k);
      if (name)
        nodes.set(
          name,
          nodeOf((mode) => this.graph.pieceParameter(first + EVENT_MODE[mode])),
        );
    }
    return nodes;
  }
}
