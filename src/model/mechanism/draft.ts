// A translation, with all that it needs. None of that counts until something uses the translation.
import { LIMITS } from "../limits.js";
import { translate, type Scope } from "./expression.js";
import { LimitError, MechanismError, type Excerpt, type Place } from "./excerpt.js";
import type { Version } from "./history.js";
import type { UndefinedName } from "./undefined-names.js";

/** One of a model's `functions`. */
export interface ModelFormula {
  readonly signature: string;
  readonly text: string;
  readonly place: Place;
}

/** A function of the mechanism's own, as the model's: one for its value and one for each local. */
export interface Law {
  readonly modelName: string;
  readonly formulas: readonly ModelFormula[];
  readonly draft: Draft;
}

export type Part = Version | Law;

export function isLaw(part: Part): part is Law {
  return "formulas" in part;
}

/** Takes the place of what is undefined, so that the search for more goes on. */
export const STAND_IN = "undefined";

export class Draft {
  text = "";
  readonly uses = new Set<Part>();
  readonly missing: UndefinedName[] = [];
  readonly warnings: { readonly place: Place; readonly reason: string }[] = [];
  /** The first of KPP's laws in it that take the air's density from CFACTOR. */
  lawWithAir: { readonly name: string; readonly place: Place } | undefined;
  fault: MechanismError | undefined;

  /** Keeps a fault that `write` throws for when the draft is used. */
  attempt(write: () => string): this {
    try {
      this.text = write();
    } catch (error) {
      if (!(error instanceof MechanismError) || error instanceof LimitError) throw error;
      this.fault = error;
    }
    return this;
  }

  lacks(missing: UndefinedName): string {
    this.missing.push(missing);
    return STAND_IN;
  }
}

/** Translates a mechanism's expressions, up to a limit for all of them together. */
export class Budget {
  private characters = 0;

  translate(source: Excerpt, scope: Scope, depth = 0): string {
    const text = translate(source, scope, depth);
    this.characters += text.length;
    if (this.characters <= LIMITS.mechanismLength) return text;
    throw new LimitError(
      source,
      `here the mechanism's expressions grow past ${LIMITS.mechanismLength} characters, ` +
        "which is the limit. Assign the rate laws that recur to variables.",
    );
  }
}

/** The text of a choice. `textOf` gives that of a version, or of a side that has none. */
export function choiceText(
  { condition, ifTrue, ifFalse }: NonNullable<Version["choice"]>,
  textOf: (version: Version | undefined) => string,
): string {
  return `${textOf(condition)} ? ${textOf(ifTrue)} : ${textOf(ifFalse)}`;
}

/** The stand-in for the side of a choice on which a variable has no value. */
export function unsetSide({ name, source }: Version, draft: Draft): string {
  const reason = `${name} has no value on one side of this condition, so 0 was taken there.`;
  draft.warnings.push({ place: source, reason });
  return "0";
}
