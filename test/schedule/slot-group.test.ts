import { describe, expect, test } from "vitest";
import type { Batch } from "../../src/backends/interface.js";
import { SlotGroup } from "../../src/schedule/slot-group.js";

describe("a group of slots", () => {
  const groupsOf = (...sizes: number[]): SlotGroup[] =>
    sizes.map((size, i) => {
      const group = new SlotGroup({ slots: 4 } as Batch, 4 * i);
      group.fill();
      return Object.assign(group, { size });
    });
  const slotsOf = (groups: SlotGroup[]): number[][] =>
    groups.map(({ slots, size }) => [...slots.slice(0, size)]);

  test("hands its slots to the first that is still running and has room for all", () => {
    const groups = groupsOf(0, 3, 2, 2);
    groups[2].mergeInto(groups);
    expect(slotsOf(groups)).toEqual([[], [4, 5, 6], [], [12, 13, 8, 9]]);
  });

  test("gives up the slots that it dropped, and takes idle ones as far as it has room", () => {
    const groups = groupsOf(4, 3, 0);
    const idle: number[] = [];
    while (groups[0].hasUnvisited) groups[0].drop(groups[0].nextSlot());
    groups[0].endRound();
    groups[0].giveUpDropped(idle);
    groups[1].takeUp(idle, 9);
    groups[2].takeUp(idle, 2);
    expect([slotsOf(groups), idle]).toEqual([[[], [4, 5, 6, 3], [1, 2]], [0]]);
  });

  test("keeps its slots when no other has room", () => {
    const groups = groupsOf(0, 3, 2);
    groups[2].mergeInto(groups);
    expect(slotsOf(groups)).toEqual([[], [4, 5, 6], [8, 9]]);
  });
});
