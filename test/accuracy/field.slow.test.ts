import { expect, test } from "vitest";
import { inChrome } from "../support/back-ends.js";
import { FIELD, faultyMembers } from "./field.js";

const onTheGpu = { members: 0, all: 0 };

test.each(FIELD)("every member of %s is right on the GPU, with no audit", async (_, family) => {
  const { model, members, saveAt } = family;
  const solved = await inChrome(model, { members, saveAt, audit: false });
  expect(faultyMembers(family, solved)).toEqual([]);
  onTheGpu.members += solved.precisions.f32 + solved.precisions.df64;
  onTheGpu.all += solved.size;
});

test("and four in five of them finished there", () => {
  expect(onTheGpu.members / onTheGpu.all).toBeGreaterThan(0.8);
});
