// Reads the driver's listing of a kernel's machine code, which is in the syntax of LLVM.

/** The numbers that the instruction set gives to the scalar registers with names. */
export const VCC = 106;
export const NULL = 125;
export const EXEC = 126;
export const SCC = 253;
const NAMED: Readonly<Record<string, number>> = {
  vcc: VCC,
  vcc_lo: VCC,
  vcc_hi: VCC + 1,
  m0: 124,
  null: NULL,
  exec: EXEC,
  exec_lo: EXEC,
  exec_hi: EXEC + 1,
  src_scc: SCC,
};

export interface Operand {
  /** A symbol is a label, or the name of a control register. */
  readonly kind: "vector" | "scalar" | "constant" | "symbol";
  /** The first register, or the constant. That of a float is its bits. */
  readonly value: number;
  /** How many registers in a row. */
  readonly words: number;
  readonly text: string;
  readonly negated: boolean;
  readonly absolute: boolean;
}

export interface Instruction {
  readonly text: string;
  /** Without the suffix that only names its encoding. */
  readonly name: string;
  readonly operands: readonly Operand[];
  /** Such as `offset:16` or `vmcnt(0)`. One without a value, such as `offen`, has "". */
  readonly modifiers: ReadonlyMap<string, string>;
}

export interface Listing {
  readonly instructions: readonly Instruction[];
  /** The index of the instruction at each label. */
  readonly labels: ReadonlyMap<string, number>;
  /** The constant arrays that follow the code. */
  readonly data: Uint32Array;
}

function numberIn(text: string): number {
  if (text.includes(".")) return new Int32Array(new Float32Array([Number(text)]).buffer)[0];
  return text.startsWith("-") ? -Number(text.slice(1)) : Number(text);
}

function parseOperand(text: string): Operand {
  const plain = { text, words: 1, negated: false, absolute: false };
  const negation = /^-([|a-z].*)$|^neg\((.*)\)$/.exec(text);
  if (negation) return { ...parseOperand(negation[1] ?? negation[2]), negated: true };
  if (text.startsWith("|")) return { ...parseOperand(text.slice(1, -1)), absolute: true };
  if (/^-?\d/.test(text)) return { ...plain, kind: "constant", value: numberIn(text) };
  // An address that is left out counts as zero.
  if (text === "off") return { ...plain, kind: "constant", value: 0 };
  if (text in NAMED) return { ...plain, kind: "scalar", value: NAMED[text] };
  if (!/^[sv](\d+|\[\d+:\d+\])$/.test(text)) return { ...plain, kind: "symbol", value: NaN };
  const [first, last = first] = Array.from(text.matchAll(/\d+/g), Number);
  const kind = text.startsWith("v") ? "vector" : "scalar";
  return { ...plain, kind, value: first, words: last - first + 1 };
}

/** Operands come first, with commas between them. The modifiers follow, with none. */
export function parseInstruction(line: string): Instruction {
  const text = line.replace(/;.*/, "").trim();
  const [mnemonic, ...fields] = text.replaceAll(", ", ",").split(/\s+/);
  const list = mnemonic === "s_waitcnt" ? undefined : fields.shift();
  const modifiers = fields.map((field): [string, string] => {
    const [name, value = ""] = field.split(/[:()]/);
    return [name, value];
  });
  return {
    text,
    name: mnemonic.replace(/_(e32|e64|sdwa)$/, ""),
    operands: list?.split(",").map(parseOperand) ?? [],
    modifiers: new Map(modifiers),
  };
}

export function parseListing(assembly: string): Listing {
  const instructions: Instruction[] = [];
  const labels = new Map<string, number>();
  const data: number[] = [];
  for (const line of assembly.split("\n").map((line) => line.trim())) {
    if (line === "" || line.startsWith("/*")) continue;
    if (line.endsWith(":")) {
      labels.set(line.slice(0, -1), instructions.length);
    } else if (line.startsWith("[")) {
      for (const word of line.split(/\s+/).slice(1)) data.push(parseInt(word, 16));
    } else if (line.startsWith("(then repeated")) {
      const repeated = instructions[instructions.length - 1];
      for (let left = Number(/\d+/.exec(line)); left > 0; left--) instructions.push(repeated);
    } else {
      instructions.push(parseInstruction(line));
    }
  }
  return { instructions, labels, data: Uint32Array.from(data) };
}

export function numericModifier({ modifiers }: Instruction, name: string, absent = 0): number {
  const text = modifiers.get(name);
  return text === undefined ? absent : numberIn(text);
}

/** Whether an instruction has no modifiers but these. Any other might change what it does. */
export function hasOnly({ modifiers }: Instruction, known: readonly string[]): boolean {
  return [...modifiers.keys()].every((name) => known.includes(name));
}

export function vectorRegistersIn(operands: readonly Operand[]): number[] {
  return operands.filter(({ kind }) => kind === "vector").map(({ value }) => value);
}
