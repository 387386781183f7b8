//! Turning the parts of a screen into views, with little code.
//!
//! Leptos compiles its rendering again for each closure and for each tuple that holds one. This `IntoAny` stands in for
//! Leptos's, and converts the innermost parts first, so that Leptos sees only a few types. Inside `view!`, which uses
//! Leptos's own trait, write `{live(move || …)}` for the same saving.

use leptos::prelude::{AnyView, For, Get, IntoAny as Erase, Signal, View, view};

use super::reactive::{Data, Memo};

pub trait IntoAny {
    fn into_any(self) -> AnyView;
}

/// A part that is drawn again whenever something that it has read changes.
pub fn live<Part: IntoAny>(mut draw: impl FnMut() -> Part + Send + 'static) -> AnyView {
    fn erased(draw: Box<dyn FnMut() -> AnyView + Send>) -> AnyView {
        Erase::into_any(draw)
    }
    erased(Box::new(move || draw().into_any()))
}

type KeyedItem = (String, Box<dyn FnOnce() -> AnyView + Send>);

/// A list that draws an item only when its key appears, so that the others keep their input and their focus.
pub fn keyed<Items: IntoIterator<Item: Send + 'static>, Part: IntoAny>(
    items: impl Fn() -> Items + Send + 'static,
    key: impl Fn(&Items::Item) -> String + Send + 'static,
    draw: impl Fn(Items::Item) -> Part + Clone + Send + 'static,
) -> AnyView {
    fn erased(items: Box<dyn Fn() -> Vec<KeyedItem> + Send>) -> AnyView {
        Erase::into_any(view! { <For each=items key=|(key, _)| key.clone() children=|(_, draw)| draw() /> })
    }
    erased(Box::new(move || {
        let mut all: Vec<KeyedItem> = Vec::new();
        for item in items() {
            let draw = draw.clone();
            all.push((key(&item), Box::new(move || draw(item).into_any())));
        }
        all
    }))
}

impl IntoAny for AnyView {
    fn into_any(self) -> AnyView {
        self
    }
}

impl IntoAny for () {
    fn into_any(self) -> AnyView {
        Erase::into_any(self)
    }
}

impl IntoAny for String {
    fn into_any(self) -> AnyView {
        Erase::into_any(self)
    }
}

impl IntoAny for &str {
    fn into_any(self) -> AnyView {
        Erase::into_any(self.to_owned())
    }
}

impl<T> IntoAny for View<T>
where
    Self: Erase,
{
    fn into_any(self) -> AnyView {
        Erase::into_any(self)
    }
}

impl<Part: IntoAny, Draw: FnMut() -> Part + Send + 'static> IntoAny for Draw {
    fn into_any(self) -> AnyView {
        live(self)
    }
}

impl IntoAny for Signal<String> {
    fn into_any(self) -> AnyView {
        live(move || self.get())
    }
}

impl<Part: IntoAny + Data + Clone> IntoAny for Memo<Part> {
    fn into_any(self) -> AnyView {
        live(move || self.get())
    }
}

impl<Part: IntoAny> IntoAny for Option<Part> {
    fn into_any(self) -> AnyView {
        Erase::into_any(self.map(Part::into_any))
    }
}

impl<Part: IntoAny> IntoAny for Vec<Part> {
    fn into_any(self) -> AnyView {
        Erase::into_any(Vec::from_iter(self.into_iter().map(Part::into_any)))
    }
}

/// A longer tuple becomes nested pairs, which leave no mark in the page.
macro_rules! tuples {
    ($last:ident) => {
        impl<$last: IntoAny> IntoAny for ($last,) {
            fn into_any(self) -> AnyView {
                self.0.into_any()
            }
        }
    };
    ($first:ident $($other:ident)+) => {
        impl<$first: IntoAny, $($other: IntoAny),+> IntoAny for ($first, $($other),+) {
            #[expect(non_snake_case)]
            fn into_any(self) -> AnyView {
                let ($first, $($other),+) = self;
                pair($first.into_any(), ($($other,)+).into_any())
            }
        }
        tuples!($($other)+);
    };
}

tuples!(A B C D E F G H I J K L M N O P);

fn pair(first: AnyView, second: AnyView) -> AnyView {
    Erase::into_any((first, second))
}
