// Whether a program is fit for the vendor's tool, what Export tells, and the probe.

import { test as withCommands } from "./commands";
import { expect, Ide, test } from "./ide";

test("an unfit form is counted, listed by Export, and mended", async ({ ide, page }) => {
  const verdict = page.locator("[data-fit]");
  await expect(verdict).toContainText("Fit for the vendor's tool");
  await ide.write("O1.1 = TIMER(I1.1, 0, 50)\nO1.2 = I1.2 & AI2 > 100");
  await expect(verdict).toContainText("may refuse: 1");

  await ide.button(/^Projects:/).click();
  expect(String(await ide.downloadBy("Export for the vendor's tool"))).toContain("AI2 > 100");
  await expect(page.getByRole("list", { name: "The vendor's tool may refuse these" })).toContainText(
    "points, comparisons and clocks in one equation",
  );
  await expect(page.getByRole("list", { name: "Assumptions" })).toContainText("exact-delay");
  expect(String(await ide.downloadBy("Download the probe"))).toContain("ID = (Morsetto probe 1)");
  await ide.button("Show their fixes").click();
  await ide.button("Use a spare point or register").click();
  await expect(verdict).toHaveAttribute("data-fit", "true");
});

test("the probe refuses a controller with another program", async ({ ide, page }) => {
  await ide.connect("Demo: stock firmware");
  await ide.allowWriting();
  await ide.tab("Settings");
  await page.getByText("Check the simulator against a spare controller").click();
  await ide.button("Run the probe").click();
  await expect(page.getByRole("alert")).toContainText("does not run the probe");
});

withCommands(
  "the probe runs on a spare controller, and its report is downloaded",
  async ({ page, commands }) => {
    test.slow();
    commands.run("probe", "--target", "mcp", "-o", "PROBE.EQU");
    const server = await commands.start("serve", "PROBE.EQU", "--stock", "--tcp", "0");
    const ide = await new Ide(page).visit(await commands.bridge("--tcp", server.address));
    await ide.connect("Connect through the bridge");
    await ide.allowWriting();
    await ide.tab("Settings");
    await page.getByText("Check the simulator against a spare controller").click();
    expect(String(await ide.downloadBy("Run the probe"))).toContain("\nwaves: confirmed\n");
    await expect(ide.controller).toContainText("8 assumptions are confirmed, and none is contradicted");
  },
);
