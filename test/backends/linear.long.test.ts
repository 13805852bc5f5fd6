import { testLinearSolvers } from "./linear.suite.js";
import { range } from "../support/numbers.js";

testLinearSolvers(
  range(80).map((i) => i + 1),
  [1, 2, 8, 23, 24, 43, 64, 79, 80],
);
