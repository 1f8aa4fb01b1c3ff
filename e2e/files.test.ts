import { readFileSync } from "node:fs";
import type { Page } from "@playwright/test";
import { expect, Ide, test } from "./ide";

/** It has two controllers, a schedule and a group. */
const SAMPLE = readFileSync("project/tests/samples/project-v1.morsetto");

/** Puts a file in the browser's own folder, and makes Open choose it. Gives a function that reads it. */
async function fileToOpen(page: Page, name: string, content: Buffer): Promise<() => Promise<Buffer>> {
  await writeFile(page, name, content);
  await page.evaluate(async (name) => {
    const handle = await (await navigator.storage.getDirectory()).getFileHandle(name);
    Object.assign(window, { showOpenFilePicker: async () => [handle] });
  }, name);
  const read = async (name: string) => {
    const handle = await (await navigator.storage.getDirectory()).getFileHandle(name);
    return [...new Uint8Array(await (await handle.getFile()).arrayBuffer())];
  };
  return async () => Buffer.from(await page.evaluate(read, name));
}

async function writeFile(page: Page, name: string, content: Buffer): Promise<void> {
  await page.evaluate(
    async ({ name, bytes }) => {
      const handle = await (await navigator.storage.getDirectory()).getFileHandle(name, { create: true });
      await new Blob([Uint8Array.from(bytes)]).stream().pipeTo(await handle.createWritable());
    },
    { name, bytes: [...content] },
  );
}

test("Download keeps the whole project, and a partial format names what it leaves out", async ({
  ide,
  page,
}) => {
  await ide.openFile("plant.morsetto", SAMPLE);
  await expect(ide.button(/^Projects:/)).toContainText("Città");
  expect(JSON.parse(String(await ide.downloadBy("Download")))).toEqual(JSON.parse(String(SAMPLE)));
  for (const partial of ["Download as .equ", "Export for the vendor's tool"]) {
    await ide.inProjects(partial);
    if (partial.startsWith("Export")) await ide.button("Close").click();
    await expect(page.getByRole("alert")).toContainText("does not hold the other controllers");
    await ide.button("Dismiss").click();
  }
});

test("a project file with a byte order mark is saved back as a project file", async ({ ide, page }) => {
  const onDisk = await fileToOpen(page, "plant.morsetto", Buffer.concat([Buffer.from("\uFEFF"), SAMPLE]));
  await ide.button("Open").click();
  await expect(ide.editor).toHaveText("O1.1 = I1.1");
  await ide.write("// più");
  await page.keyboard.press("Control+s");
  await expect(page.getByText("Saved to")).toBeVisible();
  const expected = JSON.parse(String(SAMPLE));
  expected.controllers[0].tabs.Equations = "// più";
  expect(JSON.parse(new TextDecoder().decode(await onDisk()))).toEqual(expected);
});

test("a Windows file opens beside the earlier work, and downloads again", async ({ ide }) => {
  await ide.write("// my work");
  await ide.openFile("Villa.EQU", Buffer.from("// caffè\r\n\tO1.1 = I1.1  \r\n\r\n\x1a", "latin1"));
  await expect(ide.editor).toContainText("caffè");
  await ide.button(/^Projects:/).click();
  expect(String(await ide.downloadBy("Download as .equ"))).toBe("// caffè\n\tO1.1 = I1.1  \n\n");
  await ide.openFromList("stairwell");
  await expect(ide.editor).toHaveText("// my work");
});

for (const way of ["Download the project", "Export for the vendor's tool"]) {
  test(`“${way}” comes back in the same tabs when it is dropped on the page`, async ({ ide, page }) => {
    const tabs = {
      Equations: "O1.1 = I1.1 // più\n",
      Configuration: "DF4I = (I1)",
      "Field modules": "O5.1 = OMI1.1",
      Tests: "test a",
    };
    for (const [tab, text] of Object.entries(tabs)) {
      await ide.sheet(tab);
      await ide.write(text);
    }
    await ide.button(/^Projects:/).click();
    const bytes = [...(await ide.downloadBy(way))];
    if (way.startsWith("Export")) await ide.button("Close").click();
    await ide.write("// changed");
    const dataTransfer = await page.evaluateHandle((content) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(content)], "stairwell.equ"));
      return transfer;
    }, bytes);
    await ide.editor.dispatchEvent("drop", { dataTransfer });
    await expect(ide.button(/^Projects:/)).toContainText("stairwell (2)");
    for (const [tab, text] of Object.entries(tabs)) await ide.holds(text, tab);
  });
}

test("a file is saved back in its own encoding, and a changed one only after asking", async ({
  ide,
  page,
}) => {
  const read = await fileToOpen(page, "Villa.EQU", Buffer.from("V1 = V2\r\n"));
  const onDisk = async () => (await read()).toString("latin1");
  await ide.button("Open").click();
  await expect(ide.editor).toHaveText("V1 = V2");
  await ide.write("// più\n");
  await ide.inProjects("Save to “Villa.EQU”");
  await expect(page.getByText("Saved to")).toBeVisible();
  expect(await onDisk()).toBe("// più\r\n");

  await writeFile(page, "Villa.EQU", Buffer.from("// theirs"));
  const asked = page.waitForEvent("dialog").then((question) => question.dismiss());
  await page.keyboard.press("Control+s");
  await asked;
  expect(await onDisk()).toBe("// theirs");
});

test("a share link opens as a copy, and a cut or oversized one is refused", async ({
  ide,
  page,
  browser,
}) => {
  await ide.write("// più 😀");
  await ide.inProjects("Share link");
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  const friend = await new Ide(await browser.newPage()).visit(link);
  await friend.holds("// più 😀");
  expect(friend.page.url()).not.toContain("#");
  await friend.page.goto(link);
  await expect(friend.button(/^Projects:/)).toContainText("(2)");
  await friend.page.goto(link.slice(0, -20));
  await expect(friend.page.getByRole("alert")).toContainText("cut short");
  await friend.page.close();

  await page.keyboard.press("Escape");
  await ide.openFile(
    "large.equ",
    Buffer.from(Array.from({ length: 9000 }, (_, index) => `// ${Math.sin(index)}`).join("\n")),
  );
  await expect(ide.button(/^Projects:/)).toContainText("large");
  await ide.inProjects("Share link");
  await expect(page.getByRole("alert")).toContainText("more than 32000 characters");
});

test("the hand-over sheet is saved as CSV, and prints alone", async ({ ide, page }) => {
  await ide.write("define Raw @WORD 1924\nR1 = Raw");
  await ide.inProjects("Hand-over sheet");
  expect(String(await ide.downloadBy("Save as CSV"))).toContain("\r\n'@WORD");
  await page.emulateMedia({ media: "print" });
  await expect(page.locator("table.points").getByRole("row", { name: /^R1 Register/ })).toBeVisible();
  await expect(page.locator(".editor-pane")).toBeHidden();
});
