import type { PagePart } from "../../scripts/pages/markdown.js";
import type { Budget } from "../../src/bench/budget.js";
import type { Context } from "./context.js";

export type Highlight = readonly [quantity: string, measured: string];

export interface Presentation extends PagePart {
  /** The main figures, for the top of the page and for the terminal. */
  readonly highlights?: readonly Highlight[];
}

/**
 * A part of the benchmark that can run alone. Its data are saved as JSON, and the page is made
 * from nothing else.
 */
export interface Section<Data = unknown> {
  readonly name: string;
  readonly title: string;
  /** Its budget in a full run. */
  readonly seconds: number;
  measure(context: Context, budget: Budget): Promise<Data>;
  present(data: Data): Presentation;
}
