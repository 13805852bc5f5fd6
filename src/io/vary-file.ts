// SALib's parameter file: on each line a name, two numbers, and perhaps a group and a distribution.
import { InputError, show, suggestion } from "../model/errors.js";
import { FAMILIES } from "../uq/distributions.js";
import { parseLaw } from "../uq/vary.js";
import { type DecimalMark, DecimalMarkCheck } from "./decimal-mark.js";
import { splitLine } from "./header.js";
import { parseLocalNumber } from "./parse-number.js";
import { MEGABYTE, encodingAdvice, fileLabel, readText } from "./text.js";

const MAX_BYTES = 10 * MEGABYTE;

const FORM = "Write a name, two numbers, and perhaps a group and a distribution.";

/** What SALib's names mean, with the line's two numbers. Its triangle starts at 0, and peaks at a share of its width. */
const LAWS: ReadonlyMap<string, (a: number, b: number) => string> = new Map([
  ["unif", (low, high) => `uniform(${low},${high})`],
  ["logunif", (low, high) => `loguniform(${low},${high})`],
  ["norm", (mean, sd) => `normal(${mean},${sd})`],
  ["lognorm", (mu, sigma) => `lognormal(${mu},${sigma})`],
  ["triang", (high, share) => `triangular(0,${share * high},${high})`],
]);

/** By SALib's name or by that of --vary, in any letter case. */
function namesDistribution(cell: string): boolean {
  const word = cell.toLowerCase();
  return LAWS.has(word) || FAMILIES.has(word) || word === "truncnorm";
}

export interface VaryLine {
  readonly name: string;
  readonly law: string;
  readonly group: string | undefined;
}

/** Whatever the delimiter was meant to be, a line with no known name first and no pair of numbers is not an input with a slip in it. */
function isHeading(line: string, names: ReadonlyMap<string, string>): boolean {
  const words = line.split(/[\s,;"]+/).filter((word) => word !== "");
  return (
    !names.has(words[0]?.split("=")[0]) &&
    words.filter((word) => parseLocalNumber(word) !== undefined).length < 2
  );
}

/** `names` takes each name that an input may be given by to the input. */
export function parseVaryFile(
  text: string,
  file: string,
  names: ReadonlyMap<string, string>,
  decimal?: DecimalMark,
): { lines: VaryLine[]; notes: string[] } {
  const lines: VaryLine[] = [];
  const notes: string[] = [];
  const rowOf = new Map<string, number>();
  let marks: DecimalMarkCheck | undefined;

  text.split("\n").forEach((line, index) => {
    const place = `${file}, row ${index + 1}`;
    // Files typed by hand mix tabs and blanks. A cell left empty between tabs is caught below, by what moves into its place.
    const { delimiter, names: split } = splitLine(
      line.replace(/(^|\s)#(\s.*|$)/, "").replaceAll("\t", " "),
    );
    const cells = split.slice(0, split.findLastIndex((cell) => cell !== "") + 1);
    if (cells.length === 0 || cells[0].startsWith("#")) return;
    const [given, , , group = "", kind = ""] = cells;
    const numbers = [1, 2].map((i) => parseLocalNumber(cells[i] ?? ""));
    const name = names.get(given) ?? (given.includes("*") ? given : undefined);
    if (lines.length === 0 && name === undefined && isHeading(line, names)) {
      notes.push(`${place} was passed over as a heading.`);
      return;
    }
    if (cells.length < 3 || cells.length > 5)
      throw new InputError(
        place,
        `${show(line.trim())} has ${cells.length} ${cells.length === 1 ? "cell" : "cells"}. ${FORM}`,
      );
    if (name === undefined)
      throw new InputError(
        place,
        `${show(given)} is not a parameter, a state or a multiplier of the model.${encodingAdvice(given) || suggestion(given, names.keys())}`,
      );
    if (rowOf.has(name))
      throw new InputError(
        place,
        `${show(given)} repeats row ${rowOf.get(name)}. Keep one of the two.`,
      );
    rowOf.set(name, index + 1);

    const [a, b] = numbers.map((value, i) => {
      const cellPlace = `${place}, column ${i + 2}`;
      if (value === undefined)
        throw new InputError(cellPlace, `${show(cells[i + 1])} is not a number.`);
      (marks ??= new DecimalMarkCheck(delimiter, decimal)).see(cells[i + 1], () => cellPlace);
      return value;
    });
    // SALib would take a distribution or a third number for a group's name, and sample something else than was meant.
    if (kind === "" && namesDistribution(group)) {
      const law = LAWS.has(group.toLowerCase())
        ? show(group)
        : `one of ${[...LAWS.keys()].join(", ")}`;
      throw new InputError(
        `${place}, column 4`,
        `this column is the group. Write NA here, and ${law} after it.`,
      );
    }
    if (
      parseLocalNumber(group) !== undefined &&
      (kind !== "" || !/^\d+$/.test(group) || delimiter === ",")
    ) {
      throw new InputError(
        `${place}, column 4`,
        `the group ${show(group)} looks like a third number. ${FORM} Start a group's name with a letter.`,
      );
    }
    const law = LAWS.get(kind.toLowerCase() || "unif")?.(a, b);
    if (law === undefined)
      throw new InputError(
        `${place}, column 5`,
        `${show(kind)} is not one of ${[...LAWS.keys()].join(", ")}. Give other distributions with --vary.`,
      );
    parseLaw(law, place);
    if (encodingAdvice(group))
      throw new InputError(
        `${place}, column 4`,
        `${show(group)} cannot be read.${encodingAdvice(group)}`,
      );
    const grouped = group !== "" && group !== "NA";
    if (grouped && name.includes("*"))
      throw new InputError(`${place}, column 4`, "a pattern cannot have a group. List its inputs.");
    lines.push({ name, law, group: grouped ? group : undefined });
  });
  if (lines.length === 0) throw new InputError(file, `there is no input in this file. ${FORM}`);
  marks?.finish();
  return { lines, notes };
}

export async function readVaryFile(
  path: string,
  names: ReadonlyMap<string, string>,
  decimal?: DecimalMark,
): Promise<ReturnType<typeof parseVaryFile>> {
  return parseVaryFile(await readText(path, MAX_BYTES), fileLabel(path), names, decimal);
}
