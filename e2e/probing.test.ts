import { expect, test } from "./ide";

test("a force stays in view until it is released, and an output that is off tells why", async ({
  ide,
  page,
}) => {
  await ide.run("O1.1 = I1.1 & !I1.2");
  await ide.point("O1.1").click();
  await expect(page.locator(".facts")).toHaveText("I1.1 is off");
  await ide.button("Force on").click();
  await page.keyboard.press("Escape");
  await ide.shows("O1.1", 1);
  await ide.button("Memory").click();
  await ide.button("Release O1.1 = 1").click();
  await ide.button("Points").click();
  await ide.shows("O1.1", 0);
});

test("failed, doubled and undeclared modules differ, and the controller's lamps follow", async ({
  ide,
  page,
}) => {
  await ide.run("MOD8I/A = (I1)\nMOD8R = (O1)\nO1.1 = I1.1 & I9.1");
  await ide.arrange("By module");
  for (const [module, action] of [
    ["I1", "Fail it"],
    ["O1", "Double its address"],
  ] as const) {
    await ide.button(`More for ${module}`).click();
    await ide.button(action).click();
  }
  await page.getByRole("combobox", { name: "Speed" }).selectOption({ label: "max" });
  await expect(page.locator(".fault")).toHaveText(["Failed", "Doubled", "Not configured"]);
  await ide.button("Fail the bus").click();
  await expect(page.locator('[data-led="BUS.F"]')).toHaveAttribute("data-on", "true");
});

test("styles, scales and groups are saved with the project", async ({ ide, page }) => {
  await ide.write("DFTA = (I2)\nO1.1 = I1.1 & AI2 > 2930 & AI3 > 5");
  await ide.button("Groups").click();
  await ide.button("New group").click();
  await ide.button("Points").click();
  await ide.point("AI2").getByRole("spinbutton").fill("21.5");
  await ide.button("More for I1.1").click();
  await ide.shows("AI2", 2945);
  await expect(ide.point("AI2")).toContainText("°C= 2945");
  for (const choice of ["Normally closed", /^A switch/, /^In the group/])
    await page.getByLabel(choice).check();
  await page.keyboard.press("Escape");
  await ide.button("More for AI3").click();
  await page.getByLabel("0 stands for").fill("-20");
  await page.getByLabel("Unit").fill("bar");
  await page.getByLabel(/^In the group/).check();
  await page.reload();
  await ide.button("Groups").click();
  await expect(ide.point("AI3").getByRole("spinbutton")).toHaveValue(/^[-−]20(\.0+)?$/);
  await expect(ide.point("AI3").locator(".symbol")).toHaveText("bar");
  await ide.shows("I1.1", 1);
  await ide.point("I1.1").click();
  await ide.shows("I1.1", 0);
  await ide.button("Arrange").click();
  await ide.button("Move AI3 up").click();
  await page.getByLabel("Label of AI3").fill("Pressure");
  await page.keyboard.press("Enter");
  await expect(page.locator(".groups .tile").first()).toContainText("Pressure");
});

test("the scheduler, the tables and the event list", async ({ ide, page }) => {
  await ide.freezeTime();
  await ide.run("define Heat V700\nSCHEDULER 1 (Heat)\nEVENT = (Heat, ON)");
  await ide.button("Scheduler").click();
  await ide.schedule("06:00", "07:30");
  await ide.pass(3000);
  await ide.button("Next change").click();
  await ide.pass(100);
  await expect(ide.button(/^Set the clock/)).toContainText("Tue 2026-01-06 06:00:00");
  await ide.button("Memory").click();
  await page.getByRole("searchbox").fill("heat");
  await ide.shows("V700", 1);
  await ide.button("Events").click();
  const saving = page.waitForEvent("download");
  await ide.button("Save as CSV").first().click();
  expect(String((await (await (await saving).createReadStream()).toArray())[0])).toContain(
    "06/01 06:00:00,V700,on",
  );
});

test("waves are stepped, a condition pauses, and the trace measures and exports", async ({ ide, page }) => {
  await ide.freezeTime();
  await ide.run("V1 = I1.1\nO1.1 = TIMER(V1, 50, 0)\nO1.2 = V1");
  await ide.pass(2500);
  await ide.button("Step").click();
  await ide.latch("I1.1").click();
  await ide.button("Step").click();
  await ide.shows("V1", 1);
  await ide.shows("O1.2", 0);
  await ide.button("Jump").click();
  await page.getByLabel("Pause when this comes true").fill("O1.1");
  await ide.button("Watch").click();
  await ide.button("Continue").click();
  await ide.pass(9000);
  await expect(page.getByRole("region", { name: "Plant" })).toHaveAttribute("data-state", "Paused");
  await ide.button("Trace").click();
  const plot = page.locator(".plot").first();
  const width = (await plot.boundingBox())?.width ?? 0;
  for (const fraction of [0.34, 0.995]) await plot.click({ position: { x: width * fraction, y: 20 } });
  await expect(page.locator(".axis")).toContainText("Δ 5s");
  expect(String(await ide.downloadBy("CSV"))).toContain("7500,O1.1,,1");
  expect(String(await ide.downloadBy("VCD"))).toContain("#7500\n1s0");
});

test("a script stops at a breakpoint, shows its variables, and steps", async ({ ide, page }) => {
  await ide.write("SCRIPT 1\nTRIGGER = I1.1\nVAR Sum\nSum = 4\nSum += 3\nR1 = Sum\nENDSCRIPT");
  await page.getByText("Sum += 3").click();
  await ide.button("Breakpoint").click();
  // It stays with its statement.
  await page.getByText("Sum = 4").click();
  await page.keyboard.press("Home");
  await page.keyboard.press("Enter");
  await ide.run();
  await ide.latch("I1.1").click();
  await expect(ide.button("Stopped before line 6")).toBeVisible();
  await ide.button("Step").click();
  await expect(page.getByRole("list", { name: "Variables" })).toHaveText("Sum = 7");
  await ide.shows("R1", 0);
  await ide.button("Continue").click();
  await ide.shows("R1", 7);
});

test("a failed test opens at its moment in the trace", async ({ ide, page }) => {
  await ide.sheet("Tests");
  await ide.write("test late\npress StairButton\nwait 11s\nexpect StairLight = 1");
  await ide.button("Run the tests").click();
  await ide.button("Open in the trace").click();
  await expect(ide.button(/^Set the clock/)).toContainText("12:00:11");
  await expect(page.locator(".signal button")).toHaveText([/StairLight/, /StairTime/, /StairButton/]);
  await page.getByRole("slider", { name: "Rewind" }).fill("500");
  await ide.shows("O1.2", 1);
});

test("two controllers exchange their words, and an overlap is reported", async ({ ide, page }) => {
  await ide.write("// target: dfcp4\nADDRESS = (1)\nNETWORK = (V1..V16)\nV1 = I1.1\nO1.1 = V17");
  await ide.inProjects("Add a controller");
  await ide.run("// target: mcp4\nADDRESS = (2)\nNETWORK = (V17..V32)\nV17 = I1.1\nO1.1 = V1");
  await ide.latch("I1.1").click();
  await page.getByRole("combobox", { name: "Controller" }).selectOption({ index: 0 });
  await ide.shows("O1.1", 1);
  await ide.shows("I1.1", 0);
  await ide.write("// target: dfcp4\nADDRESS = (1)\nNETWORK = (V1..V32)");
  await expect(page.getByText("“1” and “2” both publish word 1154 (V17).")).toBeVisible();
});

test("groups and the tables work on a connected controller", async ({ ide, page }) => {
  await ide.connect("Demo: stock firmware");
  await ide.tab("Memory");
  await page.getByRole("combobox", { name: "Table" }).selectOption("Registers");
  await ide.shows("R0", 215);
  await ide.tab("Groups");
  await ide.button("New group").click();
  await ide.tab("Points");
  await ide.button("More for I3").click();
  await page.getByLabel(/^In the group/).check();
  await page.keyboard.press("Escape");
  await ide.tab("Groups");
  await expect(page.locator(".groups .fault")).toHaveText("Failed");
});

test("a recording is in the project however it ends", async ({ ide, page }) => {
  await ide.inProjects("New");
  await expect(ide.editor).toBeFocused();
  await ide.write("O1.1 = I1.1");
  await ide.button("Record a test").click();
  await ide.latch("I1.1").click();
  await ide.point("O1.1").click();
  await expect(page.getByText("Steps recorded: 2.")).toBeVisible();
  await page.reload();
  await ide.sheet("Tests");
  await ide.button("Run the tests").click();
  await expect(page.getByText("Passed: 1. Failed: 0.")).toBeVisible();
});

test("each controller keeps its own schedule, and its forces show on the other", async ({ ide, page }) => {
  const program = "// target: mcp4\nSCHEDULER 1 (V1)\nO1.1 = V1\nO1.2 = I1.1";
  const choose = (index: number) =>
    page.getByRole("combobox", { name: "Controller" }).selectOption({ index });
  await ide.freezeTime();
  await ide.write(program);
  await ide.inProjects("Add a controller");
  await ide.run(program);
  await ide.button("Scheduler").click();
  await ide.schedule("00:00", "23:00");
  await ide.button("Points").click();
  await ide.shows("O1.1", 1);
  await ide.point("O1.2").click();
  await ide.button("Force on").click();
  await page.keyboard.press("Escape");
  await choose(0);
  await ide.shows("O1.1", 0);
  await ide.button("Release 2: O1.2 = 1").click();
  await choose(1);
  await ide.shows("O1.2", 0);
  await ide.shows("O1.1", 1);
});

test("an address in the search brings its own table", async ({ ide, page }) => {
  await ide.button("Memory").click();
  await page.getByRole("combobox", { name: "Table" }).selectOption("Registers");
  await page.getByRole("searchbox").fill("C5");
  await expect(page.locator(".tool [data-point]").first()).toHaveAttribute("data-point", "C5");
});
