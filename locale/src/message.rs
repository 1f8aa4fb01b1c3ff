//! A message as data: its English wording and its values stay apart until it is shown.

use std::borrow::Cow;
use std::fmt::{self, Display};

use crate::Language;

/// Something to tell the user, in whichever language is asked for later. `Display` gives the English.
///
/// [`message!`](crate::message) makes one with values, and a string literal converts into one without.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Message(Content);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Content {
    Verbatim(String),
    Text { english: Cow<'static, str>, values: Vec<Message> },
    Joined { parts: Vec<Message>, separator: &'static str },
}

/// Makes a [`Message`] from a text of the catalogue, and a [`ToMessage`] value for each `{}` in it.
///
/// ```
/// use morsetto_locale::{Language, message};
///
/// // A `String` is somebody else's text, and is never translated.
/// let name = "`a number`".to_owned();
/// let unused = message!("{} is never used", name);
/// assert_eq!(unused.to_string(), "`a number` is never used");
/// assert_eq!(unused.in_language(Language::Dutch), "`a number` wordt nergens gebruikt");
/// ```
#[macro_export]
macro_rules! message {
    ($english:literal $(, $value:expr)* $(,)?) => {{
        const VALUES: &[&str] = &[$(stringify!($value)),*];
        const { assert!($crate::count_gaps($english) == VALUES.len(), "each gap needs one value") };
        $crate::Message::with_values($english, vec![$($crate::ToMessage::to_message(&$value)),*])
    }};
}

/// How many values a text takes. It lets [`message!`] refuse a wrong number of them while compiling.
#[doc(hidden)]
pub const fn count_gaps(english: &str) -> usize {
    let mut rest = english.as_bytes();
    let mut count = 0;
    while let [first, others @ ..] = rest {
        if *first == b'{' {
            assert!(matches!(others, [b'}', ..]), "a gap is written without a name or a format");
            count += 1;
        }
        rest = others;
    }
    count
}

impl Message {
    /// What [`message!`](crate::message) does, for a text that is chosen while running.
    pub fn with_values(english: &'static str, values: Vec<Self>) -> Self {
        Self(Content::Text { english: english.into(), values })
    }

    /// Text that is never translated, such as a name, an address or a piece of code.
    pub fn verbatim(text: impl Display) -> Self {
        Self(Content::Verbatim(text.to_string()))
    }

    /// A text without values that has come as a `String`. It is translated only if the catalogue has all of it.
    pub fn looked_up(english: impl Into<String>) -> Self {
        Self(Content::Text { english: english.into().into(), values: Vec::new() })
    }

    /// Several in a row, with punctuation between them.
    pub fn joined(parts: impl IntoIterator<Item = impl ToMessage>, separator: &'static str) -> Self {
        Self(Content::Joined { parts: parts.into_iter().map(|part| part.to_message()).collect(), separator })
    }

    /// The finished text.
    pub fn in_language(&self, language: Language) -> String {
        let each = |parts: &[Self]| parts.iter().map(|part| part.in_language(language)).collect::<Vec<_>>();
        match &self.0 {
            Content::Verbatim(text) => text.clone(),
            Content::Text { english, values } if values.is_empty() => language.text(english).to_owned(),
            Content::Text { english, values } => crate::fill(language.text(english), &each(values)),
            Content::Joined { parts, separator } => each(parts).join(separator),
        }
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.in_language(Language::English))
    }
}

impl From<&'static str> for Message {
    fn from(english: &'static str) -> Self {
        Self::with_values(english, Vec::new())
    }
}

/// What can be told to the user, or be a value in a message.
///
/// A `&'static str` is one of Morsetto's own texts, and is translated. A `String` is not.
pub trait ToMessage {
    /// It as a message.
    fn to_message(&self) -> Message;
}

impl ToMessage for Message {
    fn to_message(&self) -> Message {
        self.clone()
    }
}

impl ToMessage for &'static str {
    fn to_message(&self) -> Message {
        Message::from(*self)
    }
}

impl<T: ToMessage> ToMessage for &T {
    fn to_message(&self) -> Message {
        T::to_message(self)
    }
}

/// Implements [`ToMessage`] for types that read the same in every language, by their `Display`.
#[macro_export]
macro_rules! same_in_every_language {
    ($($kind:ty),*) => {
        $(impl $crate::ToMessage for $kind {
            fn to_message(&self) -> $crate::Message {
                $crate::Message::verbatim(self)
            }
        })*
    };
}

same_in_every_language!(String, char, u8, u16, u32, u64, usize, i8, i16, i32, i64, f64);
