import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type MembersOptions, parseMembers } from "../../src/io/members-file.js";
import { decodeText } from "../../src/io/text.js";
import { InputError } from "../../src/model/errors.js";
import { damaged, utf16 } from "./text-forms.js";

const model = { parameters: ["k1", "k2", "T"], states: ["A", "NO"] };

function read(
  content: string | Uint8Array,
  options?: MembersOptions,
  names = model,
): Record<string, number[]> {
  const text = decodeText(typeof content === "string" ? Buffer.from(content) : content, "m.csv");
  return Object.fromEntries(
    [...parseMembers(text, "m.csv", names, options).inputs].map(([name, column]) => [
      name,
      [...column],
    ]),
  );
}

const CLEAN = "k1,A\n0.001,2\n-1.5,30000\n";

describe("files as people save them read as the clean one does", () => {
  test.each<[string, string | Uint8Array]>([
    ["a byte-order mark", `\uFEFF${CLEAN}`],
    ["UTF-16LE", utf16(`\uFEFF${CLEAN}`, "le")],
    ["UTF-16BE", utf16(`\uFEFF${CLEAN}`, "be")],
    ["UTF-16 without a mark", utf16(CLEAN, "le")],
    ["mixed line ends, and none at the end", "k1,A\r\n0.001,2\r-1.5,30000"],
    ["tabs", CLEAN.replaceAll(",", "\t")],
    ["semicolons", CLEAN.replaceAll(",", ";")],
    ["semicolons with decimal commas", "k1;A\n0,001;2\n-1,5;3,0E+04\n"],
    ["tabs with decimal commas", "k1\tA\n0,001\t2\n-1,5\t30000\n"],
    ["quoted decimal commas", 'k1,A\n"0,001",2\n"-1,5",30000\n'],
    ["both decimal marks, where each number is clear", "k1;A\n1.0D-3;2,000\n-1,5;30000\n"],
    ["Fortran's exponents", "k1,A\n1.0D-3,2.\n-.15d1,+3D4\n"],
    ["a typographic minus", "k1,A\n1e\u22123,2\n\u22121.5,30000\n"],
    ["padding", ' k1 , "A" \n 0.001,\t2\n-1.5\u00a0, "30000"\n'],
    ["columns aligned with blanks", "   k1      A\n 0.001     2 \n-1.5   30000\n"],
    ["NumPy's commented header", "# a sweep\n# k1 A\n1.0e-03 2.0e+00\n-1.5e+00 3.0e+04\n"],
    ["empty rows and comments", "\nk1,A\n\n0.001,2\n  \n,\n# the fast one\n-1.5,30000\n,\n\n"],
    ["a title that mentions names", `Sweep of k1, A\nRows,2\nT,298\n\n${CLEAN}`],
    ["a title in a legacy code page", Buffer.from(`Mesures d'\xe9t\xe9\n${CLEAN}`, "latin1")],
    ["a title with other punctuation than the table", "Run 3, final\nk1;A\n0,001;2\n-1,5;30000\n"],
    ["an unnamed index", ",k1,A\n0,0.001,2\n1,-1.5,30000\n"],
    ["R's row names", '"","k1","A"\n"slow",0.001,2\n"fast",-1.5,30000\n'],
    ["a result's own names", "member,k1,A_0\n0,0.001,2\n1,-1.5,30000\n"],
    ["a delimiter after every row", "k1,A,\n0.001,2,\n-1.5,30000,,\n"],
  ])("%s", (_, content) => {
    expect(read(content)).toEqual({ k1: [0.001, -1.5], A: [2, 30000] });
  });
});

describe("a fault is refused with its place", () => {
  test.each<[string, string | Uint8Array, RegExp]>([
    [
      "rows pasted into one column of a sheet",
      '"k1,A"\n"0.5,3"\n',
      /row 1, column 1: "k1,A" is several names in one cell/,
    ],
    [
      "bars as the delimiter",
      "k1|A\n1|2\n",
      /row 1, column 1: "k1\|A" is several names in one cell/,
    ],
    ["an empty cell", "k1,A\n1,2\n\n3,\n", /^m\.csv, row 4, column 2 \(A\): the cell is empty/],
    [
      "the empty cell of a lone column",
      'k1\n1\n""\n2\n',
      /row 3, column 1 \(k1\): the cell is empty/,
    ],
    [
      "a row counted from the top of the file",
      "Title\r\n\r\nk1,A\r\n1,n/a\r\n",
      /row 4, column 2 \(A\): "n\/a" is not a number/,
    ],
    [
      "a spreadsheet's error, which is no comment",
      "k1,A\n#N/A,2\n",
      /row 2, column 1 \(k1\): "#N\/A"/,
    ],
    ["a hexadecimal number", "k1\n0x10\n", /"0x10" is not a number/],
    ["a number with a unit", "k1\n5 s\n", /"5 s" is not a number/],
    ["a row of units", "k1,A\n1/s,mol\n1,2\n", /row 2, column 1/],
    ["grouped digits", 'k1,A\n"1,234.5",2\n', /row 2, column 1 .* without grouping/],
    [
      "a comma that may group digits",
      'k1,A\n2,"1,234"\n',
      /row 2, column 2 \(A\): "1,234" is ambiguous: it may be 1\.234 or 1234/,
    ],
    [
      "a point that may group digits",
      "k1;A\n30.000;2\n",
      /row 2, column 1 \(k1\): "30\.000" is ambiguous/,
    ],
    [
      "a comma that may part two cells",
      "k1\n1,5\n2,5\n",
      /row 2, column 1 \(k1\): "1,5" is ambiguous: it may be 1\.5 or two cells/,
    ],
    [
      "a point that may group digits, beside decimal commas",
      "k1\tA\n0,5\t1\n2\t30.000\n",
      /row 3, column 2 \(A\): "30\.000" is ambiguous/,
    ],
    [
      "a comma that may group digits, beside decimal points",
      "k1;A\n0.5;30,000\n",
      /row 2, column 2 \(A\): "30,000" is ambiguous/,
    ],
    ["a short row", "k1,A\n1,2\n3\n", /row 3: "3" has 1 cell, but the header has 2/],
    ["a long row", "k1,A\n0,5,2\n", /row 2: "0,5,2" has 3 cells, but the header has 2/],
    ["an open quote", 'k1,A\n1,2\n"3,4\n5,6\n', /row 3: a quotation mark/],
    [
      "a misspelt name",
      "Title\nk1,AA\n1,2\n",
      /row 2, column 2: "AA" is not .* Did you mean "A"\?/,
    ],
    [
      "names that are all misspelt",
      "Sweep of k1 and A\n,kk1,AA\nslow,1,2\n",
      /row 2, column 2: "kk1" .* Did you mean "k1"\?/,
    ],
    ["a name in another letter case", "No,k1\n1,2\n", /"No" is not .* Did you mean "NO"\?/],
    [
      "a name in a legacy code page",
      Buffer.from("k1,\xb5\n1,2\n", "latin1"),
      /column 2: .* save it as UTF-8/,
    ],
    ["a repeated column", "k1,A,k1\n1,2,3\n", /column 3: "k1" repeats column 1/],
    ["a state under both its names", "A,A_0\n1,2\n", /column 2: "A_0" repeats column 1 \(A\)/],
    [
      "values under no name",
      "k1,,A\n1,2,3\n",
      /row 2, column 2: "2" is in a column without a name/,
    ],
    [
      "a first column that is no index",
      ",A\n0.04,3\n",
      /row 2, column 1: "0\.04" is in a column without a name/,
    ],
    ["numbers above the header", "1,2\nk1,A\n3,4\n", /row 1: these numbers have no header/],
    ["a header alone", "k1,A\n", /row 1: there are no members/],
    ["an index alone", "member\n0\n", /row 1: no column is a parameter or state/],
    ["an empty file", "\n", /^m\.csv: the file is empty/],
    ["a workbook", "PK\x03\x04\x14\0", /^m\.csv: this is a workbook/],
  ])("%s", (_, content, message) => {
    expect(() => read(content)).toThrow(message);
  });
});

test("NaN and infinite cells are read, for the solver to fail that member alone", () => {
  expect(read("k1,A\nNaN,Inf\n-infinity,1\n")).toEqual({ k1: [NaN, -Infinity], A: [Infinity, 1] });
});

test("one clear number, or the option, settles the decimal mark", () => {
  expect(read("k1\tA\n1,234\t2\n3\t0,5\n").k1).toEqual([1.234, 3]);
  expect(read("k1\n1,5\n0,04\n").k1).toEqual([1.5, 0.04]);
  expect(read("k1\n1,5\n", { decimal: "comma" }).k1).toEqual([1.5]);
  expect(() => read("k1\tA\n1,234\t2\n", { decimal: "point" })).toThrow(
    /"1,234" .* The decimal mark is a point/,
  );
});

test("a name of the model's own wins over the other meanings of a column", () => {
  const names = { parameters: ["A_0", "member", "__proto__"], states: ["A"] };
  expect(Object.entries(read("A_0,A_0_,member,__proto__\n1,2,3,4\n", {}, names))).toEqual([
    ["A_0", [1]],
    ["A", [2]],
    ["member", [3]],
    ["__proto__", [4]],
  ]);
});

test("columns can be required or ignored, and what is passed over unasked is noted", () => {
  const members = parseMembers('Title\n,site,k1,stop\n0,"Oslo,\nNorway",1,5\n', "m.csv", model, {
    required: ["stop"],
    ignored: ["site"],
  });
  expect([...members.inputs.keys()]).toEqual(["k1"]);
  expect([...members.others]).toEqual([["stop", Float64Array.of(5)]]);
  expect(members.notes).toEqual([
    expect.stringContaining("the header is row 2"),
    expect.stringContaining("index"),
  ]);
  expect(() => read("k1,stp\n1,2\n", { required: ["stop"] })).toThrow(
    /no column "stop"\. Did you mean "stp"\?/,
  );
});

test("any doubles come back exactly, in every dialect", () => {
  const dialect = fc.constantFrom([",", "."], [";", ","], ["\t", "."], [" ", "."]);
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.double(), fc.double()), { minLength: 1 }),
      dialect,
      (rows, [delimiter, mark]) => {
        const cell = (value: number): string =>
          Object.is(value, -0) ? "-0" : String(value).replace(".", mark);
        const text = [["k1", "A"], ...rows.map((row) => row.map(cell))]
          .map((row) => row.join(delimiter))
          .join("\n");
        expect(read(text)).toEqual({ k1: rows.map(([k1]) => k1), A: rows.map(([, A]) => A) });
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

test("a damaged file gives columns of equal length, or an error with a place", () => {
  const samples = [
    CLEAN,
    'Title\n"";"k1";"A"\r\n"1";0,5;1,0D-3\r\n"2";NaN;7\r\n',
    "# k1 A\n1 2\n3 4\n",
  ];
  const outcomes = new Set<string>();
  fc.assert(
    fc.property(damaged(samples), (bytes) => {
      try {
        expect(new Set(Object.values(read(bytes)).map((column) => column.length)).size).toBe(1);
        outcomes.add("accepted");
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(
          /^m\.csv(, row \d+|: (the file is empty|there is no header|this is not a text file))/,
        );
        outcomes.add("refused");
      }
    }),
    { seed: 2, numRuns: 4000 },
  );
  expect(outcomes.size).toBe(2);
});
