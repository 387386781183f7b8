//! The translation layer. A text that lacks a language or an argument does not compile.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub enum Language {
    #[default]
    #[serde(rename = "en")]
    English,
    #[serde(rename = "de")]
    German,
}

impl Language {
    pub fn code(self) -> &'static str {
        match self {
            Self::English => "en",
            Self::German => "de",
        }
    }

    /// The first supported language of a tag (`de-AT`) or an `Accept-Language` list.
    pub fn from_tags(tags: &str) -> Option<Self> {
        tags.split(',').find_map(|tag| {
            let primary = tag.trim().split(['-', '_', ';']).next()?;
            [Self::English, Self::German].into_iter().find(|language| primary.eq_ignore_ascii_case(language.code()))
        })
    }
}

/// Declares one function per text: `name(argument: Type) => "English", "German";`.
///
/// If the list starts with `in EXPRESSION, FUNCTION;`, the expression gives the language and the function formats each
/// argument. Otherwise each text takes the language as its first argument.
#[macro_export]
macro_rules! texts {
    (in $language:expr, $worded:path; $($name:ident $(($($argument:ident: $type:ty),*))? => $english:literal, $german:literal;)*) => {
        $(pub fn $name($($($argument: $type),*)?) -> String {
            $($(let $argument = $worded($argument);)*)?
            $crate::translate!($language, $english, $german)
        })*
    };
    ($($name:ident $(($($argument:ident: $type:ty),*))? => $english:literal, $german:literal;)*) => {
        $(pub fn $name(language: $crate::Language, $($($argument: $type),*)?) -> String {
            $crate::translate!(language, $english, $german)
        })*
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! translate {
    ($language:expr, $english:literal, $german:literal) => {
        match $language {
            $crate::Language::English => ::std::fmt::format(format_args!($english)),
            $crate::Language::German => ::std::fmt::format(format_args!($german)),
        }
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn picks_the_first_supported_language() {
        assert_eq!(Language::from_tags("fr-CH, DE;q=0.9, en;q=0.8"), Some(Language::German));
        assert_eq!(Language::from_tags("en_GB"), Some(Language::English));
        assert_eq!(Language::from_tags("dek"), None);
    }
}
