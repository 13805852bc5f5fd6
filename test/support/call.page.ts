import { decode, encode } from "./wire.js";

export interface Call {
  /** The module's path on the server. */
  readonly path: string;
  readonly exportName: string;
  readonly args: readonly unknown[];
}

export type Outcome = { readonly value: unknown } | { readonly thrown: unknown };

/** The page's end of `inPage`: from an encoded call to its encoded outcome. */
export async function answer(request: string): Promise<string> {
  try {
    const { path, exportName, args } = decode(request) as Call;
    const exported = (await import(path))[exportName];
    if (typeof exported !== "function")
      throw new Error(`${path} exports no function named ${exportName}.`);
    return encode({ value: await exported(...args) });
  } catch (thrown) {
    return encode({ thrown });
  }
}
