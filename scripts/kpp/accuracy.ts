import { solve } from "../../src/node/index.js";
import { ATOL, digitsOf, judge, type Mechanism } from "./mechanisms.js";

const GPU_RTOL = 1e-4;
/** For the members that have no published reference. */
const REFERENCE_RTOL = 1e-8;

export async function checkOnCpu(
  { name, model, reference }: Mechanism,
  rtol: number,
  bar: number,
): Promise<void> {
  const result = await solve(model, { backend: "cpu", rtol, atol: ATOL });
  const digits = digitsOf(result.values, reference, rtol);
  judge(
    `${name}, CPU, rtol ${rtol.toExponential()}`,
    `mescd ${digits.toFixed(1)}, ${result.work.steps} steps`,
    `${bar}`,
    result.ok && digits >= bar,
  );
}

/** The first member is the published one. Each of `warmings` adds a member at another temperature, which is held to the CPU's result. */
export async function checkOnGpu(
  { name, model, reference }: Mechanism,
  bar: number,
  warmings: readonly number[] = [],
): Promise<void> {
  const temperature = model.spec.parameters?.TEMP as number;
  const others = warmings.map((warming) => temperature + warming);
  const expected =
    others.length > 0
      ? (
          await solve(model, {
            backend: "cpu",
            rtol: REFERENCE_RTOL,
            atol: ATOL,
            members: { TEMP: others },
          })
        ).values
      : [];
  const result = await solve(model, {
    backend: "gpu",
    rtol: GPU_RTOL,
    atol: ATOL,
    members: { TEMP: [temperature, ...others] },
  });
  const digits = digitsOf(result.values, [...reference, ...expected], GPU_RTOL);
  const rungs = Object.entries(result.precisions).flatMap(([precision, count]) =>
    count > 0 ? [`${count} in ${precision}`] : [],
  );
  const passed = result.ok && digits >= bar && result.precisions.f64 === 0;
  const seconds = result.seconds.compile + result.seconds.solve;
  judge(
    `${name}, GPU, rtol ${GPU_RTOL.toExponential()}`,
    `mescd ${digits.toFixed(1)}, ${rungs.join(", ")}, ${seconds.toFixed(0)} s`,
    `${bar}, none in f64`,
    passed,
  );
  if (!passed)
    for (const line of [result.member(result.failed[0] ?? 0).message, ...result.notes])
      console.log(`      ${line}`);
}
