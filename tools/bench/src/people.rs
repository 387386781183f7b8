//! Generates a synthetic directory. The same size always gives the same data.

use std::fmt::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

pub const SUFFIX: &str = "dc=example,dc=org";
pub const PEOPLE_PER_UNIT: usize = 20;
/// The number of top-level units, and of children per unit.
const BRANCHING: usize = 10;

const FIRST_NAMES: &str = "Anna José Jürgen Zoë Łukasz Søren François Meera Björn Inés Chloé Mateo Amélie Wei Fatima Olga \
    Günther Renée Noah Aylin Hiroshi Stéphane Priya Jörg Lucía Kwame Ingrid Tomás Nadia Émile Sven Leila Oskar Marta Yusuf Elif";
const STEMS: &str = "Müll Schmid Weiß Garc Kowal Lind Fern Berg Öz Hoff Nør Dub Rossi Bäck Sánch Kulk Wagn Lefè Yıl Hart \
    Krüg Nov Alv Stein Mor Zimm Jans Pet Schrö Tan Oka Brandt Lóp Walt Fisch Gonz Hol Kess Mart Rich";
const ENDINGS: &str = "er t mann ía ski qvist ández ström türk gaard ois ni ez arni vre maz ák es en sen ov aka for ley son \
    hausen feld berger inger ers";
/// Each letter with its bare spelling and its transcription.
const LETTERS: [(char, &str, &str); 15] = [
    ('ä', "a", "ae"),
    ('ö', "o", "oe"),
    ('ü', "u", "ue"),
    ('ø', "o", "oe"),
    ('ß', "ss", "ss"),
    ('é', "e", "e"),
    ('è', "e", "e"),
    ('ë', "e", "e"),
    ('á', "a", "a"),
    ('í', "i", "i"),
    ('ó', "o", "o"),
    ('ç', "c", "c"),
    ('ł', "l", "l"),
    ('ı', "i", "i"),
    ('ñ', "n", "n"),
];

#[derive(Clone, Copy)]
pub enum Shape {
    Bushy,
    Flat,
    /// Chains that reach the deepest level that Rolebook allows.
    Deep,
}

pub struct Directory {
    /// The distinguished names, parents first.
    pub units: Vec<String>,
    people: Vec<(String, String, usize)>,
}

/// Folds a name without Rolebook's code, so that comparing the two servers' answers is an independent check.
fn spelled(text: &str, is_transcribed: bool) -> String {
    let spell = |letter: char| match LETTERS.iter().find(|(known, ..)| *known == letter) {
        Some((_, bare, transcribed)) => (*if is_transcribed { transcribed } else { bare }).to_owned(),
        None => letter.to_string(),
    };
    text.to_lowercase().chars().map(spell).collect()
}

pub fn sort_key(last_name: &str, first_name: &str) -> String {
    spelled(&format!("{last_name} {first_name}"), false)
}

impl Directory {
    pub fn generate(people: usize, units: usize, shape: Shape) -> Self {
        let mut random = StdRng::seed_from_u64(people as u64);
        let mut names: Vec<String> = Vec::new();
        for number in 0..units {
            let parent = match shape {
                Shape::Bushy => (number / BRANCHING).checked_sub(1),
                Shape::Flat => None,
                // The corporation and the company are the first two of 64 levels.
                Shape::Deep => (number % 62 > 0).then(|| number - 1),
            };
            names.push(format!(
                "ou=Team {number},{}",
                parent.and_then(|parent| names.get(parent)).map_or(SUFFIX, String::as_str)
            ));
        }
        let lists = [FIRST_NAMES, STEMS, ENDINGS].map(|list| list.split_whitespace().collect::<Vec<_>>());
        let person = |number: usize| {
            // The smaller of two draws, so that some names are common and others rare.
            let [first, stem, ending] = lists.each_ref().map(|list| {
                list.get(random.random_range(0..list.len()).min(random.random_range(0..list.len())))
                    .copied()
                    .unwrap_or_default()
            });
            (first.to_owned(), format!("{stem}{ending}"), number % units)
        };
        Self { people: (0..people).map(person).collect(), units: names }
    }

    /// The directory as LDIF. The file for slapd also has a root entry, and the folded spellings and sort key that
    /// Rolebook computes itself.
    pub fn ldif(&self, for_slapd: bool) -> Result<String, std::fmt::Error> {
        let mut text = String::new();
        if for_slapd {
            writeln!(text, "dn: {SUFFIX}\nobjectClass: domain\ndc: example\n")?;
            // Rolebook's first administrator.
            let (key, name) = ("administrator rolebook", "sn: Administrator\ncn: Rolebook Administrator");
            writeln!(text, "dn: uid=admin,{SUFFIX}\nobjectClass: inetOrgPerson\nuid: admin\n{name}")?;
            writeln!(text, "displayName: {key}\ndescription: {key} admin\n")?;
        }
        for (number, name) in self.units.iter().enumerate() {
            writeln!(text, "dn: {name}\nobjectClass: organizationalUnit\nou: Team {number}\n")?;
        }
        for (number, (first, last, unit)) in self.people.iter().enumerate() {
            let (unit, uid) = (self.units.get(*unit).map_or(SUFFIX, String::as_str), format!("u{number}"));
            let mail = format!("{}.{}{number}@example.org", spelled(first, true), spelled(last, true));
            writeln!(text, "dn: uid={uid},{unit}\nobjectClass: inetOrgPerson\nuid: {uid}\nmail: {mail}")?;
            for (attribute, value) in [("givenName", first), ("sn", last), ("cn", &format!("{first} {last}"))] {
                writeln!(text, "{attribute}:: {}", STANDARD.encode(value))?;
            }
            if for_slapd {
                let key = sort_key(last, first);
                writeln!(text, "displayName: {key}\ndescription: {key} {uid} {mail}")?;
            }
            writeln!(text)?;
        }
        Ok(text)
    }
}
