// Whatever a user or a controller calls something stays text, and the page's policy is the second line of defence.

import { expect, Ide, test } from "./ide";

// Without spaces, which a name would lose.
const MARKUP = "<b/id=planted>";

test("names, comments, labels and test names stay text", async ({ ide, page }) => {
  const isText = async (where = page.locator("body")) => {
    await expect(where).toContainText(MARKUP);
    await expect(page.locator("#planted")).toHaveCount(0);
  };
  const program = `// target: mcp\n#define %${MARKUP}% I1.1 // ${MARKUP}\n#define %${MARKUP}2% V1\nO1.1 = %${MARKUP}%\n`;
  const tabs = { Equations: program, Tests: `test ${MARKUP}\nexpect O1.1 = 1` };
  const members = [{ address: "O1.1", is_module: false, label: MARKUP }];
  const dashboard = { groups: [{ name: MARKUP, zoom: 100, members }] };
  const controllers = [{ label: MARKUP, target: null, tabs, dashboard }];
  await ide.openFile(
    "a.morsetto",
    Buffer.from(JSON.stringify({ format: "morsetto-project", version: 1, name: MARKUP, controllers })),
  );
  await isText(ide.button(/^Projects:/));
  await isText(ide.problems);
  await ide.editor.getByText(`%${MARKUP}%`).last().hover();
  await isText(page.locator(".description"));
  await ide.run();
  await isText(ide.point("I1.1"));
  await ide.point("O1.1").click();
  await isText(page.locator(".facts"));
  await page.keyboard.press("Escape");
  await ide.button("Groups").click();
  await isText(ide.point("O1.1"));
  await ide.unfold("Decompiled");
  await isText(page.locator(".listing"));
  await ide.sheet("Tests");
  await ide.button("Run the tests").click();
  await isText(page.locator(".panel"));
  await ide.inProjects("Hand-over sheet");
  await isText(page.locator("table.points"));
});

test("a controller's ID stays text", async ({ ide, page }) => {
  await ide.write(`// target: mcp4\nID = (${MARKUP})\nO1.1 = I1.1`);
  await ide.connect("Demo: software controller");
  await ide.allowWriting();
  await ide.upload();
  await expect(ide.controller).toContainText(MARKUP, { ignoreCase: true });
  await expect(page.locator("#planted")).toHaveCount(0);
});

test("the policy refuses a planted script", async ({ page }) => {
  await new Ide(page).visit();
  const refused = page.evaluate(
    () =>
      new Promise((done) => {
        addEventListener("securitypolicyviolation", ({ effectiveDirective }) => done(effectiveDirective));
        document.body.append(
          Object.assign(document.createElement("script"), { text: "document.title = 'ran'" }),
        );
      }),
  );
  expect(await refused).toBe("script-src-elem");
  await expect(page).not.toHaveTitle("ran");
});
