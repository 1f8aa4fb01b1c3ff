import { expect, PHONE, TABLET, test } from "./ide";

test("a typed toggle runs, and follows a click", async ({ ide, page }) => {
  await ide.editor.click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type("O1.1 = TI1.1");
  await ide.button("Run").click();
  await ide.shows("O1.1", 0);
  await ide.point("I1.1").click();
  await ide.shows("O1.1", 1);
  await ide.point("I1.1").click();
  await ide.shows("O1.1", 0);
});

test("an input is held by mouse or key, or latched", async ({ ide, page }) => {
  await ide.run("O1.1 = I1.1");
  await ide.point("I1.1").hover();
  await page.mouse.down();
  await ide.shows("O1.1", 1);
  await page.mouse.move(5, 5);
  await page.mouse.up();
  await ide.shows("O1.1", 0);

  await page.keyboard.down("Space");
  await ide.shows("O1.1", 1);
  await page.keyboard.press("Tab");
  await ide.shows("O1.1", 0);
  await page.keyboard.up("Space");

  await ide.latch("I1.1").click();
  await ide.shows("O1.1", 1);
  await ide.point("I1.1").hover();
  await page.mouse.down();
  await ide.shows("O1.1", 0);
  await page.mouse.up();
  await ide.shows("O1.1", 1);
});

test("analog values are typed or slid, and a wrong one changes nothing", async ({ ide }) => {
  await ide.run("define Level AI1\nAO2 = Level * 2 + R5");
  await expect(ide.point("AI1")).toContainText("Level");
  const type = async (address: string, text: string) => {
    await ide.point(address).getByRole("spinbutton").fill(text);
    await ide.page.keyboard.press("Enter");
  };
  await type("AI1", "21");
  await ide.shows("AO2", 42);
  await ide.point("AI1").getByRole("slider").fill("100");
  await type("R5", "7");
  await ide.shows("AO2", 207);
  for (const wrong of ["70000", "-1", "1.5", ""]) await type("AI1", wrong);
  await ide.shows("AO2", 207);
});

test("pause holds time, speed multiplies it, and reset clears the plant", async ({ ide, page }) => {
  await ide.freezeTime();
  await ide.run("O1.1 = TIMER(I1.1, 600, 0)");
  await ide.latch("I1.1").click();
  await ide.button("Pause").click();
  await page.getByRole("combobox", { name: "Speed" }).selectOption("60");
  await ide.pass(5000);
  await expect(page.getByRole("region", { name: "Timers" })).toContainText("on in 1:00 min");
  await ide.run();
  await ide.pass(900);
  await ide.shows("O1.1", 0);
  await ide.pass(200);
  await ide.shows("O1.1", 1);
  await ide.button("Reset").click();
  await ide.shows("O1.1", 0);
  await ide.shows("I1.1", 0);
});

test("an edit takes effect while running, and a mistake stops nothing", async ({ ide, page }) => {
  await ide.run("O1.1 = TI1.1");
  await ide.point("I1.1").click();
  await ide.write("O1.1 = TI1.1\nO1.2 = O1.1 &");
  await expect(page.getByText("goes on with the last version")).toBeVisible();
  await ide.write("O1.1 = TI1.1\nO1.2 = O1.1 & !I1.2");
  await ide.shows("O1.2", 1);
  await ide.shows("O1.1", 1);
});

test("an edit under a held button leaves no input stuck", async ({ ide, page }) => {
  await ide.run("O1.1 = I1.1");
  await ide.point("I1.1").hover();
  await page.mouse.down();
  await ide.write("O1.1 = I1.1 | I1.2");
  await ide.shows("I1.2", 0);
  await page.mouse.up();
  await ide.shows("O1.1", 0);
});

test("a program with errors does not start", async ({ ide, page }) => {
  await ide.write("O1.1 = ");
  await ide.button("Run").click();
  await expect(page.getByText("so it cannot start")).toBeVisible();
  await expect(ide.button("Pause")).toBeDisabled();
});

test("an oscillation is reported, and the page goes on", async ({ ide, page }) => {
  await ide.run("O1.2 = I1.2\nO1.1 = I1.1 & !O1.1");
  await ide.latch("I1.1").click();
  await ide.button("Show the log").click();
  await expect(page.getByRole("list", { name: "Log" })).toContainText("oscillates in line 2");
  await ide.latch("I1.2").click();
  await ide.shows("O1.2", 1);
});

test("the clock can be set", async ({ ide, page }) => {
  await ide.run("O1.1 = DATE(29/02/28, 29/02/28) & CLOCK(TUE:6:00, TUE:7:00)");
  await ide.button(/^Set the clock/).click();
  await page.getByLabel("Date and time").fill("2028-02-29T06:30");
  await ide.button("Set").click();
  await ide.shows("O1.1", 1);
});

test("the chosen target changes what a line means", async ({ ide, page }) => {
  await ide.run("O1.1 = C0 > 1 \nO1.2 = !I1.1");
  await ide.point("C0").getByRole("spinbutton").fill("1");
  await page.keyboard.press("Enter");
  await ide.shows("O1.1", 0);
  await page.getByRole("combobox", { name: "Target" }).selectOption("mcp");
  await ide.shows("C0", 0);
  await ide.point("C0").getByRole("spinbutton").fill("1");
  await page.keyboard.press("Enter");
  await ide.shows("O1.1", 1);
});

for (const [example, input, output] of [
  ["stairwell", "I1.1", "O1.1"],
  ["greenhouse", "I1.1", "O1.1"],
  ["cold-store", "I1.7", "V10"],
  ["garage-fan", "I1.1", "V1"],
] as const) {
  test(`the example ${example} runs`, async ({ ide, page }) => {
    await ide.openFromList(example);
    await expect(page.getByText("No problems found")).toBeVisible();
    await ide.run();
    await ide.latch(input).click();
    await ide.shows(output, 1);
  });
}

test("a classic alarm shows on the display, and the modem's calls in the log", async ({ ide, page }) => {
  await ide.openFromList("cold-store");
  await ide.run();
  await ide.point("A2").getByRole("slider").fill("200");
  await expect(page.getByRole("region", { name: "Serial display" })).toContainText("message 002");
  await ide.button("Log").click();
  await expect(page.getByRole("list", { name: "Log" })).toContainText("dials 201, attempt 1");
});

test.describe("on a tablet", () => {
  test.use(TABLET);

  test("a tap starts a timer, which runs out", async ({ ide, page }) => {
    await ide.freezeTime();
    await ide.write("define Stairs O1.1\nStairs = TIMER(I1.1, 0, 30)");
    await ide.button("Run").tap();
    await ide.point("I1.1").tap();
    await ide.shows("O1.1", 1);
    await expect(page.getByRole("region", { name: "Timers" })).toContainText(/Stairs\s*off in 3.0 s/);
    await ide.pass(2900);
    await ide.shows("O1.1", 1);
    await ide.pass(200);
    await ide.shows("O1.1", 0);
  });

  test("two fingers hold two buttons", async ({ ide, page }) => {
    await ide.run("O1.1 = I1.1 & I1.2");
    const touchPoints = [];
    for (const [id, address] of ["I1.1", "I1.2"].entries()) {
      const box = await ide.point(address).boundingBox();
      touchPoints.push({ id, x: (box?.x ?? 0) + 20, y: (box?.y ?? 0) + 20 });
    }
    const devtools = await page.context().newCDPSession(page);
    await devtools.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints });
    await ide.shows("O1.1", 1);
    await devtools.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await ide.shows("I1.1", 0);
    await ide.shows("I1.2", 0);
  });
});

test("a number that is being typed is entered before an input is pressed", async ({ ide }) => {
  await ide.run("O1.2 = C0 >= 100 S(R2)I1.1");
  await ide.point("R2").getByRole("spinbutton").fill("25");
  await ide.point("I1.1").click();
  await ide.shows("C0", 25);
});

test("a fault's banner goes when the program is mended, and moves no card", async ({ ide, page }) => {
  await ide.run("V1 = !V1 & I1.1");
  const before = await ide.point("I1.1").boundingBox();
  await ide.point("I1.1").click();
  await expect(page.getByText("Fault at")).toBeVisible();
  expect(await ide.point("I1.1").boundingBox()).toEqual(before);
  await ide.write("V1 = I1.1");
  await expect(page.getByText("Fault at")).toBeHidden();
});

test("a slip that suggests another target clears nothing", async ({ ide, page }) => {
  await ide.run("O1.1 = TI1.1");
  await ide.point("I1.1").click();
  await ide.write("O1.1 = TI1.1\nO1.3 = I130.1");
  await expect(page.getByText("now reads as a program for the DFCP 4")).toBeVisible();
  await ide.write("O1.1 = TI1.1\nO1.3 = I13.1");
  await ide.shows("I13.1", 0);
  await ide.shows("O1.1", 1);
});

test("a latched input that the program no longer uses can be released", async ({ ide }) => {
  await ide.run("MOD8I/A = (I1)\nO1.1 = I1.1");
  await ide.latch("I1.1").click();
  await ide.write("MOD8I/A = (I1)\nO1.1 = I1.2");
  await expect(ide.latch("I1.2")).toBeVisible();
  await ide.latch("I1.1").click();
  await ide.shows("I1.1", 0);
});

test("a power cut keeps only what the program retains", async ({ ide, page }) => {
  await ide.write("POWERON = (V1 = -)\nV1 = TI1.1\nV2 = TI1.1");
  await page.getByRole("button", { name: "Log" }).focus();
  await page.keyboard.press("Control+Enter");
  await ide.point("I1.1").click();
  await ide.shows("V2", 1);
  await ide.button("Power cut").click();
  await ide.shows("V2", 0);
  await ide.shows("V1", 1);
});

test.describe("on a phone", () => {
  test.use(PHONE);

  test("scrolling over a button or a slider changes nothing", async ({ ide, page, context }) => {
    const more = [2, 3, 4, 5, 6, 7, 8].map((n) => `O${n}.1 = I${n + 10}.1`).join("\n");
    await ide.run(`V1 = TI1.1\nAO9 = AI2 + 0\n${more}`);
    const touch = await context.newCDPSession(page);
    for (const start of [ide.point("AI2").getByRole("slider"), ide.point("I1.1")]) {
      await start.scrollIntoViewIfNeeded();
      const box = (await start.boundingBox()) ?? { x: 0, y: 0, width: 0 };
      const at = (up: number) => [{ x: box.x + box.width * 0.7, y: box.y + 22 - up }];
      await Promise.all([
        touch.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: at(0) }),
        touch.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: at(40) }),
        touch.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: at(80) }),
        touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] }),
      ]);
      await expect.poll(async () => (await start.boundingBox())?.y).toBeLessThan(box.y);
    }
    await ide.shows("V1", 0);
    await ide.shows("AI2", 0);
  });

  test("a slip in the text is undone by touch", async ({ ide }) => {
    await ide.write("gone");
    await ide.button("Undo").tap();
    await expect(ide.editor).toContainText("target: mcp4");
  });
});
