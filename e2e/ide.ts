// The page, as the tests work it.

import { readFile } from "node:fs/promises";
import { test as base, expect, type Locator, type Page } from "@playwright/test";

export const TABLET = { viewport: { width: 820, height: 1180 }, hasTouch: true, isMobile: true };
export const PHONE = { viewport: { width: 375, height: 720 }, hasTouch: true, isMobile: true };

export class Ide {
  readonly editor: Locator;

  constructor(readonly page: Page) {
    this.editor = page.getByRole("textbox", { name: "Program text" });
  }

  async visit(address = process.env.SITE_URL ?? ""): Promise<this> {
    await this.page.goto(address);
    await expect(this.editor).toBeVisible();
    return this;
  }

  button(name: string | RegExp): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  point(address: string): Locator {
    return this.page.locator(`[data-point="${address}"]`);
  }

  latch(address: string): Locator {
    return this.point(address).locator("..").getByRole("switch");
  }

  get problems(): Locator {
    return this.page.getByRole("list", { name: "Problems" }).getByRole("button");
  }

  async write(text: string): Promise<void> {
    await this.editor.focus();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
  }

  async run(text?: string): Promise<void> {
    if (text !== undefined) await this.write(text);
    await this.button("Run").click();
    await expect(this.page.getByRole("region", { name: "Plant" })).toHaveAttribute("data-state", "Running");
  }

  async openFromList(name: string): Promise<void> {
    await this.button(/^Programs:/).click();
    await this.page
      .getByRole("dialog")
      .getByRole("button", { name: new RegExp(`^${name} `) })
      .first()
      .click();
  }

  async openFile(name: string, buffer: Buffer): Promise<void> {
    const chooser = this.page.waitForEvent("filechooser");
    await this.button("Open").click();
    await (await chooser).setFiles({ name, mimeType: "application/octet-stream", buffer });
  }

  async shows(address: string, value: number): Promise<void> {
    await expect(this.point(address)).toHaveAttribute("data-value", String(value));
  }

  get controller(): Locator {
    return this.page.getByRole("region", { name: "Controller" });
  }

  get writing(): Locator {
    return this.page.getByRole("switch", { name: "Allow writing" });
  }

  async connect(choice: string | RegExp): Promise<void> {
    await this.button("Connect").click();
    await this.button(choice).click();
    await this.isLink("Connected");
  }

  async isLink(state: string): Promise<void> {
    await expect(this.controller).toHaveAttribute("data-state", state, { timeout: 20_000 });
  }

  async tab(name: string): Promise<void> {
    await this.controller.locator(".tabs").getByRole("button", { name }).click();
  }

  async downloadBy(button: string): Promise<Buffer> {
    const download = this.page.waitForEvent("download");
    await this.button(button).click();
    return readFile(await (await download).path());
  }

  /** From here on the page's time passes only through `pass`. */
  async freezeTime(): Promise<void> {
    await this.page.clock.install({ time: new Date(2026, 0, 5, 11, 0) });
    await this.visit();
    await this.page.clock.pauseAt(new Date(2026, 0, 5, 12, 0));
  }

  async pass(milliseconds: number): Promise<void> {
    await this.page.clock.runFor(milliseconds);
  }
}

/** Every test also fails on an error in the page, or a request to another site. */
export const test = base.extend<{ ide: Ide }>({
  ide: async ({ page }, use) => {
    const complaints: string[] = [];
    const origin = new URL(process.env.SITE_URL ?? "").origin;
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
    page.on(
      "request",
      (request) => new URL(request.url()).origin !== origin && complaints.push(request.url()),
    );
    await use(await new Ide(page).visit());
    expect(complaints).toEqual([]);
  },
});

export { expect };
