import { show, suggestion } from "../errors.js";
import { RESERVED } from "../system/validate.js";
import { MechanismError, label, type Excerpt, type Place } from "./excerpt.js";

export interface Species {
  /** Its name in the model. */
  readonly name: string;
  readonly place: Place;
  fixed: boolean;
}

/** The names that stand for many species, each with its test. */
export const GROUPS = new Map<string, (species: Species) => boolean>([
  ["all_spec", () => true],
  ["var_spec", ({ fixed }) => !fixed],
  ["fix_spec", ({ fixed }) => fixed],
]);

/** The declared species, found in any letter case. */
export class SpeciesTable {
  private readonly byKey = new Map<string, Species>();

  /** With `isOpen`, a species is declared by its first use in an equation. */
  constructor(private readonly isOpen = false) {}

  get all(): Species[] {
    return [...this.byKey.values()];
  }

  get names(): string[] {
    return this.all.map(({ name }) => name);
  }

  declare({ text, ...place }: Excerpt, fixed: boolean): void {
    if (!/^[a-z_]\w*$/i.test(text))
      throw new MechanismError(
        place,
        `${show(text)} is not a valid name of a species. ` +
          "Use letters, digits and _, and do not start with a digit.",
      );
    const earlier = this.find(text);
    if (earlier)
      throw new MechanismError(
        place,
        `the species ${show(text)} is already declared (${label(earlier.place)}). ` +
          "Remove or rename one of the two: letter case does not count.",
      );
    // Light never is a species, though some mechanisms declare it.
    if (text.toLowerCase() === "hv") return;
    // Capitals keep a species apart from a model's own t and pi.
    const name = RESERVED.includes(text) ? text.toUpperCase() : text;
    this.byKey.set(text.toLowerCase(), { name, place, fixed });
  }

  find(name: string): Species | undefined {
    return this.byKey.get(name.toLowerCase());
  }

  require(name: string, place: Place): Species {
    const species = this.find(name);
    if (!species) throw this.#undeclared(name, place);
    return species;
  }

  inEquation(name: string, place: Place): Species {
    if (this.isOpen && !this.find(name)) this.declare({ ...place, text: name }, false);
    return this.require(name, place);
  }

  #undeclared(name: string, place: Place): MechanismError {
    if (this.isOpen)
      return new MechanismError(
        place,
        `there is no species ${show(name)}.${suggestion(name, this.names)}`,
      );
    const advice =
      this.byKey.size === 0
        ? " No species is: start from the file that includes the declarations too."
        : suggestion(name, this.names);
    return new MechanismError(
      place,
      `the species ${show(name)} is not declared in #DEFVAR or #DEFFIX.${advice}`,
    );
  }
}
