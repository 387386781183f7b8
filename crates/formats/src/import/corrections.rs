//! The user's corrections to the detected column mapping: those given for this import, and those saved with the source.

use model::records::{Destination, Mapping};
use model::search::fold;

use super::messages::{self, Message};
use super::{ReadContext, sensitive};

pub struct Corrections<'a> {
    given: &'a [Mapping],
    saved: &'a [Mapping],
    saved_key: &'a str,
    /// The sheet that was chosen for this import, or else saved.
    pub sheet: &'a str,
}

/// Normalizes a name for comparison: ignores case, spaces and punctuation, and treats `ü` and `ue` alike.
pub fn normalized_name(name: &str) -> String {
    let letters: String = fold(&name.replace('#', "no")).chars().filter(|letter| letter.is_alphanumeric()).collect();
    letters.replace("ue", "u").replace("oe", "o").replace("ae", "a")
}

/// The normalized names by which a header can match: the whole header, its label, the attribute in its brackets (`First
/// name [givenName]`), and its last part (`user.login`).
pub fn name_variants(header: &str) -> Vec<String> {
    let label = header.split(['[', '(']).next().unwrap_or(header);
    let last =
        label.rsplit_once('.').map(|(_, last)| last).filter(|_| !label.trim().contains(' ') && label.contains('.'));
    let prefixed = last.filter(|_| ["user.", "profile."].iter().any(|prefix| label.to_lowercase().starts_with(prefix)));
    let parts = [Some(header), Some(label), bracketed(header), prefixed];
    parts.into_iter().flatten().map(normalized_name).filter(|spelled| !spelled.is_empty()).collect()
}

/// The attribute name that Entra puts in brackets. Google's remarks in brackets start with a capital, and are ignored.
pub fn bracketed(header: &str) -> Option<&str> {
    Some(header.split_once('[')?.1.split_once(']')?.0)
        .filter(|inner| inner.starts_with(char::is_lowercase) && *inner != "required")
}

/// Finds a column by name. An exact match wins; otherwise the first column with the same normalized name does.
fn position(columns: &[String], name: &str) -> Option<usize> {
    let wanted = normalized_name(name);
    let same = columns
        .iter()
        .position(|column| column == name)
        .or_else(|| columns.iter().position(|column| normalized_name(column) == wanted && !wanted.is_empty()));
    same.or_else(|| columns.iter().position(|column| name_variants(column).contains(&wanted)))
}

/// The corrections that apply to one file, by column position.
pub struct ResolvedCorrections {
    pub key: Option<usize>,
    pub targets: Vec<Option<Destination>>,
}

impl ResolvedCorrections {
    pub fn is_mapped(&self, position: usize) -> bool {
        self.targets.get(position).is_some_and(Option::is_some)
    }

    pub fn maps_to(&self, target: &Destination) -> bool {
        !target.is_shared() && self.targets.iter().flatten().any(|claimed| claimed == target)
    }
}

impl<'a> Corrections<'a> {
    pub fn new(reading: &ReadContext<'a>) -> Self {
        let details = &reading.source.details;
        let sheet = if reading.choices.sheet.is_empty() { &details.sheet } else { &reading.choices.sheet };
        Self { given: &reading.choices.mapping, saved: &details.mapping, saved_key: &details.key_column, sheet }
    }

    pub fn mentions(&self, header: &str) -> bool {
        let mut names =
            self.given.iter().chain(self.saved).map(|mapping| mapping.column.as_str()).chain([self.saved_key]);
        let own = name_variants(header);
        names.any(|name| own.contains(&normalized_name(name)))
    }

    /// Resolves the corrections against a file's columns. A correction given for this import wins over a saved one, and
    /// only a saved one may name a column that the file lacks.
    pub fn applied_to(&self, columns: &[String]) -> Result<ResolvedCorrections, Message> {
        let mut corrected =
            ResolvedCorrections { key: position(columns, self.saved_key), targets: vec![None; columns.len()] };
        for (Mapping { column, field }, is_given) in
            self.given.iter().map(|given| (given, true)).chain(self.saved.iter().map(|saved| (saved, false)))
        {
            let is_claimed = corrected.maps_to(field);
            let Some((position, slot)) =
                position(columns, column).and_then(|position| Some((position, corrected.targets.get_mut(position)?)))
            else {
                if is_given {
                    return Err(messages::unused_mapping(column));
                }
                continue;
            };
            if !matches!(field, Destination::Ignore | Destination::Password)
                && columns.get(position).is_some_and(|name| sensitive::is_secret(name))
            {
                return Err(messages::mapped_secret(column));
            }
            match field {
                Destination::Key if is_given || corrected.key.is_none() => corrected.key = Some(position),
                _ if is_claimed && is_given => return Err(messages::mapped_twice(&field.to_string())),
                _ if is_claimed || *field == Destination::Key => {}
                _ => _ = slot.get_or_insert_with(|| field.clone()),
            }
        }
        Ok(corrected)
    }
}
