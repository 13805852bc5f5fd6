import { describe, expect, test } from "vitest";
import type { Batch } from "../../src/backends/interface.js";
import { SlotGroup, disband } from "../../src/schedule/slot-group.js";
import { Outcome } from "../../src/job/outcome.js";
import { StateStore } from "../../src/step/state-store.js";
import { MemberState } from "../../src/step/member-state.js";
import { schemesFor } from "../../src/method/scheme.js";

describe("a track that moves over slots", () => {
  const schemes = schemesFor(4, 16, 2);
  /** Fields that each visit sets before it reads them, and the track's own arrays. */
  const PASSING = [
    "slot",
    "record",
    "visit",
    "loading",
    "behind",
    "error",
    "ratio",
    "from",
    "to",
    "attempts",
    "outputAt",
    "slots",
    "records",
    "allParameters",
    "ownParameters",
    "parametersOf",
  ];

  test("finds a new slot empty, and an old one as it left it", () => {
    const [track, store] = [new MemberState(schemes[0], 3, 2), new StateStore(3, schemes)];
    const lasting = Object.entries(track).filter(([name]) => !PASSING.includes(name));
    const small = {
      bank: 1,
      lastScheme: schemes.length - 1,
      outcome: Outcome.Unkeepable,
      scheme: schemes.at(-1),
      history: schemes.at(-2),
    };
    const fields = {
      ...Object.fromEntries(
        lasting.map(([name, value], i) => [
          name,
          typeof value === "boolean" || (Number.isNaN(value) ? i + 0.1 : 1000 + i),
        ]),
      ),
      ...small,
    };
    store.move(track, 1);
    Object.assign(track, fields).parameters.set([0.1, 0.2]);
    store.move(track, 2);
    expect(track).toMatchObject({ member: -1, attempting: false, resuming: false });
    track.parameters.set([3, 4]);
    store.move(track, 1);
    expect(track).toMatchObject(fields);
    expect([...track.parameters]).toEqual([0.1, 0.2]);
  });
});

describe("a crew", () => {
  const crewsOf = (...sizes: number[]): SlotGroup[] =>
    sizes.map((size, i) => {
      const crew = new SlotGroup({ slots: 4 } as Batch, 4 * i);
      crew.muster();
      return Object.assign(crew, { size });
    });
  const slotsOf = (crews: SlotGroup[]): number[][] =>
    crews.map(({ slots, size }) => [...slots.subarray(0, size)]);

  test("hands its slots to the first that is still running and has room for all", () => {
    const crews = crewsOf(0, 3, 2, 2);
    disband(crews[2], crews);
    expect(slotsOf(crews)).toEqual([[], [4, 5, 6], [], [12, 13, 8, 9]]);
  });

  test("keeps them when there is none", () => {
    const crews = crewsOf(0, 3, 2);
    disband(crews[2], crews);
    expect(slotsOf(crews)).toEqual([[], [4, 5, 6], [8, 9]]);
  });
});
