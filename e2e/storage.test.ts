// The browser's storage is full, lost, erased or unreadable.

import type { Page } from "@playwright/test";
import { expect, Ide, test } from "./ide";

/** From now on, and after a reload, IndexedDB is full until something is deleted from it. */
async function fillStorage(page: Page): Promise<void> {
  const fill = () => {
    const { put, delete: remove } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (...given) {
      if (!sessionStorage.getItem("hasRoom")) throw new DOMException("", "QuotaExceededError");
      return put.apply(this, given);
    };
    IDBObjectStore.prototype.delete = function (key) {
      sessionStorage.setItem("hasRoom", "yes");
      return remove.call(this, key);
    };
  };
  await page.addInitScript(fill);
  await page.evaluate(fill);
  page.on("dialog", (question) => question.accept());
}

test("with a full storage, a reload shows the new text and the banner, and deleting makes room", async ({
  ide,
  page,
}) => {
  await ide.openFromList("gate");
  await ide.openFromList("awnings");
  await ide.write("// fits");
  await ide.holds("// fits");
  await fillStorage(page);
  await ide.write("// too much");
  await expect(page.getByRole("alert")).toContainText("storage is full");
  await page.reload();
  await expect(ide.editor).toHaveText("// too much");
  await expect(page.getByRole("alert")).toContainText("storage is full");

  await ide.inProjects("Delete gate");
  await ide.holds("// too much");
  await expect(page.getByRole("alert")).toHaveCount(0);
  expect(await ide.records()).toHaveLength(1);
});

test("a hidden page that is ended without warning has rescued its text", async ({ ide, page, context }) => {
  await ide.write("// stored");
  await ide.holds("// stored");
  // IndexedDB gets no further, as in a frozen page, and `pagehide` never comes.
  await page.evaluate(() => {
    IDBObjectStore.prototype.get = () => new EventTarget() as IDBRequest;
    addEventListener("pagehide", (event) => event.stopImmediatePropagation(), { capture: true });
  });
  await ide.write("// the last words");
  await page.evaluate(() => {
    Object.defineProperties(document, { hidden: { value: true }, visibilityState: { value: "hidden" } });
    document.dispatchEvent(new Event("visibilitychange"));
  });
  const next = await new Ide(await context.newPage()).visit();
  await expect(next.editor).toHaveText("// the last words");
});

test("a database that fails to open says so, and is whole when it opens again", async ({ ide, page }) => {
  await ide.write("// my work");
  await ide.holds("// my work");
  await page.addInitScript(() => {
    if (sessionStorage.getItem("isMended")) return;
    IDBFactory.prototype.open = () => {
      throw new DOMException("", "UnknownError");
    };
  });
  await page.reload();
  await expect(page.getByRole("alert")).toContainText("cannot be read, so they are not shown");
  await page.evaluate(() => sessionStorage.setItem("isMended", "yes"));
  await ide.button("Try again").click();
  await expect(ide.editor).toHaveText("// my work");
});

test("the project on screen outlives the clearing of the site's data", async ({ ide, page, context }) => {
  await ide.write("// my work");
  await ide.holds("// my work");
  const devtools = await context.newCDPSession(page);
  await devtools.send("Storage.clearDataForOrigin", {
    origin: new URL(page.url()).origin,
    storageTypes: "all",
  });
  await ide.openFromList("gate");
  await ide.openFromList("stairwell");
  await expect(ide.editor).toHaveText("// my work");
});

for (const [isKept, advice] of [
  [true, "Clearing the site's data erases them"],
  [false, "may erase them when the device runs short of room"],
] as const) {
  test(`the list says how long projects stay when the browser answers ${isKept}`, async ({ ide, page }) => {
    await page.evaluate(
      (answer) => Object.assign(navigator.storage, { persisted: async () => answer }),
      isKept,
    );
    await ide.button(/^Projects:/).click();
    await expect(page.getByRole("dialog")).toContainText(advice);
  });
}

test("each project tells when it was last downloaded", async ({ ide, page }) => {
  const shows = async (words: RegExp) => {
    await ide.button(/^Projects:/).click();
    await expect(page.locator(".choices [aria-current]")).toContainText(words);
    await page.keyboard.press("Escape");
  };
  await ide.write("// my work");
  await shows(/Never downloaded/);
  await ide.downloadBy("Download");
  await shows(/Last downloaded on [^,]*$/);
  await ide.write("// more work");
  await shows(/Last downloaded on .*, and changed since/);
});

test("one backup brings all projects to another browser, once", async ({ ide, browser }) => {
  await ide.write("// first");
  await ide.openFromList("gate");
  await ide.write("// second");
  await ide.button(/^Projects:/).click();
  const backup = await ide.downloadBy("Back up all projects");

  const other = await new Ide(await browser.newPage()).visit();
  await other.openFile("all.morsetto-backup", backup);
  await expect(other.page.getByRole("alert")).toContainText("Projects restored: 2. Here already: 0.");
  await other.openFile("all.morsetto-backup", backup);
  await expect(other.page.getByRole("alert")).toContainText("Projects restored: 0. Here already: 2.");
  const files = async (of: Ide) => (await of.records()).map(({ file }) => file).sort();
  expect(await files(other)).toEqual(await files(ide));
  await other.page.close();
});
