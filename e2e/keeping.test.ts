// Each way to lose work.

import { readFileSync } from "node:fs";
import { expect, Ide, test } from "./ide";

const SAMPLE = readFileSync("project/tests/samples/project-v1.morsetto", "utf8");
const record = (id: string, file: string) => ({
  id,
  file,
  revision: 3,
  writer: "w",
  savedAt: Date.now() + 1e6,
  versionedAt: 0,
  isDeleted: false,
});

/** From here on, IndexedDB fails in this way when something is put in it. */
function breakStorage(name: string): void {
  IDBObjectStore.prototype.put = () => {
    throw new DOMException("", name);
  };
}

test("the text and the target survive a reload at once", async ({ ide, page }) => {
  await page.getByRole("combobox", { name: "Target" }).selectOption("dfcp4");
  await ide.write("O9.9 = I9.9 // più");
  await page.reload();
  await expect(ide.editor).toHaveText("O9.9 = I9.9 // più");
  await expect(page.getByRole("combobox", { name: "Target" })).toHaveValue("dfcp4");
});

test("a project that version 1 stored opens whole, and a newer one is left untouched", async ({
  ide,
  page,
}) => {
  const newer = record("newer", SAMPLE.replace('"version": 1', '"version": 99'));
  await ide.records(record("old", SAMPLE));
  await ide.records(newer);
  await page.reload();
  await expect(page.getByRole("alert")).toContainText("newer Morsetto");
  await ide.sheet("Configuration");
  await expect(ide.editor).toHaveText("ADDRESS = 1");
  await ide.write("// changed");
  await ide.holds("// changed", "Configuration");
  expect(await ide.records()).toContainEqual(newer);
});

test("a newer or a binary file is refused, and nothing changes", async ({ ide, page }) => {
  await ide.write("// my work");
  await ide.openFile("a.morsetto", Buffer.from(SAMPLE.replace('"version": 1', '"version": 3')));
  await expect(page.getByRole("alert")).toContainText("newer Morsetto");
  await ide.openFile("PLANT.BIN", Buffer.from([1, 2, 0, 255, 3]));
  await expect(page.getByRole("alert")).toContainText("binary file");
  await expect(ide.editor).toHaveText("// my work");
});

test("the history shows what was lost, and brings it back", async ({ ide, page }) => {
  const precious = "O1.1 = I1.1 // the work of a whole afternoon, and more";
  await ide.write(precious);
  await ide.holds(precious);
  await ide.write("x");
  await page.reload();
  await ide.inProjects("History");
  await expect(page.locator(".changes ins")).toHaveText(`+ ${precious}`);
  await ide.button("Restore this version").click();
  await ide.holds(precious);
  await ide.inProjects("History");
  await expect(page.locator(".changes ins")).toHaveText("+ x");
});

test("a deleted project is brought back, also after a reload", async ({ ide, page }) => {
  await ide.write("// my work");
  await ide.inProjects("Delete stairwell");
  await expect(ide.button("Bring back stairwell")).toBeVisible();
  await page.reload();
  await ide.inProjects("Bring back stairwell");
  await expect(ide.button("Delete stairwell")).toBeVisible();
  await page.keyboard.press("Escape");
  await ide.openFromList("stairwell");
  await expect(ide.editor).toHaveText("// my work");
});

test("two tabs on one project stay the same", async ({ ide, context }) => {
  await ide.write("// one");
  await ide.holds("// one");
  await (await new Ide(await context.newPage()).visit()).write("// two");
  await expect(ide.editor).toHaveText("// two");
});

test("two tabs that cross keep both texts", async ({ ide, context, page }) => {
  await ide.write("// one");
  await ide.holds("// one");
  const deaf = await context.newPage();
  await deaf.addInitScript(() => Object.assign(BroadcastChannel.prototype, { postMessage() {} }));
  const other = await new Ide(deaf).visit();
  await other.write("// theirs");
  await other.holds("// theirs");
  await ide.write("// ours");
  await expect(page.getByRole("alert")).toContainText("Both versions are kept");
  await ide.holds("// ours");
  await other.holds("// theirs");
});

test("a full storage is reported with a download, and the text is still there next time", async ({
  ide,
  page,
}) => {
  await page.evaluate(breakStorage, "QuotaExceededError");
  await ide.write("// too much");
  await expect(page.getByRole("alert")).toContainText("storage is full");
  expect(String(await ide.downloadBy("Download now"))).toContain("// too much");
  page.once("dialog", (question) => question.accept());
  await page.reload();
  await expect(ide.editor).toHaveText("// too much");
});

test("a browser that refuses all storage still works, and says so", async ({ ide, page }) => {
  await page.addInitScript(() => {
    const refuse = () => {
      throw new DOMException("", "SecurityError");
    };
    for (const name of ["indexedDB", "localStorage", "sessionStorage"])
      Object.defineProperty(window, name, { get: refuse });
  });
  await ide.visit();
  await ide.write("// nowhere");
  await expect(page.getByRole("alert")).toContainText("does not let the page store anything");
  await ide.openFromList("gate");
  await ide.openFromList("stairwell");
  await expect(ide.editor).toHaveText("// nowhere");
});

test("persistent storage is asked for", async ({ ide, page }) => {
  await page.evaluate(() =>
    Object.assign(navigator.storage, { persist: async () => Object.assign(document, { title: "asked" }) }),
  );
  await ide.write("// my work");
  await expect(page).toHaveTitle("asked");
});

test("after a panic the text can be downloaded, and an empty project gets one going", async ({ page }) => {
  const ide = await new Ide(page).visit();
  await ide.write("// my work");
  // The page cannot go on without its elements, so this makes the Rust side fail.
  await page.evaluate(() =>
    Object.assign(document, {
      createElement: new Proxy(document.createElement, {
        apply: (create, self, names) =>
          names[0] === "pre" ? Reflect.apply(create, self, ["<"]) : Reflect.apply(create, self, names),
      }),
    }),
  );
  await ide.sheet("Diagram");
  // The listing is made with the tab, or else when it is unfolded.
  const listing = page.locator(".editor-pane summary", { hasText: "Decompiled" });
  await expect(listing.or(page.getByRole("alert")).first()).toBeVisible();
  if (!(await page.getByRole("alert").isVisible())) await listing.click();
  await expect(page.getByRole("alert")).toContainText("Morsetto has stopped");
  expect(String(await ide.downloadBy("Download the text"))).toContain("// my work");
  await page.getByRole("link", { name: "Start with an empty project" }).click();
  await expect(ide.button(/^Projects:/)).toContainText("untitled");
  await ide.openFromList("stairwell");
  await expect(ide.editor).toHaveText("// my work");
});

test("a rename does not move the row that is being chosen", async ({ ide, page }) => {
  for (const name of ["gate", "awnings", "greenhouse", "gate"]) await ide.openFromList(name);
  await ide.button(/^Projects:/).click();
  await page.getByLabel("Name of this project").fill("greenhouse");
  await ide.button("Delete awnings").click();
  await expect(ide.button("Bring back awnings")).toBeVisible();
  await expect(ide.button("Delete greenhouse (2)")).toBeVisible();
});

test("each tab comes back on its own project", async ({ ide, context }) => {
  await ide.openFromList("gate");
  await (await new Ide(await context.newPage()).visit()).openFromList("awnings");
  await ide.page.reload();
  await expect(ide.button(/^Projects:/)).toContainText("gate");
});
