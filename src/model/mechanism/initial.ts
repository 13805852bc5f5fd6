// The initial concentrations: from #INITVALUES, times CFACTOR, or from code.
import type { Expression } from "../spec.js";
import { asDecimal } from "./decimal.js";
import type { Excerpt, Place } from "./excerpt.js";
import { asFactor } from "./expression.js";
import { keyOf, type Version } from "./history.js";
import type { Mechanism } from "./mechanism.js";
import { GROUPS, type Species } from "./species.js";
import { constantIn, type Translation } from "./translation.js";

interface InitialValue {
  readonly value: Expression;
  readonly place: Place;
}

export class InitialValues {
  private readonly own = new Map<Species, Excerpt>();
  private readonly groups: { holds: (species: Species) => boolean; value: Excerpt }[] = [];
  private readonly inCode = new Map<Species, Version>();
  /** CFACTOR, if it is a plain number. */
  private readonly factor: number | undefined;

  constructor(
    { species, initialValues }: Mechanism,
    private readonly translation: Translation,
  ) {
    const { history, beforeCode } = translation.flow;
    for (const { name, value } of initialValues) {
      const holds = GROUPS.get(name.text.toLowerCase());
      if (holds) this.groups.push({ holds, value });
      else if (!/^(?:hv|cfactor)$/i.test(name.text))
        this.own.set(species.require(name.text, name), value);
    }
    for (const version of history.versions)
      if (version.kind === "species")
        this.inCode.set(species.require(version.name, version.source), version);
    this.factor = translation.constant("CFACTOR", beforeCode);
  }

  has(species: Species): boolean {
    return this.inCode.has(species) || this.#declaration(species) !== undefined;
  }

  of(species: Species): InitialValue {
    const { translation } = this;
    const version = this.inCode.get(species);
    if (!version) return this.#declared(species);
    const { source: place, choice, position } = version;
    if (!choice) {
      // Code runs after the conversion.
      const text = translation.of(place, position);
      const number = constantIn(text, place);
      return { value: number === undefined ? text : asDecimal(number), place };
    }
    translation.names.declaredValues.set(keyOf(version), String(this.#declared(species).value));
    translation.usage.parts.add(version);
    return { value: translation.names.modelNameOf(version), place };
  }

  #declaration(species: Species): Excerpt | undefined {
    return this.own.get(species) ?? this.groups.findLast(({ holds }) => holds(species))?.value;
  }

  #declared(species: Species): InitialValue {
    const { translation } = this;
    const { beforeCode } = translation.flow;
    const place = this.#declaration(species);
    if (!place) return { value: 0, place: species.place };
    const text = translation.of(place, beforeCode);
    const number = constantIn(text, place);
    const scale = number === 0 ? 1 : this.factor;
    if (number !== undefined && scale !== undefined)
      return { value: asDecimal(number * scale), place };
    if (scale === 1) return { value: text, place };
    const factorName = translation.of({ ...place, text: "CFACTOR" }, beforeCode);
    return { value: `${asFactor(text)}*${factorName}`, place };
  }
}
