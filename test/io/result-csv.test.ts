import { expect, test } from "vitest";
import { resultCsv } from "../../src/io/result-csv.js";
import { resultTable } from "../../src/io/result-table.js";
import type { ModelSpec } from "../../src/model/spec.js";
import { defineModel } from "../../src/model/system/system.js";
import { planStudy } from "../../src/uq/plan.js";
import type { Chunk, Study } from "../../src/uq/types.js";

function tableOf(
  spec: Pick<ModelSpec, "parameters" | "states">,
  study: Study = {},
  others: string[] = [],
) {
  const model = defineModel({ ...spec, derivatives: spec.states, span: [0, 1] });
  return resultTable(
    planStudy(model, study),
    new Map(others.map((name) => [name, Float64Array.of(7)])),
  );
}

async function* chunksOf(chunks: number, count: number, onTaken = () => {}): AsyncGenerator<Chunk> {
  const rows = {
    inputs: {},
    statuses: Array(count).fill("ok"),
    precisions: Array(count).fill("f64"),
    values: new Float64Array(count).fill(0.1 + 0.2),
  };
  for (let i = 0; i < chunks; i++) {
    onTaken();
    yield { first: i * count, count, rows } as Partial<Chunk> as Chunk;
  }
}

test("no column name is doubled", () => {
  const model = { parameters: { A_0: 1, member: 1 }, states: { A: 1, status: 1, status_: 1 } };
  expect(tableOf(model, { members: { A: [1], A_0: [1], member: [1] } }, ["t"]).header.join()).toBe(
    "member,status,precision,t,A_0_,A_0,member_,t_,A,status__,status_",
  );
  expect(
    tableOf(model, { outputs: { A: { max: "A" }, end: "A" } }, ["end"]).header.slice(4),
  ).toEqual(["end", "A_", "end_"]);
});

test("names are quoted where they need it, and none is a formula", async () => {
  const { value } = await resultCsv(
    tableOf({ states: { y: 1 } }, {}, ["=1+1", "@end", 'a "b", c']),
    chunksOf(1, 1),
  ).next();
  expect(value.split("\n")[0]).toBe(`member,status,precision,t,'=1+1,'@end,"a ""b"", c",y`);
});

test("chunks are taken only as their rows are, and rows have every digit", async () => {
  let taken = 0;
  const pieces = resultCsv(
    tableOf({ states: { y: 1 } }),
    chunksOf(10, 10_000, () => void taken++),
  );
  let text = (await pieces.next()).value as string;
  expect(taken).toBe(1);
  for await (const piece of pieces) text += piece;
  expect(text.split("\n").slice(100_000)).toEqual(["99999,ok,f64,1,0.30000000000000004", ""]);
});
