// The page's figures in docs/performance.md. scripts/bench makes the plants, and runs this.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Page } from "@playwright/test";
import { buildSync } from "esbuild";
import { expect, Ide, test } from "./ide";
import { host, SITE_FOLDER } from "./serve";

declare const wasmBindings: {
  compiles(program: string): boolean;
  passes(scenario: string, program: string): Promise<boolean>;
};

const made = (name: string) => readFileSync(`target/bench/${name}`, "utf8");
/** Three more modules make 254, and the last input's card stands just above the lamp that it works. */
const stormPlant = () => `${made("storm-500/plant.equ")}O126.1 = I126.1\nO127.1 = I126.2\nO1.16 = I127.1\n`;

function percentile(values: number[], fraction: number): string {
  return `${[...values].sort((a, b) => a - b)[Math.ceil(values.length * fraction) - 1]?.toFixed(1)} ms`;
}

async function slowDown(page: Page): Promise<void> {
  await (await page.context().newCDPSession(page)).send("Emulation.setCPUThrottlingRate", { rate: 4 });
  // That slows only the page's own thread, so the worker is made to wait three times as long as it has worked.
  await page.workers()[0]?.evaluate(() => {
    const [answer, post] = [onmessage, postMessage];
    globalThis.onmessage = (event) => {
      const began = performance.now();
      globalThis.postMessage = (bytes) => void setTimeout(post, 3 * (performance.now() - began), bytes);
      answer?.call(self, event);
    };
  });
}

async function open(ide: Ide, program: string): Promise<void> {
  await ide.openFile("plant.equ", Buffer.from(program));
  await expect(ide.editor).toContainText("V1998");
}

/** Gives the times from each such event until the frame after `ends` next changes, or after the event itself. */
function timeToPaint(page: Page, event: string, ends?: string) {
  return page.evaluateHandle(
    ([type, selector]) => {
      const times: number[] = [];
      let began = 0;
      const end = () => {
        const from = began;
        began = 0;
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => times.push(performance.now() - from);
        if (from) requestAnimationFrame(() => port2.postMessage(0));
      };
      const begin = ({ timeStamp }: Event) => {
        began = timeStamp;
        if (!selector) end();
      };
      addEventListener(type, begin, true);
      const watched = selector && document.querySelector(selector);
      if (watched)
        new MutationObserver(end).observe(watched, {
          subtree: true,
          childList: true,
          characterData: true,
          attributes: true,
        });
      return times;
    },
    [event, ends] as const,
  );
}

test.use({ viewport: { width: 1280, height: 800 } });

const kilobytes = (bytes: number) => `${Math.round(bytes / 1000)} KB`;

test("first load", async ({ page }) => {
  const sizes: Promise<number>[] = [];
  page.on("response", (response) => sizes.push(response.body().then((body) => gzipSync(body).length)));
  await new Ide(page).visit();
  const each = await Promise.all(sizes);
  console.log(
    `first load, gzipped: ${kilobytes(each.reduce((a, b) => a + b))}, of which wasm ${kilobytes(Math.max(...each))}`,
  );
});

test.describe("with the service worker", () => {
  test.use({ serviceWorkers: "allow" });

  test("first visit", async ({ page }) => {
    const site = await host(SITE_FOLDER);
    await new Ide(page).visit(site.url);
    await page.waitForFunction(() => navigator.serviceWorker.controller !== null);
    site.stop();
    const sizes = site.sent.map((file) => gzipSync(readFileSync(join(SITE_FOLDER, file))).length);
    console.log(`first visit, gzipped: ${kilobytes(sizes.reduce((a, b) => a + b))}`);
  });
});

test("wasm", async ({ ide }) => {
  const [compiling, running] = await ide.page.evaluate(
    async ([plant, scenario, storm]) => {
      const times = async (count: number, act: () => boolean | Promise<boolean>) => {
        const all: number[] = [];
        while (all.length < count) {
          const began = performance.now();
          if (!(await act())) throw new Error("the result is wrong");
          all.push(performance.now() - began);
        }
        return all;
      };
      return [
        await times(101, () => wasmBindings.compiles(plant)),
        await times(5, () => wasmBindings.passes(scenario, storm)),
      ] as const;
    },
    [made("day-500/plant.equ"), made("storm-500/plant.scn"), made("storm-500/plant.equ")] as const,
  );
  const ratio = Number.parseFloat(percentile(running, 0.5)) / 1000 / Number(made("storm-seconds"));
  console.log(`compiling, wasm: ${percentile(compiling, 0.5)}`);
  console.log(`storm, wasm: ${percentile(running, 0.5)}, ${ratio.toFixed(2)} times native`);
});

async function putCursorInPlant(page: Page): Promise<void> {
  await page.getByText("V1997 = I127.1").click();
  await page.keyboard.press("End");
  await page.keyboard.type(" ");
  await page.waitForTimeout(2000);
}

/** Each key breaks or mends the program, so each changes the list of problems. */
async function typeSlowed(page: Page): Promise<void> {
  await slowDown(page);
  for (let key = 0; key < 100; key++) {
    await page.keyboard.press(key % 2 ? "Backspace" : key % 4 ? "V" : "&");
    await page.waitForTimeout(300);
  }
}

function printKeyTimes(what: string, times: number[]): void {
  expect(times.length).toBeGreaterThan(95);
  console.log(
    `key to ${what}, CPU slowed 4 times: median ${percentile(times, 0.5)}, 95% ${percentile(times, 0.95)}`,
  );
}

for (const isFull of [true, false]) {
  test(`typing in ${isFull ? "the plant" : "two lines"}`, async ({ ide, page }) => {
    await open(ide, isFull ? made("day-500/plant.equ") : "V1998 = V1997\nV1997 = I127.1\n");
    await putCursorInPlant(page);
    const shown = await timeToPaint(page, "keydown");
    const diagnosed = await timeToPaint(page, "keydown", 'ul[aria-label="Problems"]');
    await typeSlowed(page);
    printKeyTimes("its letter", await shown.jsonValue());
    printKeyTimes("diagnostics", await diagnosed.jsonValue());
  });
}

test("typing in a bare CodeMirror", async ({ page }) => {
  const define = { program: JSON.stringify(made("day-500/plant.equ")) };
  const { outputFiles } = buildSync({
    entryPoints: ["e2e/bare-editor.ts"],
    bundle: true,
    write: false,
    define,
  });
  await page.addScriptTag({ content: outputFiles[0]?.text ?? "" });
  await putCursorInPlant(page);
  const shown = await timeToPaint(page, "keydown");
  await typeSlowed(page);
  printKeyTimes("its letter in a bare CodeMirror", await shown.jsonValue());
});

function framesInASecond(page: Page): Promise<number> {
  return page.evaluate(async () => {
    let count = 0;
    for (const end = performance.now() + 10_000; performance.now() < end; count++)
      await new Promise(requestAnimationFrame);
    return count / 10;
  });
}

test("devices", async ({ ide, page }) => {
  // Fifty shutters that go up and down for ever, each between its limit switches.
  const numbers = Array.from({ length: 50 }, (_, index) => index + 1);
  const equations = numbers.map((n) => `V${n} = SLI${n}.1 & RLI${n}.2\nO${n}.1 = !V${n}\nO${n}.2 = V${n}\n`);
  const devices = numbers.map(
    (n) => `shutter S${n}: up O${n}.1, down O${n}.2, travel ${5 + n / 10}s, top I${n}.1, bottom I${n}.2`,
  );
  const controller = {
    label: "",
    target: "mcp4",
    tabs: { Equations: equations.join("") },
    dashboard: { devices },
  };
  const project = { format: "morsetto-project", version: 2, name: "shutters", controllers: [controller] };
  await ide.openFile("shutters.morsetto", Buffer.from(JSON.stringify(project)));
  await expect(page.locator("[data-device]")).toHaveCount(50);
  await ide.run();
  await slowDown(page);
  await page.waitForTimeout(2000);
  console.log(`50 moving devices, CPU slowed 4 times: ${await framesInASecond(page)} frames a second`);
});

test("proofs", async ({ ide, page }) => {
  await ide.button("Tests and rules").click();
  let slowest = { name: "", milliseconds: 0 };
  for (const folder of ["prove/cases/safe", "prove/cases/unsafe"]) {
    for (const name of readdirSync(folder)) {
      const [head = "", program, rule] = readFileSync(join(folder, name), "utf8").split(
        /^(?:end)?program\n/m,
      );
      await ide.sheet("Tests");
      await ide.write("// no rule");
      await ide.sheet("Equations");
      await ide.write(`// target: ${/^target (.*)/m.exec(head)?.[1]}\n${program}`);
      await ide.sheet("Tests");
      const began = Date.now();
      await ide.write(rule ?? "");
      await page.getByText(folder.endsWith("unsafe") ? "Broken: 1." : "Proved: 1.").waitFor();
      if (Date.now() - began > slowest.milliseconds) slowest = { name, milliseconds: Date.now() - began };
    }
  }
  console.log(`the slowest proof case, ${slowest.name}, from typing to verdict: ${slowest.milliseconds} ms`);
});

test("dashboard", async ({ ide, page }) => {
  await open(ide, stormPlant());
  await ide.run();
  await ide.arrange("By module");
  await expect(page.locator(".card.module")).toHaveCount(254);
  await slowDown(page);
  for (const card of [
    page.locator(".card", { hasText: "V100–" }),
    page.locator('.card[aria-label$=" O1"]'),
  ]) {
    await card.evaluate((element) => element.scrollIntoView({ block: "center" }));
    await page.waitForTimeout(2000);
    console.log(
      `storm at "${await card.getAttribute("aria-label")}", CPU slowed 4 times: ${await framesInASecond(page)} frames a second`,
    );
  }
  await ide.point("I127.1").hover();
  const taps = await timeToPaint(page, "pointerdown", '[data-point="O1.16"]');
  for (let tap = 0; tap < 40; tap++) {
    await page.mouse.down();
    await page.waitForTimeout(130);
    await page.mouse.up();
    await page.waitForTimeout(130);
  }
  const all = await taps.jsonValue();
  expect(all.length).toBe(40);
  console.log(
    `press to lamp, CPU slowed 4 times: median ${percentile(all, 0.5)}, 95% ${percentile(all, 0.95)}`,
  );
});

test("memory", async ({ ide, page, browser }) => {
  const processes = await browser.newBrowserCDPSession();
  const megabytes = async () => {
    await page.requestGC();
    const { processInfo } = await processes.send("SystemInfo.getProcessInfo");
    const own = processInfo
      .filter(({ type }) => type === "renderer")
      .map(({ id }) => Number(/RssAnon:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))?.[1]));
    return `${Math.round(Math.max(...own) / 1024)} MB`;
  };
  await open(ide, `${made("day-500/plant.equ")}SCRIPT 1\nTRIGGER = 1\nR0 = R0 + 1\nENDSCRIPT\n`);
  await ide.run();
  const figures = [`${await megabytes()} at the start`];
  for (let day = 1; day <= 60; day++) {
    await ide.button("Jump").click();
    await ide.button("A day").click();
    await expect(page.getByRole("region", { name: "Plant" })).toHaveAttribute("data-state", "Paused");
    if (day % 30 === 0) figures.push(`${await megabytes()} after ${day} days`);
  }
  console.log(`the tab's memory: ${figures.join(", ")}`);
});
