// The pages of docs/, which scripts/build-help.mjs cuts into topics.

interface Topic {
  id: string;
  page: string;
  title: string;
  html: string;
  text: string;
}

async function topicsIn(languageCode: string): Promise<Topic[]> {
  return (await fetch(new URL(`help-${languageCode}.json`, import.meta.url))).json();
}

/** In English, but for those that have a translation. */
export async function fetchTopics(languageCode: string): Promise<Topic[]> {
  const english = await topicsIn("en");
  const translated = languageCode === "en" ? [] : await topicsIn(languageCode);
  const pictures = new URL("images/", import.meta.url).href;
  return english
    .map((topic) => translated.find(({ id }) => id === topic.id) ?? topic)
    .map((topic) => ({ ...topic, html: topic.html.replaceAll('data-picture="', `src="${pictures}`) }));
}
