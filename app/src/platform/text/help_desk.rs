//! Helping a person to sign in, explaining their access, and keeping their data.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    overview => "Overview", "Überblick";
    formerly(names: &str) => "Formerly {names}", "Früher {names}";
    disabled_on(time: &str) => "Disabled on {time} by", "Deaktiviert am {time} von";

    // Signing in
    sign_in_panel => "Sign-in", "Anmeldung";
    lockout => "Lockout", "Anmeldesperre";
    locked_out => "Locked out", "Ausgesperrt";
    not_locked_out => "Not locked out", "Nicht ausgesperrt";
    locked_out_until(time: &str) => "Too many failed sign-ins. The lockout ends by itself at {time}.", "Zu viele Fehlversuche. Die Sperre endet um {time} von selbst.";
    never => "Never", "Nie";
    must_be_changed => "Has to be changed at the next sign-in", "Muss bei der nächsten Anmeldung geändert werden";
    no_sessions => "Not signed in anywhere.", "Nirgends angemeldet.";
    unlock_person => "Unlock", "Entsperren";
    person_unlocked(name: &str) => "{name} can sign in again.", "{name} kann sich wieder anmelden.";
    end_sessions => "End sessions", "Sitzungen beenden";
    ending_sessions_explained(name: &str) => "{name} is signed out everywhere, also of applications. Links that were mailed to them and tokens that they made stop working.", "{name} wird überall abgemeldet, auch von Anwendungen. Zugesandte Links und selbst erstellte Tokens werden ungültig.";
    sessions_ended => "The sessions were ended.", "Die Sitzungen wurden beendet.";
    send_password_link => "Send password link", "Passwort-Link senden";
    password_link_sent(address: &str) => "A link is on its way to {address}.", "Ein Link ist unterwegs an {address}.";
    choose_own_password => "Choose your own password", "Eigenes Passwort wählen";
    own_password_explained => "Someone else has set your password. Choose one that only you know.", "Jemand anderes hat Ihr Passwort gesetzt. Wählen Sie eines, das nur Sie kennen.";

    // Why not?
    why_not => "Why not?", "Warum nicht?";
    why_not_for(name: &str) => "What does {name} miss? Choose a role or an application", "Was fehlt {name}? Wählen Sie eine Rolle oder Anwendung";
    access_of(name: &str, wanted: &str) => "{name} and “{wanted}”", "{name} und „{wanted}“";
    ask_about_another => "Ask about another", "Nach etwas anderem fragen";
    nothing_in_force(state: &str) => "{state}: none of this person’s roles is in force, and they cannot sign in.", "{state}: Keine Rolle dieser Person ist in Kraft, und sie kann sich nicht anmelden.";
    may_sign_in_to(client: &str) => "Can sign in to {client}.", "Kann sich bei {client} anmelden.";
    may_not_sign_in_to(client: &str, reason: &str) => "Cannot sign in to {client}. {reason}", "Kann sich nicht bei {client} anmelden. {reason}";
    not_held => "Not held", "Nicht zugewiesen";
    nobody_can_grant(reason: &str) => "Nobody can grant it now. {reason}", "Niemand kann sie jetzt vergeben. {reason}";
    could_grant => "Could grant it:", "Vergeben könnten sie:";
    granted_elsewhere => "An administrator outside your scope could grant it.", "Ein Administrator außerhalb Ihres Bereichs könnte sie vergeben.";
    no_granter => "No administrator could grant it. It may be missing from the catalogues of this person’s organization.", "Kein Administrator könnte sie vergeben. Vielleicht fehlt sie in den Katalogen der Organisation dieser Person.";
    can_book_it => "The person can book it in the role shop.", "Die Person kann sie im Rollen-Shop buchen.";
    has_asked_for_it => "A request for it waits for a decision.", "Ein Antrag darauf wartet auf eine Entscheidung.";
    can_ask_for_it => "The person can ask for it in the role shop.", "Die Person kann sie im Rollen-Shop beantragen.";
    hidden_term => "A condition about something outside your scope", "Eine Bedingung über etwas außerhalb Ihres Bereichs";
    own_value(attribute: &str, values: &str) => "{attribute} is “{values}”", "{attribute} ist „{values}“";
    no_own_value(attribute: &str) => "{attribute} is empty", "{attribute} ist leer";

    // Erasure
    decline_erasure => "Decline erasure", "Löschung ablehnen";
    declining_erasure_explained(name: &str) => "The request is closed, and {name} gets your reason by email.", "Der Antrag wird geschlossen, und {name} erhält Ihre Begründung per E-Mail.";
    erasure_declined => "The request for erasure was declined.", "Der Löschantrag wurde abgelehnt.";
    put_on_hold => "Put on hold", "Löschsperre setzen";
    holding_explained(name: &str) => "Nobody can erase {name} until the hold is lifted.", "Niemand kann {name} löschen, bis die Sperre aufgehoben wird.";
    is_on_hold => "On hold: this person cannot be erased.", "Löschsperre: Diese Person kann nicht gelöscht werden.";
    lift_hold => "Lift hold", "Löschsperre aufheben";
    lifting_hold_explained(name: &str) => "{name} can then be erased again.", "{name} kann danach wieder gelöscht werden.";
}
