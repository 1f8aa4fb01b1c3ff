import type { Page } from "@playwright/test";
import { expect, test } from "./ide";

const rung = (page: Page, address: string) => page.locator(`.ladder-sheet [data-rung="${address}"]`);

test("power flows while a key is held", async ({ ide, page }) => {
  await ide.run("O1.1 = I1.1 & !I1.2");
  await ide.sheet("Diagram");
  await expect(rung(page, "O1.1")).toHaveAttribute("data-powered", "false");
  await ide.point("I1.1").hover();
  await page.mouse.down();
  await expect(rung(page, "O1.1")).toHaveAttribute("data-powered", "true");
  await page.mouse.up();
  await expect(rung(page, "O1.1")).toHaveAttribute("data-powered", "false");
});

test("a tap on a contact leads to what drives it", async ({ ide, page }) => {
  await ide.run("V1 = I1.1\nO1.1 = V1");
  await ide.sheet("Diagram");
  await rung(page, "O1.1").getByRole("button", { name: "Contact V1" }).click();
  await expect(rung(page, "V1")).toHaveAttribute("aria-current", "true");
  await rung(page, "V1").getByRole("button", { name: "Contact I1.1" }).click();
  await expect(page.locator(".editor-pane .tabs").getByRole("button", { name: "Wiring" })).toHaveAttribute(
    "aria-pressed",
    "true",
  );
});

test("the printout has every rung, and nothing else", async ({ ide, page }) => {
  await page.evaluate(() => Object.assign(window, { print: () => {} }));
  await ide.run(Array.from({ length: 120 }, (_, index) => `V${index + 1} = I1.1`).join("\n"));
  await ide.sheet("Diagram");
  await ide.button("Print").click();
  await page.emulateMedia({ media: "print" });
  await expect(page.locator(".rung:visible")).toHaveCount(120);
  await expect(page.locator("button:visible")).toHaveCount(0);
});

test("on paper a wide rung goes on in the next line, and ends in its coil", async ({ ide, page }) => {
  await page.evaluate(() => Object.assign(window, { print: () => {} }));
  const names = Array.from({ length: 12 }, (_, index) => `WindowContactNumber${index + 1}`);
  const definitions = names.map((name, index) => `define ${name} I${index + 1}.1\n`).join("");
  await ide.run(`${definitions}O1.1 = ${names.join(" & ")}\nO1.2 = I1.2 | ${names.slice(0, 5).join(" & ")}`);
  await ide.sheet("Diagram");
  await ide.button("Print").click();
  await page.emulateMedia({ media: "print" });
  const A4_BETWEEN_MARGINS = 680;
  await page.setViewportSize({ width: A4_BETWEEN_MARGINS, height: 900 });
  const rungs = page.locator(".ladder-still .rung");
  await expect(rungs.first().locator(".ladder-name")).toHaveText([...names, "O1.1"]);
  await expect(rungs.first().locator(".ladder-link").nth(1)).toHaveText("1");
  const rights = await rungs.evaluateAll((all) => all.map((rung) => rung.getBoundingClientRect().right));
  expect(Math.max(...rights)).toBeLessThanOrEqual(A4_BETWEEN_MARGINS);
});

test("power follows a connected controller", async ({ ide, page }) => {
  await ide.write("O1.7 = O1.8");
  await ide.connect("Demo: stock firmware");
  await ide.sheet("Diagram");
  await expect(page.locator(".ladder-sheet")).toContainText("This is the editor's program");
  await expect(rung(page, "O1.7")).toHaveAttribute("data-powered", "false");
  await ide.allowWriting();
  await ide.switchPoint("O1.8", "on");
  await expect(rung(page, "O1.7")).toHaveAttribute("data-powered", "true");
});
