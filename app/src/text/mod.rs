//! Every text of the app, in each language.

mod audit;
mod common;
mod definitions;
mod fields;
mod governance;
mod offline;
mod organizations;
mod people;
mod profile;
mod requests;
mod security;
mod sign_on;
mod sources;
mod values;

use std::sync::atomic::{AtomicBool, Ordering};

pub use audit::*;
pub use common::*;
pub use definitions::*;
pub use fields::field;
pub use governance::*;
use model::Language;
pub use offline::*;
pub use organizations::*;
pub use people::*;
pub use profile::*;
pub use requests::*;
pub use security::*;
pub use sign_on::*;
pub use sources::*;
pub use values::*;

/// How a value appears inside a text.
trait Worded: Sized + ToString {
    fn worded(self) -> String {
        self.to_string()
    }
}

impl Worded for &str {}
impl Worded for model::records::Class {}
impl Worded for u32 {}
impl Worded for i64 {}

impl Worded for usize {
    fn worded(self) -> String {
        crate::region::number(self)
    }
}

/// Not a signal: the workspace is built anew when the language changes.
static GERMAN: AtomicBool = AtomicBool::new(false);

pub fn language() -> Language {
    if GERMAN.load(Ordering::Relaxed) { Language::German } else { Language::English }
}

pub fn set_language(language: Language) {
    GERMAN.store(language == Language::German, Ordering::Relaxed);
    leptos::prelude::document().document_element().map(|root| root.set_attribute("lang", language.code()));
}
