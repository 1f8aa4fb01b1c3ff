import type { Locator } from "@playwright/test";
import { expect, TABLET, test } from "./ide";

const EDITORS = {
  codemirror: {
    root: ".cm-editor",
    options: ".cm-tooltip-autocomplete",
    hover: ".cm-tooltip-hover",
    fold: '[title="Fold line"]:visible',
    replace: "Replace all",
  },
  monaco: {
    root: ".monaco-editor[role=code]",
    options: ".suggest-widget.visible",
    hover: ".monaco-hover:visible",
    fold: ".codicon-folding-expanded",
    replace: /^Replace All/,
  },
};

for (const [name, parts] of Object.entries(EDITORS)) {
  test.describe(name, () => {
    let code: Locator;

    test.beforeEach(async ({ ide, page }) => {
      await ide.button("Preferences").click();
      await page.getByRole("combobox", { name: "Editor" }).selectOption(name);
      await page.keyboard.press("Escape");
      code = page.locator(parts.root);
      await expect(code).toContainText("HallButton");
    });

    test("mistakes show in the right tab and place, after accents and emoji", async ({ ide, page }) => {
      await ide.write("O1.1 = V1");
      await ide.sheet("Configuration");
      await ide.write("// 😀 città\n#define %Più😀% I1.1\nV1 = %Più😀% & I1.17");
      await expect(code.locator(".problem-error")).toHaveText(["I1.17"]);
      await ide.sheet("Equations");
      await expect(ide.problems.first()).toContainText("Configuration, line 3");
      await ide.problems.first().click();
      await expect(ide.editor).toBeFocused();
      await page.keyboard.type("!");
      await ide.holds(/% & !I1.17$/, "Configuration");
    });

    test("a name takes the colour of what it stands for", async ({ ide }) => {
      await ide.write("define Siren O1.1\nSiren = SI1.1 // loud");
      await expect(code.locator(".syntax-output")).toHaveCount(3);
      await expect(code.locator(".syntax-comment")).toHaveText(/^..\sloud$/);
    });

    test("names, free points and snippets are completed, and a finished word is left alone", async ({
      ide,
      page,
    }) => {
      await ide.write("define Città I1.1\n");
      const complete = async (typed: string, offered: string) => {
        await page.keyboard.type(typed);
        await expect(page.locator(parts.options)).toContainText(offered);
        // Both editors ignore a key that comes at the very moment the list opens.
        await page.waitForTimeout(300);
        await page.keyboard.press("Enter");
      };
      await complete("V1 = TCi", "Città");
      await complete(" | RI", "I1.2");
      await page.keyboard.press("Enter");
      await complete("TIMERPR", "TIMERPR");
      for (const text of ["O2.1", "V1"]) {
        await page.keyboard.type(text);
        await page.waitForTimeout(300);
        await page.keyboard.press("Tab");
      }
      await page.keyboard.type("5");
      await ide.holds("define Città I1.1\nV1 = TCittà | RI1.2\nO2.1 = TIMERPR(V1, 5, 600)");
    });

    test("a keyword is inserted from the panel", async ({ ide, page }) => {
      await ide.write("V1 = V2");
      await ide.button("Keywords").click();
      await page.getByRole("searchbox", { name: "Search", exact: true }).fill("macro");
      await page.keyboard.press("Enter");
      await expect(ide.editor).toBeFocused();
      await ide.holds("V1 = V2\nMACRO Room(Lamp, Button)\n  Lamp = T Button\nENDMACRO");
    });

    test("hovering explains a point and its equation, as text", async ({ ide, page }) => {
      await ide.write(
        "#define %<img/src=x>% I1.1\nO25.2 = TIMER(%<img/src=x>%, 30, 10)\n// target: mcp-plus",
      );
      await code.locator(".syntax-output").first().hover();
      await expect(page.locator(parts.hover)).toContainText(
        "O25.2 turns on 3 s after %<img/src=x>% closes, and off 1 s after",
      );
      await expect(page.locator(parts.hover)).toContainText("Modbus word 153, bit 1.");
      await expect(page.locator("img[src=x]")).toHaveCount(0);
    });

    test("definition, references and rename reach across tabs, and can be undone", async ({ ide, page }) => {
      await ide.sheet("Configuration");
      await ide.write("define Key I1.1");
      await ide.sheet("Equations");
      await ide.write("O1.2 = I1.1\nO1.1 = TKey");
      await page.keyboard.press("Shift+F12");
      const references = page.getByRole("list", { name: "References" }).getByRole("button");
      await expect(references).toHaveCount(3);
      await expect(references.first()).toBeFocused();
      await ide.editor.focus();
      await page.keyboard.press("F12");
      await expect(code).toContainText(/define\sKey/);
      await expect(page.getByLabel("New name for Key")).toBeVisible();
      await page.keyboard.press("F2");
      await expect(page.getByLabel("New name for Key")).toBeFocused();
      await page.keyboard.type("R5\n");
      await expect(page.getByText("cannot be a name")).toBeVisible();
      await page.getByLabel("New name for Key").fill("Door");
      await page.keyboard.press("Enter");
      await ide.holds("define Door I1.1", "Configuration");
      await ide.holds("O1.2 = I1.1\nO1.1 = TDoor");
      await ide.sheet("Equations");
      await ide.button("Undo").click();
      await ide.holds("O1.2 = I1.1\nO1.1 = TKey");
    });

    test("an address is named, a slip is fixed, and the text is formatted", async ({ ide, page }) => {
      await ide.write("// target: mcp4\nO1.1=TI1.1");
      await page.keyboard.press("F2");
      await page.getByLabel("A name for I1.1").fill("Button");
      await page.keyboard.press("Enter");
      await ide.holds("// target: mcp4\ndefine Button I1.1\nO1.1=TButton");
      await ide.write("define Button I1.1\nO1.1=Buton//lamp");
      await page.keyboard.press("Control+.");
      await expect(ide.button("Change to Button")).toBeFocused();
      await page.keyboard.press("Enter");
      await expect(ide.editor).toBeFocused();
      await page.keyboard.press("Shift+Alt+F");
      await ide.holds("define Button I1.1\nO1.1 = Button  //lamp\n");
    });

    test("the outline jumps, a block folds, and text is found and replaced", async ({ ide, page }) => {
      await ide.write("MACRO M(X)\nX = I7.7\nENDMACRO\nM(V1)\nV2 = V1");
      // Until the text has been compiled, the marks are those of the text before.
      await expect(async () => {
        await code.locator(parts.fold).first().click();
        await expect(code).not.toContainText("I7.7", { timeout: 1000 });
      }).toPass();
      await ide.editor.focus();
      await page.keyboard.press("Control+Shift+O");
      await page.getByRole("searchbox", { name: "Search", exact: true }).fill("m(v");
      await page.keyboard.press("Enter");
      await expect(ide.editor).toBeFocused();
      await page.keyboard.press("Control+/");
      await ide.button("Find").click();
      await code.getByRole("textbox", { name: "Find" }).fill("");
      await code.getByRole("textbox", { name: "Find" }).pressSequentially("V1");
      await code.getByRole("textbox", { name: "Replace" }).pressSequentially("V9");
      await code.getByRole("button", { name: parts.replace }).click();
      await ide.holds("MACRO M(X)\nX = I7.7\nENDMACRO\n// M(V9)\nV2 = V9");
    });

    test("values show beside the code while it runs", async ({ ide, page }) => {
      await ide.write("define Shut !I1.1\nO1.1 = Shut");
      await page.keyboard.press("Control+Enter");
      await expect(code.locator(".live-values")).toHaveText(/O1.1=1\sShut=1/);
      await ide.latch("I1.1").click();
      await expect(code.locator(".live-values")).toHaveText(/O1.1=0\sShut=0/);
      await ide.button("Reset").click();
      await expect(code.locator(".live-values")).toHaveCount(0);
      await ide.holds("define Shut !I1.1\nO1.1 = Shut");
    });

    test("a tap on the values beside a line puts the cursor in that line", async ({ ide, page }) => {
      await ide.write("O1.1 = I1.1\nO1.2 = I1.2\n// end");
      await page.keyboard.press("Control+Enter");
      await code.locator(".live-values").first().click();
      await page.keyboard.type(" // here");
      await ide.holds("O1.1 = I1.1 // here\nO1.2 = I1.2\n// end");
    });
  });
}

test("Monaco is not fetched unless it is chosen", async ({ page }) => {
  await page.goto(process.env.SITE_URL ?? "");
  await expect(page.locator(".cm-editor")).toBeVisible();
  const fetched = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  expect(fetched.filter((name) => name.includes("monaco"))).toEqual([]);
});

test("resources and the decompiled program follow the text", async ({ ide, page }) => {
  await ide.write("MACRO M(Out)\nOut.2 = TIMER(V7, 0, 5)\nENDMACRO\nM(O3)");
  await ide.unfold("Decompiled");
  await expect(page.locator(".listing")).toContainText("O3.2 = TIMER1(V7, 0, 5)");
  await ide.unfold("Resources");
  await expect(page.getByRole("row", { name: /^Virtual points/ })).toContainText("V1–V6, V8–V2000");
});

test("the Tests tab runs on the project's program", async ({ ide, page }) => {
  await ide.sheet("Tests");
  await ide.button("Run the tests").click();
  await expect(page.getByText(/^Passed: [1-9]\d*. Failed: 0/)).toBeVisible();
  await ide.write("test dark\npress HallButton\nexpect HallLight = 0");
  await ide.button("Run the tests").click();
  await expect(page.getByRole("button", { name: /dark.*Tests, line 3/ })).toBeVisible();
});

test("markup in a program or a file's name stays text", async ({ ide, page }) => {
  const markup = "<img src=x onerror=alert(1)>";
  await ide.openFile(`${markup}.equ`, Buffer.from(`#define %${markup}% I1.1\nO1.1 = %${markup}%`));
  await expect(ide.point("I1.1")).toContainText("<imgsrc=x");
  await expect(ide.button(/^Projects:/)).toContainText(markup);
  await ide.write(`O1.1 = %${markup}%`);
  await page.locator(".problem-error").first().hover();
  await expect(page.locator(".cm-tooltip-lint")).toContainText(markup);
  await expect(page.locator("img[src=x]")).toHaveCount(0);
});

test.describe("on a tablet", () => {
  test.use(TABLET);

  test("the key row types, and Explain stands in for hover", async ({ ide, page }) => {
    await ide.write("// 😀\n");
    for (const key of ["O", "1", ".", "1", "=", "!", "V", "2"]) {
      await (/\d/.test(key) ? page.keyboard.type(key) : ide.button(key).tap());
    }
    await ide.holds("// 😀\nO1.1=!V2");
    await ide.button("Explain").tap();
    await expect(page.getByText("O1.1 is on while V2 is off.")).toBeVisible();
    await ide.button("Preferences").tap();
    await expect(page.getByRole("combobox", { name: "Editor" })).toHaveCount(0);
  });
});

test.describe("in another language", () => {
  test.use({ locale: "it-IT" });

  test("the page and the diagnostics follow the browser, or the choice", async ({ page }) => {
    await page.goto(process.env.SITE_URL ?? "");
    await expect(page.locator(".program-name")).toContainText("scale");
    await page.locator(".cm-content").fill("define Run I1.1\n// target: mcp4");
    await expect(page.locator(".panel")).toContainText("Run non viene mai usato");
    await page.getByRole("button", { name: "Preferenze" }).click();
    await page.getByRole("combobox", { name: "Lingua" }).selectOption("nl");
    await expect(page.getByRole("list", { name: "Problemen" })).toContainText("Run wordt nergens gebruikt");
    await expect(page.locator("html")).toHaveAttribute("lang", "nl");
  });

  test("only that language is fetched, and without it the page works in English", async ({ page }) => {
    const asked: string[] = [];
    await page.route("**/texts-*", (route) => {
      asked.push(route.request().url().replace(/.*\//, ""));
      return route.fulfill({ body: "<p>Not here" });
    });
    await page.goto(process.env.SITE_URL ?? "");
    await expect(page.getByText("Italiano could not be fetched")).toBeVisible();
    await expect(page.locator("html")).toHaveAttribute("lang", "en");
    await expect(page.getByRole("button", { name: "Run", exact: true })).toBeEnabled();
    expect(asked).toEqual(["texts-it.json"]);
  });
});

test("a rename reaches the tests, and one undo takes all of it back", async ({ ide, page }) => {
  const firstTest = async () => {
    await ide.sheet("Tests");
    const text = await ide.editor.innerText();
    await ide.sheet("Equations");
    return text;
  };
  await ide.editor.getByText("HallLight").first().click();
  await page.keyboard.press("F2");
  await page.getByLabel("New name for HallLight").fill("Atrio");
  await page.keyboard.press("Enter");
  await expect(ide.editor).toContainText("Atrio");
  await ide.button("Undo").click();
  await expect(ide.editor).not.toContainText("Atrio");
  await expect.poll(firstTest).toContain("expect HallLight");
  await ide.button("Redo").click();
  await expect.poll(firstTest).toContain("expect Atrio");
});

test("an edit after the tests have run shows the problems again", async ({ ide, page }) => {
  await ide.sheet("Tests");
  await ide.button("Run the tests").click();
  await expect(page.getByText(/Passed: \d+/)).toBeVisible();
  await ide.sheet("Equations");
  await ide.write("O1.1 = I1.17");
  await expect(ide.problems.first()).toBeVisible();
});
