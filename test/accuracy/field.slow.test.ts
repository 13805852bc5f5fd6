import { expect, test } from "vitest";
import { systemOf } from "../../src/model/system/system.js";
import { inChrome } from "../support/back-ends.js";
import { modelOf } from "../support/solved.js";
import { FIELD, faultyMembers } from "./field.js";

/** The others take one step a round, whatever is allowed. */
const UNWATCHED = FIELD.filter(([, { model }]) => !systemOf(modelOf(model)).borders.states.length);

const onTheGpu = { members: 0, all: 0 };

test.each(FIELD)("every member of %s is right on the GPU, with no audit", async (_, family) => {
  const { model, members, saveAt } = family;
  const solved = await inChrome(model, { members, saveAt, audit: false });
  expect(faultyMembers(family, solved)).toEqual([]);
  onTheGpu.members += solved.precisions.f32 + solved.precisions.df64;
  onTheGpu.all += solved.size;
});

test.each(UNWATCHED)("and of %s with sixteen steps a round", async (_, family) => {
  const { model, members, saveAt } = family;
  const solved = await inChrome(model, { members, saveAt, audit: false, stepsPerRound: 16 });
  expect(faultyMembers(family, solved)).toEqual([]);
});

test("and four in five of them finished there", () => {
  expect(onTheGpu.members / onTheGpu.all).toBeGreaterThan(0.8);
});

test.each(FIELD)("the audit of %s does not blame the device", async (_, family) => {
  const { model, members, saveAt } = family;
  const solved = await inChrome(model, { members, saveAt });
  expect(faultyMembers(family, solved)).toEqual([]);
  expect(solved).toMatchObject({ warnings: [], audit: { passed: true } });
});
