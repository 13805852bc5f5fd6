import { expect, test } from "vitest";
import type { Commands } from "../../../bench/gpu/commands.js";
import { cardTaking } from "../../../bench/gpu-model/whole-run.js";

test("a round waits for the card's earlier ones, but not for their readbacks", () => {
  const delayOf = cardTaking(0.5, 10);
  const round = (attempts: number, now: number) => delayOf({ attempts } as Commands, now);
  // The card works from 0 to 2, from 2 to 5, and after a pause from 7 to 8.
  expect([round(4, 0), round(6, 1), round(2, 7)]).toEqual([12, 14, 11]);
});
