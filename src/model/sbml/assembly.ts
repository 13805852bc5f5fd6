// From the sections to a model that is known to be sound. A fault in it is traced to its element.
import { checkObject } from "../check.js";
import { InputError } from "../errors.js";
import { evaluatorOf } from "../expressions/program.js";
import type { Additions } from "../mechanism/additions.js";
import type { ModelSpec } from "../spec.js";
import { defineModel, systemOf, type System } from "../system/system.js";
import type { Context } from "./context.js";
import { faultIn, textIn } from "./elements.js";
import type { Sections } from "./sections.js";

const TABLES = [
  "parameters",
  "follows",
  "definitions",
  "functions",
  "species",
  "units",
  "descriptions",
] as const;
const LISTS = ["events", "internal"] as const;

/** Those of the JSON model's own keys that add to the file's, as opposed to replacing them. */
function joined(sections: Sections, { others }: Additions): Partial<ModelSpec> {
  const tables = TABLES.map((key) => {
    const own = Object.entries(checkObject(others[key] ?? {}, key));
    return [key, Object.fromEntries([...sections[key], ...own])] as const;
  });
  const lists = LISTS.map((key) => [key, sections[key]] as const);
  return Object.fromEntries(
    [...tables, ...lists].filter(([, value]) => Object.keys(value).length > 0),
  );
}

function specOf(context: Context, additions: Additions): ModelSpec {
  const { model, sections, remarks } = context;
  const { states, derivatives, reactions, outputs } = sections;
  const reportsStates = outputs.length === 0 || String(outputs) === String([...states.keys()]);
  const warnings = [additions.others.warnings ?? [], [...remarks.warnings]].flat() as string[];
  return {
    name: textIn(model, "name") ?? textIn(model, "id"),
    ...(!reportsStates && { outputs }),
    ...additions.others,
    ...joined(sections, additions),
    ...(warnings.length > 0 && { warnings }),
    states: Object.fromEntries(states),
    ...(derivatives.size > 0 && { derivatives: Object.fromEntries(derivatives) }),
    reactions,
  };
}

/** The file's entries come first in a list, so the JSON model's own are counted anew. */
function traced(error: InputError, { sections }: Context): InputError {
  const [entry, list, index] = /^(\w+)(?:\[(\d+)\]|\..*)/.exec(error.place) ?? [];
  const origin = sections.origins.get(entry ?? "");
  const part = index === undefined ? "" : error.place.slice(entry?.length);
  const subject = part === ".when" ? "its trigger " : "";
  if (origin) return faultIn(origin, `cannot be used: ${subject}${error.reason}`);
  if (index === undefined) return error;
  const ofFile = [...sections.origins.keys()].filter((key) => key.startsWith(`${list}[`)).length;
  return new InputError(`${list}[${Number(index) - ofFile}]${part}`, error.reason);
}

/** With the values that those which follow others have by default. */
function defaultsOf(system: System): Record<string, number> {
  const { parameters = {}, states, span = [0] } = system.spec;
  const [parameterNames, stateNames] = [parameters, states].map(Object.keys);
  const p = Float64Array.from(Object.values(parameters));
  const y = new Float64Array(system.size);
  evaluatorOf(system.initial)(0, [], p, y);
  for (const { program, isState, index } of system.followers) {
    const values = isState ? y : p;
    evaluatorOf(program)(span[0], y, p, values, index);
    if (Number.isFinite(values[index])) continue;
    const place = isState ? `states.${stateNames[index]}` : `follows.${parameterNames[index]}`;
    throw new InputError(place, `its value at the start is ${values[index]}.`);
  }
  return Object.fromEntries(parameterNames.map((name, i) => [name, p[i]]));
}

/** No parameter can hold NaN or infinity, so a constant that is one becomes a definition. */
function systemFor(context: Context, additions: Additions): System {
  const { parameters, follows, definitions, events } = context.sections;
  const assigned = new Set(events.flatMap(({ set = {} }) => Object.keys(set)));
  for (;;) {
    const system = systemOf(defineModel(specOf(context, additions)));
    const names = Object.keys(system.spec.parameters ?? {});
    const notFinite = system.equations.followers
      .filter(({ target }) => target.op === "parameter")
      .filter(({ value }) => value.op === "literal" && !Number.isFinite(value.value))
      .map(({ target }) => names[target.value])
      .filter((name) => follows.has(name) && !assigned.has(name));
    if (notFinite.length === 0) return system;
    for (const name of notFinite) {
      definitions.set(name, follows.get(name) as string);
      parameters.delete(name);
      follows.delete(name);
    }
  }
}

export function assemble(context: Context, additions: Additions): ModelSpec {
  const { names, sections } = context;
  // A run needs a state, even if all that it reports follows from time and events.
  if (sections.states.size === 0) {
    const idle = names.claim("idle");
    sections.states.set(idle, 0);
    sections.internal.push(idle);
  }
  try {
    const system = systemFor(context, additions);
    return { ...system.spec, parameters: defaultsOf(system) };
  } catch (error) {
    throw error instanceof InputError ? traced(error, context) : error;
  }
}
