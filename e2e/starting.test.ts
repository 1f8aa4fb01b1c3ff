// A page that cannot start says why, and gives the projects back.

import { expect, Ide, test } from "./ide";

const BREAKAGES = {
  "a module that is cut short": { files: "**/main_bg.wasm", body: "\0asm" },
  "a script that is missing": { files: "**/page.js", status: 404 },
};

for (const [name, { files, ...answer }] of Object.entries(BREAKAGES)) {
  test(`${name} is reported, with the projects' download and another try`, async ({ page, browser }) => {
    const ide = await new Ide(page).visit();
    await ide.write("// my work");
    await ide.holds("// my work");
    await page.route(files, (route) => route.fulfill(answer));
    await page.reload();
    await expect(page.getByText("a part of it could not be fetched")).toBeVisible();

    const other = await new Ide(await browser.newPage()).visit();
    await other.openFile("projects.morsetto-backup", await ide.downloadBy("Download all projects"));
    await expect(other.page.getByRole("alert")).toContainText("Projects restored: 1.");
    expect((await other.records())[0]?.file).toContain("// my work");
    await other.page.close();

    await page.unrouteAll();
    await ide.button("Try again").click();
    await expect(ide.editor).toHaveText("// my work");
  });
}

test("a browser without WebAssembly is told so in its language", async ({ browser }) => {
  const page = await browser.newPage({ locale: "it-IT" });
  await page.addInitScript(() => Object.assign(window, { WebAssembly: undefined }));
  await page.goto(process.env.SITE_URL ?? "");
  await expect(page.getByText("questo browser non ha WebAssembly")).toBeVisible();
  await page.getByRole("button", { name: "Scarica tutti i progetti" }).click();
  await expect(page.getByText("non contiene progetti")).toBeVisible();
  await page.close();
});
