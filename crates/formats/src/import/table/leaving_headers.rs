//! Recognises the headers of columns that say who has left, by their words.

use model::records::Destination;

use crate::import::words::{WordList, words};

/// Words that say nothing about a column's meaning.
static FILLERS: WordList = WordList::new(
    "is has the of de d du di da del van user account employee employment emp empl worker staff person hr work job flag code cd id \
    currently actual effective mitarbeiter konto compte salarié cuenta empleado medewerker dipendente conta funcionário colaborador y n",
);
static STATUS: WordList = WordList::new("status stat statut état estado estatus situación stato situação lifecycle");
static OPEN: WordList = WordList::new(
    "active activated enabled employed aktiv aktiviert beschäftigt actif activé activo actief attivo abilitato ativo habilitado",
);
static CLOSED: WordList = WordList::new(
    "terminated termd termed left leaver exited separated resigned attrition deactivated disabled inactive suspended blocked deleted \
    archived ausgetreten inactif désactivé sorti inactivo bloqueado inactief cessato inativo desligado",
);
static LEAVING: WordList = WordList::new(
    "term termination terminated exit leaving leaver left separation departure offboarding austritt austritts sortie départ baja salida \
    cese uit uitdienst uitdiensttreding cessazione uscita desligamento demissão saída rescisão",
);
static DATE: WordList = WordList::new("date dateof dt day on at datum tag am fecha data dienst");
static LAST: WordList = WordList::new("last final letzter dernier último laatste ultimo");
static DAY: WordList = WordList::new("day date working worked work employed jour travaillé día dag werkdag giorno dia");
/// These often mean a last day, and often the end of something else.
static END: WordList = WordList::new(
    "end ends ending enddate until thru expiry expires expiration leave resignation retirement ende enddatum vertragsende bis befristet \
    fin einde einddatum fine scadenza fim término",
);
/// A header with one of these is about something else than the employment or the account.
static OTHER_SUBJECTS: WordList = WordList::new(
    "marital civil civile familial family burgerlijke visa permit passport citizenship residency immigration veteran disability tax flsa \
    exempt union insurance benefit benefits probation probationary trial essai review training certificate certification licence license \
    badge card password pwd mfa 2sv 2fa otp mailbox archive litigation sync manager supervisor spouse project absence start lockout \
    previous prior military",
);

#[derive(Clone, Debug, PartialEq)]
pub enum Reading {
    Sure(Destination),
    Maybe(Destination),
    /// It might be a status if its values are yes and no. The flag is whether yes would mean active.
    Flag(bool),
    /// The column says nothing about leaving, whatever its values.
    OtherSubject,
    Unknown,
}

pub fn of_header(header: &str) -> Reading {
    let is_about_something_else = OTHER_SUBJECTS.has_any(&words(header));
    let words = words(header.split(['(', '[']).next().unwrap_or(header));
    let consists_of = |main: &WordList, others: &[&WordList]| {
        let is_known = |word: &String| main.has(word) || FILLERS.has(word) || others.iter().any(|list| list.has(word));
        main.has_any(&words) && words.iter().all(is_known)
    };
    let names_a_day = DATE.has_any(&words) || DAY.has_any(&words);
    match () {
        () if is_about_something_else => Reading::OtherSubject,
        () if consists_of(&STATUS, &[&OPEN]) || consists_of(&OPEN, &[]) => Reading::Sure(Destination::Status),
        () if consists_of(&CLOSED, &[]) => Reading::Sure(Destination::Blocked),
        () if names_a_day && consists_of(&LEAVING, &[&DATE]) => Reading::Sure(Destination::EndDate),
        () if words.len() > 1 && DAY.has_any(&words) && consists_of(&LAST, &[&DAY]) && words != ["last", "date"] => {
            Reading::Sure(Destination::EndDate)
        }
        () if STATUS.has_any(&words) && !names_a_day => Reading::Maybe(Destination::Status),
        () if !DATE.has_any(&words) && OPEN.has_any(&words) != CLOSED.has_any(&words) => {
            Reading::Flag(OPEN.has_any(&words))
        }
        () if LEAVING.has_any(&words) || END.has_any(&words) || (CLOSED.has_any(&words) && names_a_day) => {
            Reading::Maybe(Destination::EndDate)
        }
        () => Reading::Unknown,
    }
}

/// Whether a column of this name is taken for the last day without anyone mapping it.
pub fn is_last_day(header: &str) -> bool {
    matches!(super::headers::meaning(header, false), Some((Destination::EndDate, _)))
        || of_header(header) == Reading::Sure(Destination::EndDate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_is_read_by_its_words() {
        for (reading, headers) in [
            (Reading::Sure(Destination::Status), "Activated|Is Active|EMPL_STATUS|Statut|Estado del empleado|Situação"),
            (Reading::Sure(Destination::Blocked), "Termd|isDeleted|Has left"),
            (
                Reading::Sure(Destination::EndDate),
                "Term Date|DateofTermination|Last Day Worked|Date de sortie|Fecha de baja|Datum uit dienst",
            ),
            (Reading::Maybe(Destination::EndDate), "End Date|Contract end|Leave Date|Valid until|Date de fin"),
            (Reading::Maybe(Destination::Status), "Assignment Status"),
            (
                Reading::OtherSubject,
                "Marital Status|Probation End Date|MFA Enabled|Estado civil|Leave Start Date|Status (Manager)|Previous Status",
            ),
            (Reading::Flag(true), "Still Employed"),
            (Reading::Flag(false), "Left Company"),
            (Reading::Unknown, "Last Name|Last logon date|State|Hire Date"),
        ] {
            headers.split('|').for_each(|header| assert_eq!(of_header(header), reading, "{header}"));
        }
    }
}
