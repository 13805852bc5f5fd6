// A model as lines of text: `k = 2` is a parameter, `x(0) = 1` a state, `x' = …` its derivative, and any other `r = …` a definition.
import { defineModel, InputError, type Model, type ModelSpec } from "blendode";

export interface Fault {
  /** Counted from 0; none if the fault lies in no single line. */
  readonly line: number | undefined;
  readonly message: string;
}

const LINE = /^([^\s=('"]+)\s*('|\(0\))?\s*=(.*)$/;

export function parseModel(text: string): Model | Fault {
  const sections = {
    parameters: new Map<string, number>(),
    states: new Map<string, string>(),
    derivatives: new Map<string, string>(),
    definitions: new Map<string, string>(),
  };
  const lineOf = new Map<string, number>();
  for (const [line, written] of text.split("\n").entries()) {
    const statement = written.replace(/#.*/, "").trim();
    if (statement === "") continue;
    const [, name, mark, rest] = LINE.exec(statement) ?? [];
    if (!name)
      return {
        line,
        message: "Write a value as k = 2, a start as x(0) = 1, or a derivative as x' = -k*x.",
      };
    const value = rest.trim();
    const section =
      mark === "'"
        ? "derivatives"
        : mark
          ? "states"
          : value !== "" && Number.isFinite(Number(value))
            ? "parameters"
            : "definitions";
    if (sections[section].has(name))
      return { line, message: `${name}${mark ?? ""} is given twice.` };
    if (section === "parameters") sections[section].set(name, Number(value));
    else sections[section].set(name, value);
    lineOf.set(`${section}.${name}`, line);
  }
  const { parameters, states, derivatives, definitions } = sections;
  for (const name of derivatives.keys())
    if (!states.has(name))
      return {
        line: lineOf.get(`derivatives.${name}`),
        message: `${name} needs a start, such as ${name}(0) = 1.`,
      };
  for (const name of states.keys())
    if (!derivatives.has(name))
      return {
        line: lineOf.get(`states.${name}`),
        message: `${name} needs a derivative, such as ${name}' = 0.`,
      };
  if (states.size === 0)
    return {
      line: undefined,
      message: "Write a start and a derivative, such as x(0) = 1 and x' = -x.",
    };
  try {
    const { fromEntries } = Object;
    return defineModel({
      parameters: fromEntries(parameters),
      states: fromEntries(states),
      derivatives: fromEntries(derivatives),
      definitions: fromEntries(definitions),
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { line: lineOf.get(error.place), message: error.reason };
  }
}

/** Reactions become definitions, and terms of the derivatives. */
export function textOf({
  parameters = {},
  states,
  definitions = {},
  derivatives,
  reactions = [],
}: ModelSpec): string {
  const derivativeOf = (state: string): string => {
    const terms = reactions.flatMap(({ change: { [state]: by } }, i) =>
      by ? [`${by < 0 ? "-" : "+"} ${Math.abs(by) === 1 ? "" : `${Math.abs(by)}*`}R${i + 1}`] : [],
    );
    return (
      [typeof derivatives === "object" ? (derivatives[state] ?? "") : "", ...terms]
        .join(" ")
        .trim()
        .replace(/^\+ /, "") || "0"
    );
  };
  const lines = (entries: [string, number | string][], mark = ""): string[] =>
    entries.map(
      ([name, value]) =>
        `${name}${mark} = ${Number(value) >= 1e4 ? Number(value).toExponential().replace("+", "") : value}`,
    );
  return [
    lines(
      Object.keys(states).map((state) => [state, derivativeOf(state)]),
      "'",
    ),
    lines([
      ...Object.entries(definitions),
      ...reactions.map(({ rate }, i): [string, number | string] => [`R${i + 1}`, rate]),
    ]),
    lines(Object.entries(states), "(0)"),
    lines(Object.entries(parameters)),
  ]
    .filter((group) => group.length > 0)
    .map((group) => group.join("\n"))
    .join("\n\n");
}
