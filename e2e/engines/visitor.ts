// The page in WebKit or Firefox, as the tests work it.

import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test as base, expect } from "@playwright/test";
import { type Host, host, SITE_FOLDER } from "../serve";
import type { Driver } from "./driver";

/** The middle of the first such thing that a click would reach. It runs in the page. */
function findMiddle({ selector, name }: { selector: string; name: string }): [number, number] | null {
  const within = document.querySelector("dialog[open]") ?? document;
  for (const element of within.querySelectorAll<HTMLElement>(selector)) {
    if (!(element.getAttribute("aria-label") ?? element.textContent ?? "").trim().startsWith(name)) continue;
    element.scrollIntoView({ block: "nearest" });
    const box = element.getBoundingClientRect();
    const [x, y] = [Math.round(box.x + box.width / 2), Math.round(box.y + box.height / 2)];
    if (element.contains(document.elementFromPoint(x, y))) return [x, y];
  }
  return null;
}

export class Visitor {
  constructor(
    readonly browser: Driver,
    readonly site: Host,
    private readonly home: string,
  ) {}

  /** Empty if there is no such thing. */
  textOf(selector: string): Promise<string> {
    return this.browser.evaluate((css) => document.querySelector<HTMLElement>(css)?.innerText ?? "", selector);
  }

  has(selector: string): Promise<boolean> {
    return this.browser.evaluate((css) => document.querySelector(css) !== null, selector);
  }

  async sees(selector: string, text = ""): Promise<void> {
    await expect.poll(() => this.has(selector), { message: selector, timeout: 20_000 }).toBe(true);
    await expect.poll(() => this.textOf(selector)).toContain(text);
  }

  async click(selector: string, name = ""): Promise<void> {
    await expect(async () => {
      const middle = await this.browser.evaluate(findMiddle, { selector, name });
      if (!middle) throw new Error(`nothing to click at ${selector} ${name}`);
      await this.browser.clickAt(...middle);
    }).toPass({ timeout: 10_000 });
  }

  /** The button whose name begins so. */
  press(name: string): Promise<void> {
    return this.click("button", name);
  }

  async write(text: string): Promise<void> {
    await this.click(".cm-line");
    await this.browser.pressWithControl("a");
    await this.browser.type(text);
  }

  async reload(): Promise<void> {
    await this.browser.reload();
    await this.sees(".cm-content");
  }

  /** Waits until IndexedDB has a project with this text. */
  async hasStored(text: string): Promise<void> {
    const readAll = () =>
      new Promise<string>((done, failed) => {
        const opening = indexedDB.open("morsetto");
        opening.onerror = () => failed(opening.error);
        opening.onsuccess = () => {
          const reading = opening.result.transaction("projects").objectStore("projects").getAll();
          reading.onsuccess = () => done(JSON.stringify(reading.result));
          opening.result.close();
        };
      });
    await expect.poll(() => this.browser.evaluate(readAll, null).catch(String)).toContain(text);
  }

  /** The content of the downloaded file with this name, once it is there. */
  async downloaded(name: string): Promise<string> {
    const read = () => {
      const path = readdirSync(this.home, { recursive: true, encoding: "utf8" }).find((each) => each.endsWith(name));
      return path ? readFileSync(join(this.home, path), "utf8") : "";
    };
    await expect.poll(read).not.toBe("");
    return read();
  }
}

/** Tests whose `visitor` has the page open, from a host of its own, in a fresh browser of this kind. */
export function testIn(start: (home: string) => Promise<Driver>) {
  return base.extend<{ visitor: Visitor }>({
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    visitor: async ({}, use, info) => {
      const home = mkdtempSync(join(tmpdir(), "morsetto-"));
      const site = await host(SITE_FOLDER);
      const browser = await start(home);
      try {
        const visitor = new Visitor(browser, site, home);
        await browser.visit(site.url);
        await visitor.sees(".cm-content", "HallButton");
        await use(visitor);
        if (info.status !== info.expectedStatus || process.env.SCREENSHOTS) {
          writeFileSync(info.outputPath("end.png"), await browser.screenshot());
        }
      } finally {
        await browser.close();
        site.stop();
        rmSync(home, { recursive: true, force: true, maxRetries: 5 });
      }
    },
  });
}
