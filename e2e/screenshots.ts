// Makes the pictures in docs/images. Run it with scripts/screenshots.

import type { Page } from "@playwright/test";
import { TABLET, test } from "./ide";

test.use({ viewport: { width: 1360, height: 800 } });

test("desktop", async ({ ide, page }) => {
  await ide.freezeTime();
  await ide.run();
  await ide.point("AI2").getByRole("slider").fill("140");
  await ide.point("I1.1").click();
  await ide.point("I1.2").click();
  await ide.latch("I1.3").click();
  await ide.pass(1200);
  await page.locator(".cm-scroller").evaluate((scroller) => scroller.scrollTo(0, 330));
  await page.mouse.move(0, 0);
  await ide.pass(500);
  await page.screenshot({ path: "docs/images/desktop.png" });
});

/** The top of the editor's pane, which is enough to show a tab. */
async function photographEditor(page: Page, path: string): Promise<void> {
  const pane = await page.locator(".editor-pane").boundingBox();
  if (!pane) throw new Error("The editor is not in view");
  await page.mouse.move(0, 0);
  await page.screenshot({ path, clip: { ...pane, height: Math.min(pane.height, 420) } });
}

test("recipe", async ({ ide, page }) => {
  await ide.button("Help").click();
  const help = page.getByRole("dialog", { name: "Help" });
  await help.getByRole("searchbox", { name: "Search the help" }).fill("shutter");
  await help.locator('[data-help-topic="recipe/shutter"]').click();
  await ide.button("Add to the program").waitFor();
  await help.screenshot({ path: "docs/images/recipe.png" });
});

test("wiring", async ({ ide, page }) => {
  await ide.sheet("Wiring");
  await ide.button("Add the module").waitFor();
  await photographEditor(page, "docs/images/wiring.png");
});

test("diagram", async ({ ide, page }) => {
  await ide.run();
  await ide.point("I1.1").click();
  await ide.shows("O1.1", 1);
  await ide.sheet("Diagram");
  await ide.button("Print").waitFor();
  await photographEditor(page, "docs/images/diagram.png");
});

test("connected", async ({ ide }) => {
  await ide.connect("Demo: stock firmware");
  await ide.shows("O1.2", 1);
  await ide.controller.screenshot({ path: "docs/images/connected.png" });
});

test("takeover", async ({ ide, page }) => {
  await ide.write("define Pump O1.7\ndefine Fan O1.8\nPump = !I1.8\nFan = TIMER(Pump, 50, 0)");
  await ide.connect("Demo: stock firmware");
  await ide.allowWriting();
  await ide.planTakeover();
  await ide.button("Take the plant over").waitFor();
  await page.getByRole("dialog").screenshot({ path: "docs/images/takeover.png" });
});

test("upload", async ({ ide, page }) => {
  const modules = "MOD4-4R = (I1, O1)\ndefine Light O1.1\ndefine Fan O1.2\n";
  await ide.write(`${modules}Light = I1.1`);
  await ide.connect("Demo: prepared controller");
  await ide.write(`${modules}Light = TI1.1\nFan = TIMER(I1.2, 0, 600)`);
  await ide.allowWriting();
  await ide.button("Upload").click();
  await page.getByText("Outputs that can behave differently").waitFor();
  await page.getByRole("dialog").screenshot({ path: "docs/images/upload.png" });
});

test.describe("tablet", () => {
  test.use(TABLET);

  test("why and the trace", async ({ ide, page }) => {
    await ide.freezeTime();
    await ide.run();
    await ide.latch("I1.3").tap();
    for (const address of ["I1.1", "I1.2", "I1.1"]) {
      await ide.pass(3000);
      await ide.point(address).tap();
    }
    await ide.pass(9000);
    await ide.point("O1.3").tap();
    await page.getByRole("dialog").screenshot({ path: "docs/images/why.png" });
    await ide.button("Close").tap();
    await ide.button("Trace").tap();
    await page.getByRole("slider", { name: "Rewind" }).fill("420");
    await page.screenshot({ path: "docs/images/trace.png" });
  });
});
