// No input may change a line that it did not touch. The editor draws only the lines in view, so the texts are long.

import type { CDPSession, Page } from "@playwright/test";
import { type Ide, test } from "./ide";

const SEEDS = Number(process.env.TYPING_SEEDS ?? 3);
const STEPS = 40;
/** None begins with a space or holds a bracket, so that the editor adds nothing of its own. */
const SNIPPETS = ["\n// x", "x", "// più\n", "\n\n", "V7 = V8\nV9 = V10", "città 😀", "\n"];

const numberedLines = (count: number) =>
  Array.from({ length: count }, (_, index) => `V${index + 1} = I1.1 // line ${index + 1}`).join("\n");

/** Gives a function for whole numbers below a limit. The same seed gives the same numbers. */
function seeded(seed: number): (limit: number) => number {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return (state >>> 8) % limit;
  };
}

async function paste(ide: Ide, text: string): Promise<void> {
  await ide.editor.evaluate((editor, pasted) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", pasted);
    editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

/** As a keyboard with suggestions does: a growing draft of the first word, and then the whole text. */
async function compose(devtools: CDPSession, text: string): Promise<void> {
  const [word = ""] = text.split("\n");
  for (let length = 1; length <= word.length; length++) {
    const draft = { text: word.slice(0, length), selectionStart: length, selectionEnd: length };
    await devtools.send("Input.imeSetComposition", draft);
  }
  await devtools.send("Input.insertText", { text });
}

const twoFrames = (page: Page) =>
  page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))));

/** The plain string that the editor must agree with. */
class PlainText {
  cursor: number;

  constructor(public text: string) {
    this.cursor = text.length;
  }

  insert(added: string): void {
    this.text = this.text.slice(0, this.cursor) + added + this.text.slice(this.cursor);
    this.cursor += added.length;
  }

  get lines(): string[] {
    return this.text.split("\n");
  }

  goToEndOf(line: number): void {
    this.cursor = this.lines.slice(0, line).join("\n").length;
  }
}

test("a line that an input method adds at the end of a long text changes no other", async ({ ide, page }) => {
  await ide.write("x");
  await page.keyboard.press("ControlOrMeta+a");
  await paste(ide, numberedLines(200));
  await ide.holds(numberedLines(200));
  await page.keyboard.press("ControlOrMeta+End");
  await twoFrames(page);
  await page.keyboard.insertText("\n// x");
  await ide.holds(`${numberedLines(200)}\n// x`);
});

for (let seed = 1; seed <= SEEDS; seed++) {
  test(`typing, composing, inserting and pasting agree with a plain string, seed ${seed}`, async ({
    ide,
    page,
  }) => {
    const below = seeded(seed);
    const devtools = await page.context().newCDPSession(page);
    const plain = new PlainText(numberedLines(150 + below(300)));
    await ide.write("x");
    await page.keyboard.press("ControlOrMeta+a");
    await paste(ide, plain.text);

    const moves = [
      async () => {
        await page.keyboard.press("ControlOrMeta+End");
        plain.cursor = plain.text.length;
      },
      async () => {
        await page.keyboard.press("ControlOrMeta+Home");
        plain.cursor = 0;
      },
      async () => {
        const line = 1 + below(plain.lines.length);
        await page.keyboard.press("ControlOrMeta+Alt+g");
        await page.keyboard.type(`${line}\n`);
        await page.keyboard.press("End");
        plain.goToEndOf(line);
      },
      // The cursor stays, out of sight.
      () => page.locator(".cm-scroller").evaluate((scroller, top) => scroller.scrollTo({ top }), below(8000)),
    ];
    const enter = async (text: string, by: (text: string) => Promise<void>) => {
      await by(text);
      plain.insert(text);
    };
    const snippet = () => SNIPPETS[below(SNIPPETS.length)] ?? "";
    const inputs = [
      () => enter(snippet(), (text) => page.keyboard.insertText(text)),
      () => enter(snippet(), (text) => paste(ide, text)),
      () => enter("ab;", (text) => page.keyboard.type(text)),
      () => enter("perché", (text) => compose(devtools, text)),
      () => enter("due\nrighe", (text) => compose(devtools, text)),
    ];
    for (let step = 0; step < STEPS; step++) {
      await moves[below(moves.length)]?.();
      await twoFrames(page);
      await inputs[below(inputs.length)]?.();
      await ide.holds(plain.text);
    }
  });
}
