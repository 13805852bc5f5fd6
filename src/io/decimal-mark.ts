// Refuses a number such as 1,234 unless the rest of its file shows what the mark means.
import { InputError, show } from "../model/errors.js";
import type { Delimiter } from "./header.js";

export type DecimalMark = "point" | "comma";

/** `1,234` and `1.234` are a thousand times larger where the mark groups digits. */
const MAY_BE_GROUPED = /^[+\-\u2212]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Under a lone name, `1,5` may be two cells. `1,05` is not: nobody writes a cell as 05. */
const SURELY_ONE_CELL = /,0\d/;

/** What the numbers with one of the marks have shown so far. */
interface Evidence {
  /** Whether one of them can be read in only one way. */
  clear: boolean;
  /** The first that can be read in two. */
  doubt?: { readonly cell: string; readonly place: string; readonly other: string };
}

function markIn(cell: string): DecimalMark | undefined {
  if (cell.includes(".")) return "point";
  return cell.includes(",") ? "comma" : undefined;
}

/**
 * Checks that the points and commas in a table's numbers are decimal marks, and cannot be anything
 * else.
 */
export class DecimalMarkCheck {
  private readonly evidence: Record<DecimalMark, Evidence> = {
    point: { clear: false },
    comma: { clear: false },
  };

  constructor(
    private readonly delimiter: Delimiter | undefined,
    private readonly declared: DecimalMark | undefined,
    private readonly howToDeclare = (mark: DecimalMark): string => `add --decimal ${mark}`,
  ) {}

  /**
   * Takes a cell that holds a number. `place` is a function because finding a row's number takes a
   * pass over the text.
   */
  see(cell: string, place: () => string): void {
    const mark = markIn(cell);
    if (mark === undefined) return;
    const evidence = this.evidence[mark];
    if (evidence.clear && evidence.doubt) return;
    const other = this.#otherReading(cell, mark);
    if (other === undefined) evidence.clear = true;
    else evidence.doubt ??= { cell, place: place(), other };
  }

  /** Call it after the last cell. */
  finish(): void {
    for (const mark of ["point", "comma"] as const) {
      const { doubt } = this.evidence[mark];
      if (!doubt || this.#isDecimal(mark)) continue;
      const { cell, place, other } = doubt;
      const advice = this.declared
        ? `The decimal mark is a ${this.declared}, so write it without the ${mark}.`
        : `If the ${mark} is a decimal mark, ${this.howToDeclare(mark)}.`;
      throw new InputError(
        place,
        `${show(cell)} is ambiguous: it may be ${cell.replace(",", ".")} or ${other}. ${advice}`,
      );
    }
  }

  /** Whether the rest of the table shows what the mark is in the numbers that leave it open. */
  #isDecimal(mark: DecimalMark): boolean {
    if (this.declared) return mark === this.declared;
    // Programs write semicolons where the comma is taken as the decimal mark.
    const customary = mark === (this.delimiter === ";" ? "comma" : "point");
    const { clear } = this.evidence[mark];
    const rival = this.evidence[mark === "point" ? "comma" : "point"];
    const hasBothMarks = rival.clear || rival.doubt !== undefined;
    return hasBothMarks ? customary && clear : customary || clear;
  }

  #otherReading(cell: string, mark: DecimalMark): string | undefined {
    if (MAY_BE_GROUPED.test(cell)) return cell.replace(/[.,]/, "");
    const mayBeDelimiter = mark === "comma" && this.delimiter === undefined;
    return mayBeDelimiter && !SURELY_ONE_CELL.test(cell) ? "two cells" : undefined;
  }
}
