//! Telling whether a table is about access, and what each of its columns means.

use api::imports::{ColumnView, Layout};
use model::records::Destination;

use crate::import::corrections::{ResolvedCorrections, normalized_name};
use crate::import::status_words::yes_or_no;
use crate::import::table::{Row, Table, headers};
use crate::import::{Lookup, ReadContext, SAMPLE_COUNT, fields, sensitive, text};

/// How many rows are compared with the directory.
const SAMPLE_ROWS: usize = 50;
const CROSSES: [&str; 7] = ["x", "X", "✓", "✔", "✔️", "√", "●"];
const PERSONAL_DATA: [Destination; 11] = {
    use Destination::*;
    [BirthDate, Department, UnitPath, UnitId, Manager, Title, Salutation, Gender, Language, Telephone, Mobile]
};

pub struct Columns {
    pub targets: Vec<Destination>,
    /// The columns that can name a row's person. The first that is filled counts.
    pub people: Vec<usize>,
    /// The columns of a matrix. Their headers are roles or, if no other column names people, people.
    pub crossed: Vec<usize>,
    /// The columns with a person's name, which only serve as a check.
    pub names: Vec<usize>,
    /// The columns that the user has said nothing about.
    pub unmapped: Vec<usize>,
    extensions: Vec<String>,
}

/// Whether a cell of a matrix is marked. `None` if it holds something else.
pub fn is_marked(cell: &str) -> Option<bool> {
    match cell {
        "" | "-" | "–" | "—" | "✗" | "✘" => Some(false),
        _ if CROSSES.contains(&cell) => Some(true),
        _ => yes_or_no(cell),
    }
}

fn values(table: &Table, position: usize) -> impl Iterator<Item = &str> {
    table.rows.iter().map(move |row| row.cell(position)).filter(|cell| !cell.is_empty())
}

/// Whether at least half of the column's first values pass the test.
pub fn mostly(table: &Table, position: usize, test: impl Fn(&str) -> bool) -> bool {
    let outcomes: Vec<bool> = values(table, position).take(SAMPLE_ROWS).map(test).collect();
    !outcomes.is_empty() && outcomes.iter().filter(|outcome| **outcome).count() * 2 >= outcomes.len()
}

/// False if the row's key belongs to someone of another name, as it can when two systems both count from 1.
pub fn fits_name(row: &Row, names: &[usize], person: usize, directory: &dyn Lookup) -> bool {
    let given = normalized_name(&names.iter().map(|position| row.cell(*position)).collect::<String>());
    let fits = |own: &String| !own.is_empty() && given.contains(&normalized_name(own));
    given.is_empty()
        || directory
            .names_of(row.cell(person))
            .is_none_or(|own| own.iter().all(String::is_empty) || own.iter().any(fits))
}

impl Columns {
    /// `None` for a table of people or of units.
    pub fn detect(table: &Table, reading: &ReadContext<'_>, corrected: &ResolvedCorrections) -> Option<Self> {
        use Destination::*;
        let (directory, all) = (reading.directory, || table.header.iter().enumerate());
        let extensions: Vec<String> =
            table.header.iter().map(|header| fields::extension_name(header, reading.configuration)).collect();
        let meanings: Vec<Option<Destination>> = all()
            .map(|(position, header)| match corrected.targets.get(position).cloned().flatten() {
                _ if sensitive::is_secret(header) => Some(Ignore),
                None if corrected.key == Some(position) => Some(Key),
                given => given.or_else(|| headers::access_meaning(header)),
            })
            .collect();
        let having = |wanted: &[Destination]| {
            let found = wanted
                .iter()
                .flat_map(|wanted| (0..meanings.len()).filter(|at| meanings.get(*at) == Some(&Some(wanted.clone()))));
            found.collect::<Vec<usize>>()
        };
        let is_chosen = corrected.targets.contains(&Some(Role));
        let is_crossed = |(position, header): &(usize, &String)| {
            let is_free = meanings.get(*position).is_some_and(|meaning| meaning.is_none())
                || (directory.names_role(header) && !corrected.is_mapped(*position))
                || corrected.targets.get(*position) == Some(&Some(Role));
            is_free
                && (values(table, *position).next().is_none()
                    || mostly(table, *position, |cell| is_marked(cell).is_some()))
        };
        let mut crossed: Vec<usize> = all().filter(is_crossed).map(|(position, _)| position).collect();
        let has_crosses = crossed.iter().any(|position| mostly(table, *position, |cell| CROSSES.contains(&cell)));
        let is_known = |position: &usize| {
            table
                .header
                .get(*position)
                .is_some_and(|header| directory.names_role(header) || directory.names_person(header))
        };
        let listing: Vec<usize> = having(&[Role]).into_iter().filter(|position| !crossed.contains(position)).collect();

        let mut people = having(&[Username, Email, Key, Lmid]);
        people.retain(|position| !crossed.contains(position));
        people.sort_by_key(|position| (corrected.key != Some(*position), !corrected.is_mapped(*position)));
        let is_unexplained = |position: &usize| {
            matches!(meanings.get(*position), Some(None | Some(FullName))) && !crossed.contains(position)
        };
        let names_people = |position: &usize| mostly(table, *position, |cell| directory.names_person(cell));
        let guessed = (0..meanings.len()).filter(is_unexplained).find(names_people).filter(|_| people.is_empty());
        people.extend(guessed);
        let is_matrix =
            (has_crosses || is_chosen || crossed.iter().any(is_known)) && (listing.is_empty() || people.is_empty());
        crossed.retain(|_| is_matrix);

        // In a list of roles, a plain `Name` is the role's.
        let mut names = having(&[FirstName, LastName, FullName]);
        names.retain(|position| Some(*position) != guessed);
        let is_role_list = people.is_empty() && listing.is_empty() && !having(&[Application]).is_empty();
        let named_roles = having(&[FullName]).first().copied().filter(|_| is_role_list && names.len() == 1);
        names.retain(|position| Some(*position) != named_roles);
        let access: Vec<usize> = [listing, crossed.clone(), Vec::from_iter(named_roles)].concat();

        let is_matching = !(reading.choices.match_field.is_empty() && reading.source.details.match_field.is_empty());
        let has_personal_data = !having(&PERSONAL_DATA).is_empty();
        let knows_roles = access.iter().any(|position| match crossed.contains(position) {
            true => is_known(position) && values(table, *position).next().is_some(),
            false => mostly(table, *position, |cell| directory.names_role(cell)),
        });
        let has_status = !having(&[Status, Blocked]).is_empty();
        let could_be_people = !names.is_empty() || has_personal_data || has_status;
        let knows_people = people.iter().any(|person| {
            let mut sample = table.rows.iter().take(SAMPLE_ROWS);
            names_people(person)
                && sample
                    .clone()
                    .any(|row| directory.names_person(row.cell(*person)) && fits_name(row, &names, *person, directory))
                && !(could_be_people && sample.all(|row| access.iter().all(|position| row.cell(*position).is_empty())))
        });
        let was_delivered = access
            .iter()
            .any(|position| extensions.get(*position).is_some_and(|name| directory.delivers_extension(name)));
        // A file of people often has a column for their job's role, or flags. In doubt it stays a file of people, whose
        // leavers would otherwise be missed.
        let is_clear = match (directory.has_people(), people.is_empty()) {
            _ if was_delivered || is_matching || corrected.maps_to(&Parent) => false,
            (true, _) => knows_roles && !could_be_people,
            (false, true) => names.is_empty() && !has_personal_data,
            (false, false) => knows_people || (knows_roles && names.is_empty() && !has_personal_data),
        };
        if access.is_empty() || !(is_chosen || is_clear) {
            return None;
        }

        let target = |((position, meaning), extension): ((usize, &Option<Destination>), &String)| match meaning {
            _ if crossed.contains(&position) && people.is_empty() => Username,
            _ if access.contains(&position) => Role,
            _ if Some(position) == guessed => Key,
            Some(FirstDay) => ValidFrom,
            Some(EndDate) => ValidUntil,
            Some(own)
                if own.is_about_access()
                    || matches!(
                        own,
                        Ignore | Key | Username | Email | Status | Blocked | Description | Extension(_)
                    ) =>
            {
                own.clone()
            }
            Some(FirstName | LastName | FullName) => Ignore,
            _ => Extension(extension.clone()),
        };
        let targets = meanings.iter().enumerate().zip(&extensions).map(target).collect();
        let unmapped = (0..meanings.len()).filter(|position| !corrected.is_mapped(*position)).collect();
        Some(Self { targets, people, crossed, names, unmapped, extensions })
    }

    pub fn position(&self, wanted: &Destination) -> Option<usize> {
        self.targets.iter().position(|target| target == wanted)
    }

    /// The columns whose cells name roles.
    pub fn listing(&self) -> impl Iterator<Item = usize> {
        let is_listing = |(position, target): &(usize, &Destination)| {
            **target == Destination::Role && !self.crossed.contains(position)
        };
        self.targets.iter().enumerate().filter(is_listing).map(|(position, _)| position)
    }

    pub fn layout(&self, table: &Table) -> Layout {
        use Destination::*;
        let column = |(position, ((name, field), extension)): (usize, ((&String, &Destination), &String))| {
            let is_secret = sensitive::is_secret(name);
            let samples = values(table, position).filter(|value| !is_secret && !sensitive::looks_secret(value));
            ColumnView {
                name: name.clone(),
                field: field.clone(),
                extension: extension.clone(),
                is_secret,
                samples: samples.take(SAMPLE_COUNT).map(text::truncated).collect(),
                might_be: None,
            }
        };
        let is_offered = |target: &&Destination| {
            target.is_about_access() || matches!(target, Key | Username | Email | Status | Description)
        };
        Layout {
            format: table.format,
            of_units: false,
            of_access: true,
            key_column: String::new(),
            fields: Destination::NAMED.iter().filter(is_offered).cloned().collect(),
            columns: table.header.iter().zip(&self.targets).zip(&self.extensions).enumerate().map(column).collect(),
            status_values: Vec::new(),
            sheets: table.sheets.clone(),
            sheet: table.sheet.clone(),
        }
    }
}
