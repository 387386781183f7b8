//! The number formats with which a workbook shows a number as an identifier, such as `00000` or `"P"0000`.

enum Piece {
    Digit,
    Text(char),
}

pub struct NumberFormat(Vec<Piece>);

impl NumberFormat {
    /// `None` for any format that shows more than digits, hyphens and literal text.
    pub fn parse(code: &str) -> Option<Self> {
        let (mut pieces, mut letters) = (Vec::new(), Some(code).filter(|code| code.len() <= 60)?.chars());
        while let Some(letter) = letters.next() {
            match letter {
                '0' => pieces.push(Piece::Digit),
                '-' => pieces.push(Piece::Text(letter)),
                '\\' => pieces.push(Piece::Text(letters.next()?)),
                '"' => pieces.extend(letters.by_ref().take_while(|letter| *letter != '"').map(Piece::Text)),
                // The sections for negative numbers and for text follow.
                ';' => break,
                // A digit that shows only if needed, and a gap as wide as the next character.
                '#' => {}
                '_' => _ = letters.next(),
                // The format's locale.
                '[' if letters.as_str().starts_with("$-") => _ = letters.find(|letter| *letter == ']'),
                _ => return None,
            }
        }
        pieces.iter().any(|piece| matches!(piece, Piece::Digit)).then_some(Self(pieces))
    }

    /// The first zero takes all the digits for which the format has no place.
    pub fn show(&self, number: u64) -> String {
        let places = self.0.iter().filter(|piece| matches!(piece, Piece::Digit)).count();
        let padded = format!("{number:0places$}");
        let (mut digits, mut surplus, mut shown) = (padded.chars(), padded.len() - places, String::new());
        for piece in &self.0 {
            match piece {
                Piece::Digit => shown.extend(digits.by_ref().take(1 + std::mem::take(&mut surplus))),
                Piece::Text(letter) => shown.push(*letter),
            }
        }
        shown
    }
}

/// Whether a format has a place for a year, month, day, hour or second, apart from literal text and colours.
pub fn is_date_format(code: &str) -> bool {
    // A spreadsheet allows no longer format.
    let mut letters = code.chars().take(255);
    while let Some(letter) = letters.next() {
        match letter.to_ascii_lowercase() {
            '\\' | '_' | '*' => _ = letters.next(),
            '"' => _ = letters.find(|letter| *letter == '"'),
            '[' => _ = letters.find(|letter| *letter == ']'),
            'y' | 'm' | 'd' | 'h' | 's' => return true,
            _ => {}
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_shown_as_the_spreadsheet_shows_it() {
        for (code, number, shown) in [
            ("00000", 42, Some("00042")),
            ("\"P\"0000", 42, Some("P0042")),
            ("\\E00-000", 1_234_567, Some("E1234-567")),
            ("[$-407]#00000_ ;@", 42, Some("00042")),
            ("#,##0", 42, None),
            ("0.00", 42, None),
            ("General", 42, None),
        ] {
            assert_eq!(NumberFormat::parse(code).map(|format| format.show(number)).as_deref(), shown, "{code}");
        }
    }

    #[test]
    fn letters_in_literal_text_and_colours_make_no_date() {
        assert_eq!(["DD.MM.YYYY", "[$-407]d\\ mmm", "h:mm"].map(is_date_format), [true; 3]);
        assert_eq!(["General", "\"MA\"0000", "\\D000", "0;[Red]-0"].map(is_date_format), [false; 4]);
    }
}
