import { existsSync } from "node:fs";
import { request, type IncomingMessage } from "node:http";
import { json } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { inject, TestRunner } from "vitest";
import type { Call, Outcome } from "./call.page.js";
import type { Reply } from "./shared-page.js";
import { servedPath } from "./paths.js";
import { decode, encode } from "./wire.js";

/** Not fetch, which gives up on an answer after five minutes. */
function post(body: string): Promise<IncomingMessage> {
  // A test that times out hangs up, which frees the page for the others.
  const signal = TestRunner.getCurrentTest()?.context.signal;
  const address = `${inject("pageAddress")}/${inject("host")}`;
  return new Promise((resolve, reject) => {
    request(address, { method: "POST", agent: false, signal }, resolve)
      .on("error", reject)
      .end(body);
  });
}

/**
 * Calls an export of a TypeScript module in the one page that all test files share, and gives what
 * it returns or throws. The page is Chrome's, unless the project names another host. Calls take
 * turns. Modules stay loaded, with their devices and pipelines. Arguments and results are data,
 * without functions.
 */
export async function inPage<T = unknown>(
  moduleUrl: URL | string,
  exportName: string,
  ...args: unknown[]
): Promise<T> {
  const named = fileURLToPath(moduleUrl);
  const file = existsSync(named) ? named : named.replace(/\.js$/, ".ts");
  const call: Call = { path: servedPath(file), exportName, args };
  const reply = (await json(await post(encode(call)))) as Reply;
  for (const line of reply.logged) console.warn(`[page] ${line}`);
  const outcome = decode(reply.outcome) as Outcome;
  if ("thrown" in outcome) throw outcome.thrown;
  return outcome.value as T;
}

export type Remote<M> = {
  [K in keyof M]: M[K] extends (...args: infer A) => infer R
    ? (...args: A) => Promise<Awaited<R>>
    : never;
};

/**
 * `inPage` with types: `pageModule<typeof import("./x.page.js")>(new URL("./x.page.ts",
 * import.meta.url)).name(...args)`.
 */
export function pageModule<M>(moduleUrl: URL | string): Remote<M> {
  return new Proxy({} as Remote<M>, {
    // With a `then`, await would take the module for a promise.
    get: (_, name) =>
      name === "then"
        ? undefined
        : (...args: unknown[]) => inPage(moduleUrl, String(name), ...args),
  });
}
