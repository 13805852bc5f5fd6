import { expect, test } from "vitest";
import { inChrome, onCpu } from "../support/back-ends.js";
import { Random, mescd } from "../support/numbers.js";
import type { Solved } from "../support/solved.js";
import { SAVE_AT, chain, mixedModes, network } from "./random-systems.js";

const MEMBERS = 64;
/** The guard's constants were chosen on the default. Another shows what they are worth. */
const SEED = Number(process.env.BLENDODE_SEED ?? 2024);
const random = new Random(SEED);
const families = [
  ...[3, 4, 4, 5, 5, 6, 6, 7, 8, 9, 10, 12, 14, 16].map((species) =>
    network(random, species, MEMBERS),
  ),
  ...[3, 6, 10].map((m) => chain(random, m, MEMBERS)),
  ...[4, 6, 8].map((m) => mixedModes(random, m, MEMBERS)),
];
const runs = [1e-3, 1e-4, 1e-5, 1e-8].map((rtol) => ({
  tolerances: { rtol, atol: 1e-6 * rtol },
  outcomes: [] as { rung: string; lost: number; who: string }[],
}));

test(`of ${families.length * MEMBERS} random stiff systems from seed ${SEED}, none has failed or lost more than a digit to the GPU, and 80% finish there`, async () => {
  for (const [f, { name, spec, members, exact }] of families.entries()) {
    // The audit would mend members, and so hide what the guards let through.
    const options = { span: [0, Math.max(...SAVE_AT)], saveAt: SAVE_AT, members, audit: false };
    const references =
      exact ??
      (await onCpu(spec, { ...options, rtol: 1e-12, atol: 1e-19 })).members.map(
        ({ values }) => values,
      );
    for (const { tolerances, outcomes } of runs) {
      const [cpu, gpu] = [
        await onCpu(spec, { ...options, ...tolerances }),
        await inChrome(spec, { ...options, ...tolerances }),
      ];
      gpu.members.forEach(({ status, precision }, i) => {
        const digitsOf = ({ members }: Solved) =>
          members[i].status === "ok"
            ? Math.min(
                -Math.log10(tolerances.rtol),
                mescd(members[i].values, references[i], tolerances),
              )
            : 0;
        const [onTheCpu, onTheLadder] = [cpu, gpu].map(digitsOf);
        const who = `member ${i} of family ${f}, ${name}: ${onTheLadder.toFixed(2)} digits in ${precision}, ${onTheCpu.toFixed(2)} on the CPU`;
        outcomes.push({
          rung: status === "ok" ? precision : "failed",
          lost: onTheCpu - onTheLadder,
          who,
        });
      });
    }
  }

  for (const { tolerances, outcomes } of runs) {
    const counts = Object.fromEntries(
      ["f32", "df64", "f64", "failed"].map((rung) => [
        rung,
        outcomes.filter((outcome) => outcome.rung === rung).length,
      ]),
    );
    const worst = outcomes
      .toSorted((a, b) => b.lost - a.lost)
      .slice(0, 3)
      .map(({ lost, who }) => `\n  lost ${lost.toFixed(2)}: ${who}`);
    const losers = outcomes.filter(({ lost }) => !(lost <= 1));
    console.log(
      `rtol ${tolerances.rtol}: ${JSON.stringify(counts)}, ${losers.length} lost more than a digit${worst.join("")}`,
    );
    expect
      .soft(
        losers.map(({ who }) => who),
        `rtol ${tolerances.rtol}`,
      )
      .toEqual([]);
    expect
      .soft(
        (counts.f32 + counts.df64) / outcomes.length,
        `the share on the GPU at rtol ${tolerances.rtol}`,
      )
      .toBeGreaterThanOrEqual(0.8);
  }
});
