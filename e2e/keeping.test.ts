import { readFile } from "node:fs/promises";
import { expect, Ide, test } from "./ide";

test("the text and the target survive a reload at once", async ({ ide, page }) => {
  await page.getByRole("combobox", { name: "Target" }).selectOption("dfcp4");
  await ide.write("O9.9 = I9.9 // più");
  await page.reload();
  await expect(ide.editor).toHaveText("O9.9 = I9.9 // più");
  await expect(page.getByRole("combobox", { name: "Target" })).toHaveValue("dfcp4");
});

test("a Windows file opens beside the earlier work, and downloads again", async ({ ide, page }) => {
  await ide.write("// my work");
  await ide.openFile("Villa.EQU", Buffer.from("// caffè\r\nO1.1 = I1.1\r\n\x1a", "latin1"));
  await expect(ide.editor).toContainText("caffè");
  const downloading = page.waitForEvent("download");
  await ide.button("Download").click();
  const download = await downloading;
  expect(download.suggestedFilename()).toBe("Villa.equ");
  expect(await readFile(await download.path(), "utf8")).toBe("// caffè\nO1.1 = I1.1\n");
  await ide.openFromList("stairwell");
  await expect(ide.editor).toHaveText("// my work");
});

test("a binary file is refused, and nothing changes", async ({ ide, page }) => {
  await ide.write("// my work");
  await ide.openFile("PLANT.BIN", Buffer.from([1, 2, 0, 255, 3]));
  await expect(page.getByRole("alert")).toContainText("binary file");
  await expect(ide.editor).toHaveText("// my work");
});

test("two tabs on one program stay the same", async ({ ide, context }) => {
  await ide.write("// one");
  const other = await new Ide(await context.newPage()).visit();
  await other.write("// two");
  await expect(ide.editor).toHaveText("// two");
});

test("a full storage is reported, with a way to keep the text", async ({ ide, page }) => {
  await page.evaluate(() => {
    for (let size = 1 << 22, key = 0; size > 0; ) {
      try {
        localStorage.setItem(`filler${key++}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await ide.write("// too much");
  await expect(page.getByRole("alert")).toContainText("storage is full");
  const downloading = page.waitForEvent("download");
  await ide.button("Download now").click();
  expect(await readFile(await (await downloading).path(), "utf8")).toBe("// too much");
});

test("a program of a newer version is left untouched", async ({ ide, page }) => {
  const newer = JSON.stringify({ version: 99, tabs: [] });
  await page.evaluate((record) => {
    localStorage.setItem("morsetto.program.new", record);
    localStorage.setItem("morsetto.current", "new");
  }, newer);
  await page.reload();
  await expect(page.getByRole("alert")).toContainText("newer Morsetto");
  await ide.write("// something else");
  expect(await page.evaluate(() => localStorage.getItem("morsetto.program.new"))).toBe(newer);
});

test("deleting asks first", async ({ ide, page }) => {
  await ide.write("// my work");
  await ide.button(/^Programs:/).click();
  page.once("dialog", (question) => question.dismiss());
  await ide.button("Delete stairwell").click();
  await expect(ide.button("Delete stairwell")).toBeVisible();
  page.once("dialog", (question) => question.accept());
  await ide.button("Delete stairwell").click();
  await expect(ide.button("Delete stairwell")).toHaveCount(0);
});

test("a rename does not move the row that is being chosen", async ({ ide, page }) => {
  for (const name of ["gate", "awnings", "greenhouse", "gate"]) await ide.openFromList(name);
  await ide.button(/^Programs:/).click();
  await page.getByLabel("Name of this program").fill("greenhouse");
  const question = new Promise((resolve) =>
    page.once("dialog", (dialog) => dialog.dismiss().then(() => resolve(dialog.message()))),
  );
  await ide.button("Delete awnings").click();
  expect(await question).toContain("“awnings”");
  await expect(ide.button("Delete greenhouse (2)")).toBeVisible();
});

test("each tab comes back on its own program", async ({ ide, context }) => {
  await ide.openFromList("gate");
  await (await new Ide(await context.newPage()).visit()).openFromList("awnings");
  await ide.page.reload();
  await expect(ide.button(/^Programs:/)).toContainText("gate");
});
