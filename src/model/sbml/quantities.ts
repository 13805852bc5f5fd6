// Everything in a file that has an id and a value, with the rules and events that bear on it.
import { show, suggestion } from "../errors.js";
import type { Document } from "./document.js";
import {
  childOf,
  faultIn,
  flagIn,
  idIn,
  listIn,
  mathIn,
  numberIn,
  tagOf,
  textIn,
} from "./elements.js";
import type { Element } from "./xml.js";

export interface Quantity {
  readonly kind: "compartment" | "species" | "parameter" | "stoichiometry" | "reaction";
  readonly id: string;
  readonly element: Element;
  /** Its attribute's. For a species, `isValueAmount` says which of the two that is. */
  readonly value: number | undefined;
  /** The <initialAssignment>, <assignmentRule> and <rateRule> for it that have any math. */
  initialAssignment?: Element;
  assignmentRule?: Element;
  rateRule?: Element;
  isSetByEvent?: boolean;
}

export interface Species extends Quantity {
  readonly kind: "species";
  readonly compartment: Quantity;
  /** Whether its id stands for its amount. */
  readonly isAmount: boolean;
  readonly isValueAmount: boolean;
  /** The references by which reactions change it. */
  readonly flows: Flow[];
}

export interface Flow {
  readonly reaction: Quantity;
  readonly reference: Element;
  readonly sign: 1 | -1;
}

export function isSpecies(quantity: Quantity): quantity is Species {
  return quantity.kind === "species";
}

export function referencesOf(reaction: Quantity): Flow[] {
  const side = (list: string, sign: 1 | -1): Flow[] =>
    listIn(reaction.element, list).map((reference) => ({ reaction, reference, sign }));
  return [...side("listOfReactants", -1), ...side("listOfProducts", 1)];
}

export function lawOf({ element }: Quantity): Element | undefined {
  return childOf(element, "kineticLaw");
}

export function assignmentsOf(event: Element): Element[] {
  return listIn(event, "listOfEventAssignments").filter(mathIn);
}

export class Quantities {
  readonly byId = new Map<string, Quantity>();
  /** The species references that have an id. */
  readonly ofReferences = new Map<Element, Quantity>();

  constructor({ model, level }: Document) {
    for (const element of listIn(model, "listOfCompartments"))
      this.#add("compartment", element, numberIn(element, "size"));
    for (const element of listIn(model, "listOfSpecies")) this.#addSpecies(element, level);
    for (const element of listIn(model, "listOfParameters"))
      this.#add("parameter", element, numberIn(element, "value"));
    for (const element of listIn(model, "listOfReactions")) this.#addReaction(element, level);
    const rules = [...listIn(model, "listOfInitialAssignments"), ...listIn(model, "listOfRules")];
    for (const rule of rules.filter(mathIn)) this.#attach(rule);
    for (const assignment of listIn(model, "listOfEvents").flatMap(assignmentsOf)) {
      const target = this.targetOf(assignment, "variable");
      if (target.assignmentRule)
        throw faultIn(assignment, "sets what an <assignmentRule> sets too.");
      target.isSetByEvent = true;
    }
  }

  ofKind(kind: Quantity["kind"]): Quantity[] {
    return [...this.byId.values()].filter((quantity) => quantity.kind === kind);
  }

  /** `element` is where the id stands. */
  find(id: string, element: Element): Quantity {
    const quantity = this.byId.get(id);
    if (quantity) return quantity;
    const advice = suggestion(id, this.byId.keys());
    throw faultIn(element, `names ${show(id)}, which the model does not have.${advice}`);
  }

  /** What an attribute names, which must be of that kind. */
  namedIn(element: Element, key: string, kind: Quantity["kind"]): Quantity {
    const quantity = this.find(idIn(element, key), element);
    if (quantity.kind === kind) return quantity;
    throw faultIn(element, `has ${key}=${show(quantity.id)}, which is not a ${kind}.`);
  }

  targetOf(element: Element, key: string): Quantity {
    const quantity = this.find(idIn(element, key), element);
    if (quantity.kind === "reaction") throw faultIn(element, "cannot set a reaction.");
    return quantity;
  }

  #add(kind: Quantity["kind"], element: Element, value?: number, more: object = {}): Quantity {
    const quantity = { kind, id: idIn(element), element, value, ...more };
    const other = this.byId.get(quantity.id)?.element;
    if (other) throw faultIn(element, `has the id of the <${other.name}> in line ${other.line}.`);
    this.byId.set(quantity.id, quantity);
    return quantity;
  }

  #addSpecies(element: Element, level: number): void {
    const compartment = this.namedIn(element, "compartment", "compartment");
    const amount = numberIn(element, "initialAmount");
    const concentration = numberIn(element, "initialConcentration");
    if (amount !== undefined && concentration !== undefined)
      throw faultIn(element, "has both an initialAmount and an initialConcentration.");
    const isInPoint = level === 2 && numberIn(compartment.element, "spatialDimensions") === 0;
    this.#add("species", element, amount ?? concentration, {
      compartment,
      isAmount: isInPoint || flagIn(element, "hasOnlySubstanceUnits", false),
      isValueAmount: amount !== undefined,
      flows: [],
    });
  }

  #addReaction(element: Element, level: number): void {
    const reaction = this.#add("reaction", element);
    for (const flow of referencesOf(reaction)) {
      const { reference } = flow;
      const species = this.namedIn(reference, "species", "species") as Species;
      if (level === 3 && textIn(reference, "id")) {
        const value = numberIn(reference, "stoichiometry");
        this.ofReferences.set(reference, this.#add("stoichiometry", reference, value));
      }
      if (flagIn(species.element, "boundaryCondition", false)) continue;
      if (flagIn(species.element, "constant", false))
        throw faultIn(reference, 'changes a constant species. Give that boundaryCondition="true".');
      if (mathIn(lawOf(reaction))) species.flows.push(flow);
    }
  }

  #attach(rule: Element): void {
    const kind = rule.name as "initialAssignment" | "assignmentRule" | "rateRule";
    const isInitial = kind === "initialAssignment";
    const target = this.targetOf(rule, isInitial ? "symbol" : "variable");
    const other =
      target[kind] ??
      target.assignmentRule ??
      (kind === "assignmentRule" ? (target.initialAssignment ?? target.rateRule) : undefined);
    if (other) throw faultIn(rule, `sets what the <${other.name}> in line ${other.line} sets.`);
    if (!isInitial && isSpecies(target) && target.flows.length > 0)
      throw faultIn(
        rule,
        `sets what ${tagOf(target.flows[0].reaction.element)} changes. ` +
          'Give the species boundaryCondition="true".',
      );
    target[kind] = rule;
  }
}
