//! Declares a stored copy of a live type, with the conversions both ways.
//!
//! The conversions name every field and variant. So a change to a live type does not compile until
//! someone has decided how it is stored, and how older images are read.

/// A type of a stored format, and the live type that it stands for.
pub trait Frozen {
    type Live;

    fn freeze(live: &Self::Live) -> Self;
    fn thaw(self) -> Self::Live;
}

macro_rules! frozen_as_they_are {
    ($($type:ty),*) => {$(
        impl Frozen for $type {
            type Live = Self;

            fn freeze(live: &Self) -> Self {
                live.clone()
            }

            fn thaw(self) -> Self {
                self
            }
        }
    )*};
}

frozen_as_they_are!(bool, u8, i8, u16, u32, i32, f64, String, [String; 4]);

impl<T: Frozen> Frozen for Vec<T> {
    type Live = Vec<T::Live>;

    fn freeze(live: &Self::Live) -> Self {
        live.iter().map(T::freeze).collect()
    }

    fn thaw(self) -> Self::Live {
        self.into_iter().map(T::thaw).collect()
    }
}

impl<T: Frozen> Frozen for Option<T> {
    type Live = Option<T::Live>;

    fn freeze(live: &Self::Live) -> Self {
        live.as_ref().map(T::freeze)
    }

    fn thaw(self) -> Self::Live {
        self.map(T::thaw)
    }
}

impl<T: Frozen> Frozen for Box<T> {
    type Live = Box<T::Live>;

    fn freeze(live: &Self::Live) -> Self {
        Box::new(T::freeze(live))
    }

    fn thaw(self) -> Self::Live {
        Box::new((*self).thaw())
    }
}

impl<A: Frozen, B: Frozen> Frozen for (A, B) {
    type Live = (A::Live, B::Live);

    fn freeze((first, second): &Self::Live) -> Self {
        (A::freeze(first), B::freeze(second))
    }

    fn thaw(self) -> Self::Live {
        let (first, second) = self;
        (first.thaw(), second.thaw())
    }
}

/// Structs with the fields of those of the same name in the module `live`.
macro_rules! frozen_structs {
    ($(struct $name:ident { $($field:ident: $type:ty),* $(,)? })*) => {$(
        #[derive(serde::Serialize, serde::Deserialize)]
        pub struct $name {
            $($field: $type),*
        }

        impl Frozen for $name {
            type Live = live::$name;

            fn freeze(live::$name { $($field),* }: &Self::Live) -> Self {
                Self { $($field: Frozen::freeze($field)),* }
            }

            fn thaw(self) -> Self::Live {
                live::$name { $($field: self.$field.thaw()),* }
            }
        }
    )*};
}

/// Enums with the variants of those of the same name in the module `live`. A tuple's fields need names here.
macro_rules! frozen_enums {
    ($(enum $name:ident {
        $($variant:ident $(($($item:ident: $item_type:ty),*))? $({ $($field:ident: $type:ty),* })?),* $(,)?
    })*) => {$(
        #[derive(serde::Serialize, serde::Deserialize)]
        pub enum $name {
            $($variant $(($($item_type),*))? $({ $($field: $type),* })?),*
        }

        impl Frozen for $name {
            type Live = live::$name;

            fn freeze(live: &Self::Live) -> Self {
                match live {$(
                    live::$name::$variant $(($($item),*))? $({ $($field),* })? => {
                        Self::$variant $(($(Frozen::freeze($item)),*))? $({ $($field: Frozen::freeze($field)),* })?
                    }
                )*}
            }

            fn thaw(self) -> Self::Live {
                match self {$(
                    Self::$variant $(($($item),*))? $({ $($field),* })? => {
                        live::$name::$variant $(($($item.thaw()),*))? $({ $($field: $field.thaw()),* })?
                    }
                )*}
            }
        }
    )*};
}

pub(super) use {frozen_enums, frozen_structs};
