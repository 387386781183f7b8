//! Unicode normalization. The web app calls the browser's own, which keeps the tables out of the wasm.

pub use implementation::{is_combining_mark, normalized};

#[derive(Clone, Copy)]
pub enum Form {
    Composed,
    Decomposed,
    CompatiblyDecomposed,
}

#[cfg(not(target_arch = "wasm32"))]
mod implementation {
    use unicode_normalization::UnicodeNormalization;
    pub use unicode_normalization::char::is_combining_mark;

    use super::Form;

    pub fn normalized(text: &str, form: Form) -> String {
        match form {
            Form::Composed => text.nfc().collect(),
            Form::Decomposed => text.nfd().collect(),
            Form::CompatiblyDecomposed => text.nfkd().collect(),
        }
    }
}

#[cfg(target_arch = "wasm32")]
mod implementation {
    use js_sys::{JsString, RegExp};

    use super::Form;

    thread_local!(static MARK: RegExp = RegExp::new(r"\p{M}", "u"));

    pub fn is_combining_mark(letter: char) -> bool {
        !letter.is_ascii() && MARK.with(|mark| mark.test(letter.encode_utf8(&mut [0; 4])))
    }

    pub fn normalized(text: &str, form: Form) -> String {
        let name = match form {
            _ if text.is_ascii() => return text.to_owned(),
            Form::Composed => "NFC",
            Form::Decomposed => "NFD",
            Form::CompatiblyDecomposed => "NFKD",
        };
        JsString::from(text).normalize(name).into()
    }
}
