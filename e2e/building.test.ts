// The simulated building: devices, units, the view by function, the search and the scheduler's week.

import type { Locator } from "@playwright/test";
import { expect, PHONE, TABLET, test } from "./ide";

async function isWithin(inner: Locator, outer: Locator): Promise<boolean> {
  const [part, whole] = [await inner.boundingBox(), await outer.boundingBox()];
  return !!part && !!whole && part.y >= whole.y && part.y + part.height <= whole.y + whole.height;
}

test.describe("on a touch tablet", () => {
  test.use(TABLET);

  test("a shutter is closed and jammed, its alarm sounds, and the page says why", async ({ ide, page }) => {
    await ide.freezeTime();
    await ide.openFromList("house");
    await ide.pass(500);
    await ide.button("Run").tap();
    const blind = ide.device("StudyBlind");
    await ide.point("I2.4").tap();
    await ide.pass(4300);
    await expect(blind).toContainText(/(39|40) % ▼/);

    await blind.tap();
    await ide.button("Jam it").tap();
    await ide.pass(12_000);
    await expect(blind).toContainText("Jammed");
    await expect(blind).toHaveAttribute("data-value", /39|40/);
    await ide.shows("O2.4", 0);
    await ide.shows("O1.6", 1);

    await ide.point("O1.6").tap();
    const dialog = page.getByRole("dialog");
    await expect(dialog).toContainText("StudyBlind is jammed");
    await expect(dialog.getByRole("list", { name: "Causes" })).toContainText("when its time ran out");
    await ide.button("Close").tap();

    await blind.tap();
    await ide.button("Add to the trace").tap();
    await page.getByRole("slider", { name: "Rewind" }).fill("140");
    await expect(blind).toHaveAttribute("data-value", /^(1[89]|2[01])$/);
    await expect(blind).not.toContainText("Jammed");
  });

  test("a week is painted by finger, and a night is split at midnight", async ({ ide, page }) => {
    await ide.freezeTime();
    await ide.run("SCHEDULER 1 (V1)\nO1.1 = V1");
    await ide.button("Scheduler").tap();
    const days = page.getByRole("list", { name: "Week" }).getByRole("listitem");
    const box = await page.getByRole("list", { name: "Week" }).boundingBox();
    if (!box) throw new Error("the week is not shown");
    const at = (day: number, hour: number) => [
      { x: box.x + (box.width * hour) / 24, y: box.y + (box.height * (day + 0.5)) / 7 },
    ];
    const finger = await page.context().newCDPSession(page);
    await finger.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: at(0, 11.1) });
    await finger.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: at(1, 12.9) });
    // A finger that lifts at speed starts a fling, and Chromium spends the next tap on stopping it.
    await new Promise((done) => setTimeout(done, 300));
    await finger.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await expect(days.nth(1)).toHaveText("Tue11:00–13:00");

    await page.getByLabel("Days").selectOption("Sun");
    await ide.button("Switch on").click();
    await expect(days.first()).toHaveText("Mon00:00–06:00, 11:00–13:00");
    await expect(days.last()).toHaveText("Sun22:00–24:00");
    await ide.button("Points").tap();
    await ide.shows("O1.1", 1);
  });
});

test.describe("on a phone", () => {
  test.use(PHONE);

  test("a button and its lamp are in view together", async ({ ide, page }) => {
    await ide.run();
    for (const [button, lamp] of [
      ["I1.1", "O1.1"],
      ["I1.3", "O1.3"],
    ] as const) {
      await ide.point(button).evaluate((element) => element.scrollIntoView({ block: "center" }));
      expect(await isWithin(ide.point(lamp), page.locator(".cards"))).toBe(true);
    }
  });
});

test("a suggested shutter is added by its form, recorded in a test, checked and kept", async ({
  ide,
  page,
}) => {
  await ide.freezeTime();
  await ide.inProjects("New");
  await ide.run("define HallUp O1.1\ndefine HallDown O1.2\nHallUp = I1.1\nHallDown = I1.2");
  await ide.button("Add as a device: Shutter").click();
  await page.getByLabel("Travel time (s)").fill("soon");
  await ide.button("Add the device").click();
  await expect(page.getByRole("dialog")).toContainText("“Travel time (s)” needs a number");
  await page.getByLabel("Travel time (s)").fill("2,5");
  await ide.button("Add the device").click();

  await ide.button("Record a test").click();
  await ide.latch("I1.2").click();
  await ide.pass(1000);
  await ide.button("More for HallShutter").click();
  await ide.button("Jam it").click();
  await ide.pass(1000);
  await ide.device("HallShutter").click();
  await ide.button("Finish the test").click();
  await ide.holds(/jam HallShutter\n.*\n {2}expect HallShutter = 40\n/, "Tests");
  await ide.button("Run the tests").click();
  await ide.pass(500);
  await expect(page.getByRole("region", { name: "Reports" })).toContainText("Passed: 1. Failed: 0.");

  await ide.latch("I1.1").click();
  await expect(ide.device("HallShutter")).toContainText("Both relays are on");
  await expect(page.getByRole("region", { name: "Plant" })).toContainText(
    "both relays of HallShutter are on",
  );

  await ide.sheet("Equations");
  await ide.write("MOD4TP/I = (I1, O1)\ndefine HallUp O1.1\ndefine HallDown O1.2\nV1 = I1.9");
  await ide.pass(1000);
  await expect(page.getByRole("region", { name: "Plant" })).toContainText(
    "HallShutter is left out of the plant",
  );
  await page.reload();
  await expect(page.getByRole("region", { name: "Plant" })).toContainText(
    "HallShutter is left out of the plant",
  );
});

test("a temperature is typed in its unit, and a room warms up", async ({ ide, page }) => {
  await ide.freezeTime();
  await ide.run("// target: dfcp4\nDFTA = (I2)\nDF4RP = (O1)\ndefine Heater O1.1\nHeater = AI2 < 2950, 5");
  const field = ide.point("AI2").getByRole("spinbutton");
  for (const [typed, number] of [
    ["21.5", 2945],
    ["-3,5", 2695],
  ] as const) {
    await field.fill(typed);
    await field.press("Enter");
    await ide.shows("AI2", number);
  }

  await ide.button("Add a device").click();
  await page.getByLabel("Kind").selectOption("Room");
  await page.getByLabel("Sensor").selectOption("AI2");
  await page.getByLabel("At the start (°C)").fill("18");
  await page.getByLabel("While this is on").selectOption("Heater");
  await page.getByLabel("Further change in a minute (°C)").first().fill("6");
  await ide.button("Add the device").click();
  await ide.pass(10_050);
  await expect(ide.device("Room")).toContainText("19.0 °C ▲");
  await expect(field).toHaveValue("19.0");
});

test("a dimmer and DALI groups show their levels, and an output is drawn as it is chosen", async ({
  ide,
  page,
}) => {
  await ide.freezeTime();
  await ide.run("MOD2DM = (I5, I6, O5, O6)\nMOD4-4R = (I1, O1)\nAO5 = P(50)I1.1 & P(129)I1.2\nO1.1 = I1.3");
  await ide.point("I1.1").click();
  await expect(ide.point("AO5")).toContainText("50 %");
  await ide.point("I1.2").click();
  await ide.pass(1020);
  await expect(ide.point("AO5")).toContainText(/70 %\s*▲/);

  await ide.point("O1.1").click();
  await page.getByLabel("Draw it as").selectOption("Pump");
  await ide.button("Close").click();
  await expect(ide.point("O1.1").locator(".rotor")).toHaveCount(1);

  await ide.openFromList("meeting-room");
  await ide.run();
  await ide.latch("I1.3").click();
  await expect(ide.point("AO2").locator(".bulb")).toHaveText(["G1 70 %", "G2 45 %"]);
});

test("the plant is searched, and leads to the code and back", async ({ ide, page }) => {
  await ide.openFromList("house");
  const headings = page.locator(".card.function h2");
  const search = page.getByRole("searchbox", { name: "Search the plant" });
  for (const [typed, found] of [
    ["porch", "Porch"],
    ["bathfan", "Bathroom"],
    ["O1.2", "Hall and kitchen"],
  ] as const) {
    await search.fill(typed);
    await expect(headings).toHaveText([found]);
  }
  await ide.point("O1.2").click();
  await ide.button(/^Go to line \d+$/).click();
  await expect(page.locator(".cm-activeLine")).toContainText("KitchenLight =");

  await search.fill("");
  await ide.button("Explain").click();
  await ide.button("Show its points").click();
  await expect(page.locator(".cards [data-point]:visible")).toHaveText([
    /KitchenKey/,
    /LeaveKey/,
    /KitchenLight/,
  ]);
  await ide.editor.press("ArrowUp");
  await expect(ide.point("O1.1")).toBeVisible();

  await ide.button("Outline").click();
  await expect(page.getByRole("list", { name: "Outline" })).toContainText("// Heating pump");
  await ide.button("Memory").click();
  await page.getByRole("searchbox", { name: "A name, an address or a number" }).fill("O9.3");
  await expect(ide.point("O9.3")).toBeVisible();
});

test("repeated warnings are grouped", async ({ ide, page }) => {
  await ide.write(
    `// target: mcp4\n${[1, 2, 3, 4, 5].map((n) => `define Spare${n} V${n}\n`).join("")}O1.1 = I1.1`,
  );
  await expect(ide.problems).toHaveCount(1);
  await page.getByText("4 more like this").click();
  await expect(ide.problems).toHaveCount(5);
});

test("a connected controller's shutter shows only what is read", async ({ ide }) => {
  await ide.openFromList("house");
  await ide.connect("Demo: stock firmware");
  await ide.arrange("By function");
  await expect(ide.device("StudyBlind")).toContainText("not known");
  await expect(ide.device("StudyBlind").locator(".moving")).toBeHidden();
});
