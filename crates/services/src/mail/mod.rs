//! The text of each mail: in English, and in German with “Sie” and with “du”.

use model::Language;
use model::mail::{LinkPurpose, Mail, Topic};
use model::records::Instant;
use store::{Button, Job, QueuedMail};

use crate::secrets::new_uuid;

#[derive(Clone, Copy)]
enum Voice {
    English,
    Formal,
    Familiar,
}

macro_rules! say {
    ($voice:expr, $english:literal, $german:literal) => {
        say!($voice, $english, $german, $german)
    };
    ($voice:expr, $english:literal, $formal:literal, $familiar:literal) => {
        match $voice {
            Voice::English => std::fmt::format(format_args!($english)),
            Voice::Formal => std::fmt::format(format_args!($formal)),
            Voice::Familiar => std::fmt::format(format_args!($familiar)),
        }
    };
}

// After the macro, which it uses.
mod decisions;

/// The subject, the paragraphs after the greeting, and the button if there is one.
type MailContent = (String, Vec<String>, Option<Button>);

/// Writes the mail in its recipient's language, and returns it as a job that is due at once.
pub(crate) fn mail_job(mail: &Mail, now: Instant) -> Job {
    let language = mail.recipient.language.unwrap_or_default();
    let voice = match (language, mail.recipient.informal) {
        (Language::English, _) => Voice::English,
        (Language::German, false) => Voice::Formal,
        (Language::German, true) => Voice::Familiar,
    };
    let (subject, paragraphs, button) = words(voice, &mail.topic, now);
    let worded = QueuedMail {
        id: new_uuid(),
        person: Some(mail.person),
        about: match mail.topic {
            Topic::ErasureRequested { by, .. } | Topic::DeputyNamed { by, .. } => Some(by),
            Topic::RoleRequested { recipient, .. } | Topic::RequestDecided { recipient: Some((recipient, _)), .. } => {
                Some(recipient)
            }
            _ => None,
        },
        address: mail.address.clone(),
        language,
        subject,
        paragraphs: [format!("{},", mail.recipient.greeting(language))].into_iter().chain(paragraphs).collect(),
        button,
        report: if let Topic::Report { id, .. } = &mail.topic { Some(id.clone()) } else { None },
        attachment: None,
    };
    worded.job(now)
}

fn time(voice: Voice, instant: Instant) -> String {
    instant.format(&say!(voice, "%-d %B %Y at %H:%M UTC", "%d.%m.%Y um %H:%M UTC")).to_string()
}

fn page(label: String, path: impl ToString) -> Option<Button> {
    Some(Button { label, path: path.to_string(), purpose: None })
}

fn words(voice: Voice, topic: &Topic, now: Instant) -> MailContent {
    let warning = say!(
        voice,
        "If you did not expect this, please contact your administrator at once.",
        "Falls Sie das nicht erwartet haben, wenden Sie sich bitte sofort an Ihren Administrator.",
        "Falls du das nicht erwartet hast, wende dich bitte sofort an deinen Administrator."
    );
    let profile = || page(say!(voice, "Open MyProfile", "MyProfile öffnen"), "/profile");
    match topic {
        Topic::Link(purpose) => link(voice, *purpose),
        Topic::SignInChanged => {
            let time = time(voice, now);
            let subject = say!(
                voice,
                "Your sign-in details were changed",
                "Ihre Anmeldedaten wurden geändert",
                "Deine Anmeldedaten wurden geändert"
            );
            let news = say!(
                voice,
                "The email address, username, password, second factor or single sign-on link of your account was changed on {time}.",
                "die E-Mail-Adresse, der Benutzername, das Passwort, der zweite Faktor oder die Verknüpfung Ihres Kontos wurde am {time} geändert.",
                "die E-Mail-Adresse, der Benutzername, das Passwort, der zweite Faktor oder die Verknüpfung deines Kontos wurde am {time} geändert."
            );
            (subject, vec![news, warning], None)
        }
        Topic::NewAddressEntered { address } => {
            let news = say!(
                voice,
                "{address} was entered as your new email address. It replaces this one once it is confirmed.",
                "{address} wurde als Ihre neue E-Mail-Adresse eingetragen. Sie ersetzt diese, sobald sie bestätigt ist.",
                "{address} wurde als deine neue E-Mail-Adresse eingetragen. Sie ersetzt diese, sobald sie bestätigt ist."
            );
            (
                say!(voice, "A new email address was entered", "Eine neue E-Mail-Adresse wurde eingetragen"),
                vec![news, warning],
                None,
            )
        }
        Topic::AddressInUse => {
            let news = say!(
                voice,
                "Someone entered your address for another account. It already belongs to yours, so nothing was changed. If it was you, sign in with it.",
                "jemand hat Ihre Adresse für ein anderes Konto angegeben. Sie gehört bereits zu Ihrem, daher wurde nichts geändert. Falls Sie das waren, melden Sie sich damit an.",
                "jemand hat deine Adresse für ein anderes Konto angegeben. Sie gehört bereits zu deinem, daher wurde nichts geändert. Falls du das warst, melde dich damit an."
            );
            (
                say!(voice, "You already have an account", "Sie haben bereits ein Konto", "Du hast bereits ein Konto"),
                vec![news],
                profile(),
            )
        }
        Topic::RoleRequested { name, roles, reason, for_administrator, .. } => {
            decisions::requested(voice, name, roles, reason, *for_administrator)
        }
        Topic::RequestDecided { role, state, answer, recipient, granted, end } => {
            let recipient = recipient.as_ref().map(|(_, name)| name.as_str());
            decisions::decided(voice, decisions::Outcome { role, state: *state, answer, recipient, granted, end: *end })
        }
        Topic::ReviewStarted { name, items, ends_on } => decisions::review_started(voice, name, *items, *ends_on),
        Topic::ReviewHeld { id, name, unanswered } => decisions::review_held(voice, *id, name, *unanswered),
        Topic::DecisionsWaiting { requests, items } => decisions::waiting(voice, *requests, *items),
        Topic::DeputyNamed { name, first_day, last_day, .. } => {
            decisions::deputy_named(voice, name, [*first_day, *last_day])
        }
        Topic::RoleEnding { role, end } => {
            let time = time(voice, *end);
            let news = say!(
                voice,
                "Your role “{role}” ends on {time}. If you need it for longer, look for it in the role shop or ask your administrator.",
                "Ihre Rolle „{role}“ endet am {time}. Falls Sie sie länger brauchen, sehen Sie im Rollen-Shop nach oder fragen Sie Ihren Administrator.",
                "deine Rolle „{role}“ endet am {time}. Falls du sie länger brauchst, sieh im Rollen-Shop nach oder frag deinen Administrator."
            );
            (say!(voice, "“{role}” ends soon", "„{role}“ endet bald"), vec![news], profile())
        }
        Topic::PasswordInDirectory { source } => {
            let news = say!(
                voice,
                "Someone asked for a new password for your account. Your password is kept in “{source}”, and can be changed only there. Your help desk knows how.",
                "für Ihr Konto wurde ein neues Passwort angefordert. Ihr Passwort wird in „{source}“ geführt und lässt sich nur dort ändern. Ihr Helpdesk hilft Ihnen dabei.",
                "für dein Konto wurde ein neues Passwort angefordert. Dein Passwort wird in „{source}“ geführt und lässt sich nur dort ändern. Dein Helpdesk hilft dir dabei."
            );
            (say!(voice, "Your password", "Ihr Passwort", "Dein Passwort"), vec![news], profile())
        }
        Topic::FetchStuck { name, path, is_held } => {
            let news = match is_held {
                true => say!(
                    voice,
                    "An import from “{name}” would take unusually much away, and waits for a confirmation. Until then, nobody joins or leaves through this source.",
                    "ein Import aus „{name}“ würde ungewöhnlich viel entziehen und wartet auf eine Bestätigung. Bis dahin kommt und geht über diese Quelle niemand."
                ),
                false => say!(
                    voice,
                    "Importing from “{name}” keeps failing. Until it works again, nobody joins or leaves through this source.",
                    "der Import aus „{name}“ schlägt wiederholt fehl. Bis er wieder gelingt, kommt und geht über diese Quelle niemand."
                ),
            };
            let button = page(say!(voice, "See why", "Den Grund ansehen"), path);
            (say!(voice, "“{name}” needs attention", "„{name}“ braucht Aufmerksamkeit"), vec![news], button)
        }
        Topic::DeliveryStuck { name, path, since } => {
            let time = time(voice, *since);
            let news = say!(
                voice,
                "Since {time}, changes have failed to reach “{name}” or are waiting for a decision. Leavers may still have access there.",
                "seit {time} erreichen Änderungen „{name}“ nicht oder warten auf eine Entscheidung. Ausgetretene haben dort womöglich noch Zugriff."
            );
            let button = page(say!(voice, "See what waits", "Ansehen, was wartet"), path);
            (say!(voice, "“{name}” needs attention", "„{name}“ braucht Aufmerksamkeit"), vec![news], button)
        }
        Topic::ErasureDeclined { reason } => {
            let news = say!(
                voice,
                "Your request to erase your account was declined, for this reason:",
                "Ihr Antrag auf Löschung Ihres Kontos wurde abgelehnt, mit dieser Begründung:",
                "dein Antrag auf Löschung deines Kontos wurde abgelehnt, mit dieser Begründung:"
            );
            let subject = say!(voice, "Request for erasure declined", "Antrag auf Löschung abgelehnt");
            (subject, vec![news, reason.clone()], profile())
        }
        Topic::Report { name, .. } => {
            let news = say!(voice, "This is the scheduled report “{name}”.", "dies ist der geplante Bericht „{name}“.");
            let button = page(say!(voice, "Open the reports", "Berichte öffnen"), "/reports");
            (say!(voice, "Report: {name}", "Bericht: {name}"), vec![news], button)
        }
        Topic::ErasureRequested { by, name } => {
            let news = say!(
                voice,
                "{name} asks that their account and personal data be erased.",
                "{name} bittet um die Löschung des Kontos und der personenbezogenen Daten."
            );
            let button = page(say!(voice, "Open the person", "Person öffnen"), format!("/users/{by}"));
            (say!(voice, "Request for erasure", "Antrag auf Löschung"), vec![news], button)
        }
    }
}

fn link(voice: Voice, purpose: LinkPurpose) -> MailContent {
    let choosing = say!(voice, "Choose a password", "Passwort wählen");
    let (subject, news, label) = match purpose {
        LinkPurpose::Registration => (
            say!(
                voice,
                "Confirm your registration",
                "Bestätigen Sie Ihre Registrierung",
                "Bestätige deine Registrierung"
            ),
            say!(
                voice,
                "To finish registering, confirm this address and choose a password.",
                "um die Registrierung abzuschließen, bestätigen Sie diese Adresse und wählen Sie ein Passwort.",
                "um die Registrierung abzuschließen, bestätige diese Adresse und wähle ein Passwort."
            ),
            say!(voice, "Confirm", "Bestätigen"),
        ),
        LinkPurpose::Invitation => (
            say!(voice, "Your new account", "Ihr neues Konto", "Dein neues Konto"),
            say!(
                voice,
                "An administrator has created an account for you. Choose a password to start using it.",
                "ein Administrator hat ein Konto für Sie angelegt. Wählen Sie ein Passwort, um es zu nutzen.",
                "ein Administrator hat ein Konto für dich angelegt. Wähle ein Passwort, um es zu nutzen."
            ),
            choosing,
        ),
        LinkPurpose::PasswordReset => (
            say!(voice, "Choose a new password", "Wählen Sie ein neues Passwort", "Wähle ein neues Passwort"),
            say!(
                voice,
                "Someone asked for a new password for your account. The present one holds until you choose another.",
                "jemand hat für Ihr Konto ein neues Passwort angefordert. Das bisherige gilt, bis Sie ein anderes wählen.",
                "jemand hat für dein Konto ein neues Passwort angefordert. Das bisherige gilt, bis du ein anderes wählst."
            ),
            choosing,
        ),
        LinkPurpose::Confirmation => (
            say!(voice, "Confirm that it is you", "Bestätigen Sie, dass Sie es sind", "Bestätige, dass du es bist"),
            say!(
                voice,
                "To change your security settings, open this link in the browser in which you are signed in.",
                "um Ihre Sicherheitseinstellungen zu ändern, öffnen Sie diesen Link in dem Browser, in dem Sie angemeldet sind.",
                "um deine Sicherheitseinstellungen zu ändern, öffne diesen Link in dem Browser, in dem du angemeldet bist."
            ),
            say!(voice, "Confirm", "Bestätigen"),
        ),
        LinkPurpose::NewAddress => (
            say!(voice, "Confirm your new address", "Bestätigen Sie Ihre neue Adresse", "Bestätige deine neue Adresse"),
            say!(
                voice,
                "Confirm this address, and it becomes the one with which you sign in.",
                "sobald Sie diese Adresse bestätigen, melden Sie sich mit ihr an.",
                "sobald du diese Adresse bestätigst, meldest du dich mit ihr an."
            ),
            say!(voice, "Confirm", "Bestätigen"),
        ),
    };
    let span = match (purpose.lifetime().num_days(), purpose.lifetime().num_minutes()) {
        (0, minutes) => say!(voice, "{minutes} minutes", "{minutes} Minuten"),
        (1, _) => say!(voice, "a day", "einen Tag"),
        (days, _) => say!(voice, "{days} days", "{days} Tage"),
    };
    let terms = say!(
        voice,
        "The link works once, and for {span}. If you did not expect this mail, you can ignore it.",
        "Der Link gilt einmal und für {span}. Falls Sie diese E-Mail nicht erwartet haben, können Sie sie ignorieren.",
        "Der Link gilt einmal und für {span}. Falls du diese E-Mail nicht erwartet hast, kannst du sie ignorieren."
    );
    (subject, vec![news, terms], Some(Button { label, path: "/profile/link".to_owned(), purpose: Some(purpose) }))
}
