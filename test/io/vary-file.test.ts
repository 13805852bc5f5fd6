import { expect, test } from "vitest";
import { inputAliases } from "../../src/io/column-names.js";
import { parseVaryFile } from "../../src/io/vary-file.js";

const parse = (text: string) =>
  parseVaryFile(text, "p.txt", inputAliases({ parameters: ["a", "b"], states: ["y"] }));

test.each([
  "a 0.5 2\ny -1 1e3",
  "# name low high\n  a \t 0.5   2  # a rate\n\ny_0\t-1\t1.0D3\t\t\n",
  'name,lower,upper\n"a", 0.5, 2,NA,unif\n,,\ny,-1,1000,,',
  "a;0,5;2\ny;-1;1000",
])("reads %j", (text) => {
  expect(parse(text).lines).toEqual([
    { name: "a", law: "uniform(0.5,2)" },
    { name: "y", law: "uniform(-1,1000)" },
  ]);
});

test("the two numbers mean what SALib takes them for", () => {
  expect(parse("a,4,0.25,g,triang\nb,0,0.5,g,lognorm\ny,3,2,NA,norm").lines).toEqual([
    { name: "a", law: "triangular(0,1,4)", group: "g" },
    { name: "b", law: "lognormal(0,0.5)", group: "g" },
    { name: "y", law: "normal(3,2)" },
  ]);
});

test("a triangle with three numbers has its ends, and its mode as a share of the way", () => {
  expect(parse("a 1 5 0.25 triang\nb,-2,2,1,g,triang").lines).toEqual([
    { name: "a", law: "triangular(1,2,5)" },
    { name: "b", law: "triangular(-2,2,2)", group: "g" },
  ]);
});

test.each([
  ["a 1 5 2 triang", /row 1, column 4: .* from 0 to 1, but is 2/],
  ["", /^p\.txt: there is no input/],
  ["aa 0 1", /row 1: "aa" is not .*Did you mean "a"/],
  ["a 0 1\nb 0", /row 2: .* has 2 cells/],
  ["a,0,1,R&amp;D\nb,0,1", /row 1: .* has 2 cells/],
  ["a 0 one", /row 1, column 3: "one" is not a number/],
  ["a 1 0", /row 1: .*low must be below high/],
  ["a 0 1\na 0 2", /repeats row 1/],
  ["a 0 1 norm", /this column is the group/],
  ["a 0 1 Norm", /this column is the group.*"Norm" after it/],
  ["a,1,2,loguniform", /this column is the group.*one of unif, logunif/],
  ["a=uniform(0,1)\nb 0 1", /row 1: .* has 2 cells/],
  ["a,0,5,1", /looks like a third number/],
  ["a 0 1 NA weibull", /column 5: "weibull"/],
  ["a;1;1.500", /ambiguous/],
])("refuses %j", (text, message) => {
  expect(() => parse(text)).toThrow(message);
});
