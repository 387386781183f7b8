//! The label of each field, by the name that forms, errors and the history use.

use std::collections::BTreeMap;

use model::{Language, json};

use crate::platform::language;

/// One text with a line for each name, which is far smaller in the download than a `match`.
macro_rules! labels {
    ($($($name:literal)|+ => $english:literal, $german:literal;)*) => {
        const LABELS: &str = concat!($($($name, " ",)+ "\t", $english, "\t", $german, "\n"),*);
    };
}

thread_local! {
    static LABELS_BY_NAME: BTreeMap<&'static str, (&'static str, &'static str)> =
        model::gathered(LABELS.lines().filter_map(|line| line.split_once('\t')).flat_map(|(names, labels)| {
            names.split_whitespace().filter_map(|name| Some((name, labels.split_once('\t')?)))
        }));
}

/// A parameter is labelled with its own name.
pub fn field(name: &str) -> String {
    match (LABELS_BY_NAME.with(|labels| labels.get(name).copied()), language::current()) {
        (Some((label, _)), Language::English) | (Some((_, label)), Language::German) => label.to_owned(),
        _ if let Some(kind) = name.strip_prefix("findings.").and_then(|kind| json::read(&kind.into())) => {
            super::values::finding(kind)
        }
        _ if let Some(name) = name.strip_prefix("extensions.") => in_words(name),
        _ => name.split_once('.').map_or(name, |(_, own)| own).to_owned(),
    }
}

/// Turns `cost_center` or `roomNumber` into a label.
fn in_words(name: &str) -> String {
    let mut words = String::new();
    for (letter, next) in name.chars().zip(name.chars().skip(1).chain([' '])) {
        let starts_word = letter.is_uppercase() && words.ends_with(char::is_lowercase);
        words.extend(starts_word.then_some(' '));
        match letter {
            '_' | '-' => words.push(' '),
            _ if words.is_empty() => words.extend(letter.to_uppercase()),
            _ if starts_word && next.is_lowercase() => words.extend(letter.to_lowercase()),
            _ => words.push(letter),
        }
    }
    words
}

labels! {
    "extensions.cost_center" => "Cost center", "Kostenstelle";
    "extensions.department" => "Department", "Abteilung";
    "extensions.employee_number" => "Employee number", "Personalnummer";
    "extensions.job_title" => "Job title", "Tätigkeit";
    "extensions.location" => "Location", "Standort";
    "parameters.OUID" => "Organization", "Organisation";
    "access" => "Access", "Zugriff";
    "conflicts_with" => "Conflicts with", "Im Konflikt mit";
    "duty" => "As", "Als";
    "format" => "File format", "Dateiformat";
    "gone_at" => "Gone on", "Entzogen am";
    "has_second_factor" => "Second factor", "Zweiter Faktor";
    "last_sign_in" => "Last sign-in", "Letzte Anmeldung";
    "left_at" => "Left on", "Ausgetreten am";
    "mail_domains" | "partner.mail_domains" => "Mail domains", "Mail-Domains";
    "must_change" | "must_change_password" => "Has to change it at the next sign-in", "Muss es bei der nächsten Anmeldung ändern";
    "not_in_force" => "Also those not in force", "Auch nicht wirksame";
    "on_hold" => "On hold", "Löschsperre";
    "partner" => "Partner", "Partner";
    "requires_reason" => "Requires a reason or ticket", "Verlangt Begründung oder Ticket";
    "schedule" => "Mail it to me", "An mich senden";
    "seconds_until_gone" => "Seconds until gone", "Sekunden bis zum Entzug";
    "target" => "Target", "Zielsystem";
    "absent_from" => "Long absence from", "Lange Abwesenheit von";
    "absent_until" => "Long absence until", "Lange Abwesenheit bis";
    "action" => "Event", "Ereignis";
    "active" => "Active", "Aktiv";
    "actor" => "Done by", "Ausgeführt von";
    "admits_others" => "People of other tenants may sign in", "Personen anderer Mandanten dürfen sich anmelden";
    "allows_plain" => "Allow a connection without TLS", "Verbindung ohne TLS erlauben";
    "answer" => "Answer", "Antwort";
    "application" => "Application", "Anwendung";
    "attention" => "Needs attention", "Braucht Aufmerksamkeit";
    "at_creation" => "Only at creation", "Nur beim Anlegen";
    "attribute" => "Attribute", "Attribut";
    "attributes" => "Attributes", "Attribute";
    "authority" => "Certificate of your own authority", "Zertifikat Ihrer eigenen Zertifizierungsstelle";
    "base" => "Base of the accounts", "Basis der Konten";
    "bind_name" => "Login", "Dienstkonto";
    "client_id" => "Client ID", "Client-ID";
    "container" => "Container", "Container";
    "delete_after_days" => "Delete after days", "Löschen nach Tagen";
    "disabled_base" => "Container for disabled accounts", "Container für deaktivierte Konten";
    "disabling" => "How an account is disabled", "Wie ein Konto deaktiviert wird";
    "follows_units" => "Containers follow the organization tree", "Container folgen dem Organisationsbaum";
    "group_prefix" => "Prefix of group names", "Präfix der Gruppennamen";
    "groups" => "Groups", "Gruppen";
    "groups_base" => "Base of the groups", "Basis der Gruppen";
    "match_attribute" => "Recognise existing accounts by", "Vorhandene Konten erkennen an";
    "mends" => "A reconciliation corrects linked accounts", "Ein Abgleich korrigiert verknüpfte Konten";
    "passes_passwords" => "Pass on passwords that are set in Rolebook", "In Rolebook gesetzte Passwörter weitergeben";
    "paused" => "Paused", "Pausiert";
    "protected_accounts" => "Accounts to leave alone", "Unberührbare Konten";
    "reconcile_hours" => "Reconcile every … hours", "Abgleich alle … Stunden";
    "removals" => "Removals", "Entzüge";
    "scope" => "Scope", "Scope";
    "skipped_events" => "Events left out", "Ausgelassene Ereignisse";
    "target_state" => "State", "Zustand";
    "template" => "Template", "Vorlage";
    "token_url" => "Token address", "Token-Adresse";
    "unique" => "Unique", "Eindeutig";
    "url" => "Address", "Adresse";
    "author" => "Author", "Zuletzt geändert von";
    "birth_date" => "Date of birth", "Geburtsdatum";
    "blocked" => "Blocked (yes means disabled)", "Gesperrt (Ja heißt deaktiviert)";
    "business_role" => "Business role", "Geschäftsrolle";
    "business_roles" => "Business roles", "Geschäftsrollen";
    "catalogue" => "Catalogue", "Katalog";
    "catalogue_type" => "Type", "Typ";
    "catalogues" => "Catalogues", "Kataloge";
    "class" => "Security class", "Sicherheitsklasse";
    "code" => "Code", "Code";
    "confidential" => "Type", "Typ";
    "confirmation" => "Confirm password", "Passwort wiederholen";
    "created_at" => "Created", "Angelegt";
    "current_password" => "Your present password", "Ihr jetziges Passwort";
    "date_order" => "Date order", "Datumsreihenfolge";
    "decided_by" => "Decided by", "Entschieden von";
    "deleting" => "Being deleted", "Wird gelöscht";
    "department" => "Department", "Abteilung";
    "description" => "Description", "Beschreibung";
    "display_name" => "Display name", "Anzeigename";
    "duplicate" => "Duplicate", "Dublette";
    "email" => "Email", "E-Mail";
    "enabled" => "Switched on", "Eingeschaltet";
    "encoding" => "Encoding", "Kodierung";
    "end_date" => "Last day at work", "Letzter Arbeitstag";
    "entity_type" => "Entity type", "Entitätstyp";
    "erasure_requested_at" => "Asked for erasure", "Löschung beantragt";
    "file_name" => "File", "Datei";
    "filter" => "Assignment filter", "Zuweisungsfilter";
    "first_day" => "First day", "Erster Tag";
    "first_name" => "First name", "Vorname";
    "format_pattern" => "Format pattern", "Formatmuster";
    "from" => "From", "Von";
    "full_name" => "Full name", "Vollständiger Name";
    "gender" => "Gender", "Geschlecht";
    "granted_at" => "Granted", "Vergeben";
    "home" => "Home organization", "Heimatorganisation";
    "id" => "ID", "ID";
    "inactive_reason" => "Not active because", "Nicht aktiv, weil";
    "informal" => "Address informally", "Duzen";
    "invitation_due" => "Invitation waits for the first day", "Einladung wartet auf den ersten Tag";
    "invites_joiners" => "Send an invitation on the first day", "Am ersten Tag eine Einladung senden";
    "invite" => "Send an invitation", "Einladung senden";
    "kept" => "Left as direct assignments", "Als direkte Zuweisungen belassen";
    "key_column" => "Key column", "Schlüsselspalte";
    "kind" => "Kind of object", "Art des Objekts";
    "language" => "Language", "Sprache";
    "last_day" => "Last day", "Letzter Tag";
    "last_name" => "Last name", "Nachname";
    "leavers" => "People missing from a file", "Personen, die in einer Datei fehlen";
    "level" | "value_type" => "Type", "Typ";
    "lmid" => "User number", "Benutzernummer";
    "locked" => "Locked", "Gesperrt";
    "manager" => "Manager", "Führungskraft";
    "mandatory" => "Mandatory", "Pflicht";
    "mapping" => "Saved mapping", "Gespeicherte Zuordnung";
    "leaving_columns" => "Columns about leaving", "Spalten zum Austritt";
    "match_field" => "Recognise people by", "Personen erkennen an";
    "merged" => "Merged duplicates", "Zusammengeführte Dubletten";
    "mobile" => "Mobile number", "Mobilnummer";
    "multiple" => "Multiple", "Mehrfach";
    "name" => "Name", "Name";
    "object" => "Object", "Objekt";
    "on_request" => "On request", "Auf Antrag";
    "organizations" => "Organizations", "Organisationen";
    "origin" => "Origin", "Herkunft";
    "inherited" => "Through a nested group", "Über eine verschachtelte Gruppe";
    "other_sources" => "Other sources", "Weitere Quellen";
    "overdue_after_hours" => "Overdue after (hours)", "Überfällig nach (Stunden)";
    "owned_fields" => "Fields that it always owns", "Felder, die ihr immer gehören";
    "parameters" => "Parameters", "Parameter";
    "parent" => "Parent", "Übergeordnet";
    "partial" => "The file lists only some of the people", "Die Datei nennt nur einen Teil der Personen";
    "password" => "Password", "Passwort";
    "passwords" => "Take passwords", "Passwörter übernehmen";
    "person" => "Person", "Person";
    "policy" => "Version of the policy", "Fassung der Richtlinie";
    "policy_accepted_at" => "Accepted the policy", "Richtlinie akzeptiert";
    "home_url" => "Start page", "Startseite";
    "backchannel_logout_uri" => "Address for back-channel logout", "Adresse für Back-Channel-Logout";
    "claims" => "Further claims", "Weitere Claims";
    "overlap_hours" => "The present secret stops", "Das jetzige Geheimnis endet";
    "previous_secret_until" => "Earlier secret works until", "Früheres Geheimnis gilt bis";
    "machine_of" => "Machine of the client", "Maschine des Clients";
    "post_logout_uris" => "Addresses after logging out", "Adressen nach dem Abmelden";
    "public_id" => "Client ID", "Client-ID";
    "query" => "Query", "Abfrage";
    "rank" => "Rank", "Rang";
    "reason" => "Reason", "Begründung";
    "redirect_uris" => "Redirect URIs", "Redirect-URIs";
    "requires_role" => "Only people who hold one of the application’s roles may sign in", "Nur wer eine Rolle der Anwendung hat, darf sich anmelden";
    "allows_http" => "Allow plain http addresses", "Unverschlüsselte http-Adressen erlauben";
    "sheet" => "Sheet", "Blatt";
    "realm" => "Realm", "Realm";
    "groups_as" => "Groups become", "Gruppen werden zu";
    "realm_application" => "Keycloak’s realm roles", "Realm-Rollen von Keycloak";
    "people_filter" => "Only people who match", "Nur Personen, auf die zutrifft";
    "checks_passwords" => "The directory checks its people’s passwords", "Das Verzeichnis prüft die Passwörter seiner Personen";
    "file_pattern" => "File", "Datei";
    "fetch_minutes" => "Fetch every (minutes)", "Abrufen alle (Minuten)";
    "sources" => "Sources", "Quellen";
    "status_override" => "Override", "Ausnahme";
    "weeks" => "Period", "Zeitraum";
    "status_words" => "Status words", "Statuswörter";
    "token_minutes" => "Token lifetime (minutes)", "Gültigkeit der Tokens (Minuten)";
    "sign_in_hours" => "Sign-in lifetime (hours)", "Dauer der Anmeldung (Stunden)";
    "top_level" => "Topmost rows become", "Oberste Zeilen werden zu";
    "trusts_typed_values" => "Trust what delegated administrators type", "Eingaben delegierter Administratoren vertrauen";
    "sub_units" => "With sub-units", "Mit Untereinheiten";
    "ended" => "Include ended assignments", "Auch beendete Zuweisungen";
    "only_changes" => "Changes only", "Nur Änderungen";
    "role" => "Role", "Rolle";
    "role_check" => "Check of roles", "Prüfung der Rollen";
    "roles" => "Roles", "Rollen";
    "rows" => "Rows", "Zeilen";
    "salutation" => "Salutation", "Anrede";
    "segregation_filter" => "Segregation filter", "Funktionstrennungsfilter";
    "self_registration" => "Self-registration is open", "Selbstregistrierung ist offen";
    "self_service" => "Self-service", "Selbstbedienung";
    "signing_keys" => "Signing keys", "Signaturschlüssel";
    "source" => "Source", "Quelle";
    "source_kind" => "Kind", "Art";
    "state" => "State", "Zustand";
    "status" => "Status", "Status";
    "tag" => "Tag role", "Tag-Rolle";
    "technical_name" => "Technical name", "Technischer Name";
    "telephone" => "Telephone", "Telefon";
    "tenant" => "Tenant", "Mandant";
    "text" => "Search", "Suche";
    "title" => "Title", "Titel";
    "unit" => "Organization", "Organisation";
    "unit_id" => "Key or ID of a unit", "Schlüssel oder ID einer Einheit";
    "unit_path" => "Path of a unit", "Pfad einer Einheit";
    "units" => "Organizations", "Organisationen";
    "until" => "Until", "Bis";
    "unvalidated_email" => "Unvalidated email", "Unbestätigte E-Mail";
    "username" => "Username", "Benutzername";
    "uuid" => "UUID", "UUID";
    "valid_from" => "Valid from", "Gültig ab";
    "valid_until" => "Valid until", "Gültig bis";
    "validity_days" => "Validity period (days)", "Gültigkeitsdauer (Tage)";
    "value" => "Value", "Wert";
    "owners" | "access_policy.owners" => "Owners", "Verantwortliche";
    "risk" | "access_policy.risk" => "Risk", "Risiko";
    "stages" | "access_policy.stages" => "Stages of approval", "Genehmigungsstufen";
    "create_roles" => "Create unknown roles", "Unbekannte Rollen anlegen";
    "changed_by" => "Changed by", "Geändert von";
    "approvals" => "Approvals", "Genehmigungen";
    "requested_by" => "Requested by", "Beantragt von";
    "decided_for" => "In place of", "In Vertretung von";
    "deputy" => "Deputy", "Vertretung";
    "exclusions" => "Revoked in a review", "In einer Prüfung entzogen";
    "segregation_exceptions" => "Exceptions to segregation of duties", "Ausnahmen von der Funktionstrennung";
    "people" => "People", "Personen";
    "applications" => "Applications", "Anwendungen";
    "targets" => "Targets", "Zielsysteme";
    "reviewed_by" => "Reviewed by", "Geprüft durch";
    "reviewer" => "Reviewer", "Prüfer";
    "reviewers" => "Reviewers", "Prüfer";
    "ends_on" => "Last day", "Letzter Tag";
    "unanswered" => "Unanswered items", "Unbeantwortete Posten";
    "repeat_months" => "Repeats", "Wiederholung";
    "next_on" => "Next start", "Nächster Start";
    "started_by" => "Started by", "Gestartet von";
    "ended_at" => "Ended", "Beendet";
    "ended_by" => "Ended by", "Beendet von";
    "closed_at" => "Closed", "Abgeschlossen";
    "is_cancelled" => "Cancelled", "Abgebrochen";
    "after_move" => "After a move", "Nach Versetzung";
    "class_limit" => "Roles up to class", "Rollen bis Klasse";
    "with_leavers" => "Names someone who has left", "Nennt Ausgeschiedene";
    "without_unit" => "In no organization", "Ohne Organisation";
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_name_has_one_label() {
        let names = super::LABELS.lines().flat_map(|line| line.split('\t').next().unwrap().split_whitespace());
        assert_eq!(super::LABELS_BY_NAME.with(|labels| labels.len()), names.count());
        assert_eq!(["level", "value_type", "parameters.Room"].map(super::field), ["Type", "Type", "Room"]);
    }

    #[test]
    fn an_extension_is_labelled_in_words() {
        let labels = ["cost_center", "roomNumber", "employeeID", "SAP-User", "x"].map(super::in_words);
        assert_eq!(labels, ["Cost center", "Room number", "Employee ID", "SAP User", "X"]);
    }
}
