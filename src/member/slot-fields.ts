// Turns a schema into a class whose fields lie in flat arrays, a row for each slot. One object then
// moves over all the slots. An object for each slot would scatter its numbers over the heap, at the
// cost of a cache miss apiece.

/** How a field of type T is stored. */
export interface Field<T> {
  readonly kind: "real" | "integer" | "flag";
  /** Never present: it only carries the type. */
  readonly type?: T;
}

export const REAL: Field<number> = { kind: "real" };
export const INTEGER: Field<number> = { kind: "integer" };
export const FLAG: Field<boolean> = { kind: "flag" };

type Schema = Readonly<Record<string, Field<unknown>>>;
type FieldsOf<S extends Schema> = { -readonly [Name in keyof S]: Required<S[Name]>["type"] };

/** The rows of some slots, and the slot that is in hand. */
export class SlotRows {
  slot = 0;
  readonly reals: Float64Array;
  readonly integers: Int32Array;
  /** Where the slot's row begins in each array. */
  realsAt = 0;
  integersAt = 0;

  constructor(
    readonly slots: number,
    private readonly realsPerSlot: number,
    private readonly integersPerSlot: number,
  ) {
    this.reals = new Float64Array(slots * realsPerSlot);
    this.integers = new Int32Array(slots * integersPerSlot);
  }

  moveTo(slot: number): void {
    this.slot = slot;
    this.realsAt = slot * this.realsPerSlot;
    this.integersAt = slot * this.integersPerSlot;
  }

  /** Sets every field of the slot to 0 or false, as it was at first. */
  clear(): void {
    this.reals.fill(0, this.realsAt, this.realsAt + this.realsPerSlot);
    this.integers.fill(0, this.integersAt, this.integersAt + this.integersPerSlot);
  }
}

type Accessor = PropertyDescriptor & ThisType<SlotRows>;

const ACCESSORS: Record<Field<unknown>["kind"], (offset: number) => Accessor> = {
  real: (offset) => ({
    get(): number {
      return this.reals[this.realsAt + offset];
    },
    set(value: number): void {
      this.reals[this.realsAt + offset] = value;
    },
  }),
  integer: (offset) => ({
    get(): number {
      return this.integers[this.integersAt + offset];
    },
    set(value: number): void {
      this.integers[this.integersAt + offset] = value;
    },
  }),
  flag: (offset) => ({
    get(): boolean {
      return this.integers[this.integersAt + offset] !== 0;
    },
    set(value: boolean): void {
      this.integers[this.integersAt + offset] = value ? 1 : 0;
    },
  }),
};

/** A class with a property for each field of the schema, which belongs to the slot in hand. */
export function slotRowsWith<S extends Schema>(
  schema: S,
): new (slots: number) => SlotRows & FieldsOf<S> {
  const count = { reals: 0, integers: 0 };
  class Rows extends SlotRows {
    constructor(slots: number) {
      super(slots, count.reals, count.integers);
    }
  }
  for (const [name, { kind }] of Object.entries(schema)) {
    const offset = kind === "real" ? count.reals++ : count.integers++;
    Object.defineProperty(Rows.prototype, name, ACCESSORS[kind](offset));
  }
  return Rows as new (slots: number) => SlotRows & FieldsOf<S>;
}
