//! Sources and imports.

use model::records::Target;

use super::argument::TextArgument;
use super::fields::field;
use crate::platform::language;

pub fn target(target: &Target) -> String {
    match target {
        Target::Ignore => ignored(),
        Target::Key => key(),
        Target::Parent => parent_unit(),
        Target::Password => password_on_request(),
        Target::Extension(name) => as_extension(name),
        other => field(&other.to_string()),
    }
}

model::texts! {
    in language::current(), TextArgument::format;

    new_source => "New source", "Neue Quelle";
    create_source => "Create source", "Quelle anlegen";
    delete_source => "Delete source", "Quelle löschen";
    deleting_source_explained(name: &str) => "“{name}” will be deleted for good, with its tokens and reports. Its units, its application and its history stay.", "„{name}“ wird mit Tokens und Berichten endgültig gelöscht. Einheiten, Anwendung und Historie bleiben erhalten.";
    no_sources => "There are no sources yet.", "Es gibt noch keine Quellen.";
    no_people_of_source => "This source has no people yet.", "Diese Quelle hat noch keine Personen.";
    built_in_source => "Built in", "Eingebaut";
    built_in_source_explained => "This is the source of everyone who is created in Rolebook itself. It owns no fields, and takes no files or tokens.", "Dies ist die Quelle aller, die in Rolebook selbst angelegt werden. Ihr gehören keine Felder, und sie nimmt weder Dateien noch Tokens an.";
    home_hint => "Its units and people go below this. Left empty, one is made when it is needed.", "Darunter kommen ihre Einheiten und Personen. Bleibt das Feld leer, wird bei Bedarf eine angelegt.";
    source_class_hint => "It changes people up to this class, and grants roles below it.", "Sie ändert Personen bis zu dieser Klasse und vergibt Rollen darunter.";
    groups_are_roles_of => "Its groups are the roles of", "Ihre Gruppen sind die Rollen von";
    group_of_source => "Group in", "Gruppe in";

    // Columns
    column => "Column", "Spalte";
    first_values => "First values", "Erste Werte";
    taken_for => "Taken for", "Übernommen als";
    field_of(column: &str) => "Take “{column}” for", "„{column}“ übernehmen als";
    key => "Key", "Schlüssel";
    no_key_column => "The sign-in name", "Der Anmeldename";
    ignored => "Nothing", "Nichts";
    password_on_request => "Password, if passwords are taken", "Passwort, falls Passwörter übernommen werden";
    parent_unit => "Parent unit", "Übergeordnete Einheit";
    as_extension(name: &str) => "Extension “{name}”", "Erweiterung „{name}“";
    not_shown => "Not shown", "Nicht angezeigt";
    no_columns => "The file has no columns.", "Die Datei hat keine Spalten.";
    detected => "Detected", "Erkannt";
    ask_if_unclear => "Ask if a file leaves it open", "Nachfragen, wenn eine Datei es offenlässt";
    key_column_hint => "How the source knows its people. The first import settles it.", "Woran die Quelle ihre Personen erkennt. Der erste Import legt das fest.";
    no_corrections => "What you correct in an import is kept here for the next.", "Was Sie bei einem Import korrigieren, wird hier für den nächsten gespeichert.";
    forget_correction(column: &str) => "Forget the correction of “{column}”", "Korrektur von „{column}“ vergessen";

    // Importing
    import => "Import", "Import";
    choose_file => "Choose a file", "Datei wählen";
    file_formats => "CSV, TSV, XLSX or LDIF, of people or of units. You see a preview first.", "CSV, TSV, XLSX oder LDIF mit Personen oder Einheiten. Sie sehen zuerst eine Vorschau.";
    file_too_large(mebibytes: usize) => "The browser takes files of up to {mebibytes} MiB. Import this one with the command line.", "Der Browser nimmt Dateien bis {mebibytes} MiB an. Importieren Sie diese über die Kommandozeile.";
    file_not_sent => "The file could not be sent. If it has changed or moved, choose it again.", "Die Datei ließ sich nicht senden. Falls sie geändert oder verschoben wurde, wählen Sie sie erneut.";
    partial_hint => "Nobody is disabled for being missing.", "Niemand wird wegen Fehlens deaktiviert.";
    passwords_hint => "Only for people who have none.", "Nur für Personen, die noch keines haben.";
    nothing_changed_yet => "Preview: nothing has changed yet", "Vorschau: Noch ist nichts geändert";
    to_be_disabled => "To be disabled:", "Wird deaktiviert:";
    apply_import => "Apply import", "Import anwenden";
    import_anyway => "Import this file anyway?", "Diese Datei trotzdem importieren?";
    confirm_import => "Confirm and apply", "Bestätigen und anwenden";
    import_done => "The import is done.", "Der Import ist abgeschlossen.";
    see_past_runs => "The directory changed meanwhile. The report under “Past runs” says what was done.", "Das Verzeichnis hat sich inzwischen geändert. Der Bericht unter „Bisherige Läufe“ zeigt, was geschah.";

    // Reports
    past_runs => "Past runs", "Bisherige Läufe";
    no_runs => "No file has been imported yet.", "Es wurde noch keine Datei importiert.";
    report => "Report", "Bericht";
    report_of(file: &str) => "Import of “{file}”", "Import von „{file}“";
    interrupted => "Interrupted", "Abgebrochen";
    interrupted_explained => "What was done stays. Import the file again to finish.", "Was geschah, bleibt bestehen. Importieren Sie die Datei erneut, um es zu beenden.";
    count_created => "created", "angelegt";
    count_updated => "updated", "geändert";
    count_unchanged => "unchanged", "unverändert";
    count_disabled => "disabled", "deaktiviert";
    count_rejected => "rejected", "abgewiesen";
    units_created => "Units created", "Einheiten angelegt";
    units_updated => "Units updated", "Einheiten geändert";
    groups_created => "Groups created", "Gruppen angelegt";
    members_added => "Members added", "Mitglieder hinzugefügt";
    members_removed => "Members removed", "Mitglieder entfernt";
    line => "Line", "Zeile";
    in_line(line: usize) => "(Line {line})", "(Zeile {line})";
    in_lines(count: usize, line: usize) => "({count} times, from line {line})", "({count}-mal, ab Zeile {line})";
    rejected_rows => "Rejected rows", "Abgewiesene Zeilen";
    download_rejected => "Download rejected rows", "Abgewiesene Zeilen herunterladen";
    first_of(shown: usize, total: usize) => "The first {shown} of {total} are shown.", "Die ersten {shown} von {total} werden gezeigt.";

    // SCIM
    scim_endpoint => "Endpoint (in Entra ID: tenant URL)", "Endpunkt (in Entra ID: Mandanten-URL)";
    token_created => "Token created", "Token erstellt";
    no_source_tokens => "Create a token, and give it to the SCIM client with the endpoint.", "Erstellen Sie ein Token, und geben Sie es dem SCIM-Client zusammen mit dem Endpunkt.";
    source_token => "The source’s token", "Das Token der Quelle";
    keep_source_token => "Paste it into the SCIM client now: it is not shown again. It opens this source’s people and groups, and nothing else.", "Fügen Sie es jetzt in den SCIM-Client ein: Es wird nicht noch einmal gezeigt. Es öffnet die Personen und Gruppen dieser Quelle und sonst nichts.";
    revoke_source_token => "Revoke this token?", "Dieses Token widerrufen?";
}
