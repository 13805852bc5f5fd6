// Which part of the controller's work each source file does, for the profile in controller.ts.
import type { Classifier } from "../harness/profile.js";

/** The first pattern that matches a file's path counts. The benchmark's own time is left out. */
export const PARTS: readonly (readonly [RegExp, string])[] = [
  [/^(src\/)?bench\//, ""],
  [/^src\/step\/.*(size-and-order|retry-step|logarithm)\./, "Choosing step and order"],
  [
    /^src\/(schedule\/refill-slot|member\/constants|timeline\/pieces)\./,
    "Admitting members, and pieces",
  ],
  [/^src\/step\//, "Judging and planning"],
  [/^src\/backends\/gpu\/runtime\//, "Packing plans and unpacking reports"],
  [/^src\/(accuracy|api|schedule)\//, "The loop over the slots"],
];

const ROOT = new URL("../../", import.meta.url);

/** A file that no pattern matches is a helper, whose time is its caller's. */
export const partOf: Classifier = ({ url }, caller) => {
  const path = url.replace(ROOT.href, "").replace(ROOT.pathname, "");
  const part = PARTS.find(([pattern]) => pattern.test(path));
  return part ? part[1] : caller;
};
