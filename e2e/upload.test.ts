// Upload to a software controller, and knowing which program is where.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "./commands";
import { expect, Ide } from "./ide";

test("an upload shows its differences first, and the old program stays in the history", async ({
  page,
  commands,
}) => {
  const server = await commands.serve("O1.1 = !I1.1\nO1.2 = I1.2 // theirs");
  const ide = await new Ide(page).visit(await commands.bridge("--tcp", server.address));
  await ide.write("O1.1 = !I1.1\nO1.2 = !I1.2");
  await ide.connect("Connect through the bridge");
  await ide.isProgram("differs");
  await expect(page.locator(".live-values")).toHaveText(["O1.1=1 I1.1=0", "not sent"]);

  await ide.button("Upload").click();
  await expect(page.locator(".changes del")).toHaveText("− O1.2 = I1.2 // theirs");
  await expect(page.locator(".changes ins")).toHaveText("+ O1.2 = !I1.2");
  await expect(ide.button("Upload and restart")).toBeDisabled();
  await ide.allowWriting();
  await ide.button("Upload and restart").click();
  await ide.isProgram("same");
  await expect(page.locator(".live-values")).toHaveText(["O1.1=1 I1.1=0", "O1.2=1 I1.2=0"]);

  // Typing afterwards makes no copy of the project, and does not replace that version.
  await ide.write("O1.1 = I1.1");
  await ide.isProgram("differs");
  await ide.holds("O1.1 = I1.1");
  expect(await ide.records()).toHaveLength(1);
  await ide.inProjects("History");
  const version = page.getByRole("option", { name: /From the controller/ });
  await page.getByLabel("Version").selectOption((await version.getAttribute("value")) ?? "");
  await ide.button("Restore this version").click();
  await ide.holds("O1.1 = !I1.1\nO1.2 = I1.2 // theirs");
  await ide.holds(/^test /, "Tests");
});

test("someone else's upload shows at once", async ({ page, commands }) => {
  const server = await commands.serve("O1.1 = I1.1");
  const ide = await new Ide(page).visit(await commands.bridge("--tcp", server.address));
  await ide.write("O1.1 = I1.1");
  await ide.connect("Connect through the bridge");
  await ide.isProgram("same");
  writeFileSync(join(commands.folder, "other.equ"), "O2.1 = !I1.1");
  commands.run("upload", "other.equ", "--tcp", server.address);
  await ide.isProgram("differs");
  await ide.shows("O2.1", 1);
  await ide.button("Read from controller").click();
  await expect(page.getByRole("dialog")).toContainText("The controller runs “other”");
});

test("a tap on a real plant's lamp switches nothing", async ({ ide, page }) => {
  await ide.connect("Demo: stock firmware");
  await ide.allowWriting();
  for (const [tab, address] of [
    ["Points", "O1.8"],
    ["Memory", "V40"],
  ] as const) {
    await ide.tab(tab);
    await ide.point(address).click();
    await expect(page.getByRole("dialog")).toContainText("It is off.");
    await ide.button("Close").click();
  }
  await ide.tab("Frames");
  await expect(page.getByRole("textbox", { name: "Frame log" })).toHaveValue(/sent +00 7F/);
  await expect(page.getByRole("textbox", { name: "Frame log" })).not.toHaveValue(/sent +00 7[89E]/);
});
