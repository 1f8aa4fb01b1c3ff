import { expect, test } from "./ide";

test("a connection shows the controller's own modules, and writes only once that is allowed", async ({
  ide,
  page,
}) => {
  await ide.connect("Demo: stock firmware");
  await expect(ide.controller).toContainText("MCP 4 · FXP-XT, firmware 2.3 and 1.1 · “Demo stairwell”");
  await expect(page.getByRole("region", { name: "Input module I3" })).toContainText("Failed");
  await expect(page.getByRole("region", { name: "Output module O2" })).toContainText("Doubled");
  await ide.shows("O1.2", 1);
  await ide.point("O1.8").click();
  await expect(ide.button("Switch on")).toBeDisabled();
  await ide.button("Close").click();

  await page.getByLabel("Show another address").fill("R0");
  await page.keyboard.press("Enter");
  await ide.shows("R0", 215);
  await ide.allowWriting();
  await ide.switchPoint("O1.8", "on");
  await ide.point("R0").getByRole("spinbutton").fill("230");
  await page.keyboard.press("Enter");
  await ide.shows("R0", 230);
  await ide.shows("O1.8", 1);

  await ide.button("Simulate").click();
  await ide.shows("O1.8", 0);
  await ide.button("Controller").click();
  await ide.shows("O1.8", 1);
  await ide.button("Disconnect").click();
  await expect(ide.button("Connect")).toBeVisible();
});

test("the clock is set, events are read and cleared, and frames are copied", async ({
  ide,
  page,
  context,
}) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await ide.connect("Demo: stock firmware");
  await ide.allowWriting();
  await ide.button(/^Set the clock/).click();
  await page.getByLabel("Date and time").fill("2028-02-29T06:30");
  await ide.button("Set").click();
  await expect(ide.button(/^Set the clock/)).toContainText("Tue 2028-02-29 06:30");

  await ide.shows("O1.2", 1);
  await ide.tab("Events");
  await ide.button("Read: Events").click();
  await expect(page.getByRole("table", { name: "Events" })).toContainText("I1.2");
  page.once("dialog", (dialog) => dialog.accept());
  await ide.button("Clear").click();
  await expect(page.getByRole("table", { name: "Events" })).not.toContainText("I1.2");

  await ide.tab("Frames");
  await ide.button("Copy").click();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(
    /sent +00 7F 04 .*\n.*answer +00 7F/,
  );
});

test("settings are compared, sent, backed up and restored", async ({ ide, page }) => {
  await ide.write("POWERON = (R0 = 180)\nO1.1 = AI2 > R0");
  await ide.connect("Demo: stock firmware");
  await ide.tab("Settings");
  const backup = await ide.downloadBy("Back up");
  await ide.button("Compare with the simulator").click();
  await expect(page.getByRole("row", { name: /R0/ })).toContainText(/215\s*180/);
  await expect(ide.button("Send 1 chosen")).toBeDisabled();
  await ide.allowWriting();
  await ide.button("Send 1 chosen").click();
  await expect(page.getByText("Settings sent and read back: 1.")).toBeVisible();

  const restore = async (buffer: Buffer) => {
    const chooser = page.waitForEvent("filechooser");
    await ide.button("Restore…").click();
    await (await chooser).setFiles({ name: "backup.json", mimeType: "application/json", buffer });
  };
  await restore(backup.subarray(0, 90));
  await expect(page.getByRole("alert")).toContainText("cannot be restored");
  await restore(backup);
  await ide.button(/^Send \d chosen/).click();
  await ide.tab("Points");
  await ide.shows("R0", 215);
});

test("stock firmware is offered an export, and a run that is confirmed and handed back", async ({
  ide,
  page,
}) => {
  await ide.inProjects("New");
  await expect(ide.editor).toBeFocused();
  await ide.write("define Pump O1.7 // più\nPump = !I1.8");
  await ide.connect("Demo: stock firmware");
  await ide.isProgram("unknown");
  await ide.button("Upload").click();
  await expect(page.getByRole("dialog")).toContainText("takes programs only from the vendor's tool");
  expect((await ide.downloadBy("Export")).toString("latin1")).toBe(
    "// target: mcp4\r\n//== Equations ==\r\ndefine Pump O1.7 // più\r\nPump = !I1.8\r\n",
  );
  await ide.button("Close").click();
  await ide.allowWriting();
  await ide.planTakeover();
  await expect(page.getByRole("list", { name: "What changes" })).toHaveText("O1.7 Pump goes ON at once");
  await page.getByText("All that it drives").click();
  await expect(page.getByRole("list", { name: "Outputs", exact: true })).toHaveText("O1.7 Pump");
  await ide.button("Take the plant over").click();
  await ide.shows("O1.7", 1);
  await ide.button("Stop and hand back").click();
  await ide.shows("O1.7", 0);
  await expect(page.getByText("V2032 is on")).toBeHidden();
});

test("an upload can be cancelled, and the old program stays", async ({ ide, page }) => {
  await ide.write(`O1.1 = I1.1\n${`// ${"remark ".repeat(100)}\n`.repeat(1000)}`);
  await ide.connect("Demo: software controller");
  await ide.allowWriting();
  await ide.upload();
  await expect(page.getByRole("progressbar", { name: "Progress" })).toHaveAttribute("value", /^0\./);
  await ide.button("Cancel").click();
  await expect(page.getByRole("alert")).toContainText("cancelled");
  await ide.button("Read from controller").click();
  await ide.button("Open the controller's as a project").click();
  await expect(ide.editor).toContainText("A small block of flats");
});

test("a value that was typed but not entered is never written", async ({ ide, page }) => {
  await ide.write("R1 = R0");
  await ide.connect("Demo: stock firmware");
  await ide.allowWriting();
  await ide.point("R0").getByRole("spinbutton").fill("21");
  await page.keyboard.press("ArrowUp");
  await ide.point("R1").getByRole("spinbutton").fill("5");
  await ide.button("Set").click();
  await ide.shows("R1", 5);
  await expect(ide.point("R0").getByRole("spinbutton")).toHaveValue("215");
  await expect(page.locator(".live-values")).toHaveText("R1=5 R0=215");
});
