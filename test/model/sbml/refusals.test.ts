import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../src/index.js";
import {
  CONVERSION,
  CONVERSION_FILE,
  event,
  math,
  read,
  rule,
  sbml,
  symbol,
  tag,
  variable,
  type Formula,
} from "./samples.js";

const adding = (lists: object) =>
  sbml({ ...CONVERSION, Parameters: [...CONVERSION.Parameters, variable("x")], ...lists });
const assigning = (formula: Formula) => adding({ Rules: [rule("assignment", "x", formula)] });
const changed = (from: string, to: string) => CONVERSION_FILE.replace(from, to);
const needing = (name: string, required: boolean) =>
  changed(
    "<sbml ",
    `<sbml xmlns:${name}="http://www.sbml.org/sbml/level3/version1/${name}/version1" ${name}:required="${required}" `,
  );

function faultOf(text: string): string {
  try {
    read(text);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  return "no fault";
}

test.each([
  [
    "<algebraicRule",
    adding({ Rules: [tag("algebraicRule", {}, math("x"))] }),
    /<algebraicRule>.*not supported/,
  ],
  ["symbols/delay", assigning([symbol("delay"), "S", 1]), /<csymbol>.*delay\(\) is not supported/],
  ['fast="true"', changed('reversible="false"', 'fast="true"'), /<reaction.*fast="true"/],
  ["comp:required", needing("comp", true), /<sbml>.*package comp/],
  ['level="1"', changed('level="3"', 'level="1"'), /only Levels 2 and 3/],
  ["<ci>kk", assigning("kk"), /"kk", which the model does not have.*"k"/],
  ["<sinn", assigning(["sinn", 1]), /<sinn>.*not an operator.*"sin"/],
  ["<divide", assigning(["divide", 1]), /<divide>.*1 argument/],
  ["<listOfRuless", adding({ Ruless: [] }), /<listOfRuless>.*"listOfRules"/],
  ['value="1,5"', changed('value="0.5"', 'value="1,5"'), /"1,5" in place of a number/],
  ['id="k"', changed(' value="0.5"', ""), /<parameter.*has no value/],
  ['variable="S"', adding({ Rules: [rule("rate", "S", 1)] }), /<rateRule.*convert.*changes/],
  [
    "<event ",
    adding({ Events: [event({ when: ["eq", "S", 1], set: { x: 1 } })] }),
    /<event.*trigger/,
  ],
])("a file with %s is refused at that line", (sign, text, message) => {
  const line = text.split("\n").findIndex((written) => written.includes(sign)) + 1;
  expect(faultOf(text)).toMatch(new RegExp(`^m\\.xml\\D+${line}\\b`));
  expect(faultOf(text)).toMatch(message);
});

test("a package that changes no value is passed over, but fbc is refused whatever it says", () => {
  expect(read(needing("layout", false)).spec).toEqual(read(CONVERSION_FILE).spec);
  expect(faultOf(needing("fbc", false))).toContain("package fbc");
});

test.each([
  '<!DOCTYPE sbml [<!ENTITY rate "0.5">]>',
  '<!DOCTYPE sbml [<!ENTITY rate SYSTEM "rate.txt">]>',
  "",
])("an entity is not expanded after %j", (declaration) => {
  const text = changed("<sbml ", `${declaration}<sbml `).replace('value="0.5"', 'value="&rate;"');
  expect(faultOf(text)).toMatch(/^m\.xml.*entit/i);
});

test("a constraint is said not to be checked", () => {
  const { warnings } = read(adding({ Constraints: [tag("constraint", {}, math(["gt", "S", 0]))] }));
  expect(warnings).toEqual([expect.stringMatching(/<constraint>.*not checked/)]);
});

test("MathML that is nested too deeply is refused", () => {
  const depth = 20_000;
  const deep = `${"<apply><minus/>".repeat(depth)}<cn>1</cn>${"</apply>".repeat(depth)}`;
  expect(faultOf(assigning(deep))).toMatch(/^m\.xml.*deep/);
});

test("a file with a piece cut out is read, or refused with its name", () => {
  const text = adding({
    Rules: [rule("rate", "x", ["power", "S", 2])],
    Events: [event({ when: ["lt", "S", 1], delay: "k", priority: 1, set: { S: "x" } })],
  });
  const pieces = [...text.matchAll(/ \w+="[^"]*"|<\w+\/>|<(\w+)[^>]*>(?=(.*?<\/\1>))/gs)];
  const property = fc.property(fc.constantFrom(...pieces), ({ 0: start, 2: rest = "", index }) => {
    const damaged = text.slice(0, index) + text.slice(index + start.length + rest.length);
    expect(faultOf(damaged)).toMatch(/^(no fault|m\.xml)/);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
