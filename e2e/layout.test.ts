// The room that each pane gets, and the order of the Projects dialog.

import type { Locator } from "@playwright/test";
import { expect, test } from "./ide";

async function boxOf(locator: Locator) {
  const box = await locator.boundingBox();
  if (!box) throw new Error(`${locator} is not shown`);
  return { ...box, bottom: box.y + box.height };
}

test.describe("on a tablet with its keyboard open", () => {
  test.use({ viewport: { width: 1180, height: 400 }, hasTouch: true, isMobile: true });

  test("the code gets the room, with its line's problem, until Done", async ({ ide, page }) => {
    const plant = page.getByRole("region", { name: "Plant" });
    await ide.write("O1.1 = Door");
    await expect(plant).toBeHidden();
    const code = await boxOf(page.locator(".editor"));
    expect(code.width).toBe(1180);
    expect(code.height).toBeGreaterThan(240);
    await expect(page.locator(".line-problem")).toContainText("Door");
    for (const key of ["<", ">", ":", "/"]) await ide.button(key).tap();
    await ide.holds("O1.1 = Door<>:/");
    await ide.button("Done").tap();
    await expect(ide.editor).not.toBeFocused();
    await expect(plant).toBeVisible();
  });

  test("one tap on Run starts the plant and shows it", async ({ ide, page }) => {
    await ide.write("O1.1 = !I1.1");
    await expect(ide.button("Done")).toBeVisible();
    await ide.button("Run").tap();
    await expect(page.getByRole("region", { name: "Plant" })).toHaveAttribute("data-state", "Running");
    await ide.shows("O1.1", 1);
  });

  test("completions leave the keys free", async ({ ide, page }) => {
    await ide.write(`${"\n".repeat(8)}O1.1 = `);
    await expect(ide.button("Done")).toBeVisible();
    await page.keyboard.type("T");
    const completions = page.locator(".cm-tooltip-autocomplete");
    await expect(completions).toBeInViewport();
    const keys = await boxOf(page.getByRole("group", { name: "Keys" }));
    expect((await boxOf(completions)).bottom).toBeLessThanOrEqual(keys.y);
  });
});

test("the panes are resized by pointer and by key, and keep their sizes", async ({ ide, page }) => {
  const width = page.getByRole("separator", { name: "Width of the program" });
  const height = page.getByRole("separator", { name: "Height of the reports" });
  const panes = await boxOf(page.getByRole("main"));
  const grip = await boxOf(width);
  await page.mouse.move(grip.x + 3, grip.y + 200);
  await page.mouse.down();
  await page.mouse.move(grip.x + 3 + panes.width / 10, grip.y + 200);
  await page.mouse.up();
  await height.press("ArrowUp");
  await ide.visit();
  await expect(width).toHaveAttribute("aria-valuenow", "60");
  await expect(height).toHaveAttribute("aria-valuenow", "30");
  expect((await boxOf(page.locator(".editor-pane"))).width / panes.width).toBeCloseTo(0.6);
  expect((await boxOf(page.locator(".panel"))).height / panes.height).toBeCloseTo(0.3);
});

test("the dialog has the projects, then the open one's actions, then the examples", async ({ ide, page }) => {
  await ide.button(/^Projects:/).click();
  const examples = page.getByRole("list", { name: "Examples" });
  await expect(examples).toBeVisible();
  const saving = page.getByRole("group", { name: "Save and export" });
  const parts = [ide.button("New"), page.locator(".stored-projects"), saving, examples];
  const tops = await Promise.all(parts.map(async (part) => (await boxOf(part)).y));
  expect(tops).toEqual([...tops].sort((one, other) => one - other));

  await page.locator(".stored-projects ul").evaluate((list) => list.style.setProperty("height", "900px"));
  expect((await boxOf(saving)).y).toBe(tops[2]);
});

test("a finished recording is in view, and only keywords are coloured as such", async ({ ide, page }) => {
  await ide.sheet("Tests");
  await ide.write(`test if the timer is on\n${"  wait 1s\n".repeat(80)}`);
  await page.keyboard.press("ControlOrMeta+Home");
  await expect(page.locator(".cm-line").first().locator(".syntax-keyword")).toHaveText(["test"]);
  await ide.sheet("Equations");
  await ide.run();
  await ide.button("Record a test").click();
  await ide.point("I1.1").click();
  await ide.button("Finish the test").click();
  const title = page.locator(".cm-activeLine");
  await expect(title).toHaveText(/^test (?!if the timer)/);
  await expect(title).toBeInViewport();
});
