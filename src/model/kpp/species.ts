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

  get all(): Species[] {
    return [...this.byKey.values()];
  }

  declare({ text, ...place }: Excerpt, fixed: boolean): void {
    if (!/^[a-z_]\w*$/i.test(text))
      throw new MechanismError(
        place,
        `${show(text)} is not a valid name of a species. Use letters, digits and _, and do not start with a digit.`,
      );
    const earlier = this.find(text);
    if (earlier)
      throw new MechanismError(
        place,
        `the species ${show(text)} is already declared (${label(earlier.place)}). ` +
          "Remove or rename one of the two: letter case does not count.",
      );
    // Light never is a species, though some mechanisms declare it. Capitals keep a species apart from a model's own t and pi.
    if (text.toLowerCase() !== "hv")
      this.byKey.set(text.toLowerCase(), {
        name: RESERVED.includes(text) ? text.toUpperCase() : text,
        place,
        fixed,
      });
  }

  find(name: string): Species | undefined {
    return this.byKey.get(name.toLowerCase());
  }

  require(name: string, place: Place): Species {
    const species = this.find(name);
    if (species) return species;
    const advice =
      this.byKey.size === 0
        ? " No species is: start from the file that includes the declarations too."
        : suggestion(
            name,
            this.all.map((known) => known.name),
          );
    throw new MechanismError(
      place,
      `the species ${show(name)} is not declared in #DEFVAR or #DEFFIX.${advice}`,
    );
  }
}
