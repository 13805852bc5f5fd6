// Writes the class that stores the fields of src/member/fields.ts, in rows for each slot. Each
// accessor has its offset as a literal, and is short enough for the engine to inline it always.

/** For each kind of field: its type, its table, and how a value gets there and back. */
const KINDS = {
  real: { type: "number", table: "Reals" },
  integer: { type: "number", table: "Integers" },
  outcome: { type: "Outcome", table: "Integers", read: " as Outcome" },
  flag: { type: "boolean", table: "Integers", write: " ? 1 : 0", read: " !== 0" },
};

/** A packed array is quicker to reach, and a typed one takes no time until it is touched. */
const TABLES = {
  routineReals: { type: "number[]", make: "packedReals" },
  routineIntegers: { type: "number[]", make: "packedIntegers" },
  otherReals: { type: "Float64Array", make: "new Float64Array" },
  otherIntegers: { type: "Int32Array", make: "new Int32Array" },
};

/** Gives each field the next place in its table's row. */
function layOut(groups) {
  const lengths = Object.fromEntries(Object.keys(TABLES).map((table) => [table, 0]));
  const fields = Object.entries(groups).flatMap(([group, schema]) =>
    Object.entries(schema).map(([name, kindName]) => {
      const kind = KINDS[kindName];
      if (!kind) throw new Error(`The field ${name} is of no known kind: ${kindName}.`);
      const table = group + kind.table;
      const place = `this.#${table}[this.#${table}At + ${lengths[table]++}]`;
      return { name, place, write: "", read: "", ...kind };
    }),
  );
  return { fields, lengths };
}

export function slotRowsClass({ ROUTINE_FIELDS, OTHER_FIELDS }) {
  const { fields, lengths } = layOut({ routine: ROUTINE_FIELDS, other: OTHER_FIELDS });
  const eachField = (line) => fields.map(line).join("\n");
  const eachTable = (line) =>
    Object.entries(TABLES)
      .map(([name, table]) => line({ name, length: lengths[name], ...table }))
      .join("\n");

  return `import type { Outcome } from "../job/outcome.js";
import { packedIntegers, packedReals } from "../model/packed.js";

export class SlotRows {
  /** The slot in hand. */
  slot = 0;
${eachTable(({ name, type }) => `  readonly #${name}: ${type};\n  #${name}At = 0;`)}

  constructor(readonly slots: number) {
${eachTable(({ name, length, make }) => `    this.#${name} = ${make}(slots * ${length});`)}
  }

${eachField(({ name, type, place, read }) => `  get ${name}(): ${type} { return ${place}${read}; }`)}

${eachField(({ name, type, place, write }) => `  set ${name}(to: ${type}) { ${place} = to${write}; }`)}

  moveTo(slot: number): void {
    this.slot = slot;
${eachTable(({ name, length }) => `    this.#${name}At = slot * ${length};`)}
  }

  /** Sets every field of the slot in hand to 0 or false. */
  clear(): void {
${eachTable(({ name, length }) => `    for (let i = 0; i < ${length}; i++) this.#${name}[this.#${name}At + i] = 0;`)}
  }
}`;
}
