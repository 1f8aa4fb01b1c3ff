// Picking a rule, its verdict, and what asks about it.

import { expect, type Ide, test } from "./ide";

const NAMES = "// target: mcp4\ndefine Up I1.1\ndefine Down I1.2\nV1 = Up & !Down\nV2 = Down & !Up\n";
const RUNNING_ON = `${NAMES}O1.1 = TIMER(V1, 0, 5)\nO1.2 = TIMER(V2, 0, 5)`;
const WAITING = `${NAMES}O1.1 = TIMER(V1, 5, 0)\nO1.2 = TIMER(V2, 5, 0)`;

async function withRule(ide: Ide, program: string): Promise<void> {
  await ide.inProjects("New");
  await ide.write(program);
  await ide.button("Tests and rules").click();
  await ide.page.getByText("Add a rule", { exact: true }).click();
  await ide.button("Add this rule").click();
  await ide.holds("always !(O1.1 & O1.2)\n", "Tests");
}

test("a broken rule tells its story, opens it, and is proved once it is mended", async ({ ide, page }) => {
  await withRule(ide, RUNNING_ON);
  const rules = page.getByRole("list", { name: "Rules" });
  await expect(rules).toContainText("Broken");
  await expect(rules.locator(".story")).toContainText(/0\.2 s later, .*press (Up|Down)/);
  await ide.button("Show the story").click();
  await ide.shows("O1.1", 1);
  await ide.shows("O1.2", 1);
  await ide.button("Keep as a test").click();
  await ide.button("Run all tests").click();
  await expect(page.getByText("Passed: 0. Failed: 1.")).toBeVisible();

  await ide.sheet("Equations");
  await ide.write(WAITING);
  await expect(rules).toContainText("Proved");
  await ide.button("Run all tests").click();
  await expect(page.getByText("Passed: 1. Failed: 0.")).toBeVisible();
});

test("a broken rule shows among the problems, and its form opens in view", async ({ ide, page }) => {
  await withRule(ide, RUNNING_ON);
  await page.getByRole("button", { name: /^Problems/ }).click();
  await expect(page.getByText("No problems found")).toHaveCount(0);
  await page.getByRole("button", { name: "Broken: O1.1 and O1.2 are never on together" }).click();
  await expect(ide.button("Keep as a test")).toBeInViewport({ ratio: 1 });
  await page.getByText("Add a rule", { exact: true }).click();
  await expect(ide.button("Add this rule")).toBeInViewport({ ratio: 1 });
});

test("the running simulator tells when a rule is broken", async ({ ide, page }) => {
  await withRule(ide, "// target: mcp4\nO1.1 = I1.1\nO1.2 = !I1.2");
  await ide.run();
  await ide.point("I1.1").click();
  await expect(page.getByRole("region", { name: "Plant" })).toContainText("!(O1.1 & O1.2) is broken");
});

test("Export and Upload ask before going on with a broken rule", async ({ ide, page }) => {
  await withRule(ide, RUNNING_ON);
  await expect(page.getByText("Broken: 1.")).toBeVisible();
  const questions: string[] = [];
  let downloads = 0;
  page.on("download", () => downloads++);
  page.on("dialog", (dialog) => {
    questions.push(dialog.message());
    void dialog.dismiss();
  });
  await ide.inProjects("Export for the vendor's tool");
  await ide.connect("Demo: software controller");
  await ide.button("Upload").click();
  await expect(page.getByRole("dialog")).toContainText("can differ");
  await expect(page.getByRole("dialog").getByRole("list", { name: "Rules" })).toContainText("Broken");
  await ide.allowWriting();
  await ide.button("Upload and restart").click();
  expect(questions).toEqual(
    Array(2).fill(expect.stringMatching(/breaks these rules.*O1.1 and O1.2 are never on together/s)),
  );
  expect(downloads).toBe(0);
  await ide.isProgram("differs");
});

test("a takeover asks before going on with a broken rule", async ({ ide, page }) => {
  await withRule(ide, RUNNING_ON);
  await expect(page.getByText("Broken: 1.")).toBeVisible();
  await ide.connect("Demo: stock firmware");
  await ide.allowWriting();
  await ide.planTakeover();
  await expect(page.getByRole("dialog").getByRole("list", { name: "Rules" })).toContainText("Broken");
  let question = "";
  page.once("dialog", (dialog) => {
    question = dialog.message();
    void dialog.dismiss();
  });
  await ide.button("Take the plant over").click();
  expect(question).toContain("breaks these rules");
  await expect(ide.button("Stop and hand back")).toHaveCount(0);
});

test("a long proof can be cancelled, and typing goes on meanwhile", async ({ ide, page }) => {
  await withRule(
    ide,
    "// target: mcp4\nR1 = AI1 * AI2 * AI3\nR2 = AI3 * AI2 * AI1\nO1.1 = R1 > R2\nO1.2 = I4.1",
  );
  await ide.editor.press("ControlOrMeta+End");
  await page.keyboard.type(" // on");
  await ide.holds(/I4\.1 \/\/ on$/);
  await ide.button("Cancel").click();
  await expect(page.getByText("The proofs were cancelled.")).toBeVisible();
  await expect(page.getByRole("list", { name: "Rules" })).toContainText("Not checked yet");
});

test("History says which outputs an edit has changed, and a shutter suggests its rules", async ({
  ide,
  page,
}) => {
  await ide.openFromList("awnings");
  await ide.sheet("Tests");
  await ide.write("");
  await ide.button("Tests and rules").click();
  await ide
    .button(/^Add the rule: A pause of 0.3s between/)
    .first()
    .click();
  await ide.holds(/^always 0.3s between/, "Tests");

  await ide.inProjects("New");
  await ide.write("O1.1=I1.1\nO1.2=I1.2");
  await ide.holds("O1.1=I1.1\nO1.2=I1.2");
  await ide.button("Format").click();
  await ide.write("O1.1 = I1.1 | I1.1\nO1.2 = !I1.2");
  await ide.inProjects("History");
  await expect(page.locator(".edit-effects summary")).toHaveText(["O1.2 can differ"]);
  await page.getByText("can differ").click();
  await expect(page.getByText("Then it is 0, where it was 1 before.")).toBeVisible();
});
