import type { Routine, Statement } from "./code/syntax.js";
import type { Equation } from "./equation.js";
import type { Excerpt } from "./excerpt.js";
import type { SpeciesTable } from "./species.js";

/** An item of KPP's #INITVALUES. */
export interface InitialValue {
  readonly name: Excerpt;
  readonly value: Excerpt;
}

/** A mechanism as its files state it, in any format. Its expressions are still text. */
export interface Mechanism {
  readonly species: SpeciesTable;
  readonly equations: readonly Equation[];
  readonly initialValues: readonly InitialValue[];
  /** The variables that the format predefines. */
  readonly defaults: Readonly<Record<string, string>>;
  /** Code that runs once, and code that runs at every evaluation of the rates. */
  readonly atStart: readonly Statement[];
  readonly withRates: readonly Statement[];
  readonly routines: readonly Routine[];
}
