import { mkdirSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { chromium } from "@playwright/test";
import { browserPath } from "../playwright.config";
import { test } from "./commands";
import { expect, Ide } from "./ide";
import { scriptSerial } from "./scripted-serial";

/** Gives a command that starts Chromium seeing one made-up adapter, on this pseudo-terminal, and no real one. */
function chromiumWithAdapter(folder: string, terminal: string): string {
  const [bed, wrapper] = [join(folder, "testbed"), join(folder, "chromium")];
  const device = join(bed, "sys/devices/mock/ttyMOCK0");
  for (const part of ["dev", "ioctl", "sys/bus", "sys/class/tty"])
    mkdirSync(join(bed, part), { recursive: true });
  mkdirSync(device, { recursive: true });
  symlinkSync("../../../class/tty", join(device, "subsystem"));
  symlinkSync("../../devices/mock/ttyMOCK0", join(bed, "sys/class/tty/ttyMOCK0"));
  writeFileSync(
    join(device, "uevent"),
    `DEVNAME=${terminal}\nMAJOR=4\nMINOR=64\nSUBSYSTEM=tty\nID_VENDOR_ID=1209\nID_MODEL_ID=0001\n`,
  );
  // One process, because a child that is forked while umockdev holds its lock waits for ever.
  writeFileSync(
    wrapper,
    `#!/bin/sh\nUMOCKDEV_DIR='${bed}' exec umockdev-wrapper '${browserPath}' --no-zygote --single-process "$@"\n`,
    { mode: 0o755 },
  );
  return wrapper;
}

/** Lets one origin use that adapter without the picker, and gives the function that takes this back. */
function allowAdapter(origin: string): () => void {
  const policies = browserPath?.includes("google-chrome") ? "/etc/opt/chrome" : "/etc/chromium";
  // Always the same file: one that a killed run left behind would overrule a second.
  const file = join(policies, "policies/managed/morsetto-test.json");
  const rule = { devices: [{ vendor_id: 0x1209, product_id: 1 }], urls: [origin] };
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, JSON.stringify({ SerialAllowUsbDevicesForUrls: [rule] }));
  return () => rmSync(file);
}

test("a program is uploaded through Chromium's own Web Serial, worked, and read back", async ({
  commands,
}) => {
  test.skip(process.getuid?.() !== 0, "only root can set the policy that grants the made-up adapter");
  await commands.nullModem();
  const server = await commands.start("serve", "--tcp", "0", "--serial", "far");
  const executablePath = chromiumWithAdapter(commands.folder, realpathSync(join(commands.folder, "near")));
  const revoke = allowAdapter(new URL(process.env.SITE_URL ?? "").origin);
  try {
    await using browser = await chromium.launch({ executablePath });
    const ide = await new Ide(await browser.newPage()).visit();
    await ide.inProjects("New");
    await expect(ide.editor).toBeFocused();
    await ide.write("// Città: the pump\nO1.1 = V1");
    await ide.connect("USB adapter 1209:0001");
    await ide.writing.click();
    await ide.tab("Upload");
    await ide.page.locator(".offer").getByRole("button", { name: "Upload" }).click();
    await expect(ide.controller).toContainText("was uploaded, and is running");

    await ide.tab("Points");
    await ide.point("V1").click();
    await ide.shows("O1.1", 1);
    expect(commands.value(server, "O1.1")).toBe(1);

    await ide.write("// something else");
    await ide.tab("Upload");
    await ide.button("Read from controller").click();
    await ide.holds("// Città: the pump\nO1.1 = V1");
    await ide.button("Disconnect").click();
    await ide.connect("USB adapter 1209:0001");
  } finally {
    revoke();
  }
});

test("an echoing adapter is found at its speed, bears line errors, and comes back after unplugging", async ({
  ide,
  page,
  commands,
}) => {
  await scriptSerial(page, (await commands.serve("O1.1 = !I1.1", "--stock")).address);
  await ide.visit();
  await ide.connect("Choose a serial port…");
  await expect(ide.controller).toContainText("9600 baud");
  await ide.writing.click();
  for (const name of ["FramingError", "BufferOverrunError"])
    await page.evaluate((each) => adapter.lineError(each), name);
  await ide.point("O1.2").click();
  await ide.shows("O1.2", 1);

  await page.evaluate(() => adapter.unplug());
  await ide.isLink("Link lost");
  await expect(ide.controller).toContainText("The adapter is unplugged");
  await page.evaluate(() => adapter.plugIn());
  await ide.isLink("Connected");
  await expect(ide.writing).not.toBeChecked();
});

test("no answer and no port each get their checklist", async ({ ide, page, commands }) => {
  await scriptSerial(page, (await commands.serve("")).address);
  await ide.visit();
  await ide.button("Connect").click();
  await page.getByLabel("Baud rate").selectOption("19200");
  await ide.button("Choose a serial port…").click();
  await expect(page.getByRole("alert")).toContainText("No controller answers");
  await page.evaluate(() => adapter.unplug());
  await ide.button("Choose a serial port…").click();
  await expect(page.getByRole("alert")).toContainText("Driver:");
});

test("a browser without Web Serial is pointed to the bridge", async ({ ide, page }) => {
  await page.addInitScript(() => Reflect.deleteProperty(Navigator.prototype, "serial"));
  await ide.visit();
  await ide.button("Connect").click();
  await expect(page.getByRole("dialog")).toContainText("This browser has no serial ports");
});
