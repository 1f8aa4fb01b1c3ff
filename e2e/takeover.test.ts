// The page's part in a takeover. link/tests has the rules themselves.

import type { Page } from "@playwright/test";
import { type Commands, type Server, test } from "./commands";
import { expect, Ide } from "./ide";

const INPUTS = 1;
const R10 = 2058;

async function connected(page: Page, commands: Commands, server: Server, program: string): Promise<Ide> {
  const ide = await new Ide(page).visit(await commands.bridge("--tcp", server.address));
  await ide.write(`// target: mcp4\n${program}`);
  await ide.connect("Connect through the bridge");
  return ide;
}

test("it starts from the controller's values, and lists what is left off", async ({ page, commands }) => {
  const program = "define Saw O1.1\nPOWERON = (R10 = -)\nSaw = SI1.1 & RI1.2\nO1.2 = AI2 < R10";
  const server = await commands.serve(program, "--stock");
  await commands.setWord(server, R10, 200);
  await commands.setWord(server, INPUTS, 0b01);
  const ide = await connected(page, commands, server, program);
  await ide.planTakeover();
  await expect(page.getByRole("dialog")).toContainText("no output changes");
  await expect(ide.button("Take the plant over")).toBeDisabled();
  await ide.allowWriting();
  await ide.button("Take the plant over").click();
  await ide.isProgram("same");
  await ide.shows("R10", 200);

  await commands.setWord(server, INPUTS, 0b10);
  await ide.shows("O1.1", 0);
  await commands.setWord(server, INPUTS, 0);
  await ide.button("Stop and hand back").click();
  await expect(page.getByText("On before, and off now: O1.1 Saw.")).toBeVisible();
  expect(["O1.1", "O1.2", "V2032"].map((each) => commands.value(server, each))).toEqual([0, 1, 0]);
});

test("a plan that the plant has outrun is shown anew", async ({ page, commands }) => {
  const server = await commands.serve("O1.1 = I1.1", "--stock");
  const ide = await connected(page, commands, server, "O1.2 = I1.2");
  await ide.allowWriting();
  await ide.planTakeover();
  await expect(page.getByRole("dialog")).toContainText("no output changes");
  await commands.setWord(server, INPUTS, 0b10);
  await ide.button("Take the plant over").click();
  await expect(page.getByRole("alert")).toContainText("The plant was not taken over: the plant has changed");
  await expect(page.getByRole("list", { name: "What changes" })).toHaveText("O1.2 goes ON at once");
  expect(commands.value(server, "V2032")).toBe(0);
});

test("a refusal says that the plant was not taken over", async ({ page, commands }) => {
  const server = await commands.serve("O1.1 = I1.1", "--stock");
  const ide = await connected(page, commands, server, "V1 = I1.1");
  await ide.planTakeover();
  await expect(page.getByRole("alert")).toHaveText(
    "The plant was not taken over: the program drives no output.",
  );
  await ide.button("Close").click();

  await commands.start("serve", "plant.equ", "--tcp", "0", "--yes", "--field", server.address);
  await ide.write("O1.1 = !I1.1");
  await ide.planTakeover();
  await expect(page.getByRole("dialog")).toContainText("Waiting to see whether the hold by V2032 ends");
  await expect(page.getByRole("alert")).toContainText("not taken over: something else holds the controller", {
    timeout: 25_000,
  });
});

test("the screen is kept on, and closing the page hands the plant back", async ({ page, commands }) => {
  await page.addInitScript(() => {
    const request = async () => {
      document.documentElement.dataset.awake = "yes";
      return { release: async () => delete document.documentElement.dataset.awake };
    };
    Object.defineProperty(navigator, "wakeLock", { value: { request } });
  });
  const server = await commands.serve("O1.1 = I1.1", "--stock");
  const ide = await connected(page, commands, server, "O1.1 = !I1.1");
  await ide.allowWriting();
  await ide.takeOver();
  await expect(page.locator("html")).toHaveAttribute("data-awake");
  await ide.button("Stop and hand back").click();
  await expect(page.locator("html")).not.toHaveAttribute("data-awake");

  await ide.takeOver();
  await ide.shows("O1.1", 1);
  await page.close();
  // A hold that merely runs out would leave the output on.
  await expect.poll(() => ["O1.1", "V2032"].map((each) => commands.value(server, each))).toEqual([0, 0]);
});

test("without a wake lock the user is warned", async ({ ide, page }) => {
  await page.evaluate(() => Reflect.deleteProperty(Navigator.prototype, "wakeLock"));
  await ide.write("O1.7 = !I1.8");
  await ide.connect("Demo: stock firmware");
  await ide.allowWriting();
  await ide.takeOver();
  await expect(page.getByRole("alert")).toContainText("Switch the automatic lock off");
});
