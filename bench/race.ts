// The path from which sections/cvode.ts still imports this.
export { describeLibrary } from "./equal-digits/wording.js";
