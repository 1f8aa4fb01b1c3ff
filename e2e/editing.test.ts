import { expect, test } from "./ide";

test("mistakes show as one types, in the right place after accents and emoji", async ({ ide, page }) => {
  await ide.write("// 😀 città\ndefine Più I1.1\nO1.1 = Più & I1.17\nO1.2 = Pio");
  await expect(page.locator(".cm-lintRange-error")).toHaveText(["I1.17", "Pio"]);
  await expect(ide.problems.nth(1)).toContainText("Did you mean Più?");
  await ide.problems.first().click();
  await expect(ide.editor).toBeFocused();
  await page.keyboard.type("!");
  await expect(ide.editor).toContainText("Più & !I1.17");
  await ide.write("O1.1 = I1.1");
  await expect(page.getByText("No problems found")).toBeVisible();
  await expect(page.locator(".cm-lintRange-error")).toHaveCount(0);
});

test("a name takes the colour of what it stands for", async ({ ide, page }) => {
  await ide.write("define Siren O1.1\nSiren = SI1.1 // loud");
  await expect(page.locator(".syntax-output")).toHaveText(["Siren", "O1.1", "Siren"]);
  await expect(page.locator(".syntax-keyword")).toHaveText(["define", "S"]);
  await expect(page.locator(".syntax-comment")).toHaveText("// loud");
});

test("resources and the decompiled program follow the text", async ({ ide, page }) => {
  await ide.write("MACRO M(Out)\nOut.2 = TIMER(V7, 0, 5)\nENDMACRO\nM(O3)");
  await ide.button("Decompiled").click();
  await expect(page.locator(".listing")).toContainText("O3.2 = TIMER1(V7, 0, 5)");
  await ide.button("Resources").click();
  await expect(page.getByRole("row", { name: /^Virtual points/ })).toContainText("V1–V6, V8–V2000");
});

test("markup in a program or a file's name stays text", async ({ ide, page }) => {
  const markup = "<img src=x onerror=alert(1)>";
  await ide.openFile(`${markup}.equ`, Buffer.from(`#define %${markup}% I1.1\nO1.1 = %${markup}%`));
  await expect(ide.point("I1.1")).toContainText("<imgsrc=x");
  await expect(ide.button(/^Programs:/)).toContainText(markup);
  await ide.write(`O1.1 = %${markup}%`);
  await page.locator(".cm-lintRange-error").first().hover();
  await expect(page.locator(".cm-tooltip-lint")).toContainText(markup);
  await expect(page.locator("img[src=x]")).toHaveCount(0);
});
