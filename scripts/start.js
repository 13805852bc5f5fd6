// `npm start`: installs and builds whatever is missing, then runs the EMEP sweep with the flags
// that it was given.
import { npm } from "./setup.js";

console.error("Building...");
npm("run", "--silent", "build");
await import("../examples/emep-sweep.js");
