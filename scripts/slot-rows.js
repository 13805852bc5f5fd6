// Writes the class that stores the fields of src/member/fields.ts, in a row for each slot. Written
// out, they are plain properties and straight copies. Accessors on the rows make the controller
// half as slow again, and a loop over the names would allocate every fraction.

/** For each kind of field: its type, its array, and how a value gets there and back. */
const KINDS = {
  // Starting as NaN tells the engine that the property will hold fractions.
  real: { type: "number", array: "reals", first: "NaN", zero: "0" },
  integer: { type: "number", array: "integers", zero: "0" },
  outcome: { type: "Outcome", array: "integers", zero: "0", read: " as Outcome" },
  flag: { type: "boolean", array: "integers", zero: "false", write: " ? 1 : 0", read: " !== 0" },
};

/** Gives each field the next place in its array's row. */
function layOut(schema) {
  const lengths = { reals: 0, integers: 0 };
  const fields = Object.entries(schema).map(([name, kindName]) => {
    const kind = KINDS[kindName];
    if (!kind) throw new Error(`The field ${name} is of no known kind: ${kindName}.`);
    const offset = lengths[kind.array]++;
    const place = `${kind.array}[${kind.array}At + ${offset}]`;
    return { name, place, first: kind.zero, write: "", read: "", ...kind };
  });
  return { fields, lengths };
}

export function slotRowsClass(schema) {
  const { fields, lengths } = layOut(schema);
  const each = (indent, line) => fields.map(line).join(`\n${indent}`);
  const rowOfSlot = `const { reals, integers } = this;
    const realsAt = this.slot * ${lengths.reals};
    const integersAt = this.slot * ${lengths.integers};`;

  return `import type { Outcome } from "../job/outcome.js";

export class SlotRows {
  ${each("  ", ({ name, type, first }) => `${name}: ${type} = ${first};`)}

  /** The slot in hand. */
  slot = 0;
  private readonly reals: Float64Array;
  private readonly integers: Int32Array;

  constructor(readonly slots: number) {
    this.reals = new Float64Array(slots * ${lengths.reals});
    this.integers = new Int32Array(slots * ${lengths.integers});
    this.fetch();
  }

  moveTo(slot: number): void {
    if (slot === this.slot) return;
    this.store();
    this.slot = slot;
    this.fetch();
  }

  /** Sets every field of the slot in hand to 0 or false, as it was at first. */
  clear(): void {
    ${each("    ", ({ name, zero }) => `this.${name} = ${zero};`)}
  }

  private store(): void {
    ${rowOfSlot}
    ${each("    ", ({ name, place, write }) => `${place} = this.${name}${write};`)}
  }

  private fetch(): void {
    ${rowOfSlot}
    ${each("    ", ({ name, place, read }) => `this.${name} = ${place}${read};`)}
  }
}`;
}
