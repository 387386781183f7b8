//! Parses the dates in a file. Whether the day or the month comes first is decided once for a whole column.

use chrono::{Datelike, Days, NaiveDate};
use model::check::is_usable_year;
use model::records::DateOrder;
use model::search::fold;

use super::messages::{self, Message};

/// How far in the future a date with a two-digit year can be. Birth dates are never in a future year.
pub const YEARS_AHEAD: i32 = 30;
/// How the names of the months begin.
const MONTHS: [&str; 12] = [
    "jan ene gen",
    "feb fev",
    "mar mrz mae maa mrt",
    "apr avr abr",
    "may mai mei mag",
    "jun juin giu",
    "jul juil lug",
    "aug aou ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dez dic",
];

/// What a text means if the day comes first, and if the month does.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ParsedDate {
    day_first: Option<NaiveDate>,
    month_first: Option<NaiveDate>,
}

impl ParsedDate {
    /// A two-digit year becomes the latest matching year that is not after `latest_year`.
    pub fn parse(text: &str, latest_year: i32) -> Self {
        let text = fold(text);
        // Drop the time of day, which starts at the space or `T` before the first colon.
        let date = text
            .split_once(':')
            .map_or(text.as_str(), |(start, _)| start.rsplit_once([' ', 't']).map_or("", |(date, _)| date));
        let numbers: Vec<&str> =
            date.split(|letter: char| !letter.is_ascii_digit()).filter(|part| !part.is_empty()).collect();
        let is_month = |word: &str| MONTHS.iter().position(|names| names.split(' ').any(|name| word.starts_with(name)));
        let named = date
            .split(|letter: char| !letter.is_alphabetic())
            .find_map(is_month)
            .map(|position| (position + 1).to_string());
        let date = |year: &str, month: &str, day: &str| {
            let year = match (year.len(), year.parse::<i32>().ok()?) {
                (2, short) => latest_year - (latest_year - short).rem_euclid(100),
                (4, year) => year,
                _ => return None,
            };
            NaiveDate::from_ymd_opt(year, month.parse().ok()?, day.parse().ok()?)
                .filter(|date| is_usable_year(date.year()))
        };
        let fixed = |date: Option<NaiveDate>| Self { day_first: date, month_first: date };
        let either = |first: &str, second: &str, year: &str| Self {
            day_first: date(year, second, first),
            month_first: date(year, first, second),
        };
        match (named, &numbers[..]) {
            (Some(month), [year, day]) if year.len() == 4 => fixed(date(year, &month, day)),
            (Some(month), [day, year]) => fixed(date(year, &month, day)),
            (None, [year, month, day]) if year.len() == 4 => fixed(date(year, month, day)),
            (None, [first, second, year]) => either(first, second, year),
            // A spreadsheet's count of days, which shows when a cell loses its date format.
            (None, [digits]) if digits.len() == 5 && text == *digits => {
                let days = digits.parse().ok().map(Days::new);
                fixed(
                    NaiveDate::from_ymd_opt(1899, 12, 30)
                        .zip(days)
                        .and_then(|(start, days)| start.checked_add_days(days)),
                )
            }
            // The longer forms are LDAP's generalized time.
            (None, [digits] | [digits, _]) if [8, 12, 14].contains(&digits.len()) => {
                let part = |start: usize, end: usize| digits.get(start..end).unwrap_or_default();
                date(part(0, 4), part(4, 6), part(6, 8))
                    .map_or_else(|| either(part(0, 2), part(2, 4), part(4, digits.len())), |date| fixed(Some(date)))
            }
            _ => Self::default(),
        }
    }

    pub fn in_order(self, order: DateOrder) -> Option<NaiveDate> {
        match order {
            DateOrder::DayFirst => self.day_first,
            DateOrder::MonthFirst => self.month_first,
        }
    }

    /// Parses a single value, with no column to show the order. Dots mean that the day comes first; any other ambiguous
    /// date gives `None`.
    pub fn parse_single(text: &str, latest_year: i32) -> Option<NaiveDate> {
        let Self { day_first, month_first } = Self::parse(text, latest_year);
        if text.contains('.') || day_first == month_first { day_first } else { day_first.xor(month_first) }
    }
}

/// Whether the text is a placeholder that databases and spreadsheets write for "no end date".
pub fn is_no_date_placeholder(text: &str) -> bool {
    let mut numbers = text.split(|letter: char| !letter.is_ascii_digit());
    ["31.12.99", "12/31/99", "31/12/99"].contains(&text)
        || numbers.any(|number| ["0001", "1601", "1753", "1899", "1900"].contains(&number))
}

/// Decides the date order of a column from its values, each given with its line number. If the values are ambiguous,
/// `saved` decides. Dates with dots count as day first.
pub fn detect_order<'a>(
    column: &str,
    values: impl Iterator<Item = (usize, &'a str)>,
    latest_year: i32,
    saved: Option<DateOrder>,
) -> Result<DateOrder, Message> {
    let (mut day_line, mut month_line, mut ambiguous) = (None, None, None);
    for (line, value) in values {
        match ParsedDate::parse(value, latest_year) {
            ParsedDate { day_first: Some(_), month_first: None } => _ = day_line.get_or_insert(line),
            // A dotted date that works only with the month first is a typo, and says nothing about the order.
            _ if value.contains('.') => {}
            ParsedDate { day_first: None, month_first: Some(_) } => _ = month_line.get_or_insert(line),
            ParsedDate { day_first, month_first } if day_first != month_first => {
                _ = ambiguous.get_or_insert((line, value))
            }
            _ => {}
        }
    }
    match (day_line, month_line, ambiguous) {
        (Some(day_line), Some(month_line), _) => Err(messages::mixed_dates(column, day_line, month_line)),
        (None, Some(_), _) => Ok(DateOrder::MonthFirst),
        (None, None, Some((line, value))) => saved.ok_or_else(|| messages::ambiguous_dates(column, line, value)),
        _ => Ok(DateOrder::DayFirst),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_date_has_many_spellings() {
        for text in [
            "1990-03-31",
            "1990/3/31",
            "19900331",
            "31031990",
            "19900331120000Z",
            "31.03.1990",
            "31.3.90",
            "31. März 1990",
            "31-Mar-90",
            "March 31st, 1990",
            "3/31/1990 12:00:00 AM",
            "1990-03-31T23:30:00+02:00",
            "Saturday, 31 March 1990",
            "31.03.1990 00:00",
            "32963",
            "31 de marzo de 1990",
        ] {
            assert_eq!(ParsedDate::parse_single(text, 2030), NaiveDate::from_ymd_opt(1990, 3, 31), "{text}");
        }
        for text in ["30.02.1990", "3296", "03/04/1990", "soon", "March 1990", "12:30", "1.1.190"] {
            assert_eq!(ParsedDate::parse_single(text, 2030), None, "{text}");
        }
    }

    #[test]
    fn a_column_has_one_order() {
        let order = |values: &[&'static str], saved| {
            detect_order("Born", values.iter().copied().enumerate(), 2030, saved).map_err(|words| words.english)
        };
        assert_eq!(order(&["03/04/1990", "12/31/1990"], Some(DateOrder::DayFirst)), Ok(DateOrder::MonthFirst));
        assert_eq!(order(&["03/04/1990", "31/12/1990"], None), Ok(DateOrder::DayFirst));
        assert_eq!(order(&["03.04.1990", "1990-04-03", "05/05/1990", "02.13.1990"], None), Ok(DateOrder::DayFirst));
        assert_eq!(order(&["03/04/1990"], Some(DateOrder::MonthFirst)), Ok(DateOrder::MonthFirst));
        assert!(order(&["03/04/1990"], None).unwrap_err().contains("ambiguous: 03/04/1990"));
        assert!(order(&["13/04/1990", "04/13/1990"], None).unwrap_err().contains("month first in line 1"));
    }
}
