import { mkdirSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { chromium } from "@playwright/test";
import { browserPath } from "../playwright.config";
import { type Commands, test } from "./commands";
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

/** Runs a test's body in a page that has Chromium's own Web Serial, on the near end of the cable. */
async function withRealSerial(commands: Commands, body: (ide: Ide) => Promise<void>): Promise<void> {
  const executablePath = chromiumWithAdapter(commands.folder, realpathSync(join(commands.folder, "near")));
  const revoke = allowAdapter(new URL(process.env.SITE_URL ?? "").origin);
  try {
    await using browser = await chromium.launch({ executablePath });
    const ide = await new Ide(await browser.newPage()).visit();
    await ide.inProjects("New");
    await expect(ide.editor).toBeFocused();
    await body(ide);
  } finally {
    revoke();
  }
}

test.describe("Chromium's own Web Serial", () => {
  // They share the one policy file.
  test.describe.configure({ mode: "default" });
  test.skip(process.getuid?.() !== 0, "only root can set the policy that grants the made-up adapter");

  test("a program is uploaded, worked, and read back", async ({ commands }) => {
    await commands.nullModem();
    const server = await commands.start("serve", "--tcp", "0", "--serial", "far");
    await withRealSerial(commands, async (ide) => {
      await ide.write("// Città: the pump\nO1.1 = V1");
      await ide.connect("USB adapter 1209:0001");
      await ide.allowWriting();
      await ide.upload();
      await expect(ide.controller).toContainText("was uploaded, and is running");

      await ide.switchPoint("V1", "on");
      await ide.shows("O1.1", 1);
      expect(commands.value(server, "O1.1")).toBe(1);

      await ide.write("// something else");
      await ide.button("Read from controller").click();
      await ide.button("Open the controller's as a project").click();
      await ide.holds("// Città: the pump\nO1.1 = V1");
      await ide.button("Disconnect").click();
      await ide.connect("USB adapter 1209:0001");
    });
  });

  test("a prepared stock controller takes an upload, and the plant behaves anew", async ({ commands }) => {
    await commands.nullModem();
    const modules = "MOD4-4R = (I1, O1)\n";
    writeFileSync(join(commands.folder, "old.equ"), `${modules}O1.1 = I1.1`);
    commands.run("prepare", "old.equ", "-o", "PREPARED.EQU");
    const server = await commands.start("serve", "PREPARED.EQU", "--stock", "--tcp", "0", "--serial", "far");
    const press = async (ide: Ide) => {
      for (const value of [1, 0]) {
        await commands.setWord(server, 1, value);
        await ide.page.waitForTimeout(400);
      }
    };
    await withRealSerial(commands, async (ide) => {
      await ide.write(`${modules}O1.1 = TI1.1`);
      await ide.connect("USB adapter 1209:0001");
      await press(ide);
      expect(commands.value(server, "O1.1")).toBe(0);

      await ide.allowWriting();
      await ide.uploadChanges();
      await ide.isProgram("same");
      await press(ide);
      await ide.shows("O1.1", 1);
      expect(commands.value(server, "O1.1")).toBe(1);
    });
  });

  test("a page that is left hands a classic controller its outputs back", async ({ commands }) => {
    await commands.nullModem();
    const own = "// target: mcp\nO1.1 = I1.1\nO2.1 = I1.1";
    const server = await commands.serve(own, "--stock", "--serial", "far");
    await withRealSerial(commands, async (ide) => {
      await ide.write("// target: mcp\nO1.1 = !I1.1\nO2.1 = !I1.1");
      await ide.connect("USB adapter 1209:0001");
      await ide.allowWriting();
      await ide.takeOver();
      await ide.shows("O2.1", 1);
      ide.page.on("dialog", (question) => question.accept());
      await ide.page.goto("about:blank");
      const left = () =>
        ["O1.1", "O2.1", "@RAM 0x181", "@RAM 0x182"].map((each) => commands.value(server, each));
      await expect.poll(left).toEqual([0, 0, 0, 0]);
    });
  });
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
  await ide.allowWriting();
  for (const name of ["FramingError", "BufferOverrunError", "UnknownError"]) {
    await page.evaluate((each) => adapter.lineError(each), name);
    await page.waitForTimeout(300);
  }
  await page.evaluate(() => adapter.failNextWrite());
  await ide.switchPoint("O1.2", "on");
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
