import fc from "fast-check";
import { expect, it } from "vitest";
import { analyze } from "../../../src/analysis/analyze.js";
import { LOAD } from "../../../src/model/codes.js";
import { addBigRecord, createRecords } from "../../../src/model/records.js";
import { renderText } from "../../../src/render/any-outputs.js";
import { render } from "../../../src/render/render.js";

const SPACES = [
  { pid: 1, name: "one" },
  { pid: 2, name: "two" },
];

/** Each step is a space, changes to its mappings, then loads. */
function traceOf(steps) {
  return {
    name: "test",
    async *read() {
      for (const { space, mappings, addresses } of steps) {
        const batch = createRecords(addresses.length);
        for (const address of addresses) addBigRecord(batch, LOAD, address);
        const events = mappings.map(({ mapping, ...range }) => ({
          type: mapping ? "map" : "unmap",
          ...range,
          ...mapping,
        }));
        yield { space: SPACES[space], events };
        yield { ...batch, space: SPACES[space] };
      }
    },
  };
}

/** Keeps every byte's owner and a whole LRU stack. By name: the pages touched, and each reuse's distance. */
function model(steps, pageSize) {
  const owners = new Map();
  const stack = [];
  const uses = {};
  for (const { space, mappings, addresses } of steps) {
    for (const { start, end, mapping } of mappings) {
      for (let byte = start; byte < end; byte++) owners.set(`${space} ${byte}`, mapping?.name);
    }
    for (const address of addresses) {
      const first = address - (address % BigInt(pageSize));
      const bytes = Array.from({ length: pageSize }, (_, offset) => owners.get(`${space} ${first + BigInt(offset)}`));
      const name = bytes.find(Boolean) ?? "other";
      const page = `${space} ${first}`;
      const depth = stack.indexOf(page);
      uses[name] ??= { pages: new Set(), distances: [] };
      uses[name].pages.add(page);
      if (depth >= 0) uses[name].distances.push(depth + 1);
      if (depth >= 0) stack.splice(depth, 1);
      stack.unshift(page);
    }
  }
  return uses;
}

const stepsFrom = (origin) => {
  const address = fc.bigInt(origin, origin + 200n);
  const mapping = fc.constantFrom(null, ...["a", "b", "c"].map((name) => ({ kind: "file", name })));
  const change = fc
    .tuple(address, fc.bigInt(0n, 50n), mapping)
    .map(([start, length, mapping]) => ({ start, end: start + length, mapping }));
  const step = fc.record({
    space: fc.nat(1),
    mappings: fc.array(change, { maxLength: 6 }),
    addresses: fc.array(address, { minLength: 1 }),
  });
  return fc.array(step, { minLength: 1, maxLength: 40, size: "max" });
};

it("gives each mapping the pages and the re-faults that a slow model does, at every size", async () => {
  const steps = fc.constantFrom(0n, 2n ** 32n - 100n, 2n ** 64n - 300n).chain(stepsFrom);
  const property = fc.asyncProperty(steps, fc.constantFrom(1, 10, 16), async (steps, pageSize) => {
    const options = { pageSizes: [pageSize], policies: ["lru"], workingSet: false };
    const [result] = (await analyze(traceOf(steps), options)).results;
    const expected = model(steps, pageSize);
    expect(result.mappings.map(({ name }) => name).sort()).toEqual(Object.keys(expected).sort());
    const sizes = Array.from({ length: result.pages }, (_, index) => index + 1);
    for (const { name, pages, refaults, refaultCurve } of result.mappings) {
      const over = (size) => expected[name].distances.filter((distance) => distance > size).length;
      const listed = (size) => refaultCurve.refaults[refaultCurve.frames.findLastIndex((frames) => frames <= size)];
      expect([pages, refaults]).toEqual([expected[name].pages.size, over(result.advice.frames)]);
      expect(sizes.map(listed)).toEqual(sizes.map(over));
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

it("names each row of the heatmap by the mapping that holds most of it", async () => {
  const range = (name, first, pages) => ({
    start: BigInt(4096 * first),
    end: BigInt(4096 * (first + pages)),
    mapping: { kind: "file", name },
  });
  // 400 pages make rows of 4, so the row from page 100 has one page of the first file and three of the second.
  const mappings = [range("/lib/first.so.6", 0, 101), range("/opt/second", 101, 299)];
  const addresses = Array.from({ length: 400 }, (_, page) => BigInt(4096 * page));
  const result = await analyze(traceOf([{ space: 0, mappings, addresses }]));
  const names = result.results[0].heatmap.rows.map(({ mapping }) => mapping);
  expect(names).toEqual([...Array(25).fill("/lib/first.so.6"), ...Array(75).fill("/opt/second")]);
  expect(await render(result, "svg", { chart: "heatmap" })).toMatch(
    />first\.so<[\s\S]*>second<|>second<[\s\S]*>first\.so</,
  );
});

it("shows the largest mappings, sums the rest, and keeps their names as text", async () => {
  const pagesOf = (index) => Array.from({ length: 8 - index }, (_, page) => BigInt((16 * index + page) * 4096));
  const indexes = [0, 1, 2, 3, 4, 5, 6, 7];
  const mappings = indexes.map((index) => ({
    start: pagesOf(index)[0],
    end: pagesOf(index)[0] + 65536n,
    mapping: { kind: "file", name: `/lib/\x1b${index}` },
  }));
  const steps = [
    { space: 0, mappings, addresses: indexes.flatMap(pagesOf) },
    { space: 1, mappings, addresses: pagesOf(0).slice(0, 4) },
  ];
  const screen = renderText(await analyze(traceOf(steps)), { width: 100 });
  expect(screen).toMatch(/^\/lib\/\\x1b0 +48 KiB +30% +0$/m);
  expect(screen).toMatch(/^3 more +24 KiB +15% +0$/m);
  expect(screen).toMatch(/^one \(1\) +144 KiB +90%\ntwo \(2\) +16 KiB +10%$/m);
});
