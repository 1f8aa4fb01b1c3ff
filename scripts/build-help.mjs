// Turns the pages in docs/ into the topics of the IDE's Help.

import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join, posix } from "node:path";
import { Marked, Renderer } from "marked";

/**
 * @typedef {import("marked").Token} Token
 * @typedef {{ id: string, title: string, tokens: Token[] }} Section
 * @typedef {{ file: string, title: string, sections: Section[], topicOfAnchor: Map<string, string> }} Page
 */

const FIRST_PROGRAM = "first-program";
const ENGLISH_PAGES = [
  FIRST_PROGRAM,
  "guide",
  "language",
  "scenarios",
  "proofs",
  "link",
  "upload",
  "assumptions",
];

/** @type {Record<string, string>} */
const ENTITIES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

/** @param {string} text */
function escapeHtml(text) {
  return text.replace(/[&<>"']/g, (character) => ENTITIES[character] ?? character);
}

/** @param {string} html */
function plainText(html) {
  let text = html.replace(/<[^>]*>/g, "");
  // Backwards, so that `&amp;` comes last and makes no new entity.
  for (const [character, entity] of Object.entries(ENTITIES).reverse())
    text = text.replaceAll(entity, character);
  return text.replace(/\s+/g, " ").trim();
}

/**
 * The anchor that GitHub gives a heading.
 * @param {string} title
 */
function slug(title) {
  return title
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .replaceAll(" ", "-");
}

/**
 * Cuts a page at its `##` headings. The first program is read in one go, so it stays whole.
 * @param {string} file
 * @returns {Page}
 */
function readPage(file) {
  const name = basename(file, ".md");
  const markdown = new Marked();
  /** @type {Section} */
  const introduction = { id: name, title: name, tokens: [] };
  const sections = [introduction];
  const topicOfAnchor = new Map([["", name]]);
  let section = introduction;
  for (const token of markdown.lexer(readFileSync(file, "utf8"))) {
    if (token.type !== "heading") {
      section.tokens.push(token);
      continue;
    }
    const title = plainText(markdown.parseInline(token.text, { async: false }));
    const anchor = slug(title);
    if (token.depth === 1) {
      introduction.title = title;
    } else if (token.depth === 2 && name !== FIRST_PROGRAM) {
      section = { id: `${name}/${anchor}`, title, tokens: [] };
      sections.push(section);
    } else {
      section.tokens.push({ ...token, depth: Math.max(token.depth, 3) });
    }
    if (!topicOfAnchor.has(anchor)) topicOfAnchor.set(anchor, section.id);
  }
  return { file, title: introduction.title, sections, topicOfAnchor };
}

/**
 * The topic that a relative link leads to, if Help has it.
 * @param {string} href
 * @param {Page} from
 * @param {Page[]} pages
 */
function linkedTopic(href, from, pages) {
  const [path, anchor = ""] = href.split("#");
  const file = path ? posix.join(posix.dirname(from.file), path) : from.file;
  if (file === "docs/diagnostics.md") return "diagnostics";
  const page = pages.find((each) => each.file === file);
  if (!page) return undefined;
  const topic = page.topicOfAnchor.get(anchor);
  if (!topic) throw new Error(`${from.file} links to ${href}, but there is no such heading`);
  return topic;
}

/**
 * Renders a page's Markdown for Help, and copies the pictures that it meets.
 * @param {Page} page
 * @param {Page[]} pages
 * @param {string} code
 */
function helpMarkdown(page, pages, code) {
  return new Marked({
    renderer: {
      html: ({ text }) => escapeHtml(text),
      // marked would leave the text inside a raw `<kbd>` or `<script>` as it is.
      text(token) {
        return Renderer.prototype.text.call(this, { ...token, escaped: false });
      },
      code: ({ text }) => `<pre tabindex="0"><code>${escapeHtml(text)}</code></pre>\n`,
      table(token) {
        return Renderer.prototype.table.call(this, token).replace("<table>", '<table tabindex="0">');
      },
      link({ href, tokens }) {
        const label = this.parser.parseInline(tokens);
        if (/^https?:/.test(href))
          return `<a href="${escapeHtml(href)}" target="_blank" rel="noopener">${label}</a>`;
        const topic = linkedTopic(href, page, pages);
        return topic ? `<a href="#" data-help-link="${topic}">${label}</a>` : label;
      },
      image({ href, text }) {
        const picture = posix.join(posix.dirname(page.file), href);
        if (!existsSync(picture)) {
          // scripts/screenshots needs a built site before it can make a new picture.
          if (process.env.MORSETTO_NEW_PICTURES === "1") return "";
          throw new Error(
            `${picture} is missing: build with MORSETTO_NEW_PICTURES=1, then run scripts/screenshots`,
          );
        }
        const name = basename(picture);
        copyFileSync(picture, join(code, "images", name));
        return `<img data-picture="${escapeHtml(name)}" alt="${escapeHtml(text)}">`;
      },
    },
  });
}

/**
 * Writes help-en.json with every topic, and for each other language a file with the one topic that it has.
 * @param {string} code the site's folder for code
 */
export function writeHelp(code) {
  mkdirSync(join(code, "images"), { recursive: true });
  const english = ENGLISH_PAGES.map((name) => readPage(`docs/${name}.md`));
  const pagesByLanguage = {
    en: english,
    it: [readPage(`docs/it/${FIRST_PROGRAM}.md`)],
    nl: [readPage(`docs/nl/${FIRST_PROGRAM}.md`)],
  };
  for (const [language, pages] of Object.entries(pagesByLanguage)) {
    const topics = pages.flatMap((page) => {
      const markdown = helpMarkdown(page, english, code);
      return page.sections.map(({ id, title, tokens }) => {
        const html = markdown.parser(tokens);
        return { id, page: page.title, title, html, text: plainText(html) };
      });
    });
    writeFileSync(join(code, `help-${language}.json`), JSON.stringify(topics));
  }
}
