import { describe, expect, test } from "vitest";
import { parseSeries } from "../../src/io/table-file.js";

const read = (text: string, more = {}) =>
  parseSeries(text, "a.csv", { x: "time", y: "T", ...more });

describe("a table's file", () => {
  test.each([
    "time,T\n0,1.5\n10,2\n",
    "site;T;time\nnorth;1,5;0\nnorth;2;10\n",
    "A campaign, with time and T\n\ntime\tT\tRH\n0\t1.5\tn/a\n10\t2\t\n",
    "# time T\n0  1.5\n# recalibrated\n1e1 2\n",
    ',"time","T"\n0,0,1.5\n1,10,2\n',
  ])("is read from %j", (text) => {
    expect(read(text)).toEqual({ x: [0, 10], y: [1.5, 2], notes: [] });
  });

  test.each([
    [
      ["2024-02-28 23:00", "2024-03-01T00:00:30.5"],
      [82_800, 172_830.5],
    ],
    [
      ["2024-06-01", "2024-06-03"],
      [0, 172_800],
    ],
    // The clocks go back between these two.
    [
      ["2024-10-27T02:30+02:00", "2024-10-27T02:15+0100"],
      [9000, 11_700],
    ],
    [
      ["2024-01-01T05:00:00-05:00", "2024-01-01T11:00:00Z"],
      [18_000, 21_600],
    ],
  ])("counts the dates %j in seconds from the first midnight", (dates, seconds) => {
    expect(read(`time,T\n${dates[0]},1\n${dates[1]},2\n`).x).toEqual(seconds);
  });

  test("bridges its gaps with a note, and still counts from the first row", () => {
    const rows = ["01,", "02,1", "03,", "04,NA", "05,3"].map((row) => `2024-06-${row}`);
    expect(read(["time,T", ...rows].join("\n"))).toEqual({
      x: [86_400, 345_600],
      y: [1, 3],
      notes: [
        expect.stringMatching(/"T".*2 rows.*bridges/),
        expect.stringMatching(/1 row.*shorter/),
      ],
    });
  });

  test.each([
    ["time,T\n0,1\n5,2\n4,3\n", /^a.csv, row 4, column 1 \(time\): "4" comes before "5"/],
    ["time,T\n0,1\n\n0,\n", /row 4.*repeats/],
    ["time,T\n0,1\n,2\n", /row 3.*empty/],
    ["time,T\n0,1\n1,warm\n", /row 3, column 2 \(T\): "warm" is not a number/],
    ["time,T\n0,1\n1,inf\n", /row 3.*finite/],
    ["time,T\n2023-02-29,1\n", /row 2.*is not a date/],
    ["time,T\n01/02/2024,1\n", /row 2.*is not a date such as/],
    ["time,T\n5,1\n2024-01-01,1\n", /row 3.*rows above have numbers/],
    ["time,T\n2024-01-01T00:00Z,1\n2024-01-02T00:00,1\n", /row 3.*time zone/],
    ["time\tT\n0\t1,234\n1\t2\n", /ambiguous.*"decimal": "comma"/],
    ["Time,T\n0,1\n", /no column "time". Did you mean "Time"/],
    ["time,T,T\n0,1,2\n", /two columns are named "T"/],
    ["time,T\n0,1\n1,\n", /has 1 value, and a table needs two/],
  ])("is refused as %j", (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});
