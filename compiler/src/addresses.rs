//! Where a text's addresses are in RAM. Only the editor asks, so they are located when it first does.

use std::cell::OnceCell;

use morsetto_model::program::{Program, PublicVirtuals};
use morsetto_model::{Address, AddressError, Place, Span, Target};

use crate::syntax::tree::Node;

/// An address that is written out or named in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WrittenPlace {
    pub span: Span,
    pub place: Place,
}

#[derive(Debug)]
pub struct Addresses {
    written: Vec<Node<Address>>,
    target: Target,
    public: Option<PublicVirtuals>,
    located: OnceCell<Vec<WrittenPlace>>,
}

impl Addresses {
    pub fn new(written: Vec<Node<Address>>, program: &Program) -> Self {
        Self {
            written,
            target: program.target,
            public: program.settings.public_virtuals,
            located: OnceCell::new(),
        }
    }

    /// Each address that the target has, once for each call of its macro.
    pub fn iter(&self) -> impl Iterator<Item = WrittenPlace> {
        let located = self.located.get_or_init(|| {
            let with_place = |address: &Node<Address>| {
                let place = locate(address.value, self.target, self.public).ok()?;
                Some(WrittenPlace { span: address.span, place })
            };
            self.written.iter().filter_map(with_place).collect()
        });
        located.iter().copied()
    }

    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.iter().map(|written| written.place)
    }
}

/// A point that `PUBLICV` puts on the bus is the internal point that it shows.
#[inline]
pub fn locate(
    address: Address,
    target: Target,
    public: Option<PublicVirtuals>,
) -> Result<Place, AddressError> {
    let internal = public.and_then(|public| public.internal(address));
    target.memory().locate(internal.unwrap_or(address))
}
