// Runs one variant. It needs a process of its own, since modules read the constants as they load.
import type { Backend } from "./cases.js";
import { applyVariant, type Variant } from "./variants.js";

export interface Request {
  readonly variant: Variant;
  readonly backend: Backend;
  readonly models: string;
}

process.once("message", async ({ variant, backend, models }: Request) => {
  applyVariant(variant);
  const { casesFor } = await import("./cases.js");
  const { runsOf } = await import("./runs.js");
  const runs = await runsOf(casesFor(backend, models), backend);
  process.send!(runs, () => process.disconnect());
});
