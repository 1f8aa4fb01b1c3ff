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
    await expect(this.editor).toBeAttached();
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

  device(name: string): Locator {
    return this.page.locator(`[data-device="${name}"]`);
  }

  async arrange(arrangement: "By function" | "By module" | "This line only"): Promise<void> {
    await this.page.getByRole("combobox", { name: "Arrangement" }).selectOption(arrangement);
  }

  /** In the scheduler, for every day. */
  async schedule(from: string, until: string): Promise<void> {
    await this.page.getByLabel("From", { exact: true }).fill(from);
    await this.page.getByLabel("Until", { exact: true }).fill(until);
    await this.button("Switch on").click();
  }

  get problems(): Locator {
    return this.page.getByRole("list", { name: "Problems" }).locator(".row");
  }

  async write(text: string): Promise<void> {
    // A dialog that is closing would take the focus back.
    await expect(this.page.locator("dialog[open]")).toHaveCount(0);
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
    await this.button(/^Projects:/).click();
    await this.page
      .getByRole("dialog")
      .getByRole("button", { name: new RegExp(`^${name} `) })
      .first()
      .click();
    await expect(this.button(/^Projects:/)).toContainText(name);
  }

  async inProjects(action: string): Promise<void> {
    await this.button(/^Projects:/).click();
    await this.page.getByRole("dialog").getByRole("button", { name: action, exact: true }).click();
  }

  async sheet(name: string): Promise<void> {
    await this.page.locator(".editor-pane .tabs").getByRole("button", { name }).click();
  }

  /** Opens a section at the foot of Wiring or Diagram. */
  async unfold(summary: "Resources" | "Decompiled"): Promise<void> {
    await this.sheet(summary === "Resources" ? "Wiring" : "Diagram");
    await this.page.locator(".editor-pane summary", { hasText: summary }).click();
  }

  /** A tab's text as the browser has stored it, which is the same in both editors. */
  async holds(text: string | RegExp, tab = "Equations"): Promise<void> {
    const stored = async () => {
      const id = await this.page.evaluate(() => sessionStorage.getItem("morsetto.current"));
      const record = (await this.records()).find((each) => each.id === id);
      return record ? (JSON.parse(record.file).controllers[0].tabs[tab] ?? "") : "(not stored)";
    };
    await (typeof text === "string" ? expect.poll(stored).toBe(text) : expect.poll(stored).toMatch(text));
  }

  /** The stored projects, after putting one there if it is given. */
  records(added?: object): Promise<{ id: string; file: string }[]> {
    return this.page.evaluate(async (record) => {
      const answer = <T>(request: IDBRequest<T>) =>
        new Promise<T>((done) => request.addEventListener("success", () => done(request.result)));
      const projects = (await answer(indexedDB.open("morsetto")))
        .transaction("projects", "readwrite")
        .objectStore("projects");
      if (record) projects.put(record);
      return answer(projects.getAll());
    }, added);
  }

  async openFile(name: string, buffer: Buffer): Promise<void> {
    // A test cannot work the picker that gives a handle.
    await this.page.evaluate(() => Object.assign(window, { showOpenFilePicker: undefined }));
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

  async allowWriting(): Promise<void> {
    // An open dialog has the switch too, and comes first.
    await this.writing.first().click();
    await expect(this.writing.first()).toBeChecked();
  }

  /** On a connected controller, through the point's own dialog. */
  async switchPoint(address: string, to: "on" | "off"): Promise<void> {
    await this.point(address).click();
    await this.button(`Switch ${to}`).click();
  }

  /** To a software controller that allows writing. */
  async upload(): Promise<void> {
    await this.button("Upload").click();
    await this.button("Upload and restart").click();
  }

  /** To a prepared stock controller that allows writing. */
  async uploadChanges(): Promise<void> {
    await this.button("Upload").click();
    await this.button("Upload these changes").click();
    await expect(this.page.getByRole("dialog")).toContainText("was uploaded", { timeout: 20_000 });
    await this.button("Close").click();
  }

  /** Up to the question whether to take the plant over. */
  async planTakeover(): Promise<void> {
    await this.button("Upload").click();
    await this.button("Run through the controller…").click();
  }

  async takeOver(): Promise<void> {
    await this.planTakeover();
    await this.button("Take the plant over").click();
    await expect(this.button("Stop and hand back")).toBeVisible();
  }

  async isProgram(verdict: "same" | "differs" | "unknown"): Promise<void> {
    await expect(this.page.locator("[data-program]")).toHaveAttribute("data-program", verdict);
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
