import { expect, test } from "vitest";
import { systemOf } from "../../src/model/system/system.js";
import { inChrome } from "../support/back-ends.js";
import { modelOf } from "../support/solved.js";
import { FIELD, faultyMembers } from "./field.js";

/** The others take one step a round, whatever is allowed. */
const UNWATCHED = FIELD.filter(([, { model }]) => !systemOf(modelOf(model)).borders.states.length);

test.each(UNWATCHED)(
  "every member of %s is right with sixteen steps a round",
  async (_, family) => {
    const { model, members, saveAt } = family;
    const solved = await inChrome(model, { members, saveAt, audit: false, stepsPerRound: 16 });
    expect(faultyMembers(family, solved)).toEqual([]);
  },
);

test.each(FIELD)("the audit of %s does not blame the device", async (_, family) => {
  const { model, members, saveAt } = family;
  const solved = await inChrome(model, { members, saveAt });
  expect(faultyMembers(family, solved)).toEqual([]);
  expect(solved).toMatchObject({ warnings: [], audit: { passed: true } });
});
