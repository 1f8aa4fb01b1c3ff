//! All that Help has an entry for, and the search through it.

use morsetto_compiler::Code;
use morsetto_recipes::{RECIPES, Recipe};

use crate::platform::ManualTopic;
use crate::platform::language::t;

/// The id of the topic that lists every diagnostic.
pub const DIAGNOSTICS: &str = "diagnostics";

#[derive(Clone)]
pub enum Content {
    Recipe(&'static Recipe),
    /// HTML that was made from docs/.
    Manual(String),
    Diagnostic(Code),
}

#[derive(Clone)]
pub struct Topic {
    pub id: String,
    /// The heading that it is listed under.
    pub group: String,
    pub title: String,
    pub content: Content,
    /// What is searched besides the title.
    text: String,
}

/// The first program, the recipes, the rest of the manual, and the diagnostics.
pub fn topics(manual: Vec<ManualTopic>) -> Vec<Topic> {
    let of_manual = |ManualTopic { id, page, title, html, text }| Topic {
        id,
        group: page,
        title,
        content: Content::Manual(html),
        text,
    };
    let recipe = |recipe: &'static Recipe| Topic {
        id: format!("recipe/{}", recipe.id),
        group: t("Recipes").to_owned(),
        title: t(recipe.title).to_owned(),
        content: Content::Recipe(recipe),
        text: recipe_words(recipe),
    };
    let diagnostic = |&code: &Code| Topic {
        id: topic_of(code),
        group: t("Errors and warnings").to_owned(),
        title: format!("{}: {}", code.id(), t(code.explanation().title)),
        content: Content::Diagnostic(code),
        text: t(code.explanation().text).to_owned(),
    };
    let mut manual = manual.into_iter().map(of_manual);
    let first = manual.next();
    first
        .into_iter()
        .chain(RECIPES.iter().map(recipe))
        .chain(manual)
        .chain(Code::ALL.iter().map(diagnostic))
        .collect()
}

pub fn topic_of(code: Code) -> String {
    format!("{DIAGNOSTICS}/{}", code.id())
}

/// In the page's language and in English.
pub fn recipe_words(recipe: &Recipe) -> String {
    [recipe.title, recipe.summary, recipe.search_words]
        .map(|english| [t(english), english].join(" "))
        .join(" ")
}

/// Those that have every word. Recipes come first, and then what has the words in its title.
pub fn search<'a>(topics: &'a [Topic], typed: &str) -> Vec<&'a Topic> {
    let typed = typed.to_lowercase();
    let has_all = |text: &str| {
        let text = text.to_lowercase();
        typed.split_whitespace().all(|word| text.contains(word))
    };
    let mut ranks: [Vec<&Topic>; 4] = Default::default();
    for topic in topics.iter().filter(|topic| has_all(&[&topic.title[..], &topic.text].join(" "))) {
        let is_recipe = matches!(topic.content, Content::Recipe(_));
        ranks[2 * usize::from(!is_recipe) + usize::from(!has_all(&topic.title))].push(topic);
    }
    ranks.concat()
}

/// The part of the language's description that says most of a keyword.
pub fn of_keyword<'a>(topics: &'a [Topic], word: &str) -> Option<&'a Topic> {
    let word = word.trim_end_matches(|c: char| c.is_ascii_digit()).to_uppercase();
    let mentions = |topic: &Topic| {
        topic.text.split(|c: char| !c.is_ascii_alphabetic()).filter(|each| *each == word).count()
    };
    let of_language =
        topics.iter().filter(|topic| topic.id.starts_with("language/") && !topic.id.ends_with("/targets"));
    of_language.filter(|topic| word.len() > 1 && mentions(topic) > 0).max_by_key(|topic| mentions(topic))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_electrician_s_words_find_a_recipe_first() {
        let all = topics(Vec::new());
        for word in ["shutter", "Dimmer", "thermostat", "stair", "two-way", "interlock", "night"] {
            assert!(
                search(&all, word).first().is_some_and(|topic| topic.id.starts_with("recipe/")),
                "{word}"
            );
        }
        assert_eq!(search(&all, "e002")[0].id, "diagnostics/E002");
    }
}
