export interface Reference {
  readonly kind: "variable" | "species";
  readonly name: string;
}

/** What a name, or an element of an array, stands for; or nothing, if it must be a call. */
export function referenceTo(written: string, index?: string): Reference | undefined {
  const name = withoutFieldMarks(written);
  if (index === undefined) return { kind: "variable", name };
  if (!/^\w+$/.test(index)) return undefined;
  if (/^(c|var|fix)$/i.test(name))
    return /^indf?_/i.test(index)
      ? { kind: "species", name: index.replace(/^indf?_/i, "") }
      : undefined;
  if (/^j$/i.test(name))
    return { kind: "variable", name: /^j_/i.test(index) ? index : `J_${index}` };
  // A call looks the same in Fortran. Indices are numbers, or have a prefix such as ip_.
  const isElement = /^\d+$|_/.test(index) || name !== written;
  return isElement ? { kind: "variable", name: `${name}_${index}` } : undefined;
}

/** The field `State_Het%TEMP` is the name State_Het_TEMP. */
export function withoutFieldMarks(name: string): string {
  return name.replaceAll("%", "_");
}
