// Writes numbers and declarations as WGSL.

/** The two f32 whose sum is nearest to a number. */
export function pairOf(value: number): [hi: number, lo: number] {
  const hi = Math.fround(value);
  return [hi, Math.fround(value - hi)];
}

/** A number as the two arguments of `makeReal` or `wide`. */
export function pairText(value: number): string {
  const [hi, lo] = pairOf(value);
  return `${hi.toExponential()}f, ${lo.toExponential()}f`;
}

/** `expectedRate` is EXPECTED_RATE. */
export const constantName = (name: string): string =>
  name.replace(/(?<=[a-z])[A-Z]/g, "_$&").toUpperCase();

/** A constant for each property, with a prefix to its name. */
export function declareConstants(
  type: "u32" | "f32" | "bool",
  prefix: string,
  values: Readonly<Record<string, number | boolean>>,
): string {
  const lines = Object.entries(values).map(
    ([name, value]) => `const ${prefix}${constantName(name)}: ${type} = ${value};\n`,
  );
  return lines.join("");
}

/** Constants for several sets of offsets, each with its own name as the prefix. */
export function declareOffsets(
  sets: Readonly<Record<string, Readonly<Record<string, number>>>>,
): string {
  return Object.entries(sets)
    .map(([name, values]) => declareConstants("u32", `${name}_`, values))
    .join("");
}

/** The first line of a function that takes `busy`, if a crew cannot share its work. */
export const FIRST_HAND_ALONE = "if (!busy || hand > 0u) { return; }";

export const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

/** A function, from what follows `fn` in its first line, and the lines of its body. */
export function functionText(signature: string, body: readonly string[]): string {
  return `fn ${signature} {\n${indented(body).join("\n")}\n}\n`;
}
