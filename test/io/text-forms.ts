import fc from "fast-check";

export function utf16(text: string, order: "le" | "be"): Buffer {
  const bytes = Buffer.from(text, "utf16le");
  return order === "le" ? bytes : bytes.swap16();
}

/** Random bytes alone would seldom hit the characters that the readers act on. */
const insertion = fc.oneof(
  fc
    .constantFrom(...',;\t \n\r"#.-+eD0[]{}:/*\\\uFEFF', "", "null", "__proto__", "1e999")
    .map((text) => Buffer.from(text)),
  fc.uint8Array({ maxLength: 3 }),
);

/** One of the samples, with a few stretches of its bytes replaced. */
export function damaged(samples: readonly string[]): fc.Arbitrary<Uint8Array> {
  const edit = fc.tuple(fc.noBias(fc.nat(1_000_000)), fc.nat(4), insertion);
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 4 }))
    .map(([sample, edits]) =>
      edits.reduce<Uint8Array>((bytes, [position, removed, inserted]) => {
        const at = position % (bytes.length + 1);
        return Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
      }, Buffer.from(sample)),
    );
}
