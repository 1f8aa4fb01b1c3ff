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
            Math.min(...[control.getBoundingClientRect()].flatMap((box) => [box.width, box.height])) < 44,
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
      await ide.button(/^Programs:/).click();
      await checkScreen(page);
      await ide.button("New").click();
      await ide.write("V1 = I1.1 & Door");
      await ide.button("Run").click();
      await expect(ide.problems.first()).toBeVisible();
      await checkScreen(page);
    });
  });
}
