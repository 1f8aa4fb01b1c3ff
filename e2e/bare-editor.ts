// CodeMirror with nothing of Morsetto's, which the benchmark times beside the page.

import { defaultKeymap, history } from "@codemirror/commands";
import { drawSelection, EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";

declare const program: string;

new EditorView({
  parent: document.body,
  doc: program,
  extensions: [
    lineNumbers(),
    highlightActiveLine(),
    drawSelection(),
    history(),
    keymap.of(defaultKeymap),
    EditorView.lineWrapping,
    EditorView.theme({ "&": { height: "500px", width: "640px" } }),
  ],
});
