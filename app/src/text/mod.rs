//! Every text of the app, in each language.

mod audit;
mod common;
mod definitions;
mod fields;
mod governance;
mod organizations;
mod people;
mod values;

use std::sync::atomic::{AtomicBool, Ordering};

pub use audit::*;
pub use common::*;
pub use definitions::*;
use domain::Language;
pub use fields::field;
pub use governance::*;
pub use organizations::*;
pub use people::*;
pub use values::*;

/// Not a signal: a page keeps its language until the next sign-in or reload.
static GERMAN: AtomicBool = AtomicBool::new(false);

pub fn language() -> Language {
    if GERMAN.load(Ordering::Relaxed) { Language::German } else { Language::English }
}

pub fn set_language(language: Language) {
    GERMAN.store(language == Language::German, Ordering::Relaxed);
    leptos::prelude::document().document_element().map(|root| root.set_attribute("lang", language.code()));
}
