// Using the report: its command line, zoom, touch, the flame graph, and paper.
import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { compare, readvise, renderComparison } from "../../../src/index.js";
import { burstResult } from "../../sampling/burst.js";
import { poll, useBrowser, words } from "../../support/browser.js";
import { BUNDLED_TRACE, pagecurve, pagecurveJson, scratch } from "../../support/cli.js";
import { describeWith } from "../../support/needs.js";
import { longResult, SIZED_RESULT, sampledResult } from "../../support/results.js";
import { searchSimulated } from "../../trials/simulated-server.js";

const PHONE = { viewport: { width: 360, height: 800 } };

describeWith(["chromium"], "using the report", () => {
  const { open, openReport } = useBrowser({ hasTouch: true });
  const results = {};
  beforeAll(async () => {
    results.trace = pagecurveJson([BUNDLED_TRACE]);
    results.stacks = pagecurveJson(["report", SIZED_RESULT]);
    results.sampled = sampledResult({ floor: 100 });
    results.load = (await searchSimulated({ hasRate: true })).result;
  });
  const openComparison = async (...args) => open(scratch()("c.html", await renderComparison(compare(...args), "html")));
  const headlineOf = async (page) => words(await page.locator("h1").innerText());
  const cardOf = (page, title) => page.locator("figure", { has: page.locator("h3", { hasText: title }) });
  const ticksOf = (card, axis) => card.locator(".tick-labels").nth(axis).locator("text").allTextContents();

  describe("the command line", () => {
    /** Runs the page's command among these files. */
    async function screenOf(page, files) {
      const file = scratch();
      for (const [name, text] of Object.entries(files)) file(name, text);
      const command = await page.locator("form code").innerText();
      return words(pagecurve(command.split(" ").slice(1), { cwd: file() }).stdout);
    }
    async function savedBy(page, name) {
      const [download] = await Promise.all([page.waitForEvent("download"), page.getByLabel(`Save ${name}`).click()]);
      expect(download.suggestedFilename()).toBe(name);
      return readFileSync(await download.path(), "utf8");
    }

    it.each([
      ["trace", { backing: "zram", runTime: 0.02 }, "--max-slowdown 5% --backing zram --run-time 20ms"],
      [
        "trace",
        { hitRate: 0.99, maxSlowdown: 2, faultTime: 1.2345e-6, writeTime: 0, accessTime: 1e-9 },
        "--max-slowdown 200% --hit-rate 99% --fault-time 1.2345us --write-time 0s --access-time 1ns",
      ],
      [
        "stacks",
        { backing: "ssd", faultTime: 1e-6, margin: 0 },
        "--max-slowdown 5% --backing ssd --fault-time 1us --margin 0%",
      ],
      ["sampled", { backing: "zram", margin: 0.5 }, "--backing zram --margin 50%"],
      ["load", { maxSlowdown: 1, margin: 0.2 }, "--max-slowdown 100% --margin 20%"],
    ])("has the flags that the page was made with: %s, %j", async (name, options, flags) => {
      const result = readvise(results[name], options);
      const page = await openReport(result);
      expect(await page.locator("form code").innerText()).toBe(`pagecurve report result.json ${flags}`);
      const own = await savedBy(page, "result.json");
      expect(JSON.parse(own)).toEqual(JSON.parse(JSON.stringify(result)));
      // The file that the page was made from has none of these options.
      for (const text of [own, JSON.stringify(results[name])])
        expect(await screenOf(page, { "result.json": text })).toContain(await headlineOf(page));
    });

    it("names a default that replaces a saved option", async () => {
      const page = await openReport(readvise(results.sampled, { backing: "zram", margin: 0.5 }));
      await page.getByLabel("Swap").selectOption("none");
      await page.getByLabel("Margin").fill("10%");
      const screen = await screenOf(page, { "result.json": await savedBy(page, "result.json") });
      expect([await headlineOf(page), screen]).toEqual([
        "Set a memory limit of 110 MiB.",
        expect.stringContaining("of 110 MiB."),
      ]);
    });

    it("keeps the two run times of a comparison, its labels and its limit on growth", async () => {
      const sides = [1, 3].map((runTime) => readvise(results.trace, { runTime }));
      const page = await openComparison(...sides, { labels: ["a", "b"], maxGrowth: 0.1, backing: "hdd" });
      expect(await page.getByLabel("Native run time").getAttribute("placeholder")).toBe("1 s, 3 s");
      const files = {};
      for (const name of ["before.json", "after.json"]) files[name] = await savedBy(page, name);
      const screen = await screenOf(page, files);
      for (const part of await page.locator(".answer > *").allInnerTexts()) expect(screen).toContain(words(part));
    });

    it("does not save a curve that has lost sizes", async () => {
      const page = await openReport(longResult(600_000, 4000));
      expect(await page.locator("form").innerText()).toContain("too small for the whole result");
      expect(await page.locator("form button").count()).toBe(0);
    });

    it("takes a number as the page writes it", async () => {
      const page = await openReport(results.trace);
      await page.getByLabel("Re-faults at most, value").fill("2,000");
      expect(await headlineOf(page)).toContain("at most 2,000 re-faults");
      expect(await page.locator("form code").innerText()).toContain("--max-refaults 2000");
    });
  });

  it("stops at the peak, with the pointer and with the arrow keys", async () => {
    const card = cardOf(await openReport(burstResult()), "Live memory");
    const [picture, tip] = [card.getByRole("application"), card.getByRole("status")];
    const peak = /^Time: 0\.512 s .*Anonymous 150 MiB/;
    await picture.press("Home");
    const seen = [];
    for (let step = 0; step < 6; step++) {
      await picture.press("ArrowRight");
      seen.push(words(await tip.innerText()));
    }
    expect(seen).toContainEqual(expect.stringMatching(peak));
    expect(new Set(seen).size).toBe(6);
    const [box, name] = [await picture.boundingBox(), await card.getByText("Peak at 512 ms").boundingBox()];
    for (const off of [-8, 0]) {
      await picture.hover({ position: { x: name.x - box.x + off, y: 100 } });
      expect(words(await tip.innerText())).toMatch(peak);
    }
  });

  it("shows the window that is chosen in the tile of the working set", async () => {
    const page = await openReport(results.trace);
    const { timelines } = results.trace.results[0].workingSet;
    for (const [name, window] of Object.entries({ "10k": 1e4, "1M": 1e6 })) {
      await page.getByRole("radio", { name, exact: true }).check();
      const { peakPages } = timelines.find((each) => each.window === window);
      expect(words(await page.locator(".tile", { hasText: "Working set" }).innerText())).toMatch(
        new RegExp(`^Working set, window ${name} .* Peak ${4 * peakPages} KiB$`),
      );
    }
  });

  it("fits a zoomed chart to its values, and says that the advice is off it", async () => {
    const page = await openReport(results.trace);
    await page.getByRole("radio", { name: "100k", exact: true }).check();
    const card = cardOf(page, "Working set over time");
    expect(await ticksOf(card, 1)).toContain("768 KiB");
    // The middle of the run uses under 128 KiB.
    for (let step = 0; step < 2; step++) await card.getByRole("application").press("+");
    expect(Number.parseFloat((await ticksOf(card, 1)).at(-1))).toBeLessThan(128);
    expect(await card.locator("svg").textContent()).toContain("Advice: 772 KiB (off the chart)");
  });

  it("zooms to the place that was tapped, and pans by finger and by key", async () => {
    const page = await openReport(results.sampled, PHONE);
    const card = cardOf(page, "Live memory");
    const picture = card.getByRole("application");
    const seconds = async () =>
      (await ticksOf(card, 0)).map((tick) => Number.parseFloat(tick) / (tick.endsWith("ms") ? 1000 : 1));
    const { width } = await picture.boundingBox();
    await picture.tap({ position: { x: width - 40, y: 100 } });
    for (let step = 0; step < 2; step++) await card.getByLabel("Zoom in", { exact: true }).tap();
    expect(Math.min(...(await seconds()))).toBeGreaterThan(6);

    const touch = await page.context().newCDPSession(page);
    const { x, y } = await picture.boundingBox();
    for (let swipe = 0; swipe < 5; swipe++) {
      for (const [type, at] of [["touchStart", 90], ["touchMove", 150], ["touchMove", 290], ["touchEnd"]])
        await touch.send("Input.dispatchTouchEvent", { type, touchPoints: at ? [{ x: x + at, y: y + 100 }] : [] });
    }
    // It stops at the start, and is still a quarter of the 10 s wide.
    await poll(async () => (await seconds())[0]).toBe(0);
    expect(Math.floor((await seconds()).at(-1))).toBe(2);
    await picture.press("Shift+End");
    expect(Math.min(...(await seconds()))).toBeGreaterThan(7);
  });

  it.each(["stacks", "load"])("cuts off no table on a phone: %s", async (name) => {
    const page = await openReport(results[name], PHONE);
    for (const summary of await page.locator("summary").all()) await summary.press("Enter");
    await poll(() => page.locator("figure:not(:has(table))").count()).toBe(0);
    const cutOff = (boxes) =>
      boxes
        .filter(
          (box) =>
            box.scrollWidth > box.clientWidth ||
            (box.querySelectorAll("tr").length < 20 && box.scrollHeight > box.clientHeight),
        )
        .map((box) => box.ariaLabel);
    await poll(() => page.locator(".scroll").evaluateAll(cutOff)).toEqual([]);
  });

  describe("in the dark", () => {
    const channels = (color) => color.match(/\d+/g).map(Number);

    it("prints dark text, and is dark again afterwards", async () => {
      const page = await openReport(results.sampled, { colorScheme: "dark" });
      const lightness = () =>
        page
          .evaluate(() => [
            getComputedStyle(document.querySelector("h1")).color,
            getComputedStyle(document.querySelector("svg text")).fill,
          ])
          .then((colors) => colors.map((color) => (Math.max(...channels(color)) < 128 ? "dark" : "light")));
      expect(await lightness()).toEqual(["light", "light"]);
      await page.emulateMedia({ media: "print" });
      await poll(lightness).toEqual(["dark", "dark"]);
      await page.emulateMedia({ media: "screen" });
      await poll(lightness).toEqual(["light", "light"]);
    });

    it("gives each kind of memory a colour of its own", async () => {
      const result = sampledResult({ floor: 100, files: 20, shared: 20 });
      result.sizing.timeline.kernelBytes[0] = 4096;
      const card = cardOf(await openReport(result, { colorScheme: "dark" }), "Live memory");
      const fills = await card
        .locator('path[fill^="rgb"]')
        .evaluateAll((bands) => bands.map((band) => band.getAttribute("fill")));
      const distances = fills.flatMap((one, index) =>
        fills
          .slice(0, index)
          .map((other) => Math.hypot(...channels(one).map((value, at) => value - channels(other)[at]))),
      );
      expect(distances).toHaveLength(6);
      // The two blues were 37 apart.
      expect(Math.min(...distances)).toBeGreaterThan(55);
    });
  });

  describe("the flame graph", () => {
    const zoomedTo = async (page) => words(await page.locator(".hovered").innerText());
    async function openFlames() {
      const page = await openReport(results.stacks);
      await page.locator(".flames svg").waitFor();
      return page;
    }

    it("moves with the arrow keys, and a search counts what the zoom hides", async () => {
      const page = await openFlames();
      const seen = [];
      for (const key of ["Down", "Down", "Right", "Right", "Left", "Up", "Down"]) {
        await page.locator(".flames").press(`Arrow${key}`);
        seen.push((await zoomedTo(page)).split(":")[0]);
      }
      expect(seen).toEqual(["main", "load_table", "load_unused", "in_child", "load_unused", "main", "load_table"]);
      // owners.c writes 8 MiB in the first, beside the zoom, and 24 MiB below the second, which is above it.
      for (const [name, size] of Object.entries({ load_unused: "8 MiB", main: "24" })) {
        await page.getByLabel("Search").fill(name);
        expect(await page.locator(".search").innerText()).toContain(`what they call: ${size}`);
      }
      // The top bar is no function. Those of the C library with "all" in their names hold little.
      await page.getByLabel("Search").fill("all");
      expect(await page.locator(".search").innerText()).toMatch(/what they call: [\d.]+ (Ki)?B/);
    });

    it("keeps its figure, search and zoom when the swap changes", async () => {
      const page = await openFlames();
      await page.getByRole("radio", { name: "Cold" }).check();
      await page.getByLabel("Search").fill("load_unused");
      for (let step = 0; step < 2; step++) await page.locator(".flames").press("ArrowDown");
      await page.locator("form select").selectOption("zram");
      expect(await page.getByRole("radio", { name: "Cold" }).isChecked()).toBe(true);
      expect(await page.locator(".search").innerText()).toContain("what they call: 8 MiB");
      expect(await zoomedTo(page)).toMatch(/^load_unused: 8 MiB/);
      expect(await page.locator('.flames g[name="in_child"]').count()).toBe(0);
    });
  });

  it.each(["trace", "stacks", "load"])(
    "puts the two charts of a comparison side by side, at one width: %s",
    async (name) => {
      const page = await openComparison(results[name], results[name]);
      const boxesOf = async (side) => {
        const cards = await cardOf(page, new RegExp(`: ${side}$`)).all();
        return (await Promise.all(cards.map((card) => card.boundingBox()))).map(({ y, width }) => [y, width]);
      };
      const before = await boxesOf("before");
      expect(before).not.toEqual([]);
      expect(await boxesOf("after")).toEqual(before);
      expect(await page.locator("section").last().innerText()).not.toContain("…");
    },
  );
});
