//! Splitting a full name into a first and a last name.

use model::records::PersonDetails;

use super::corrections::normalized_name;
use super::words::WordList;

static PREFIXES: WordList = WordList::new("dr prof mr mrs ms miss mx herr frau mme mlle dott dra");
static SUFFIXES: WordList = WordList::new("jr sr ii iii iv phd md mba esq msc bsc cpa");
/// Also names, so these are suffixes only with their dot.
const DOTTED_SUFFIXES: [&str; 2] = ["jun.", "sen."];
/// Words with which a last name can start.
static PARTICLES: WordList =
    WordList::new("von van vom de del della di da das do du der den ten ter zu zur la le dos bin al");

/// Fills in a missing first or last name from a full name such as `Anna Müller` or `Müller, Anna`.
pub fn complete_names(details: &mut PersonDetails, full: &str) {
    if full.is_empty() || !(details.first_name.is_empty() || details.last_name.is_empty()) {
        return;
    }
    let full = bare(full);
    let without = |known: &str| {
        let rest = full.strip_prefix(known).or_else(|| full.strip_suffix(known));
        rest.filter(|rest| rest.is_empty() || rest.starts_with([' ', ',']) || rest.ends_with(' '))
            .map(|rest| rest.trim_matches([' ', ',']).to_owned())
    };
    match (details.first_name.as_str(), details.last_name.as_str()) {
        ("", "") => (details.first_name, details.last_name) = split(&full),
        ("", last) => details.first_name = without(last).unwrap_or_default(),
        (first, _) => details.last_name = without(first).unwrap_or_else(|| full.clone()),
    }
}

/// The name without titles, suffixes, and remarks in parentheses.
fn bare(full: &str) -> String {
    let remark = full.split_once('(').and_then(|(before, rest)| Some(format!("{before} {}", rest.split_once(')')?.1)));
    let spaced = remark.filter(|name| !name.trim().is_empty()).as_deref().unwrap_or(full).replace(',', ", ");
    let is_addition = |position: usize, word: &str| {
        let is_suffix = SUFFIXES.has(&normalized_name(word)) || DOTTED_SUFFIXES.contains(&word.to_lowercase().as_str());
        PREFIXES.has(&normalized_name(word)) || (position > 0 && is_suffix)
    };
    let mut name = String::new();
    for (position, word) in spaced.split_whitespace().enumerate() {
        match word {
            _ if word != "," && !is_addition(position, word) => name += &format!(" {word}"),
            _ if word.ends_with(',') && !name.ends_with(',') => name.push(','),
            _ => {}
        }
    }
    Some(name.trim_matches([' ', ','])).filter(|name| !name.is_empty()).unwrap_or(full).to_owned()
}

fn split(name: &str) -> (String, String) {
    if let Some((last, first)) = name.split_once(',') {
        return (first.trim().to_owned(), last.trim().to_owned());
    }
    let names: Vec<&str> = name.split_whitespace().collect();
    let particle = names.iter().skip(1).position(|name| PARTICLES.has(&name.to_lowercase()));
    let (first, last) = names.split_at(particle.map_or(names.len().saturating_sub(1), |position| position + 1));
    (first.join(" "), last.join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_name_gives_the_parts_that_are_missing() {
        for (known, full, expected) in [
            (["", ""], "Anna Maria Müller", ["Anna Maria", "Müller"]),
            (["", ""], "Müller, Anna", ["Anna", "Müller"]),
            (["", ""], "Jan Van der Berg", ["Jan", "Van der Berg"]),
            (["", ""], "John Smith, Jr.", ["John", "Smith"]),
            (["", ""], "Smith Jr., John", ["John", "Smith"]),
            (["", ""], "Prof. Dr. Ida Brandt (Extern)", ["Ida", "Brandt"]),
            (["", ""], "Amartya Sen", ["Amartya", "Sen"]),
            (["", ""], "Madonna", ["", "Madonna"]),
            (["Anna", ""], "Anna de Luca", ["Anna", "de Luca"]),
            (["Anna", ""], "Annaberg", ["Anna", "Annaberg"]),
            (["", "Müller"], "Müller, Anna", ["Anna", "Müller"]),
        ] {
            let [first_name, last_name] = known.map(str::to_owned);
            let mut details = PersonDetails { first_name, last_name, ..PersonDetails::default() };
            complete_names(&mut details, full);
            assert_eq!([details.first_name, details.last_name], expected, "{full}");
        }
    }
}
