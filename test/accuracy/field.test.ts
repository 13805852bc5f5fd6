import { expect, test } from "vitest";
import { audited, onCpu } from "../support/back-ends.js";
import { FIELD, faultyMembers } from "./field.js";

test.each(FIELD)("every member of %s is right on the CPU, with no audit", async (_, family) => {
  const { model, members, saveAt } = family;
  expect(faultyMembers(family, await onCpu(model, { members, saveAt }))).toEqual([]);
});

test.each(FIELD)("the audit checks all of %s, and warns of none", async (_, family) => {
  const { model, members, saveAt } = family;
  const solved = await audited(model, { members, saveAt });
  expect(faultyMembers(family, solved)).toEqual([]);
  expect(solved).toMatchObject({ warnings: [], audit: { passed: true } });
  expect(solved.audit?.members).toHaveLength(solved.size);
});

test.each([
  ["closed-kinetics", 400],
  ["stick-slip", 700],
])("no member of %s takes more than %d steps", async (name, most) => {
  const { model, members } = new Map(FIELD).get(name)!;
  const solved = await onCpu(model, { members });
  expect(Math.max(...solved.members.map(({ steps }) => steps))).toBeLessThanOrEqual(most);
});
