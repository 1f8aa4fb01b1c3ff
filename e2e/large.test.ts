// A program of a full controller's size, which the page handles in its own ways.

import { expect, type Ide, test } from "./ide";

async function openLarge(ide: Ide): Promise<void> {
  const lines = Array.from({ length: 100 * 16 }, (_, index) => {
    const point = `${Math.floor(index / 16) + 1}.${(index % 16) + 1}`;
    return `O${point} = I${point}`;
  });
  await ide.openFile("large.equ", Buffer.from(`// target: mcp4\ndefine Pump O1.1\n${lines.join("\n")}\n`));
  await expect(ide.editor).toContainText("O1.2 = I1.2");
}

test("diagnostics and completion come while typing has not yet paused", async ({ ide, page }) => {
  await openLarge(ide);
  await page.getByText("O1.2 = I1.2", { exact: true }).click();
  await page.keyboard.press("End");
  // The pause in which the page itself would compile never comes.
  await page.evaluate(() => {
    const start = setTimeout;
    Object.assign(window, { setTimeout: (act: () => void, ms = 0) => (ms > 500 ? 0 : start(act, ms)) });
  });
  await page.keyboard.type(" & Pum");
  await expect(ide.problems.filter({ hasText: "E002" })).toContainText(/Pum .*line 4/);
  await expect(ide.editor.locator(".problem-error")).toHaveText("Pum");
  await page.getByRole("option", { name: /^Pump/ }).click();
  await expect(page.getByText("No problems found.")).toBeVisible();
  expect(page.workers()).toHaveLength(1);
});

test("without the worker, diagnostics come in a pause", async ({ ide, page }) => {
  await page.route("**/checker*", (route) => route.abort());
  await openLarge(ide);
  await page.getByText("O1.2 = I1.2", { exact: true }).click();
  await page.keyboard.press("End");
  await page.keyboard.type(" &");
  await expect(ide.problems.filter({ hasText: "E001" })).toContainText("line 4");
});

test("a card that is scrolled to shows the plant as it is", async ({ ide, page }) => {
  await openLarge(ide);
  await ide.run();
  await ide.arrange("By module");
  const scrollTo = (port: string) =>
    page.locator(`.card[aria-label$=" ${port}"]`).evaluate((card) => card.scrollIntoView());
  await scrollTo("I90");
  await page.getByRole("switch", { name: "Latch I90.3" }).click();
  await scrollTo("O90");
  await ide.shows("O90.3", 1);
  await ide.shows("O90.4", 0);
});

test("the last key survives a reload that comes at once", async ({ ide, page }) => {
  await openLarge(ide);
  await page.getByText("O1.2 = I1.2", { exact: true }).click();
  await page.keyboard.press("End");
  await page.keyboard.type(" // kept");
  await page.reload();
  await expect(ide.editor).toContainText("O1.2 = I1.2 // kept");
});
