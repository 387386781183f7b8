//! Reading dates, times and numbers as people type and paste them.

use chrono::{Datelike, NaiveDate, NaiveTime};

use crate::Problem;
use crate::check::is_usable_year;

/// The date and number conventions of the user's region.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RegionFormat {
    /// 03/04/2027 is the fourth of March.
    pub month_first: bool,
    pub decimal_comma: bool,
}

impl RegionFormat {
    /// `2027-03-31` and `31.03.2027` mean the same everywhere. Only other forms depend on the region.
    pub fn date(self, text: &str) -> Result<NaiveDate, Problem> {
        let parts: Vec<&str> = text.trim().split(['.', '/', '-']).map(str::trim).collect();
        let [year, month, day] = match parts[..] {
            [year, month, day] if year.len() == 4 => [year, month, day],
            [month, day, year] if self.month_first && !text.contains('.') => [year, month, day],
            [day, month, year] => [year, month, day],
            _ => return Err(Problem::NotADate),
        };
        let date = || NaiveDate::from_ymd_opt(digits(year)?.try_into().ok()?, digits(month)?, digits(day)?);
        date().filter(|date| is_usable_year(date.year())).ok_or(Problem::NotADate)
    }

    /// A date, and perhaps a time of day after it.
    pub fn moment(self, text: &str) -> Result<(NaiveDate, Option<NaiveTime>), Problem> {
        if let Ok(date) = self.date(text) {
            return Ok((date, None));
        }
        let mut splits = text.match_indices([' ', ',', 'T']).filter_map(|(position, sign)| {
            Some((self.date(text.get(..position)?).ok()?, text.get(position + sign.len()..)?))
        });
        let (date, rest) = splits.next().ok_or(Problem::NotADate)?;
        Ok((date, Some(time_of_day(rest).ok_or(Problem::NotATime)?)))
    }

    /// Normalizes a number to have a decimal point and no grouping. Text that is not a number is returned unchanged.
    pub fn number(self, text: &str) -> String {
        let (decimal, other) = if self.decimal_comma { (',', '.') } else { ('.', ',') };
        let is_gap = |letter: char| letter.is_whitespace() || "'’".contains(letter);
        let (whole, fraction) =
            text.split_once(decimal).map_or((text, None), |(whole, fraction)| (whole, Some(fraction)));
        // Blanks may only group thousands. Anywhere else they stay, and make the text no number.
        let digits = whole.split(other).next().unwrap_or(whole);
        let mut parts = digits.trim_start_matches(['-', '+']).split(is_gap);
        let is_spaced =
            parts.next().is_some_and(|first| (1..=3).contains(&first.len())) && parts.all(|part| part.len() == 3);
        let whole =
            if is_spaced { whole.replacen(is_gap, "", digits.matches(is_gap).count()) } else { whole.to_owned() };
        let mut groups = whole.trim_start_matches(['-', '+']).split(other);
        let is_grouped = groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'))
            && groups.all(|group| group.len() == 3);
        // The grouping separator counts as a decimal point wherever it cannot be grouping, as in a pasted 1.5.
        let whole = whole.replace(other, if is_grouped { "" } else { "." });
        let plain = fraction.map_or_else(|| whole.clone(), |fraction| format!("{whole}.{fraction}"));
        if plain.parse::<f64>().is_ok() { plain } else { text.to_owned() }
    }
}

fn digits(text: &str) -> Option<u32> {
    text.parse().ok().filter(|_| text.bytes().all(|byte| byte.is_ascii_digit()))
}

fn time_of_day(text: &str) -> Option<NaiveTime> {
    let text = text.trim().to_lowercase();
    let half = [("am", 0), ("pm", 12)].into_iter().find_map(|(word, offset)| Some((text.strip_suffix(word)?, offset)));
    let clock = half.map_or(text.trim_end_matches("uhr"), |(clock, _)| clock);
    let (hour, minute) = match clock.trim().split([':', '.']).collect::<Vec<_>>()[..] {
        [hour] => (digits(hour)?, 0),
        [hour, minute] | [hour, minute, "00"] if minute.len() == 2 => (digits(hour)?, digits(minute)?),
        _ => return None,
    };
    let hour = match half {
        Some((_, offset)) => (1..=12).contains(&hour).then_some(hour % 12 + offset)?,
        None => hour,
    };
    NaiveTime::from_hms_opt(hour, minute, 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    const GERMAN: RegionFormat = RegionFormat { month_first: false, decimal_comma: true };
    const AMERICAN: RegionFormat = RegionFormat { month_first: true, decimal_comma: false };

    #[test]
    fn dotted_and_iso_dates_read_alike_everywhere() {
        for habits in [GERMAN, AMERICAN] {
            for text in ["31.03.2027", "2027-03-31", " 31. 3. 2027 ", "2027/3/31"] {
                assert_eq!(habits.date(text).unwrap().to_string(), "2027-03-31", "{text}");
            }
            for text in ["31.03.27", "29.02.2027", "31.03.", "", "1.+3.2027", "soon"] {
                assert_eq!(habits.date(text), Err(Problem::NotADate), "{text}");
            }
        }
        assert_eq!([GERMAN, AMERICAN].map(|habits| habits.date("03/04/2027").unwrap().month()), [4, 3]);
    }

    #[test]
    fn a_time_may_follow_the_date() {
        for (text, time) in [
            ("01.07.2027 12:00", "12:00:00"),
            ("2027-07-01T09:05:00", "09:05:00"),
            ("1.7.2027, 8 Uhr", "08:00:00"),
            ("7/1/2027 12:30 AM", "00:30:00"),
        ] {
            let (date, found) = AMERICAN.moment(text).unwrap();
            assert_eq!((date.to_string(), found.unwrap().to_string()), ("2027-07-01".into(), time.into()), "{text}");
        }
        // A time zone is refused, since ignoring it would give the wrong instant.
        for text in ["01.07.2027 25:00", "01.07.2027 12:0", "2027-07-01T10:00Z", "01.07.2027 13 pm"] {
            assert_eq!(GERMAN.moment(text), Err(Problem::NotATime), "{text}");
        }
    }

    #[test]
    fn numbers_go_by_the_habit_only_where_they_are_ambiguous() {
        for (text, german, american) in [
            ("1.500", "1500", "1.500"),
            ("1,500", "1.500", "1500"),
            ("1,5", "1.5", "1.5"),
            ("0.125", "0.125", "0.125"),
            ("-25 000", "-25000", "-25000"),
            ("1.234,5", "1234.5", "1.234,5"),
            ("many", "many", "many"),
            ("1 2", "1 2", "1 2"),
            ("12 34,5", "12 34,5", "12 34,5"),
            ("1 234,5", "1234.5", "1234.5"),
            ("1,5 6", "1,5 6", "1,5 6"),
        ] {
            assert_eq!([GERMAN.number(text), AMERICAN.number(text)], [german, american], "{text}");
        }
    }
}
