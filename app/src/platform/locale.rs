//! Numbers in the user's format, and the conventions by which typed dates and numbers are read.

use js_sys::Number;
use model::locale::RegionFormat;

use super::{language, time};

/// The thousands separator and the decimal separator.
fn separators() -> (String, String) {
    let sample = String::from(Number::from(12_345.6).to_locale_string(&language::locale_tag()));
    let mut signs =
        sample.split(|letter: char| letter.is_ascii_digit()).filter(|sign| !sign.is_empty()).map(str::to_owned);
    (signs.next().unwrap_or_default(), signs.next().unwrap_or_else(|| ".".to_owned()))
}

pub fn habits() -> RegionFormat {
    RegionFormat { month_first: time::sample_date().starts_with("03"), decimal_comma: separators().1 == "," }
}

/// Formats a stored number for an input: with the user's decimal separator, and without grouping.
pub fn input_number(plain: &str) -> String {
    if plain.parse::<f64>().is_ok() { plain.replace('.', &separators().1) } else { plain.to_owned() }
}

/// Formats a number for display. Four digits are not grouped, since they are often a year.
pub fn number(plain: impl ToString) -> String {
    let plain = plain.to_string();
    let start = usize::from(plain.starts_with('-'));
    let mut position = plain.find('.').unwrap_or(plain.len());
    if position - start < 5 {
        return if plain.contains('.') { input_number(&plain) } else { plain };
    }
    let (mut grouped, sign) = (input_number(&plain), separators().0);
    while position > start + 3 && grouped.is_char_boundary(position - 3) {
        position -= 3;
        grouped.insert_str(position, &sign);
    }
    grouped
}
