// The process's environment, as native libraries see it.

/** The part of `bun:ffi` that is used. */
interface BunFfi {
  dlopen(
    library: string,
    functions: Record<string, { args: string[] }>,
  ): { symbols: Record<string, (...args: unknown[]) => void>; close(): void };
}

const asCString = (text: string): Buffer => Buffer.from(`${text}\0`);

/** Bun's `process.env` is a copy, so there the C library has to be told as well. */
function setInBun(name: string, value: string | undefined): void {
  try {
    const { dlopen } = process.getBuiltinModule("bun:ffi") as BunFfi;
    const libc = dlopen(process.platform === "darwin" ? "libSystem.dylib" : "libc.so.6", {
      setenv: { args: ["ptr", "ptr", "i32"] },
      unsetenv: { args: ["ptr"] },
    });
    if (value === undefined) libc.symbols.unsetenv(asCString(name));
    else libc.symbols.setenv(asCString(name), asCString(value), 1);
    libc.close();
  } catch {
    // Another system, or an older Bun. No driver will be found, and the advice says what to set.
  }
}

function set(name: string, value: string | undefined): void {
  if (value === undefined) delete process.env[name];
  else process.env[name] = value;
  if (process.versions.bun) setInBun(name, value);
}

/** Runs `work` under some settings, and then restores what child processes inherit. */
export async function withEnvironment<T>(
  settings: Readonly<Record<string, string>>,
  work: () => Promise<T>,
): Promise<T> {
  const before = Object.keys(settings).map((name) => [name, process.env[name]] as const);
  for (const [name, value] of Object.entries(settings)) set(name, value);
  try {
    return await work();
  } finally {
    for (const [name, value] of before) set(name, value);
  }
}
