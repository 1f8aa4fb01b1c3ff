import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "./commands";
import { expect, Ide } from "./ide";
import { host, SITE_FOLDER } from "./serve";

test.use({ serviceWorkers: "allow" });

const isControlled = () => navigator.serviceWorker.controller !== null;

/** Turns a copy of the site into its next version. */
function makeNewer(folder: string): void {
  appendFileSync(join(folder, "index.html"), "<p id=newer></p>");
  const code = readdirSync(folder).find((name) => name.startsWith("code-")) ?? "";
  appendFileSync(join(folder, code, "page.js"), "\ndocument.body.dataset.store = 'newer';");
  // The browser holds an older copy under this name.
  appendFileSync(join(folder, "app.webmanifest"), "\n");
  execFileSync("node", ["scripts/seal-site.mjs"], { env: { ...process.env, TRUNK_STAGING_DIR: folder } });
}

test("after one visit it works offline under a sub-path, and can be installed", async ({ page, context }) => {
  const site = await host(SITE_FOLDER);
  const ide = await new Ide(page).visit(site.url);
  await page.waitForFunction(isControlled);
  const { installabilityErrors } = await (await context.newCDPSession(page)).send(
    "Page.getInstallabilityErrors",
  );
  expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
  site.stop();
  await page.reload();
  await ide.run("O1.1 = !I1.1");
  await ide.shows("O1.1", 1);
  await ide.connect("Demo: stock firmware");
  await ide.button("Preferences").click();
  await page.getByRole("combobox", { name: "Editor" }).selectOption("monaco");
  await expect(page.getByText("Monaco could not be fetched")).toBeVisible();
  page.on("dialog", (question) => question.accept());
  await page.getByRole("combobox", { name: "Language" }).selectOption("nl");
  await expect(ide.button("Voorkeuren")).toBeVisible();
});

test("a first visit fetches no script, style or module twice", async ({ page }) => {
  const site = await host(SITE_FOLDER);
  await new Ide(page).visit(site.url);
  await page.waitForFunction(isControlled);
  site.stop();
  expect(site.sent).toContainEqual(expect.stringContaining("controller.wasm"));
  // The page has no hash to check a copy by, and the browser fetches the tab's icon as often as it likes.
  const files = site.sent.filter((file) => file !== "index.html" && file !== "icon.svg");
  expect(files).toEqual([...new Set(files)]);
});

test("an update waits until it is asked for", async ({ page, commands }) => {
  const folder = join(commands.folder, "site");
  cpSync(SITE_FOLDER, folder, { recursive: true });
  const site = await host(folder);
  const ide = await new Ide(page).visit(site.url);
  await page.waitForFunction(isControlled);
  await ide.run("O1.1 = TI1.1");
  await ide.point("I1.1").click();

  makeNewer(folder);
  await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await expect(page.getByText("A new version is ready")).toBeVisible();
  await ide.shows("O1.1", 1);
  await ide.button("Reload now").click();
  await expect(page.locator("#newer")).toBeAttached();
  await expect(page.locator("body")).toHaveAttribute("data-store", "newer");
  await expect(ide.editor).toHaveText("O1.1 = TI1.1");
  site.stop();
});

test("a site that is half deployed is not installed, and the whole one is", async ({ page, commands }) => {
  const folder = join(commands.folder, "site");
  cpSync(SITE_FOLDER, folder, { recursive: true });
  const site = await host(folder);
  const ide = await new Ide(page).visit(site.url);
  await page.waitForFunction(isControlled);
  const outcomeOfUpdate = () =>
    page.evaluate(async () => {
      const registration = await navigator.serviceWorker.ready;
      await registration.update();
      const worker = registration.installing;
      await new Promise((ended) => worker?.addEventListener("statechange", ended));
      return worker?.state;
    });

  const index = join(folder, "index.html");
  const olderPage = readFileSync(index);
  makeNewer(folder);
  const newerPage = readFileSync(index);
  writeFileSync(index, olderPage);
  expect(await outcomeOfUpdate()).toBe("redundant");

  writeFileSync(index, newerPage);
  expect(await outcomeOfUpdate()).toBe("installed");
  await ide.button("Reload now").click();
  await expect(page.locator("body")).toHaveAttribute("data-store", "newer");
  site.stop();
});
