// Nests statements in their conditions, loops and routines, as a language's reader meets them.
import { LIMITS } from "../../limits.js";
import { LimitError, type Excerpt } from "../excerpt.js";
import type { Code, Routine, Statement } from "./syntax.js";

export type Header = Omit<Routine, "body">;

/** Something that has been opened and not yet closed. */
interface Frame {
  readonly opening: Excerpt;
  /** The statements so far. An IF gets a second list at its ELSE. */
  readonly parts: Statement[][];
  readonly condition?: Excerpt;
  readonly header?: Header;
  /** For an ELSE IF, which ends where the IF before it does. */
  readonly isChained?: boolean;
}

export class CodeTree {
  private readonly outermost: Statement[] = [];
  private readonly routines: Routine[] = [];
  private readonly frames: Frame[] = [];

  /** Whether the innermost thing that is open is a condition or a loop. */
  get isInBlock(): boolean {
    return this.frames.length > 0 && !this.frames.at(-1)?.header;
  }

  add(statements: readonly Statement[]): void {
    const list = this.frames.at(-1)?.parts.at(-1) ?? this.outermost;
    for (const statement of statements) list.push(statement);
  }

  openIf(opening: Excerpt, condition: Excerpt): void {
    this.#open({ opening, condition });
  }

  /** An ELSE, or with a condition an ELSE IF. */
  otherwise(opening: Excerpt, condition?: Excerpt): void {
    const frame = this.frames.at(-1);
    if (!frame?.condition || frame.parts.length > 1) {
      this.#doubtBlock(opening);
      return;
    }
    frame.parts.push([]);
    if (condition) this.#open({ opening, condition, isChained: true });
  }

  openBlock(opening: Excerpt): void {
    this.#open({ opening });
  }

  /** Ends a condition or a loop. */
  close(): void {
    while (this.isInBlock) {
      const { opening, parts, condition, isChained } = this.frames.pop() as Frame;
      const [first, second = []] = parts;
      this.add([
        condition
          ? { ...opening, kind: "if", condition, ifTrue: first, ifFalse: second }
          : { ...opening, kind: "block", body: parts.flat() },
      ]);
      if (!isChained) return;
    }
  }

  openRoutine(header: Header): void {
    this.#open({ opening: header, header });
  }

  closeRoutine(): void {
    this.#abandonBlocks();
    const { header, parts } = this.frames.pop() ?? {};
    if (!header || !parts) return;
    // One that is inside something else may not exist, or may use variables that are not known.
    const body: Statement[] =
      this.frames.length > 0 ? [{ ...header, kind: "block", body: parts[0] }] : parts[0];
    this.routines.push({ ...header, body });
  }

  finish(): Code {
    while (this.frames.length > 0) this.closeRoutine();
    return { statements: this.outermost, routines: this.routines };
  }

  #open(frame: Omit<Frame, "parts">): void {
    if (this.frames.length >= LIMITS.expressionDepth)
      throw new LimitError(
        frame.opening,
        `the code is nested more than ${LIMITS.expressionDepth} deep, which is the limit.`,
      );
    this.frames.push({ ...frame, parts: [[]] });
  }

  /** After an ELSE that fits nothing, it is not known when the statements around it run. */
  #doubtBlock(stray: Excerpt): void {
    const frame = this.isInBlock ? this.frames.pop() : undefined;
    if (frame) this.frames.push({ ...frame, condition: undefined });
    this.add([{ ...stray, kind: "other" }]);
  }

  /** Nor is that known in one that is never closed. */
  #abandonBlocks(): void {
    while (this.isInBlock) {
      const { opening, parts } = this.frames.pop() as Frame;
      this.add([
        { ...opening, kind: "other" },
        { ...opening, kind: "block", body: parts.flat() },
      ]);
    }
  }
}
