// An electrician's first hour: Help, recipes, the wiring table and the hand-over document.

import { AxeBuilder } from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import { expect, type Ide, TABLET, test } from "./ide";

const helpOf = (page: Page) => page.getByRole("dialog", { name: "Help" });

async function isAccessible(page: Page): Promise<void> {
  const { violations } = await new AxeBuilder({ page }).analyze();
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0]?.html}`)).toEqual([]);
}

async function addRecipe(ide: Ide, id: string, name: string): Promise<void> {
  await ide.button("Help").tap();
  await ide.page.locator(`[data-help-topic="recipe/${id}"]`).tap();
  await helpOf(ide.page).getByLabel("Name", { exact: true }).fill(name);
  await ide.button("Add to the program").tap();
  await ide.holds(new RegExp(`// ${name}`));
}

test.describe("on a touch tablet", () => {
  test.use({ ...TABLET, serviceWorkers: "allow" });

  test("a house is built from recipes, offline, by typing only names", async ({ ide, page, context }) => {
    test.slow();
    await page.evaluate(() => navigator.serviceWorker.ready);
    await context.setOffline(true);
    await ide.visit();
    await ide.button(/^Projects:/).tap();
    await ide.button("New").tap();
    await addRecipe(ide, "two-way-light", "Hall");
    await addRecipe(ide, "shutter", "Study");
    await addRecipe(ide, "thermostat", "Lounge");
    await addRecipe(ide, "night-schedule", "Garden");

    await ide.button("Run").tap();
    await ide.shows("O1.1", 0);
    await ide.point("I1.1").tap();
    await ide.shows("O1.1", 1);
    await expect(page.locator("[data-device]")).toHaveCount(2);

    await ide.button(/^Reports/).tap();
    await expect(page.getByText("No problems found.")).toBeVisible();
    await ide.button("Tests and rules").tap();
    await ide.button("Run all tests").tap();
    await expect(page.getByText("Passed: 4. Failed: 0.")).toBeVisible();
    await expect(page.getByText(/Proved: [1-9]\. Broken: 0\. Undecided: 0\./)).toBeVisible();
  });
});

test("one search finds recipes, the manual and diagnostics", async ({ ide, page }) => {
  await page.keyboard.press("F1");
  const search = page.getByRole("searchbox", { name: /help/i });
  const results = page.locator("[data-help-topic]");
  await expect(results.first()).toHaveAttribute("data-help-topic", "first-program");
  await isAccessible(page);
  for (const word of ["shutter", "dimmer", "thermostat", "stair", "two-way", "interlock", "night"]) {
    await search.fill(word);
    await expect(results.first()).toHaveAttribute("data-help-topic", /^recipe\//);
  }
  await results.first().click();
  await isAccessible(page);
  await search.fill("rewind trace");
  await page.locator('[data-help-topic^="guide/"]').first().click();
  await expect(helpOf(page).locator("img").first()).not.toHaveJSProperty("naturalWidth", 0);
  await ide.button("Close").click();

  await ide.write("O1.1 = Buton");
  await ide.button("What E002 means").click();
  await expect(helpOf(page)).toContainText("E002: Unknown name");
  await ide.button("Close").click();
  await ide.write("O1.1 = TIMERP");
  await page.keyboard.press("F1");
  await expect(helpOf(page).getByRole("heading", { name: "Timers" })).toBeVisible();
});

test("a recipe refuses what would spoil the program, and Keywords leads to it", async ({ ide, page }) => {
  await ide.button("Keywords").click();
  await page.locator(".panel .filter").fill("stair");
  await page.getByRole("list", { name: "Recipes" }).getByRole("button").first().click();
  await helpOf(page).getByLabel(/\(s\)/).first().fill("soon");
  await expect(ide.button("Add to the program")).toBeDisabled();
  await expect(helpOf(page).locator(".trouble")).toBeVisible();
});

test("the wiring table adds modules and names, and edits nothing but the text", async ({ ide, page }) => {
  await ide.inProjects("New");
  await ide.sheet("Wiring");
  await ide.button("Add the module").click();
  await page.getByLabel("Type of module").selectOption({ label: "MOD8R · 8 relays" });
  await ide.button("Add the module").click();
  await page.getByRole("textbox", { name: "I1.1" }).fill("hall key");
  await page.keyboard.press("Tab");
  await expect(page.getByRole("textbox", { name: "I1.2" })).toBeFocused();
  await page.locator("summary", { hasText: "Paste names" }).click();
  await page.locator(".wiring textarea").fill("Door\nO1.3\tPorch light");
  await ide.button("Take these names").click();
  const text =
    "MOD8I/A = (I1)\nMOD8R = (O1)\ndefine HallKey I1.1\ndefine Door I1.2\ndefine PorchLight O1.3\n";
  await ide.holds(text, "Configuration");
  await expect(page.getByLabel("Target")).toContainText("MCP 4 (from file)");
  await isAccessible(page);

  await page.getByRole("textbox", { name: "I1.3" }).fill("Door");
  await page.keyboard.press("Tab");
  await expect(page.locator(".wiring .trouble")).toContainText("already has a meaning");
  await page.getByRole("textbox", { name: "I1.2" }).fill("");
  await page.keyboard.press("Tab");
  await ide.holds(text.replace("define Door I1.2\n", ""), "Configuration");
});

test("the hand-over document has the site, times, tests, proofs and diagram", async ({ ide, page }) => {
  await ide.openFromList("house");
  await ide.inProjects("Hand-over sheet");
  await page.getByLabel("Site").fill("Mill <b>Lane</b> 4");
  const document = page.locator(".handover");
  for (const text of [
    "Mill <b>Lane</b> 4",
    "22:30–06:30",
    "BedTemp is below 18.0 °C (with a hysteresis of 0.6 °C)",
    "a storm opens the shutters",
    "simulator's assumptions",
  ])
    await expect(document).toContainText(text);
  await expect(document.locator(".verdict").first()).toContainText("Proved");
  await expect(document.locator(".ladder-still > *").first()).toBeAttached();
  await expect.poll(async () => (await ide.records()).some(({ file }) => file.includes("Mill"))).toBe(true);
});

test("a program with an error shows it once, and not for each test", async ({ ide }) => {
  await ide.write("// target: mcp4\nO1.1 = Buton");
  await ide.button("Tests and rules").click();
  await ide.button("Run all tests").click();
  await expect(ide.problems).toHaveCount(1);
});
