// Counts the bytes of a shader's variables from its text, as WGSL's limits count them.

/** The types that need no declaration, by their size. None is aligned to more than 16. */
const BUILT_IN: Record<string, number> = { bool: 4, u32: 4, i32: 4, f32: 4, vec2f: 8, vec3f: 16 };

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

export interface VariableBytes {
  /** Of all private variables, used or not. */
  readonly private: number;
  /** Of those that each function declares. */
  readonly functions: Record<string, number>;
}

/** Never less than the true count. It throws at a type that it does not know. */
export function variableBytes(shader: string): VariableBytes {
  const code = shader.replace(/\/\/.*/g, "");
  const declared = (pattern: RegExp) =>
    new Map(Array.from(code.matchAll(pattern), ([, name, text]) => [name, text.trim()]));
  const constants = declared(/\bconst (\w+)[^=]*=([^;]*);/g);
  const aliases = declared(/\balias (\w+) =([^;]*);/g);
  const structs = declared(/\bstruct (\w+) \{([^}]*)\}/g);
  const results = declared(/\bfn (\w+)\([^{]*->([^{]*)\{/g);

  function sizeOf(type: string): number {
    const array = /^array<(.*), (\w+)>$/.exec(type);
    if (array) return sizeOf(array[1]) * parseInt(constants.get(array[2]) ?? array[2]);
    if (aliases.has(type)) return sizeOf(aliases.get(type)!);
    if (type in BUILT_IN) return BUILT_IN[type];
    const members = structs.get(type)?.matchAll(/: (array<[^>]*>|\w+)/g);
    if (!members) throw new Error(`The size of ${type} is not known.`);
    const types = Array.from(members, (member) => member[1]);
    // Only a vector can cause padding.
    return sum(types.map((member) => sizeOf(member) + (member.startsWith("vec") ? 24 : 0)));
  }

  const named = [...aliases.keys(), ...structs.keys(), ...results.values()];
  const largest = Math.max(...named.map(sizeOf));

  /** A value whose type is not plain to see counts as the largest that there is. */
  function sizeOfValue(value: string): number {
    if (/^[\d.]+[uf]?$/.test(value)) return 4;
    const callee = /^(\w+)\(.*\)$/.exec(value)?.[1] ?? "";
    if (results.has(callee)) return sizeOf(results.get(callee)!);
    return aliases.has(callee) || structs.has(callee) ? sizeOf(callee) : largest;
  }

  const bytesIn = (text: string, pattern: RegExp) =>
    sum(
      Array.from(text.matchAll(pattern), ([, type, value]) =>
        type ? sizeOf(type.trim()) : sizeOfValue(value.trim()),
      ),
    );
  const bodies = code.split(/\bfn /).slice(1);
  return {
    private: bytesIn(code, /\bvar<private> \w+(?::([^=;]*))?(?: ?=([^;]*))?;/g),
    functions: Object.fromEntries(
      bodies.map((body) => [
        body.slice(0, body.indexOf("(")),
        bytesIn(body, /\bvar(?:<function>)? \w+(?::([^=;]*))?(?: ?=([^;]*))?;/g),
      ]),
    ),
  };
}
