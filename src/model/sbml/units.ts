// The units that a file declares, as text for reports. SBML converts none, and nor does this.
import type { Document } from "./document.js";
import { listIn, numberIn, textIn } from "./elements.js";
import { isSpecies, type Quantity } from "./quantities.js";
import type { Element } from "./xml.js";

const SYMBOLS = new Map(
  Object.entries({
    mole: "mol",
    litre: "L",
    liter: "L",
    second: "s",
    metre: "m",
    meter: "m",
    gram: "g",
    kilogram: "kg",
    kelvin: "K",
    volt: "V",
    ampere: "A",
    farad: "F",
    siemens: "S",
    coulomb: "C",
    joule: "J",
    pascal: "Pa",
    hertz: "Hz",
  }),
);
/** By the power of ten. */
const PREFIXES = new Map(
  Object.entries({ f: -15, p: -12, n: -9, µ: -6, m: -3, c: -2, d: -1, k: 3 }).map(
    ([prefix, power]) => [Number(`1e${power}`), prefix],
  ),
);
/** By their seconds. */
const TIMES = new Map([
  [60, "min"],
  [3600, "h"],
  [86_400, "d"],
]);
/** Level 2's names for the units of a size, by its dimensions. A file may define them anew. */
const SIZES = [undefined, "length", "area", "volume"];
const LEVEL_2_UNITS = new Map(
  Object.entries({ substance: "mol", time: "s", length: "m", area: "m^2", volume: "L" }),
);

function symbolOf(unit: Element): string {
  const kind = textIn(unit, "kind") ?? "";
  const symbol = SYMBOLS.get(kind) ?? kind;
  const exact = (numberIn(unit, "multiplier") ?? 1) * 10 ** (numberIn(unit, "scale") ?? 0);
  const size = Number(exact.toPrecision(12));
  if (size === 1) return kind === "dimensionless" ? "1" : symbol;
  if (kind === "second" && TIMES.has(size)) return TIMES.get(size) as string;
  const takesPrefix = SYMBOLS.has(kind) && kind !== "kilogram" && PREFIXES.has(size);
  return takesPrefix ? PREFIXES.get(size) + symbol : `(${size} ${symbol})`;
}

function over(above: string, below: string): string {
  if (below === "" || below === "1") return above;
  return `${above}/${/^[^(].*[ /]|\) /.test(below) ? `(${below})` : below}`;
}

/** Such as `mmol/(L min)`. */
function textOf(definition: Element): string {
  const units = listIn(definition, "listOfUnits");
  const side = (sign: number): string =>
    units
      .map((unit) => [symbolOf(unit), sign * (numberIn(unit, "exponent") ?? 1)] as const)
      .filter(([symbol, exponent]) => exponent > 0 && symbol !== "1")
      .map(([symbol, exponent]) => (exponent === 1 ? symbol : `${symbol}^${exponent}`))
      .join(" ");
  return over(side(1) || "1", side(-1));
}

/** Level 2's defaults count only beside a declared unit, since files so often ignore them. */
export class Units {
  private readonly defined: ReadonlyMap<string | undefined, string>;

  constructor(private readonly document: Document) {
    const definitions = listIn(document.model, "listOfUnitDefinitions");
    this.defined = new Map(definitions.map((each) => [textIn(each, "id"), textOf(each)]));
  }

  get ofTime(): string | undefined {
    return this.#ofModel("time");
  }

  /** Those of an element's own attribute. */
  in(element: Element, key = "units"): string | undefined {
    const id = textIn(element, key);
    if (id === "dimensionless") return "1";
    return id && (this.defined.get(id) ?? SYMBOLS.get(id) ?? LEVEL_2_UNITS.get(id) ?? id);
  }

  of(quantity: Quantity): string | undefined {
    const { kind, element } = quantity;
    if (kind === "compartment") return this.in(element) ?? this.#ofModel(this.#sizeOf(element));
    if (!isSpecies(quantity)) return this.in(element);
    const substance = this.in(element, "substanceUnits") ?? this.#ofModel("substance");
    if (!substance || quantity.isAmount) return substance;
    const { compartment } = quantity;
    const byDefault = this.document.level === 2 && this.#sizeOf(compartment.element);
    const size = this.of(compartment) ?? LEVEL_2_UNITS.get(byDefault || "");
    return size && over(substance, size);
  }

  #sizeOf(compartment: Element): string | undefined {
    return SIZES[numberIn(compartment, "spatialDimensions") ?? 3];
  }

  #ofModel(what: string | undefined): string | undefined {
    const { level, model } = this.document;
    if (what === undefined) return undefined;
    return level === 2 ? this.defined.get(what) : this.in(model, `${what}Units`);
  }
}
