// A whole visit to a plant room: by touch, and with no network.

import { gzipSync } from "node:zlib";
import type { Page } from "@playwright/test";
import { expect, Ide, TABLET, test } from "./ide";
import { host, SITE_FOLDER } from "./serve";

const PROGRAM = `// target: mcp4
LOCALIZE = (LONGITUDE = 9.19, LATITUDE = 45.46, TIMEZONE = 1)
define Yard O1.1
define Gate O1.2
V1 = !V2014
Yard = V1 & !I1.3
Gate = TIMER(V2, 0, 600)
V2 = I1.1 & I1.2
O1.3 = I1.4
`;

/** Each step is where the fingers are. */
async function touch(
  page: Page,
  steps: { x: number; y: number }[][],
  whileDown?: () => Promise<void>,
): Promise<void> {
  const devtools = await page.context().newCDPSession(page);
  for (const [index, points] of steps.entries()) {
    const touchPoints = points.map((point, id) => ({ ...point, id }));
    await devtools.send("Input.dispatchTouchEvent", {
      type: index === 0 ? "touchStart" : "touchMove",
      touchPoints,
    });
  }
  await whileDown?.();
  await devtools.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
}

async function middle(page: Page, selector: string): Promise<{ x: number; y: number }> {
  const box = await page.locator(selector).first().boundingBox();
  return box ? { x: box.x + box.width / 2, y: box.y + box.height / 2 } : { x: 0, y: 0 };
}

for (const [name, viewport] of [
  ["upright", TABLET.viewport],
  ["sideways", { width: 1180, height: 820 }],
] as const) {
  test.describe(name, () => {
    test.use({ ...TABLET, viewport, serviceWorkers: "allow" });

    test("open, press, jump, ask why, rewind, record and run", async ({ page }) => {
      const site = await host(SITE_FOLDER);
      const ide = await new Ide(page).visit(site.url);
      await page.waitForFunction(() => navigator.serviceWorker.controller !== null);
      site.stop();
      await page.reload();
      await page.evaluate(() => Object.assign(window, { showOpenFilePicker: undefined }));
      const chooser = page.waitForEvent("filechooser");
      await ide.inProjects("Open a file");
      await (await chooser).setFiles({
        name: "yard.equ",
        mimeType: "text/plain",
        buffer: Buffer.from(PROGRAM),
      });
      await expect(ide.editor).toContainText("LOCALIZE");
      await ide.run();
      const pressBoth = async () => {
        const buttons = [
          await middle(page, '[data-point="I1.1"]'),
          await middle(page, '[data-point="I1.2"]'),
        ];
        await touch(page, [buttons], () => ide.shows("O1.2", 1));
      };
      await pressBoth();

      await ide.button("Jump").tap();
      await ide.button("Tomorrow's sunset").tap();
      await expect(page.getByRole("region", { name: "Plant" })).toHaveAttribute("data-state", "Paused");
      await ide.shows("O1.1", 1);
      await ide.point("O1.1").tap();
      await expect(page.getByRole("list", { name: "Causes" }).getByRole("listitem")).toHaveText([
        /Yard O1.1 = 1 by its equation.*line 6/,
        /V1 = 1.*line 5/,
        /V2014 = 0 by the clock.*line 2/,
      ]);
      await ide.button("Close").tap();

      await ide.button("Trace").tap();
      await page.getByRole("slider", { name: "Rewind" }).fill("999");
      await ide.shows("O1.1", 0);
      await expect(page.getByText("This is an earlier moment.")).toBeVisible();
      const [axis, { x, y }] = [page.locator(".axis span").first(), await middle(page, ".plot")];
      const whole = await axis.innerText();
      await touch(
        page,
        [20, 60, 120].map((apart) => [
          { x: x - apart, y },
          { x: x + apart, y },
        ]),
      );
      await expect(axis).not.toHaveText(whole);
      await ide.button("Go on from here").tap();
      await ide.button("Trace").tap();

      await ide.button("Record a test").tap();
      await pressBoth();
      await ide.point("O1.2").tap();
      await ide.button("Jump").tap();
      await ide.button("An hour").tap();
      await ide.shows("O1.2", 0);
      await ide.point("O1.2").tap();
      await ide.button("Finish the test").tap();
      await ide.holds(/expect O1.2 = 1\n.*wait.*\n.*expect O1.2 = 0\n$/, "Tests");
      await ide.button("Run the tests").tap();
      await expect(page.getByText("Passed: 1. Failed: 0.")).toBeVisible();
      await expect(page.getByRole("list", { name: "Not exercised" })).toContainText("O1.3 = I1.4");
    });
  });
}

test("less than 1,200 KB is fetched before the first run", async ({ page }) => {
  const sizes: Promise<number>[] = [];
  page.on("response", (response) => sizes.push(response.body().then((body) => gzipSync(body).length)));
  const ide = await new Ide(page).visit();
  await ide.run();
  expect((await Promise.all(sizes)).reduce((sum, size) => sum + size)).toBeLessThan(1_200_000);
});

test("a part that cannot be fetched says so, and comes when it is tried again", async ({ page }) => {
  const ide = await new Ide(page).visit();
  await page.route("**/*.wasm", (route) => route.abort());
  await ide.button("Connect").click();
  await expect(page.getByRole("dialog")).toContainText("could not be fetched");
  await page.unrouteAll();
  await ide.button("Try again").click();
  await ide.button("Demo: stock firmware").click();
  await ide.isLink("Connected");
});

test("a host that does not know the type of wasm serves the page all the same", async ({ page }) => {
  await page.route("**/*.wasm", async (route) =>
    route.fulfill({ response: await route.fetch(), contentType: "application/octet-stream" }),
  );
  const ide = await new Ide(page).visit();
  await ide.connect("Demo: stock firmware");
});
