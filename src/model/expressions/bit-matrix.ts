/** The columns in one block of a `BitMatrix`: the bits of a word. */
export const BLOCK_WIDTH = 32;

export const blockOf = (column: number): number => column >>> 5;

/** A column's bit in the word of its block. Shifts count modulo 32. */
export const bitOf = (column: number): number => 1 << column;

/** Visits the columns whose bits are set in one word of a block. */
export function forEachColumn(block: number, word: number, visit: (column: number) => void): void {
  const lastColumn = (block + 1) * BLOCK_WIDTH - 1;
  for (let rest = word; rest !== 0; rest &= rest - 1) {
    const lowestBit = rest & -rest;
    visit(lastColumn - Math.clz32(lowestBit));
  }
}

/** Where a square matrix has entries, at one bit each: 12.5 MB for 10,000 states, however full. */
export class BitMatrix {
  readonly blocks: number;
  /** Block by block, and in each block one word for each row. */
  private readonly words: Int32Array;

  constructor(readonly size: number) {
    this.blocks = Math.ceil(size / BLOCK_WIDTH);
    this.words = new Int32Array(this.blocks * size);
  }

  has(row: number, column: number): boolean {
    return (this.words[blockOf(column) * this.size + row] & bitOf(column)) !== 0;
  }

  add(row: number, column: number): void {
    this.words[blockOf(column) * this.size + row] |= bitOf(column);
  }

  remove(row: number, column: number): void {
    this.words[blockOf(column) * this.size + row] &= ~bitOf(column);
  }

  setWord(row: number, block: number, word: number): void {
    this.words[block * this.size + row] = word;
  }

  /** The columns of a row's entries. */
  columnsIn(row: number): number[] {
    const columns: number[] = [];
    const collect = (column: number): number => columns.push(column);
    for (let block = 0; block < this.blocks; block++)
      forEachColumn(block, this.words[block * this.size + row], collect);
    return columns;
  }

  /** The rows of a column's entries. */
  rowsIn(column: number): number[] {
    const rows: number[] = [];
    const { size, words } = this;
    const start = blockOf(column) * size;
    const bit = bitOf(column);
    for (let row = 0; row < size; row++) if (words[start + row] & bit) rows.push(row);
    return rows;
  }

  /** How many entries each row and each column has. */
  counts(): { inRow: Int32Array; inColumn: Int32Array } {
    const inRow = new Int32Array(this.size);
    const inColumn = new Int32Array(this.size);
    for (let block = 0; block < this.blocks; block++) {
      // Full words are tallied together, since the matrices with most entries consist of them.
      let fullWords = 0;
      for (let row = 0; row < this.size; row++) {
        const word = this.words[block * this.size + row];
        if (word === ~0) {
          fullWords++;
          inRow[row] += BLOCK_WIDTH;
        } else if (word !== 0) {
          forEachColumn(block, word, (column) => {
            inRow[row]++;
            inColumn[column]++;
          });
        }
      }
      if (fullWords > 0) forEachColumn(block, ~0, (column) => (inColumn[column] += fullWords));
    }
    return { inRow, inColumn };
  }
}
