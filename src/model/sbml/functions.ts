// A file's <functionDefinition>s, as the model's `functions`.
import { inDependencyOrder } from "../dependency-order.js";
import { counted, show, suggestion } from "../errors.js";
import { BUILT_IN, formulasOf, signatureOf } from "../expressions/functions.js";
import { isName } from "../expressions/tokens.js";
import { LIMITS } from "../limits.js";
import { claimer } from "../mechanism/claimer.js";
import { RESERVED } from "../system/validate.js";
import { childOf, faultIn, idIn, mathIn, textIn } from "./elements.js";
import { atom, call, type Formula } from "./formula.js";
import { contentOf, idOf, rateOfArgument, symbolOf, translate, type Scope } from "./mathml.js";
import { SUPPLEMENT } from "./operators.js";
import type { Element } from "./xml.js";

/** A function of one of these names would hide the one that events and outputs have. */
const SPECIAL = "atTrigger amount concentration rate production loss count time integral average";
const SUPPLEMENTARY = formulasOf(SUPPLEMENT);

interface Definition {
  readonly element: Element;
  readonly name: string;
  readonly parameters: readonly string[];
  readonly body: Element | undefined;
}

function definitionOf(element: Element, name: string): Definition {
  const math = mathIn(element);
  const lambda = math && contentOf(math);
  if (lambda && lambda.name !== "lambda") throw faultIn(element, "must hold a <lambda>.");
  const parts = lambda?.children ?? [];
  const variables = parts.filter((part) => part.name === "bvar");
  const [body, extra] = parts.filter((part) => part.name !== "bvar");
  if (extra) throw faultIn(extra, "follows the body of its <lambda>.");
  const parameters = variables.map((variable) => idOf(childOf(variable, "ci") ?? variable));
  if (!parameters.every(isName) || new Set(parameters).size < parameters.length)
    throw faultIn(element, "needs an id of its own for each <bvar>.");
  return { element, name, parameters, body };
}

/** An element, and all that is inside it. */
function allIn(element: Element | undefined): Element[] {
  const found = element ? [element] : [];
  // The list grows while it is walked.
  for (const { children } of found) for (const child of children) found.push(child);
  return found;
}

/** The note by which tools say that a function stands in for what SBML's core lacks. */
function markOf({ element }: Definition, name: string): Element | undefined {
  const marks = childOf(element, "annotation")?.children ?? [];
  return marks.find(({ namespace }) => namespace.endsWith(`sbml.org/annotations/${name}`));
}

function isRateOf(definition: Definition): boolean {
  const mark = markOf(definition, "symbols");
  return mark !== undefined && textIn(mark, "definition")?.endsWith("/Derivative") === true;
}

export class Functions {
  private readonly definitions = new Map<string, Definition>();
  /** Those that need to know which id an argument is. They are written out at each call. */
  private readonly takingRates = new Set<Definition>();
  private writtenOut = 0;
  private depth = 0;

  constructor(elements: readonly Element[]) {
    const reserved = new Set([...BUILT_IN.keys(), ...SUPPLEMENTARY.keys(), ...SPECIAL.split(" ")]);
    const claim = claimer([...reserved, ...elements.map((element) => idIn(element))]);
    for (const element of elements) {
      const id = idIn(element);
      if (this.definitions.has(id)) throw faultIn(element, "has the id of another function.");
      this.definitions.set(id, definitionOf(element, reserved.has(id) ? claim(id) : id));
    }
    const calls = new Map([...this.definitions.values()].map((one) => [one, this.#calledBy(one)]));
    const faultOf = ([{ element }]: Definition[]): Error => faultIn(element, "calls itself.");
    for (const definition of inDependencyOrder(calls, faultOf)) {
      const takesRates =
        isRateOf(definition) ||
        allIn(definition.body).some((part) => symbolOf(part) === "rateOf") ||
        calls.get(definition)?.some((callee) => this.takingRates.has(callee));
      if (takesRates) this.takingRates.add(definition);
    }
  }

  call(id: Element, args: readonly Element[], scope: Scope): Formula {
    const wanted = idOf(id);
    const definition = this.definitions.get(wanted);
    if (!definition)
      throw faultIn(
        id,
        `calls ${show(wanted)}, which is no function.${suggestion(wanted, this.definitions.keys())}`,
      );
    const { name, parameters, body } = definition;
    if (args.length !== parameters.length)
      throw faultIn(
        id,
        `calls ${wanted} with ${counted(args.length, "argument")}, but it takes ${parameters.length}.`,
      );
    if (isRateOf(definition)) return rateOfArgument(id, args, scope);
    if (markOf(definition, "distribution"))
      throw faultIn(id, `calls ${wanted}, which draws random numbers. That is not supported.`);
    if (!body) throw faultIn(id, `calls ${wanted}, which has no body.`);
    const comparesTime = scope.isTrigger && args.some((arg) => symbolOf(arg) === "time");
    if (comparesTime || this.takingRates.has(definition))
      return this.#writeOut(definition, args, scope);
    return call(
      name,
      args.map((arg) => translate(arg, scope)),
    );
  }

  /** Each as a signature and a body. `globals` has the ids that are not its arguments. */
  entries(globals: Scope): { signature: string; body: string; element: Element }[] {
    return [...this.definitions.values()].flatMap((definition) => {
      const { element, name, parameters, body } = definition;
      if (!body || this.takingRates.has(definition) || markOf(definition, "distribution"))
        return [];
      const claim = claimer([...RESERVED, ...parameters]);
      const names = parameters.map((id) => (RESERVED.includes(id) ? claim(id) : id));
      const valueOf = (id: Element): Formula => {
        const own = names[parameters.indexOf(idOf(id))];
        const value = own ? atom(own) : globals.valueOf(id);
        if (!own && names.includes(value.text)) throw faultIn(id, "is hidden by an argument.");
        return value;
      };
      const { text } = translate(body, { ...globals, valueOf });
      return { signature: `${name}(${names.join(", ")})`, body: text, element };
    });
  }

  #calledBy({ body }: Definition): Definition[] {
    return allIn(body).flatMap(({ name, children: [head] }) =>
      name === "apply" && head?.name === "ci" ? (this.definitions.get(idOf(head)) ?? []) : [],
    );
  }

  #writeOut(
    { element, parameters, body }: Definition,
    args: readonly Element[],
    outer: Scope,
  ): Formula {
    const argumentFor = (id: Element): Element | undefined => args[parameters.indexOf(idOf(id))];
    const scope: Scope = {
      ...outer,
      valueOf: (id) => {
        if (++this.writtenOut > LIMITS.calls) throw faultIn(element, "is too large to write out.");
        return translate(argumentFor(id) ?? id, outer);
      },
      rateOf: (id) => rateOfArgument(id, [argumentFor(id) ?? id], outer),
    };
    if (++this.writtenOut > LIMITS.calls || ++this.depth > LIMITS.expressionDepth)
      throw faultIn(element, "is too large to write out.");
    const value = translate(body as Element, scope);
    this.depth--;
    return value;
  }
}

/** The functions of `SUPPLEMENT` that some expressions need. */
export function supplementFor(expressions: readonly string[]): [string, string][] {
  const calledIn = (text: string): string[] => text.match(/\w+(?=\()/g) ?? [];
  const needed = new Set(expressions.flatMap(calledIn));
  // The set grows while it is walked.
  for (const name of needed)
    for (const inner of calledIn(SUPPLEMENTARY.get(name)?.body.text ?? "")) needed.add(inner);
  return Object.entries(SUPPLEMENT).filter(([text]) => needed.has(signatureOf(text)?.name ?? ""));
}
