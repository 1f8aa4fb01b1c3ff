// The main job, storage, offline use and dialogs in WebKit and Firefox. All other tests run in Chromium.

import { expect } from "@playwright/test";
import { startFirefox } from "./firefox";
import { testIn } from "./visitor";
import { startWebKit } from "./webkit";

const webkit = testIn(startWebKit);
const firefox = testIn(startFirefox);

for (const [engine, test] of Object.entries({ WebKit: webkit, Firefox: firefox })) {
  test.describe(engine, () => {
    test("write, mend, run, press, test and download", async ({ visitor }) => {
      await visitor.write("O1.1 = TI1.17");
      await visitor.sees(".problem-error", "I1.17");
      await visitor.write("O1.1 = TI1.1 // hall");
      await visitor.press("Run");
      await visitor.click('[data-point="I1.1"]');
      await visitor.sees('[data-point="O1.1"][data-value="1"]');

      await visitor.click(".editor-pane .tabs button", "Tests");
      await visitor.write("test dark \nexpect O1.1 = 0 ");
      await visitor.press("Run the tests");
      await visitor.sees("body", "Passed: 1. Failed: 0.");
      await visitor.press("Download");
      const { tabs } = JSON.parse(await visitor.downloaded("stairwell.morsetto")).controllers[0];
      expect(tabs.Equations).toBe("O1.1 = TI1.1 // hall");
    });

    test("the text survives a reload at once, and the history has the one before", async ({ visitor }) => {
      const precious = "// the work of a whole afternoon, and then some more";
      await visitor.write(precious);
      await visitor.hasStored(precious);
      await visitor.write("// later");
      await visitor.reload();
      expect(await visitor.textOf(".cm-content")).toMatch(/^\/\/ later\n?$/);
      await visitor.press("Projects:");
      await visitor.press("History");
      await visitor.sees(".changes", precious);
    });

    test("after one visit it works offline, with the parts that come on demand", async ({ visitor }) => {
      const isControlled = () => navigator.serviceWorker.controller !== null;
      await expect.poll(() => visitor.browser.evaluate(isControlled, null), { timeout: 20_000 }).toBe(true);
      visitor.site.stop();
      await visitor.reload();
      await visitor.write("O1.1 = !I1.1 // offline");
      await visitor.press("Run");
      await visitor.sees('[data-point="O1.1"][data-value="1"]');
      await visitor.press("Connect");
      await visitor.press("Demo: stock firmware");
      await visitor.sees('[aria-label="Controller"][data-state="Connected"]');
    });

    test("a dialog is as high as its content, and only a tap outside closes it", async ({ visitor }) => {
      await visitor.press("Preferences");
      await visitor.sees("dialog[open] select");
      const measure = () => {
        const dialog = document.querySelector("dialog[open]");
        const { left, top, bottom } = dialog?.getBoundingClientRect() ?? new DOMRect();
        const contentEnd = Math.max(...[...(dialog?.children ?? [])].map((part) => part.getBoundingClientRect().bottom));
        return { left: Math.round(left), top: Math.round(top), emptyBelow: bottom - contentEnd };
      };
      const { left, top, emptyBelow } = await visitor.browser.evaluate(measure, null);
      expect(emptyBelow).toBeLessThan(50);
      await visitor.browser.clickAt(left + 4, top + 30);
      expect(await visitor.has("dialog[open]")).toBe(true);
      await visitor.browser.clickAt(left - 20, top + 30);
      await expect.poll(() => visitor.has("dialog[open]")).toBe(false);
    });
  });
}

webkit("WebKit is told at the first change that it erases projects, and offers a backup", async ({ visitor }) => {
  await visitor.write("// my work");
  await visitor.sees(".notices", "seven days");
  await visitor.press("Back up all projects");
  expect(await visitor.downloaded(".morsetto-backup")).toContain("// my work");
});

firefox("Firefox is asked to keep the projects by a button, and not by the first key", async ({ visitor }) => {
  const watchForQuestion = () => {
    navigator.storage.persist = async () => Boolean(Object.assign(document, { title: "asked" }));
  };
  const title = () => visitor.browser.evaluate(() => document.title, null);
  await visitor.browser.evaluate(watchForQuestion, null);
  await visitor.write("// my work");
  await visitor.hasStored("// my work");
  expect(await title()).not.toBe("asked");
  await visitor.press("Projects:");
  await visitor.press("Ask the browser to keep them");
  await expect.poll(title).toBe("asked");
});
