// A built-in model as the lines of text that equations.ts reads. Each reaction's rate becomes a
// definition, and a term of the derivatives that it changes.
import type { ModelSpec } from "blendode";

type Entry = [name: string, value: number | string];

const rateName = (reaction: number): string => `R${reaction + 1}`;

function termOf(change: number, reaction: number): string {
  const sign = change < 0 ? "-" : "+";
  const factor = Math.abs(change) === 1 ? "" : `${Math.abs(change)}*`;
  return `${sign} ${factor}${rateName(reaction)}`;
}

function derivativeOf({ derivatives, reactions = [] }: ModelSpec, state: string): string {
  const given = typeof derivatives === "object" ? derivatives[state] : undefined;
  const terms = reactions.flatMap(({ change }, i) =>
    change[state] ? [termOf(change[state], i)] : [],
  );
  const sum = [given ?? "", ...terms].join(" ").trim();
  return sum.replace(/^\+ /, "") || "0";
}

/** Writes 3e7 for 30000000. */
function valueText(value: number | string): string {
  const isLarge = Number(value) >= 1e4;
  return isLarge ? Number(value).toExponential().replace("+", "") : String(value);
}

function linesOf(entries: Entry[], mark = ""): string {
  return entries.map(([name, value]) => `${name}${mark} = ${valueText(value)}`).join("\n");
}

export function textOf(spec: ModelSpec): string {
  const { parameters = {}, states, definitions = {}, reactions = [] } = spec;
  const derivatives = Object.keys(states).map((state): Entry => [state, derivativeOf(spec, state)]);
  const rates = reactions.map(({ rate }, i): Entry => [rateName(i), rate]);
  const groups = [
    linesOf(derivatives, "'"),
    linesOf([...Object.entries(definitions), ...rates]),
    linesOf(Object.entries(states), "(0)"),
    linesOf(Object.entries(parameters)),
  ];
  return groups.filter((group) => group !== "").join("\n\n");
}
