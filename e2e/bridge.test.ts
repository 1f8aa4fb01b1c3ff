import { test } from "./commands";
import { expect, Ide, TABLET } from "./ide";

test.use(TABLET);

test("a tablet works an Ethernet controller, which goes away and comes back", async ({ page, commands }) => {
  const server = await commands.serve("ID = (<b>Villa</b>)\nO1.1 = I1.1", "--stock");
  const ide = await new Ide(page).visit(await commands.bridge("--tcp", server.address));
  await ide.connect("Connect through the bridge");
  await expect(ide.controller).toContainText("<b>Villa</b>");
  await ide.allowWriting();
  await ide.switchPoint("O1.2", "on");
  await expect.poll(() => commands.value(server, "O1.2")).toBe(1);

  server.process.kill("SIGSTOP");
  await ide.isLink("No answer");
  await expect(page.getByText(/Values are \d+ s old/)).toBeVisible();
  await ide.point("O1.2").tap();
  await expect(ide.button("Switch off")).toBeDisabled();
  await ide.button("Close").tap();
  server.process.kill("SIGKILL");
  await ide.isLink("Link lost");
  await commands.start("serve", "plant.equ", "--tcp", server.address);
  await ide.isLink("Connected");
  await ide.shows("O1.2", 0);
  await expect(ide.writing).not.toBeChecked();
});

test("a classic controller gets its outputs back after a break in the link", async ({ page, commands }) => {
  await commands.nullModem();
  const server = await commands.serve("// target: mcp\nO1.1 = I1.1", "--stock", "--serial", "far");
  const ide = await new Ide(page).visit(await commands.bridge("--serial", "near"));
  await ide.write("// target: mcp\nO1.1 = !I1.1");
  await ide.connect("Connect through the bridge");
  await ide.allowWriting();
  await ide.planTakeover();
  await expect(page.getByRole("dialog")).toContainText("no fallback");
  await ide.button("Take the plant over").tap();
  await ide.shows("O1.1", 1);
  server.process.kill("SIGSTOP");
  await expect(page.getByText("gets its plant back as soon as it answers")).toBeVisible();
  await expect(page.getByText("These outputs may still be on: O1.1.")).toBeVisible();
  server.process.kill("SIGCONT");
  await ide.shows("O1.1", 0);
  expect(commands.value(server, "@RAM 0x181")).toBe(0);

  // A page that crashes cannot hand back.
  await ide.allowWriting();
  await ide.takeOver();
  await ide.shows("O1.1", 1);
  await page.evaluate(() => Object.assign(WebSocket.prototype, { send() {} }));
  page.on("dialog", (question) => question.accept());
  await page.reload();
  await ide.connect("Connect through the bridge");
  await expect(page.getByText(/In manual mode.*O1\.1/)).toBeVisible();
  await ide.allowWriting();
  await ide.button("Release").tap();
  await expect.poll(() => commands.value(server, "@RAM 0x181")).toBe(0);
});

test("a wrong token is refused", async ({ page, commands }) => {
  const link = await commands.bridge("--tcp", (await commands.serve("")).address);
  const ide = await new Ide(page).visit(`${link}0`);
  await ide.button("Connect").tap();
  await ide.button("Connect through the bridge").tap();
  await expect(page.getByRole("alert")).toContainText("has printed a new link");
});

test("the bridge's page explains its empty list, and shares no link to itself", async ({
  page,
  commands,
}) => {
  const ide = await new Ide(page).visit(await commands.bridge("--tcp", (await commands.serve("")).address));
  await expect(page.getByText("keeps its projects apart from your usual ones")).toBeVisible();
  await ide.inProjects("Share link");
  await expect(page.getByRole("dialog")).toContainText("would lead to the bridge");
  await expect(page.getByLabel("Link", { exact: true })).toHaveCount(0);
});

test("a share link that is opened on the bridge's page leaves it its token", async ({
  ide,
  page,
  commands,
}) => {
  await ide.write("// shared");
  await ide.inProjects("Share link");
  const { hash } = new URL(await page.getByLabel("Link", { exact: true }).inputValue());
  const link = await commands.bridge("--tcp", (await commands.serve("")).address);
  const tablet = await new Ide(await page.context().newPage()).visit(link);
  await tablet.visit(new URL(hash, link).href);
  await expect(tablet.editor).toHaveText("// shared");
  await tablet.page.reload();
  await tablet.connect("Connect through the bridge");
});

test("the new link of a restarted bridge mends the lost connection", async ({ page, commands }) => {
  const { address } = await commands.serve("O1.1 = !I1.1");
  const first = await commands.startBridge("0", "--tcp", address);
  const ide = await new Ide(page).visit(first.address);
  await ide.connect("Connect through the bridge");
  first.process.kill("SIGKILL");
  await ide.isLink("Link lost");
  const second = await commands.startBridge(new URL(first.address).port, "--tcp", address);
  await page.goto(second.address);
  await ide.isLink("Connected");
});
