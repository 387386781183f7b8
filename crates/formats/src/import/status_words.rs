//! What the values of a status column mean, in English, German, French, Spanish, Dutch, Italian and Portuguese.

use super::corrections::normalized_name;
use super::words::{WordList, words};

static ACTIVE: WordList = WordList::new(
    "active aktiv enabled aktiviert employed beschäftigt current currently hired rehired actif activé activo activa actief attivo attiva ativo ativa \
    probation probationary probezeit essai proeftijd",
);
/// Someone on leave is still employed, whatever kind of leave it is.
static LEAVE: WordList = WordList::new(
    "leave beurlaubt elternzeit mutterschutz ruhend sabbatical congé permiso excedencia verlof congedo aspettativa licença férias",
);
static FILLERS: WordList = WordList::new("on in en period période d");
/// Kinds of employment. They mean active only if the value says nothing else.
static EMPLOYMENT: WordList = WordList::new(
    "full part time fulltime parttime permanent regular temporary temp contract contractor intern trainee apprentice casual seasonal \
    employee staff vollzeit teilzeit befristet unbefristet cdi cdd",
);
/// Words that say that the employment has ended.
static LEFT: WordList = WordList::new(
    "terminated termed resigned retired dismissed separated withdrawn leaver former formerly exited offboarded fired quit deceased laid \
    ausgetreten ausgeschieden entlassen ehemalig ehemaliger ehemalige verstorben sorti sortie licencié démissionnaire retraité décédé \
    despedido despedida cesado cesada jubilado jubilada ontslagen uitdienst gepensioneerd cessato cessata licenziato dimesso pensionato \
    desligado desligada demitido demitida aposentado",
);
/// Words that say that the account is closed.
static CLOSED: WordList = WordList::new(
    "inactive inaktiv disabled deaktiviert deactivated deprovisioned suspended gesperrt blocked archived archiviert left ended deleted \
    gelöscht inactif désactivé suspendu inactivo inactiva desactivado suspendido inactief geblokkeerd inattivo inattiva disattivato \
    sospeso inativo inativa desativado suspenso",
);
/// These and the next count only as the whole value.
static WHOLLY_ACTIVE: WordList = WordList::new(
    "a in provisioned staged recovery passwordexpired lockedout onboarding onleave leaveofabsence loa enposte alta dealta indienst \
    inservizio inforza vigente",
);
static WHOLLY_INACTIVE: WordList = WordList::new("i term notactive nichtaktiv uitdienst exemployee");
static NEGATIONS: WordList = WordList::new("not no non nicht niet não pas ex");
/// Words that put a status into the future or into doubt.
static DOUBTS: WordList = WordList::new(
    "future pending planned scheduled notice soon will be until from pre garden gardening terminal geplant künftig bis ab préavis \
    preaviso preavviso aviso",
);
/// `t` and `f` are not among the words for yes and no, since HR systems use them for terminated and full-time.
static YES: WordList = WordList::new("true yes ja wahr y j x 1 oui vrai sí verdadero waar vero sim verdadeiro");
static NO: WordList = WordList::new("false no nein falsch n 0 non faux falso nee onwaar não");

pub fn yes_or_no(value: &str) -> Option<bool> {
    // Normalizing would drop the sign of -1, which some databases write for true and others for unknown.
    let word = if value.starts_with('-') { String::new() } else { normalized_name(value) };
    (YES.has(&word) || NO.has(&word)).then(|| YES.has(&word))
}

/// Whether a word or phrase means active. `None` if it is unknown, or points both ways.
pub fn is_active(value: &str) -> Option<bool> {
    let (whole, words) = (normalized_name(value), words(value));
    // The whole comes first, as the words of `InActive` would say the opposite.
    if WHOLLY_ACTIVE.has(&whole) || WHOLLY_INACTIVE.has(&whole) || CLOSED.has(&whole) {
        return Some(WHOLLY_ACTIVE.has(&whole));
    }
    let (is_open, is_closed) =
        (ACTIVE.has_any(&words) || LEAVE.has_any(&words), LEFT.has_any(&words) || CLOSED.has_any(&words));
    match (is_open, is_closed, NEGATIONS.has_any(&words)) {
        _ if DOUBTS.has_any(&words) => None,
        (true, false, false) => {
            // An unknown word before it can turn the meaning round, as in "Previously employed".
            let first = words.iter().find(|word| !FILLERS.has(word) && !EMPLOYMENT.has(word));
            (LEAVE.has_any(&words) || first.is_some_and(|first| ACTIVE.has(first))).then_some(true)
        }
        (false, true, false) => Some(false),
        (true, false, true) if words.first().is_some_and(|first| NEGATIONS.has(first)) => words
            .last()
            .filter(|last| {
                ["active", "aktiv", "actif", "activo", "actief", "attivo", "ativo", "employed"].contains(&last.as_str())
            })
            .map(|_| false),
        (false, false, false) => (!words.is_empty() && words.iter().all(|word| EMPLOYMENT.has(word))).then_some(true),
        _ => None,
    }
}

/// Whether the value says that the employment has ended, and not just that something is switched off.
pub fn means_left(value: &str) -> bool {
    let words = words(value);
    words.len() <= 3 && LEFT.has_any(&words) && is_active(value) == Some(false)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_phrase_is_read_by_its_words_and_never_guessed() {
        for (meaning, values) in [
            (
                Some(true),
                "Active - On Leave|Parental leave|Long-term leave|Probation|Full-Time|Actif|Ativo|In dienst|PASSWORD_EXPIRED",
            ),
            (
                Some(false),
                "Voluntarily Terminated|Terminated for Cause|Former employee|No longer employed|Non actif|Uit dienst|Cessato|InActive|In-Active",
            ),
            (
                None,
                "Future Start|Previously employed|Failed probation|Pending termination|To be terminated|Not terminated|Inactive - On Leave|Garden leave|Not on leave|Baja|T|3",
            ),
        ] {
            values.split('|').for_each(|value| assert_eq!(is_active(value), meaning, "{value}"));
        }
    }
}
