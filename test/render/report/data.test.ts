import { inflateSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readvise, render } from "../../../src/index.js";
import { headlineOf } from "../../../src/render/headline.js";
import { pack, unpack } from "../../../src/render/report/data.js";
import { STOPS } from "../../../src/render/report/stops.js";
import { longResult, saved } from "../../support/results.js";

async function pageOf(result) {
  const html = await render(result, "html");
  const [json, lists] = /id="data"[^>]*>([^<]*)/
    .exec(html)[1]
    .split(" ")
    .map((part) => inflateSync(Buffer.from(part, "base64")));
  return { bytes: Buffer.byteLength(html), carried: unpack({ json, lists }).result };
}

describe("a page's data", () => {
  it("survives packing", () => {
    const numbers = (item) => fc.array(item, { maxLength: 40, size: "max" });
    const value = fc.record({
      whole: numbers(fc.maxSafeNat()),
      small: fc.array(numbers(fc.nat(2 ** 31 - 1).map((n) => n * 999))),
      any: fc.jsonValue(),
    });
    const property = fc.property(
      value,
      (each) => expect(JSON.stringify(unpack(pack(each)))).toBe(JSON.stringify(each)) && undefined,
    );
    fc.assert(property, { seed: 1 });
  });

  it("holds the whole LRU curves of a million pages and three page sizes, in under 2 MB", async () => {
    const result = longResult(1_000_000, 7, [4096, 16384, 2 ** 21]);
    const { bytes, carried } = await pageOf(result);
    expect(bytes).toBeLessThan(2_000_000);
    const lru = ({ results }) => JSON.stringify(results.map(({ curves }) => curves[0]));
    expect(lru(carried) === lru(result)).toBe(true);
  });

  it("stays under 2 MB with curves that cannot fit, and is still exact wherever a slider can stand", async () => {
    const result = longResult(600_000, 4000);
    const { bytes, carried } = await pageOf(result);
    expect(bytes).toBeLessThan(2_000_000);
    expect(carried.results[0].curves[0].thinned).toBe(true);
    for (const backing of ["zram", "ssd", "hdd"]) {
      for (const options of Object.entries(STOPS).flatMap(([name, stops]) =>
        stops.map((stop) => ({ [name]: stop, backing })),
      )) {
        expect(readvise(carried, options).results[0].advice).toEqual(readvise(result, options).results[0].advice);
      }
    }
  });

  it("keeps the headline of a cache trace whose curve cannot fit", async () => {
    const result = longResult(600_000, 4000);
    result.input.unit = "page";
    const { carried } = await pageOf(result);
    expect(carried.results[0].curves[0].thinned).toBe(true);
    expect(headlineOf(carried, carried.results[0])).toEqual(headlineOf(result, result.results[0]));
  });

  it("lets no script make code from text", async () => {
    expect(await render(saved(), "html")).toContain("default-src 'none'; script-src 'unsafe-inline'; ");
  });

  it("carries the licences of the code in it", async () => {
    const html = await render(saved(), "html");
    expect(html).toMatch(/== [^\n]*d3-flame-graph[^\n]* ==\n\nApache License/);
    expect(html).toMatch(/== [^\n]*d3-scale[^\n]* ==\n\nCopyright[^=]*Mike Bostock/);
  });
});
