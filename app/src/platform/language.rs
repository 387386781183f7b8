//! The language that the app is shown in.

use std::sync::atomic::{AtomicBool, Ordering};

use model::Language;

use super::browser;

/// This need not be a signal, because the workspace is rebuilt when the language changes.
static GERMAN: AtomicBool = AtomicBool::new(false);

pub fn current() -> Language {
    if GERMAN.load(Ordering::Relaxed) { Language::German } else { Language::English }
}

pub fn set(language: Language) {
    GERMAN.store(language == Language::German, Ordering::Relaxed);
    leptos::prelude::document().document_element().map(|root| root.set_attribute("lang", language.code()));
}

/// The tag that dates and numbers are formatted for: the browser's own, such as `de-CH`, if it is of the user's
/// language, and otherwise just the language.
pub fn locale_tag() -> String {
    let (language, preferred) = (current().code(), browser::locale());
    if preferred.starts_with(language) { preferred } else { language.to_owned() }
}
