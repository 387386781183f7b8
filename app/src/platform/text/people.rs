//! Users and their assignments.

use model::records::Class;

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    users => "Users", "Benutzer";
    user_search_hint => "Name, former name, sign-in name or number", "Name, früherer Name, Anmeldename oder Nummer";
    made_in_rolebook => "Entered in Rolebook", "In Rolebook erfasst";
    bulk_invite => "Send invitations", "Einladungen senden";
    system_roles => "Roles in Rolebook", "Rollen in Rolebook";
    optional_scope_hint => "Without one, it applies wherever the person administers.", "Ohne Angabe gilt sie überall, wo die Person verwaltet.";
    no_people => "Nobody matches these filters.", "Niemand passt zu diesen Filtern.";
    create_user => "Create a new user", "Neuen Benutzer anlegen";
    new_user => "New user", "Neuer Benutzer";
    sign_in_name => "Sign-in name", "Anmeldename";
    class_column => "Class", "Klasse";
    class(class: Class) => "Class {class}", "Klasse {class}";
    personal_data => "Personal and contact data", "Persönliche Daten und Kontakt";
    further_data => "Further data", "Weitere Daten";
    email_or_username => "This or a username is required", "Dies oder ein Benutzername ist nötig";
    account => "Account", "Konto";
    add_field => "Add field", "Feld hinzufügen";
    from_source(source: &str) => "From {source}", "Aus {source}";
    disable_user => "Disable user", "Benutzer deaktivieren";
    enable_user => "Enable user", "Benutzer aktivieren";
    disable => "Disable", "Deaktivieren";
    disabling_explained(name: &str) => "{name} will be signed out and cannot sign in. Their roles are kept, but none is in force until you enable them again.", "{name} wird abgemeldet und kann sich nicht mehr anmelden. Die Rollen bleiben erhalten, sind aber bis zur erneuten Aktivierung nicht wirksam.";
    was_disabled(name: &str) => "{name} is disabled.", "{name} ist deaktiviert.";
    was_enabled(name: &str) => "{name} is active again.", "{name} ist wieder aktiv.";
    setting_password_explained(name: &str) => "This ends every session of {name}. If they have an email address, it is told of the change.", "Dies beendet alle Sitzungen von {name}. Eine hinterlegte E-Mail-Adresse wird über die Änderung informiert.";
    password_was_set => "The password is set.", "Das Passwort ist gesetzt.";

    // Bulk actions
    advanced_search => "Advanced search", "Erweiterte Suche";
    for_results(count: usize) => "For all results ({count})", "Für alle Treffer ({count})";
    bulk_grant => "Grant a role", "Rolle vergeben";
    bulk_withdraw => "Withdraw a role", "Rolle entziehen";
    bulk_disable => "Disable users, and end their sessions", "Benutzer deaktivieren und abmelden";
    bulk_join(unit: &str) => "Add to “{unit}”", "Zu „{unit}“ hinzufügen";
    bulk_would(count: usize, total: usize) => "Possible for {count} of {total}. Nothing has been changed yet.", "Möglich für {count} von {total}. Noch wurde nichts geändert.";
    bulk_did(count: usize, total: usize) => "Done for {count} of {total}.", "Erledigt für {count} von {total}.";
    apply_to(count: usize) => "Apply to {count}", "Auf {count} anwenden";
    include => "Include", "Einbeziehen";
    left_out => "Left out", "Ausgelassen";
    result => "Result", "Ergebnis";
    done => "Done", "Erledigt";

    // Memberships
    add_to_organization => "Add to organization", "Zu Organisation hinzufügen";
    in_no_organization => "In no organization.", "In keiner Organisation.";
    joined(person: &str, unit: &str) => "{person} joined “{unit}”.", "{person} gehört jetzt zu „{unit}“.";
    left(person: &str, unit: &str) => "{person} left “{unit}”.", "{person} gehört nicht mehr zu „{unit}“.";
    remove_from(person: &str, unit: &str) => "Remove {person} from {unit}", "{person} aus {unit} entfernen";
    remove_membership => "Remove membership", "Mitgliedschaft entfernen";
    leaving_explained(person: &str, unit: &str) => "{person} will no longer be a member of “{unit}”.", "{person} ist danach nicht mehr Mitglied von „{unit}“.";
    leaving_scope_explained(person: &str, unit: &str) => "“{unit}” is the only one of your organizations that {person} is in. Afterwards you will no longer see or manage them.", "„{unit}“ ist die einzige Ihrer Organisationen, zu der {person} gehört. Danach können Sie diese Person weder sehen noch verwalten.";
    add_member => "Add member", "Mitglied hinzufügen";
    add_member_to(unit: &str) => "Add a member to {unit}", "Mitglied zu {unit} hinzufügen";
    pick_up => "Pick up a person", "Person aufnehmen";
    pick_up_where => "Pick up a person into which organization?", "In welche Organisation soll die Person aufgenommen werden?";
    pick_up_into(unit: &str) => "People in no organization who can join {unit}", "Personen ohne Organisation, die {unit} beitreten können";

    // Assignments
    no_roles => "No roles.", "Keine Rollen.";
    add_role => "Add role", "Rolle hinzufügen";
    add_role_for(name: &str) => "Add a role for {name}", "Rolle für {name} hinzufügen";
    tag => "Tag", "Tag";
    tag_roles => "Tag roles", "Tag-Rollen";
    application_roles => "Application roles", "Anwendungsrollen";
    applies_to => "Applies to", "Gilt für";
    values_outside_scope => "more outside your scope", "Weiteres außerhalb Ihres Bereichs";
    origin => "Why they have it", "Herkunft";
    given_by_default => "Given by the system", "Vom System vergeben";
    granted_by_command => "Granted on the command line", "Auf der Kommandozeile vergeben";
    granted_by => "Granted by", "Vergeben von";
    no_end => "No end", "Unbefristet";
    state => "State", "Zustand";
    superseded => "Superseded", "Abgelöst";
    superseded_explained => "Another tag role decides the class.", "Eine andere Tag-Rolle bestimmt die Klasse.";
    ends_soon => "Ends within 2 days", "Endet binnen 2 Tagen";
    ends_in(days: i64) => "Ends in {days} days", "Endet in {days} Tagen";
    starts_on(date: &str) => "Starts {date}", "Beginnt am {date}";
    grant_role(role: &str) => "Grant “{role}”", "„{role}“ vergeben";
    assign_role => "Assign role", "Rolle zuweisen";
    granted(role: &str) => "“{role}” was granted.", "„{role}“ wurde vergeben.";
    lowers_class(from: Class, to: Class) => "This lowers the class from {from} to {to}, since the tag role granted last decides. Roles above class {to} stop being in force.", "Dies senkt die Klasse von {from} auf {to}, denn die zuletzt vergebene Tag-Rolle entscheidet. Rollen über Klasse {to} sind dann nicht mehr wirksam.";
    start_hint => "Empty: at once", "Leer: sofort";
    end_hint => "Includes that day. Empty: no end", "Einschließlich dieses Tages. Leer: unbefristet";
    period_hint(days: u32) => "At most {days} days, which is also the default", "Höchstens {days} Tage; das ist auch die Vorgabe";
    add_value(parameter: &str) => "Add another {parameter}", "Weiteren Wert für {parameter} hinzufügen";
    remove_value => "Remove this value", "Diesen Wert entfernen";
    must_match(pattern: &str) => "Must match {pattern}", "Muss zu {pattern} passen";
    edit_assignment(role: &str) => "Edit “{role}”", "„{role}“ bearbeiten";
    switch_off(role: &str) => "Switch off “{role}”", "„{role}“ ausschalten";
    switch_on(role: &str) => "Switch on “{role}”", "„{role}“ einschalten";
    switched_off(role: &str) => "“{role}” is switched off.", "„{role}“ ist ausgeschaltet.";
    switched_on(role: &str) => "“{role}” is switched on.", "„{role}“ ist eingeschaltet.";
    withdraw_role(role: &str) => "Withdraw “{role}”", "„{role}“ entziehen";
    withdraw => "Withdraw", "Entziehen";
    withdrawing_explained(name: &str, role: &str) => "{name} loses this assignment of “{role}” at once, with its dates and values. To keep those, switch it off instead.", "{name} verliert diese Zuweisung von „{role}“ sofort, samt Daten und Werten. Um diese zu behalten, schalten Sie sie stattdessen aus.";
    withdrawing_tag_explained(name: &str, role: &str) => "{name} loses “{role}” at once. Their class then follows the remaining tag roles; without any, they cannot sign in.", "{name} verliert „{role}“ sofort. Die Klasse folgt dann den übrigen Tag-Rollen; ohne eine solche ist keine Anmeldung möglich.";
    withdrawn(role: &str) => "“{role}” was withdrawn.", "„{role}“ wurde entzogen.";
    for_person(name: &str) => "For {name}", "Für {name}";
    ends_in_past => "The end lies in the past. End the role now", "Das Ende liegt in der Vergangenheit. Rolle jetzt beenden";
    bulk_demotes(count: usize) => "People whose security class this lowers: {count}. The tag role granted last decides, and roles above the new class stop being in force.", "Personen, deren Sicherheitsklasse dadurch sinkt: {count}. Die zuletzt vergebene Tag-Rolle entscheidet, und Rollen über der neuen Klasse gelten nicht mehr.";
    class_falls(from: Class, to: Class) => "Class {from} → {to}", "Klasse {from} → {to}";
    switch_it_on => "Switch on", "Einschalten";
    erased_details => "The details were erased with the person.", "Die Einzelheiten wurden mit der Person gelöscht.";
    had_been_granted => "Granted", "Vergeben";
}
