// A model from lines of text. `k = 2` is a parameter, `x(0) = 1` a state, `x' = …` its derivative,
// any other `r = …` a definition, and a line that event-line.ts knows is an event.
// Text that starts with a brace is a model in JSON.
import { defineModel, InputError, type EventSpec, type Model } from "blendode";
import { HOW_TO_WRITE_EVENT, eventOf, isEventLine } from "./event-line.js";

export interface Fault {
  /** Counted from 0; none if the fault lies in no single line. */
  readonly line: number | undefined;
  readonly message: string;
}

type Section = "parameters" | "states" | "derivatives" | "definitions";

interface Statements {
  /** What stands to the right of each name. */
  readonly sections: Record<Section, Map<string, string>>;
  readonly events: EventSpec[];
  /** By `section.name`, which is how an InputError gives its place. */
  readonly lineOf: Map<string, number>;
}

/** A name, then ' or (0) or neither, and a value. */
const STATEMENT = /^([^\s=('"]+)\s*('|\(0\))?\s*=\s*(.*)$/;

const HOW_TO_WRITE = "Write a value as k = 2, a start as x(0) = 1, or a derivative as x' = -k*x.";
const HOW_TO_BEGIN = "Write a start and a derivative, such as x(0) = 1 and x' = -x.";

function sectionOf(mark: string, value: string): Section {
  if (mark === "'") return "derivatives";
  if (mark === "(0)") return "states";
  const isNumber = value !== "" && Number.isFinite(Number(value));
  return isNumber ? "parameters" : "definitions";
}

function readStatements(text: string): Statements | Fault {
  const sections: Statements["sections"] = {
    parameters: new Map(),
    states: new Map(),
    derivatives: new Map(),
    definitions: new Map(),
  };
  const events: EventSpec[] = [];
  const lineOf = new Map<string, number>();
  for (const [line, written] of text.split("\n").entries()) {
    const statement = written.replace(/#.*/, "").trim();
    if (statement === "") continue;
    if (isEventLine(statement)) {
      const event = eventOf(statement);
      if (!event) return { line, message: HOW_TO_WRITE_EVENT };
      lineOf.set(`events[${events.push(event) - 1}]`, line);
      continue;
    }
    const match = STATEMENT.exec(statement);
    if (!match) return { line, message: HOW_TO_WRITE };
    const [, name, mark = "", value] = match;
    const section = sectionOf(mark, value);
    if (sections[section].has(name)) return { line, message: `${name}${mark} is given twice.` };
    sections[section].set(name, value);
    lineOf.set(`${section}.${name}`, line);
  }
  return { sections, events, lineOf };
}

/** A model needs a state, and each state needs both a start and a derivative. */
function findMissing({ sections, lineOf }: Statements): Fault | undefined {
  const { states, derivatives } = sections;
  for (const name of derivatives.keys()) {
    if (states.has(name)) continue;
    const message = `${name} needs a start, such as ${name}(0) = 1.`;
    return { line: lineOf.get(`derivatives.${name}`), message };
  }
  for (const name of states.keys()) {
    if (derivatives.has(name)) continue;
    const message = `${name} needs a derivative, such as ${name}' = 0.`;
    return { line: lineOf.get(`states.${name}`), message };
  }
  return states.size === 0 ? { line: undefined, message: HOW_TO_BEGIN } : undefined;
}

function modelOf({ sections, events, lineOf }: Statements): Model | Fault {
  const parameters = [...sections.parameters].map(([name, value]) => [name, Number(value)]);
  try {
    return defineModel({
      parameters: Object.fromEntries(parameters),
      states: Object.fromEntries(sections.states),
      derivatives: Object.fromEntries(sections.derivatives),
      definitions: Object.fromEntries(sections.definitions),
      events,
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const place = error.place.replace(/(?<=\]).*/, "");
    return { line: lineOf.get(place), message: error.reason };
  }
}

export function isJson(text: string): boolean {
  return text.trimStart().startsWith("{");
}

function modelInJson(text: string): Model | Fault {
  try {
    return defineModel(JSON.parse(text));
  } catch (error) {
    if (!(error instanceof InputError || error instanceof SyntaxError)) throw error;
    return { line: undefined, message: error.message };
  }
}

export function parseModel(text: string): Model | Fault {
  if (isJson(text)) return modelInJson(text);
  const statements = readStatements(text);
  if ("message" in statements) return statements;
  return findMissing(statements) ?? modelOf(statements);
}
