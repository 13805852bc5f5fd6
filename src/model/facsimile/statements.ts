// Cuts a FACSIMILE file into statements, each of which ends in a semicolon, and drops its comments.
import { part, type Excerpt } from "../mechanism/excerpt.js";
import { missingSemicolon } from "../mechanism/items.js";

/** A reaction, an assignment or a keyword. */
const STARTS_STATEMENT = /^\s*(?:%|[a-z]\w*(?:<\d+>)?\s*=|(?:variable|parameter|compile)\b)/i;

/**
 * A comment starts with * and runs to a semicolon, over several lines if need be. But AtChem2 ends
 * one with its line, so the files that it reads have comments with no semicolon, or with text after
 * one. Here a comment also takes such text, but never what looks like a statement.
 */
class Cutter {
  readonly statements: Excerpt[] = [];
  /** A statement that has not reached its semicolon. */
  open: Excerpt | undefined;
  private isInComment = false;

  readLine(line: Excerpt): void {
    const isComment = !this.open && /^\s*\*/.test(line.text);
    const pieces = (isComment ? line.text : line.text.split("!", 1)[0]).split(";");
    let followsComment = false;
    for (const [i, text] of pieces.entries()) {
      if (STARTS_STATEMENT.test(text)) this.isInComment = false;
      else if (!this.open) this.isInComment ||= followsComment || /^\s*\*/.test(text);
      followsComment = this.isInComment;
      if (!this.isInComment) this.#extend({ ...line, text });
      if (i < pieces.length - 1) this.#end();
    }
    // What follows a comment's semicolon ends with the line.
    if (pieces.length > 1 && !/^\s*\*/.test(pieces[pieces.length - 1])) this.isInComment = false;
  }

  #extend(piece: Excerpt): void {
    const { open } = this;
    if (open) this.open = { ...open, text: `${open.text}\n${piece.text}` };
    else if (piece.text.trim() !== "") this.open = piece;
  }

  #end(): void {
    if (this.open) this.statements.push(part(this.open, 0));
    this.open = undefined;
    this.isInComment = false;
  }
}

export function statementsOf({ file, text }: Excerpt): Excerpt[] {
  const cutter = new Cutter();
  for (const [i, line] of text.split("\n").entries())
    cutter.readLine({ file, line: i + 1, text: line });
  const last = cutter.open && part(cutter.open, 0);
  if (last) throw missingSemicolon(last, last.text.length);
  return cutter.statements;
}
