// Gives the room that an on-screen keyboard leaves to the code. The styles act on `data-typing` and `--visible-height`.

/** In pixels. With more than this, the code has room beside the other panes. */
const LOW_HEIGHT = 560;
/** The buttons whose result shows in a pane that typing hides, and Done. */
const ENDS_TYPING = "[data-ends-typing], .transport button";
const root = document.documentElement;

function update(): void {
  const isEditing = matchMedia("(pointer: coarse)").matches && !!document.activeElement?.closest(".editor");
  // iOS lays the keyboard over the page, so only the visual viewport tells what is left. A pinch must not count.
  const scale = visualViewport?.scale ?? 1;
  const height = Math.round((visualViewport?.height ?? innerHeight) * scale);
  root.toggleAttribute("data-typing", isEditing && height < LOW_HEIGHT);
  root.style.setProperty("--visible-height", isEditing ? `${height}px` : null);
  // iOS also scrolls the page to the cursor, which takes the toolbar out of view.
  if (isEditing && scale === 1) scrollTo(0, 0);
}

function endTyping({ target }: MouseEvent): void {
  if (!root.hasAttribute("data-typing") || !(target instanceof Element) || !target.closest(ENDS_TYPING))
    return;
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
}

export function watchTyping(): void {
  // The focus moves in the middle of a tap. If the layout changed at once, the tap could end on something else.
  const updateAfterTap = () => setTimeout(update);
  addEventListener("focusin", updateAfterTap);
  addEventListener("focusout", updateAfterTap);
  addEventListener("click", endTyping, { capture: true });
  visualViewport?.addEventListener("resize", update);
}
