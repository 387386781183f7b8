//! The ways in which directory servers say that an account is closed.

use chrono::{DateTime, NaiveDateTime};
use model::records::Instant;

use super::ldif::Entry;
use crate::import::messages::{self, Message};

const FLAGS: [&str; 3] = ["nsaccountlock", "logindisabled", "ds-pwp-account-disabled"];
const OTHERS: [&str; 7] = [
    "useraccountcontrol",
    "pwdaccountlockedtime",
    "sambaacctflags",
    "accountexpires",
    "shadowexpire",
    "krbprincipalexpiration",
    "pwdendtime",
];
/// The bit of `userAccountControl` that Active Directory calls ACCOUNTDISABLE.
pub const ACCOUNT_DISABLED: i64 = 2;
/// OpenLDAP's value for a permanent lock. Any other time is a temporary lockout after wrong passwords.
const PERMANENT_LOCK: &str = "000001010000Z";
/// Windows counts in tenths of a microsecond from 1601.
const TICKS_PER_SECOND: i64 = 10_000_000;
const SECONDS_BEFORE_1970: i64 = 11_644_473_600;
const SECONDS_PER_DAY: i64 = 86_400;

pub fn is_lock(attribute: &str) -> bool {
    FLAGS.contains(&attribute) || OTHERS.contains(&attribute)
}

/// When the account is closed from, if at all. An unreadable value is an error, and never counts as "not locked".
pub fn closed_from(entry: &Entry) -> Result<Option<Instant>, Message> {
    let values = FLAGS
        .into_iter()
        .chain(OTHERS)
        .flat_map(|attribute| entry.texts(attribute).map(move |value| (attribute, value)));
    let ends: Vec<Option<Instant>> =
        values.map(|(attribute, value)| closed_from_value(attribute, value)).collect::<Result<_, _>>()?;
    Ok(ends.into_iter().flatten().min())
}

pub fn closed_from_value(attribute: &str, value: &str) -> Result<Option<Instant>, Message> {
    let unreadable = || messages::unreadable_lock(attribute);
    let number = || value.parse::<i64>().map_err(|_| unreadable());
    let closed_if = |closed: bool| closed.then_some(Instant::MIN_UTC);
    let at = |seconds: Option<i64>| DateTime::from_timestamp(seconds?, 0);
    Ok(match attribute {
        "useraccountcontrol" => closed_if(number()? & ACCOUNT_DISABLED != 0),
        "pwdaccountlockedtime" => closed_if(value == PERMANENT_LOCK),
        "sambaacctflags" => closed_if(value.contains('D')),
        "accountexpires" => {
            at(Some(number()?).filter(|ticks| *ticks > 0).map(|ticks| ticks / TICKS_PER_SECOND - SECONDS_BEFORE_1970))
        }
        "shadowexpire" => {
            at(Some(number()?).filter(|days| *days > 0).and_then(|days| days.checked_mul(SECONDS_PER_DAY)))
        }
        "krbprincipalexpiration" | "pwdendtime" => {
            Some(NaiveDateTime::parse_from_str(value, "%Y%m%d%H%M%S%.fZ").map_err(|_| unreadable())?.and_utc())
        }
        _ => closed_if(value.to_lowercase().parse().map_err(|_| unreadable())?),
    })
}
