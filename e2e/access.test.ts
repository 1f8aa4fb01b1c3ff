import AxeBuilder from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import { expect, PHONE, TABLET, test } from "./ide";

async function checkScreen(page: Page): Promise<void> {
  const { violations } = await new AxeBuilder({ page }).analyze();
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
  const small = await page
    .locator("button:visible, select:visible, input:visible")
    .evaluateAll((controls) =>
      controls
        .filter(
          (control) =>
            Math.min(
              ...[(control.closest("label.tick") ?? control).getBoundingClientRect()].flatMap((box) => [
                box.width,
                box.height,
              ]),
            ) < 44,
        )
        .map((control) => control.outerHTML),
    );
  expect(small).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(page.viewportSize()?.width);
}

for (const [name, options] of [
  ["a desktop", { colorScheme: "light" }],
  ["a dark tablet", { ...TABLET, colorScheme: "dark" }],
  ["a phone", { ...PHONE, colorScheme: "light" }],
] as const) {
  test.describe(name, () => {
    test.use(options);

    test("every screen is accessible, fits, and has targets for fingers", async ({ ide, page }) => {
      await checkScreen(page);
      await ide.run();
      await ide.latch("I1.2").click();
      await checkScreen(page);
      await ide.button(/^Projects:/).click();
      await checkScreen(page);
      await ide.button("New").click();
      await expect(ide.editor).toBeFocused();
      await ide.write("V1 = I1.1 & Door");
      await ide.button("Run").click();
      await expect(ide.problems.first()).toBeVisible();
      await checkScreen(page);
    });

    test("and so are the editor's aids and the project's pages", async ({ ide, page }) => {
      await page.locator(".syntax-input", { hasText: "HallButton" }).first().click();
      await ide.button("Explain").click();
      await checkScreen(page);
      for (const tab of ["Outline", "Keywords"]) {
        await ide.button(tab).click();
        await checkScreen(page);
      }
      await ide.openFromList("gate");
      await ide.write("O1.1 = I1.1");
      for (const section of ["Resources", "Decompiled"] as const) {
        await ide.unfold(section);
        await checkScreen(page);
      }
      await ide.sheet("Tests");
      await checkScreen(page);
      await ide.button("Run the tests").click();
      await expect(page.getByText(/^Passed/)).toBeVisible();
      await checkScreen(page);
      for (const action of ["History", "Share link", "Hand-over sheet"]) {
        await ide.inProjects(action);
        await checkScreen(page);
        await page.keyboard.press("Escape");
      }
      await ide.button("Preferences").click();
      await checkScreen(page);
    });

    test("and so are the simulator's tools", async ({ ide, page }) => {
      await ide.run();
      await ide.arrange("By module");
      for (const opener of ["More for HallButton I1.1", "More for Daylight AI2", "More for O1", "Jump"]) {
        await ide.button(opener).click();
        await checkScreen(page);
        await page.keyboard.press("Escape");
      }
      for (const view of ["Memory", "Scheduler", "Events", "Groups", "New group", "Trace"]) {
        await ide.button(view).click();
        await checkScreen(page);
      }
    });

    test("and so is every screen of a connection", async ({ ide, page }) => {
      await ide.button("Connect").click();
      await checkScreen(page);
      await ide.button("Demo: stock firmware").click();
      await ide.allowWriting();
      await checkScreen(page);
      for (const [tab, button, result] of [
        ["Settings", "Compare with the simulator", "table"],
        ["Events", "Read: Events", "table"],
        ["Frames", "Hold", "textbox"],
      ] as const) {
        await ide.tab(tab);
        await ide.button(button).click();
        await expect(ide.controller.getByRole(result)).toBeVisible();
        await checkScreen(page);
      }
      await ide.tab("Points");
      await ide.point("O1.1").click();
      await checkScreen(page);
      await ide.button("Close").click();
      await ide.button("Upload").click();
      await checkScreen(page);
      await ide.button("Run through the controller…").click();
      await expect(ide.button("Take the plant over")).toBeEnabled();
      await checkScreen(page);
      await ide.button("Cancel").click();
      await ide.button("Disconnect").click();
      await ide.connect("Demo: software controller");
      await ide.button("Read from controller").click();
      await checkScreen(page);
    });
  });
}
