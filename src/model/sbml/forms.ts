// In what form the model holds each species. Its id means what it does in SBML's math: mostly a
// concentration. But it is the amount that stays when a compartment changes its size, so there the
// model holds that, and the id is a definition.
import { product, quotient, type Formula } from "./formula.js";
import type { Names } from "./names.js";
import { isSpecies, type Quantities, type Quantity, type Species } from "./quantities.js";

export class Forms {
  /** The name of the amount of each species that is held as one, though its id is not. */
  private readonly amounts = new Map<Quantity, string>();

  /** `changedOutside` are the names that a JSON model makes vary. */
  constructor(
    quantities: Quantities,
    private readonly names: Names,
    private readonly changedOutside: ReadonlySet<string>,
  ) {
    for (const species of quantities.ofKind("species").filter(isSpecies))
      if (this.#needsAmount(species))
        this.amounts.set(species, names.claim(`${species.id}_amount`));
  }

  /** Whether its value can change during a run. */
  varies(quantity: Quantity): boolean {
    const { assignmentRule, rateRule, isSetByEvent } = quantity;
    if (assignmentRule || rateRule || isSetByEvent || this.amounts.has(quantity)) return true;
    if (isSpecies(quantity) && quantity.flows.length > 0) return true;
    return this.changedOutside.has(this.names.nameOf(quantity));
  }

  amountNameOf(quantity: Quantity): string | undefined {
    return this.amounts.get(quantity);
  }

  /** The name of the state or the parameter that holds it. */
  holderOf(quantity: Quantity): string {
    return this.amounts.get(quantity) ?? this.names.nameOf(quantity);
  }

  sizeOf({ compartment, element }: Species): Formula {
    return this.names.valueOf(compartment, element);
  }

  /** A value of its id, in the terms of its holder. */
  heldForm(quantity: Quantity, value: Formula): Formula {
    return this.amounts.has(quantity) ? product(value, this.sizeOf(quantity as Species)) : value;
  }

  /** An amount of a species, in those terms. */
  heldAmount(species: Species, amount: Formula): Formula {
    const isHeldSo = species.isAmount || this.amounts.has(species);
    return isHeldSo ? amount : quotient(amount, this.sizeOf(species));
  }

  #needsAmount({ isAmount, assignmentRule, rateRule, compartment }: Species): boolean {
    if (isAmount || assignmentRule) return false;
    // A rule gives the concentration's own rate. Only an event's jump in size is left to allow for.
    return rateRule ? compartment.isSetByEvent === true : this.varies(compartment);
  }
}
