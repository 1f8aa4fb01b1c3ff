// The translations, which scripts/build-code.mjs makes from the catalogues.

export interface Texts {
  languageCode: string;
  translations: [english: string, translation: string][];
}

/** Those of the page's language, unless that is English. */
export let fetchedTexts: Texts | undefined;

export async function fetchTexts(languageCode: string): Promise<Texts["translations"]> {
  const response = await fetch(new URL(`texts-${languageCode}.json`, import.meta.url));
  fetchedTexts = { languageCode, translations: await response.json() };
  return fetchedTexts.translations;
}
