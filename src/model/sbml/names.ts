// What a file's ids are called in the model, and what they mean in its math.
import { claimer } from "../mechanism/claimer.js";
import type { Remarks } from "../mechanism/remarks.js";
import { RESERVED } from "../system/validate.js";
import { faultIn, idIn, listIn, mathIn } from "./elements.js";
import { atom, numeral, type Formula } from "./formula.js";
import type { Functions } from "./functions.js";
import { idOf, translate, type Scope } from "./mathml.js";
import { lawOf, type Quantities, type Quantity } from "./quantities.js";
import type { Element } from "./xml.js";

export interface LocalParameter {
  readonly name: string;
  readonly element: Element;
}

function localsOf(reaction: Quantity): Element[] {
  const law = lawOf(reaction);
  return [...listIn(law, "listOfLocalParameters"), ...listIn(law, "listOfParameters")];
}

export class Names {
  /** Gives a name that nothing else has. */
  readonly claim: (wanted: string) => string;
  readonly globals: Scope;
  /** The quantities whose values some math reads, each with the first place where it does. */
  readonly read = new Map<Quantity, Element>();
  /** Those whose rates it reads, each with the name of that rate. */
  readonly rates = new Map<Quantity, { readonly name: string; readonly element: Element }>();
  private readonly renamed = new Map<Quantity, string>();
  private readonly locals = new Map<Quantity, Map<string, LocalParameter>>();

  constructor(quantities: Quantities, functions: Functions, remarks: Remarks) {
    const reactions = quantities.ofKind("reaction");
    const counts = new Map([...RESERVED, ...quantities.byId.keys()].map((id) => [id, 1]));
    for (const id of reactions.flatMap(localsOf).map((element) => idIn(element)))
      counts.set(id, (counts.get(id) ?? 0) + 1);
    this.claim = claimer(counts.keys());
    for (const quantity of RESERVED.flatMap((id) => quantities.byId.get(id) ?? [])) {
      const name = this.claim(quantity.id);
      this.renamed.set(quantity, name);
      remarks.note(quantity.element, `${quantity.id} is called ${name} here, since that is taken.`);
    }
    for (const reaction of reactions) this.#nameLocals(reaction, counts);
    this.globals = {
      valueOf: (id) => this.valueOf(quantities.find(idOf(id), id), id),
      rateOf: (id) => this.rateOf(quantities.find(idOf(id), id), id),
      call: (id, args, scope) => functions.call(id, args, scope),
    };
  }

  nameOf(quantity: Quantity): string {
    return this.renamed.get(quantity) ?? quantity.id;
  }

  /** `reader` is the element that needs it. */
  valueOf(quantity: Quantity, reader: Element): Formula {
    if (!this.read.has(quantity)) this.read.set(quantity, reader);
    return atom(this.nameOf(quantity));
  }

  rateOf(quantity: Quantity, element: Element): Formula {
    const rate = this.rates.get(quantity) ?? { name: this.claim(`${quantity.id}_rate`), element };
    this.rates.set(quantity, rate);
    return atom(rate.name);
  }

  /** The math in an element that has some. */
  mathOf(element: Element, scope = this.globals): Formula {
    return translate(mathIn(element) as Element, scope);
  }

  localsOf(reaction: Quantity): Iterable<LocalParameter> {
    return this.locals.get(reaction)?.values() ?? [];
  }

  /** In a reaction's law, its own parameters hide all else. */
  scopeOf(reaction: Quantity): Scope {
    const { globals } = this;
    const locals = this.locals.get(reaction) as Map<string, LocalParameter>;
    return {
      ...globals,
      valueOf: (id) => {
        const local = locals.get(idOf(id));
        return local ? atom(local.name) : globals.valueOf(id);
      },
      rateOf: (id) => (locals.has(idOf(id)) ? numeral(0) : globals.rateOf(id)),
    };
  }

  /** One keeps its id if nothing else in the file has that. `counts` says how many things do. */
  #nameLocals(reaction: Quantity, counts: ReadonlyMap<string, number>): void {
    const locals = new Map<string, LocalParameter>();
    for (const element of localsOf(reaction)) {
      const id = idIn(element);
      if (locals.has(id))
        throw faultIn(element, "has the id of another parameter of its reaction.");
      const name = counts.get(id) === 1 ? id : this.claim(`${reaction.id}_${id}`);
      locals.set(id, { name, element });
    }
    this.locals.set(reaction, locals);
  }
}
