// Makes the pictures in docs/images. Run it with scripts/screenshots.

import { test } from "./ide";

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
  await ide.pass(100);
  await page.screenshot({ path: "docs/images/desktop.png" });
});

test("connected", async ({ ide }) => {
  await ide.connect("Demo: stock firmware");
  await ide.shows("O1.2", 1);
  await ide.controller.screenshot({ path: "docs/images/connected.png" });
});
