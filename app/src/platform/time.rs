//! Converting instants to and from the browser's time zone, and formatting them for the user.

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};
use js_sys::{Date, JSON};
use model::records::Instant;

use super::language;

pub fn now() -> Instant {
    Instant::from_timestamp_millis(Date::now() as i64).unwrap_or_default()
}

fn to_browser(instant: Instant) -> Date {
    Date::new(&(instant.timestamp_millis() as f64).into())
}

pub fn to_local(instant: Instant) -> NaiveDateTime {
    instant.naive_utc() - TimeDelta::minutes(to_browser(instant).get_timezone_offset() as i64)
}

pub fn from_local(local: NaiveDateTime) -> Option<Instant> {
    let [month, day, hour, minute] =
        [local.month0(), local.day(), local.hour(), local.minute()].map(|part| part as i32);
    let date = Date::new_with_year_month_day_hr_min(local.year().try_into().ok()?, month, day, hour, minute);
    Instant::from_timestamp_millis(date.get_time() as i64)
}

/// The local day that begins at exactly this instant, if any. When the clocks change, a day may not begin at 00:00.
pub fn day_starting_at(instant: Instant) -> Option<NaiveDate> {
    Some(to_local(instant).date()).filter(|day| from_local(day.and_time(NaiveTime::MIN)) == Some(instant))
}

fn format(instant: Instant, options: &str) -> String {
    to_browser(instant).to_locale_string(&language::locale_tag(), &JSON::parse(options).unwrap_or_default()).into()
}

/// A date in digits, for an input.
pub fn input_date(date: NaiveDate) -> String {
    format(
        date.and_time(NaiveTime::MIN).and_utc(),
        r#"{"year":"numeric","month":"2-digit","day":"2-digit","timeZone":"UTC"}"#,
    )
}

/// 31 March 2027 in the user's format, which reveals the order of day, month and year.
pub fn sample_date() -> String {
    NaiveDate::from_ymd_opt(2027, 3, 31).map(input_date).unwrap_or_default()
}

pub fn date(instant: Instant) -> String {
    format(instant, r#"{"dateStyle":"medium"}"#)
}

pub fn date_and_time(instant: Instant) -> String {
    format(instant, r#"{"dateStyle":"medium","timeStyle":"short"}"#)
}

pub fn time_of_day(instant: Instant) -> String {
    format(instant, r#"{"timeStyle":"medium"}"#)
}

pub fn day_and_month(date: NaiveDate) -> String {
    format(date.and_time(NaiveTime::MIN).and_utc(), r#"{"day":"numeric","month":"short","timeZone":"UTC"}"#)
}

/// Formats a date that has no time zone, such as a birthday.
pub fn calendar_date(date: NaiveDate) -> String {
    format(date.and_time(NaiveTime::MIN).and_utc(), r#"{"dateStyle":"medium","timeZone":"UTC"}"#)
}

pub fn start(instant: Instant) -> String {
    if day_starting_at(instant).is_some() { date(instant) } else { date_and_time(instant) }
}

/// Formats the end of a period. One that ends at midnight is shown as its last day.
pub fn end(instant: Instant) -> String {
    if day_starting_at(instant).is_some() { date(instant - TimeDelta::seconds(1)) } else { date_and_time(instant) }
}
