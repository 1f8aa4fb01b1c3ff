//! The `I1.1 = 1, R5 = 20` of a line.

use std::ops::Deref;

/// An operand and a value.
pub type Pair<Text> = (Text, Text);

/// One or more pairs. Build it with `collect`, and read it as a slice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pairs<Text>(Storage<Text>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Storage<Text> {
    /// The usual case, which allocates nothing.
    One(Pair<Text>),
    Several(Box<[Pair<Text>]>),
}

impl<Text> From<Pair<Text>> for Pairs<Text> {
    fn from(pair: Pair<Text>) -> Self {
        Self(Storage::One(pair))
    }
}

impl<Text> FromIterator<Pair<Text>> for Pairs<Text> {
    fn from_iter<I: IntoIterator<Item = Pair<Text>>>(pairs: I) -> Self {
        let pairs: Vec<_> = pairs.into_iter().collect();
        match <[_; 1]>::try_from(pairs) {
            Ok([pair]) => pair.into(),
            Err(pairs) => Self(Storage::Several(pairs.into())),
        }
    }
}

impl<Text> Deref for Pairs<Text> {
    type Target = [Pair<Text>];

    fn deref(&self) -> &Self::Target {
        match &self.0 {
            Storage::One(pair) => std::slice::from_ref(pair),
            Storage::Several(pairs) => pairs,
        }
    }
}
