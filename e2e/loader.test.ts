// Upload to stock firmware, through a loader. serial.test.ts does the same over real Web Serial.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "./commands";
import { expect, Ide } from "./ide";

const FIXED = "MOD4-4R = (I1, O1)\n// fixed\nO1.4 = !I1.4\n// endfixed\ndefine Pump O1.1\n";

test("an unprepared controller is led through preparing, and then takes an upload and an undo", async ({
  page,
  commands,
}) => {
  const unprepared = await commands.serve("O1.1 = I1.1", "--stock");
  const ide = await new Ide(page).visit(await commands.bridge("--tcp", unprepared.address));
  const dialog = page.getByRole("dialog");
  await ide.write(`${FIXED}Pump = I1.1`);
  await ide.connect("Connect through the bridge");
  await ide.button("Upload").click();
  await expect(dialog).toContainText("This controller is not prepared");
  await expect(dialog.locator("ol > li")).toHaveCount(5);
  await page.getByLabel("Keep the loader away from").fill("R1000..");
  await expect(ide.button("Download the prepared program")).toBeDisabled();
  await page.getByLabel("Keep the loader away from").fill("R1000..R1023");
  await expect(dialog).toContainText("The loader takes R0..R895");
  writeFileSync(join(commands.folder, "PREPARED.EQU"), await ide.downloadBy("Download the prepared program"));
  commands.run("check", "--strict", "PREPARED.EQU");
  await ide.button("Close").click();

  // This stands for the vendor's tool.
  unprepared.process.kill("SIGKILL");
  await ide.isLink("Link lost");
  const server = await commands.start("serve", "PREPARED.EQU", "--stock", "--tcp", unprepared.address);
  await ide.isLink("Connected");
  await ide.isProgram("same");
  await expect(ide.controller).toContainText("runs the program that it was prepared with");

  await ide.write(`${FIXED}Pump = !I1.1`);
  await ide.isProgram("differs");
  await expect(page.locator(".live-values").last()).toHaveText("not sent");
  await ide.button("Upload").click();
  await expect(dialog.locator(".changes > *")).toHaveText(["O1.1 Pump", "− O1.1 = I1.1", "+ O1.1 = !I1.1"]);
  await expect(ide.button("Upload these changes")).toBeDisabled();
  await ide.allowWriting();
  await ide.button("Upload these changes").click();
  await expect(dialog).toContainText("was uploaded, and is running", { timeout: 20_000 });
  await expect(dialog).toContainText(/at least every \d+ ms/);
  expect(commands.value(server, "O1.1")).toBe(1);

  await ide.button("Undo…").click();
  await expect(dialog.locator(".changes ins")).toHaveText("+ O1.1 = I1.1");
  await ide.button("Go back").click();
  await expect(dialog).toContainText("is running again", { timeout: 20_000 });
  expect(commands.value(server, "O1.1")).toBe(0);

  await ide.button("Open the controller's as a project").click();
  await ide.holds(/O1.4 = !I1.4\s+\/\/ endfixed\s+O1.1 = I1.1/);
  await ide.isProgram("same");
});

test("the demo is prepared with the open program, and another fixed part is refused", async ({
  ide,
  page,
}) => {
  await ide.write(`${FIXED}Pump = I1.3`);
  await ide.connect("Demo: prepared controller");
  await ide.isProgram("same");
  await ide.shows("O1.4", 1);
  await ide.write(`${FIXED}Pump = !I1.3`);
  await ide.allowWriting();
  await ide.uploadChanges();
  await ide.shows("O1.1", 1);

  await ide.write(`MOD8R = (O2)\n${FIXED}Pump = !I1.3`);
  await ide.button("Upload").click();
  await expect(page.getByRole("dialog")).toContainText("must be prepared again");
  await expect(ide.button("Upload these changes")).toHaveCount(0);
  await ide.button("Close").click();

  await ide.inProjects("History");
  await expect(page.getByRole("option", { name: /From the controller/ })).toHaveCount(1);
});

test("the editor marks fixed lines, shows the table's fill, and says what to make fixed", async ({
  ide,
  page,
}) => {
  await ide.write(`${FIXED}Pump = TI1.1`);
  await expect(page.locator(".fixed-line")).toHaveText(["MOD4-4R = (I1, O1)", "O1.4 = !I1.4"]);
  await expect(ide.button("Table 4%")).toBeVisible();

  await ide.write(Array.from({ length: 60 }, (_, index) => `V${index + 1} = TIMER(I1.1, 0, 5)`).join("\n"));
  await ide.button("Table 125%").click();
  await expect(page.getByRole("dialog")).toContainText("60 of 48");
  await expect(page.getByRole("dialog")).toContainText("the 12 down to this line would do");
  await ide.button("Close").click();

  await ide.write("// target: mcp\nO1.1 = I1.1");
  await expect(ide.button(/^(Upload t|T)able/)).toBeHidden();
});

test("the simulator runs a program as uploaded, a tick later than directly", async ({ ide, page }) => {
  await ide.write(`${FIXED}Pump = I1.1`);
  await ide.button(/^Table \d+%$/).click();
  await ide.button("Simulate as uploaded").click();
  const plant = page.getByRole("region", { name: "Plant" });
  await expect(plant).toContainText("As uploaded");
  await expect(ide.point("R1023")).toHaveCount(0);

  // While time stands still only the fixed part answers.
  await ide.button("Pause").click();
  await ide.latch("I1.1").click();
  await ide.latch("I1.4").click();
  await ide.shows("O1.4", 0);
  await ide.shows("O1.1", 0);
  await ide.run();
  await ide.shows("O1.1", 1);

  await ide.write(`${FIXED}Pump = !I1.2`);
  await ide.shows("I1.4", 0);
  await ide.shows("O1.1", 1);
  await ide.write(`${FIXED}V2032 = I1.2`);
  await expect(plant).toContainText("runs the program directly, since it cannot be uploaded");
});
