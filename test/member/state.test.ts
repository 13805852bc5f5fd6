import { describe, expect, test } from "vitest";
import { OTHER_FIELDS, ROUTINE_FIELDS } from "../../src/member/fields.js";
import { MemberState } from "../../src/member/state.js";
import { schemesFor } from "../../src/method/scheme.js";

const schemes = schemesFor(4, 16, 2);
const MEMBER_FIELDS = { ...ROUTINE_FIELDS, ...OTHER_FIELDS };
const fields = Object.entries(MEMBER_FIELDS);

/** A different value for every field, of a kind that only its own storage can hold. */
const valuesFor = (slot: number) =>
  Object.fromEntries(
    fields.map(([name, kind], i) => {
      const unique = 1000 * slot + i + 1;
      const value = {
        real: unique + 0.1,
        integer: -unique,
        outcome: slot + 1,
        flag: (slot + i) % 2 === 0,
      }[kind];
      return [name, value];
    }),
  );
const EMPTY = Object.fromEntries(fields.map(([name, kind]) => [name, kind === "flag" ? false : 0]));

function read(member: MemberState, slot: number) {
  member.moveTo(slot);
  return Object.fromEntries(
    fields.map(([name]) => [name, member[name as keyof typeof MEMBER_FIELDS]]),
  );
}

describe("a member's state", () => {
  test("has a place of its own for every field of every slot, and clears one slot alone", () => {
    const member = new MemberState(3, schemes, 0);
    expect(read(member, 2)).toMatchObject({ occupied: false, attempting: false });
    for (const slot of [0, 1, 2]) {
      member.moveTo(slot);
      Object.assign(member, valuesFor(slot));
    }
    expect(read(member, 1)).toEqual(valuesFor(1));
    member.clear();
    expect([0, 1, 2].map((slot) => read(member, slot))).toEqual([
      valuesFor(0),
      EMPTY,
      valuesFor(2),
    ]);
  });

  test("keeps each slot's parameters and its attempts and sweeps by scheme", () => {
    const member = new MemberState(3, schemes, 2);
    member.moveTo(1);
    member.parameters.set([0.1, 0.2]);
    member.schemeIndex = 2;
    member.countAttempts(1, 5);
    member.moveTo(2);
    member.parameters.set([3, 4]);
    member.countAttempts(1, 5);
    member.moveTo(1);
    expect([...member.parameters]).toEqual([0.1, 0.2]);
    expect(schemes.map((scheme) => member.attemptsWith(scheme))).toEqual([0, 0, 1, 0, 0, 0, 0, 0]);
    expect(schemes.map((scheme) => member.sweepsWith(scheme))).toEqual([0, 0, 5, 0, 0, 0, 0, 0]);
  });
});
