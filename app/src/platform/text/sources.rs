//! Sources and imports.

use model::records::Destination;

use super::argument::TextArgument;
use super::fields::field;
use crate::platform::language;

pub fn target(target: &Destination) -> String {
    match target {
        Destination::Ignore => ignored(),
        Destination::Key => key(),
        Destination::Parent => parent_unit(),
        Destination::Action => grant_or_withdraw(),
        Destination::Password => password_on_request(),
        Destination::Extension(name) => as_extension(name),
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

    // Tables of assignments
    create_roles_hint => "The preview names them. A missing application is created too.", "Die Vorschau nennt sie. Eine fehlende Anwendung wird ebenfalls angelegt.";
    as_parameter(name: &str) => "Parameter “{name}”, if the role has it", "Parameter „{name}“, falls die Rolle ihn hat";
    grant_or_withdraw => "Grant or withdraw", "Vergeben oder entziehen";
    count_new_roles => "new roles", "neue Rollen";
    count_granted => "granted", "vergeben";
    count_withdrawn => "withdrawn", "entzogen";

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
    file_formats => "CSV, TSV, XLSX, XLS, ODS, LDIF, or the files of a Keycloak realm. You see a preview first.", "CSV, TSV, XLSX, XLS, ODS, LDIF oder die Dateien eines Keycloak-Realms. Sie sehen zuerst eine Vorschau.";
    one_file_only => "Choose one file. Only the JSON files of a Keycloak realm can be imported together.", "Wählen Sie eine Datei. Nur die JSON-Dateien eines Keycloak-Realms lassen sich gemeinsam importieren.";
    realm_passwords_hint => "With authenticator keys, and only for people who have no password.", "Samt Authenticator-Schlüsseln, und nur für Personen ohne Passwort.";
    realm_application_hint => "Optional. Tokens then have this application’s roles in realm_access, and the client’s own in resource_access.", "Optional. Tokens enthalten dann die Rollen dieser Anwendung in realm_access und die des Clients in resource_access.";
    roles_created => "New roles", "Neue Rollen";
    business_roles_created => "New business roles", "Neue Geschäftsrollen";
    clients_created => "New clients", "Neue Clients";
    roles_granted => "Roles granted", "Vergebene Rollen";
    roles_withdrawn => "Roles withdrawn", "Entzogene Rollen";
    fetching => "Where it fetches", "Woher sie abruft";
    fetch_now => "Fetch now", "Jetzt abrufen";
    fetch_explained => "You see a preview first.", "Sie sehen zuerst eine Vorschau.";
    save_source_first => "Save the source first.", "Speichern Sie zuerst die Quelle.";
    source_url_hint => "A new address drops the stored password.", "Mit einer neuen Adresse wird das gespeicherte Passwort verworfen.";
    source_base => "Base of the people", "Basis der Personen";
    source_groups_base_hint => "Only if the groups are not below the base.", "Nur wenn die Gruppen nicht unter der Basis liegen.";
    source_login_hint => "It only needs to read. Empty to read without signing in.", "Es muss nur lesen dürfen. Leer, um ohne Anmeldung zu lesen.";
    people_filter_hint => "An LDAP filter. Who stops matching is a leaver.", "Ein LDAP-Filter. Auf wen er nicht mehr zutrifft, der scheidet aus.";
    checks_passwords_hint => "They sign in with the password that they have there. Administrators keep one in Rolebook.", "Sie melden sich mit ihrem dortigen Passwort an. Administratoren behalten eines in Rolebook.";
    file_pattern_hint => "Within the server’s import folder. With a * in the name, the newest file counts.", "Im Importordner des Servers. Mit einem * im Namen zählt die neueste Datei.";
    fetch_minutes_hint => "Empty to fetch only on request. An import that would take unusually much away waits for you.", "Leer, um nur auf Wunsch abzurufen. Ein Import, der ungewöhnlich viel entziehen würde, wartet auf Sie.";
    last_fetched(time: &str) => "Last fetched {time}.", "Zuletzt abgerufen: {time}.";
    next_fetch(time: &str) => "Next fetch {time}.", "Nächster Abruf: {time}.";
    fetch_held => "Waits for a confirmation", "Wartet auf Bestätigung";
    fetch_failing => "Failing", "Schlägt fehl";
    fetch_held_since(time: &str) => "Since {time}, the import waits for a confirmation. “Fetch now” shows what it would do.", "Seit {time} wartet der Import auf eine Bestätigung. „Jetzt abrufen“ zeigt, was er bewirken würde.";
    fetch_failing_since(time: &str) => "Fetching has failed since {time}.", "Der Abruf schlägt seit {time} fehl.";
    checked_by(source: &str) => "Checked by “{source}”", "Wird von „{source}“ geprüft";
    file_too_large(mebibytes: usize) => "The browser takes files of up to {mebibytes} MiB. Import this one with the command line.", "Der Browser nimmt Dateien bis {mebibytes} MiB an. Importieren Sie diese über die Kommandozeile.";
    file_not_sent => "The file could not be sent. If it has changed or moved, choose it again.", "Die Datei ließ sich nicht senden. Falls sie geändert oder verschoben wurde, wählen Sie sie erneut.";
    partial_hint => "Nobody is disabled for being missing.", "Niemand wird wegen Fehlens deaktiviert.";
    passwords_hint => "Only for people who have none.", "Nur für Personen, die noch keines haben.";
    nothing_changed_yet => "Preview: nothing has changed yet", "Vorschau: Noch ist nichts geändert";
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
    in_rows(count: usize) => "(Rows with this reason: {count})", "(Zeilen mit diesem Grund: {count})";
    download_reasons => "Download lines and reasons", "Zeilennummern und Gründe herunterladen";
    rows_not_kept => "Rolebook does not keep the file. To download the rows themselves, choose the file again: its preview has them.", "Rolebook bewahrt die Datei nicht auf. Um die Zeilen selbst herunterzuladen, wählen Sie die Datei erneut: Die Vorschau enthält sie.";
    count_matched => "recognised as existing", "als vorhanden erkannt";
    count_changing(field: &str) => "with a change of {field}", "mit Änderung von {field}";
    count_losing(role: &str) => "losing “{role}”", "mit Verlust von „{role}“";
    count_gaining(role: &str) => "gaining “{role}”", "neu mit „{role}“";
    value_before => "Before", "Vorher";
    value_after => "After", "Nachher";
    last_import(when: &str) => "Last import: {when}", "Letzter Import: {when}";
    overdue => "Overdue", "Überfällig";
    overdue_hint => "Without an import for this long, Status reports the source.", "Bleibt ein Import so lange aus, meldet der Status die Quelle.";
    rows_rejected_or_waiting(count: usize) => "Rows rejected or waiting: {count}", "Abgewiesene oder wartende Zeilen: {count}";

    // Questions
    is_status(column: &str) => "Does “{column}” say whether a person is active?", "Sagt „{column}“, ob eine Person aktiv ist?";
    is_blocked(column: &str) => "Does a yes in “{column}” mean that the person has left?", "Bedeutet ein Ja in „{column}“, dass die Person ausgeschieden ist?";
    is_last_day(column: &str) => "Is “{column}” the last day at work?", "Ist „{column}“ der letzte Arbeitstag?";
    keep_as_extension => "No, keep it as an extension", "Nein, als Erweiterung übernehmen";
    status_word => "Status word", "Statuswort";
    row_count => "Rows", "Zeilen";
    meaning => "Meaning", "Bedeutung";
    meaning_of(word: &str) => "Meaning of “{word}”", "Bedeutung von „{word}“";
    rows_wait => "Unknown: these rows wait", "Unbekannt: Diese Zeilen warten";
    settings_not_saved => "Your changes to this source are not saved, and the import does not use them.", "Ihre Änderungen an dieser Quelle sind nicht gespeichert, und der Import verwendet sie nicht.";
    change_kind => "Change the kind of source?", "Art der Quelle ändern?";
    becoming_scim_explained => "The source keeps its people, but takes no more files. Leavers stay active until a SCIM client reports them.", "Die Quelle behält ihre Personen, nimmt aber keine Dateien mehr an. Ausgeschiedene bleiben aktiv, bis ein SCIM-Client sie meldet.";
    becoming_files_explained => "A file does not have the keys that the SCIM client’s people have, so an import would count them all as missing.", "Eine Datei hat nicht die Schlüssel der Personen des SCIM-Clients; ein Import würde sie daher alle als fehlend zählen.";

    // Several sources for one person
    with_other_sources => "People whom other sources have too", "Personen, die auch andere Quellen haben";
    match_field_hint => "email, username, key or extensions.NAME. Empty: every new key is a new person.", "email, username, key oder extensions.NAME. Leer: Jeder neue Schlüssel ist eine neue Person.";
    rank_hint => "The lowest rank leads: it owns the fields, and alone makes leavers. In a tie, the older source leads.", "Der niedrigste Rang führt: Ihm gehören die Felder, und nur er deaktiviert. Bei Gleichstand führt die ältere Quelle.";
    owned_fields_hint => "One on each line, such as email, username, units or extensions.room", "Eines je Zeile, etwa email, username, units oder extensions.room";
    leading => "Leads", "Führt";
    has_left_source => "Gone from it", "Dort ausgeschieden";
    owns => "Owns", "Liefert";
    no_source_delivers => "No source delivers this person.", "Keine Quelle liefert diese Person.";
    add_source => "Add source", "Quelle hinzufügen";
    add_source_to(name: &str) => "Add a source to {name}", "{name} eine Quelle hinzufügen";
    source_of_person_hint => "If the source leads and its next file lacks the key, the person is disabled.", "Führt die Quelle und fehlt der Schlüssel in ihrer nächsten Datei, wird die Person deaktiviert.";
    key_of_person_hint => "Such as the personnel number. A SCIM source needs none.", "Etwa die Personalnummer. Eine SCIM-Quelle braucht keinen.";
    merge_duplicate => "Merge a duplicate", "Dublette zusammenführen";
    merge => "Merge", "Zusammenführen";
    merging_explained(name: &str, lmid: &str) => "{name} keeps the user number {lmid} and their password, and gets the duplicate’s sources, organizations, roles and history. The duplicate is deleted.", "{name} behält die Benutzernummer {lmid} und das Passwort und erhält Quellen, Organisationen, Rollen und Historie der Dublette. Die Dublette wird gelöscht.";
    was_merged => "The duplicate was merged.", "Die Dublette wurde zusammengeführt.";
    cannot_be_undone => "I know that this cannot be undone", "Ich weiß, dass sich das nicht rückgängig machen lässt";
    purge_extension => "Purge an extension", "Erweiterung bereinigen";
    purge_for_good => "Purge for good", "Endgültig bereinigen";
    purging_explained => "This removes the extension from every person and from the history, and its sources ignore the column from now on. Earlier backups still have the values.", "Dies entfernt die Erweiterung bei allen Personen und aus der Historie, und ihre Quellen übergehen die Spalte künftig. Frühere Sicherungen enthalten die Werte weiterhin.";
    was_purged(count: usize) => "The extension was purged. People who had it: {count}.", "Die Erweiterung wurde bereinigt. Betroffene Personen: {count}.";

    // SCIM
    scim_endpoint => "Endpoint (in Entra ID: tenant URL)", "Endpunkt (in Entra ID: Mandanten-URL)";
    token_created => "Token created", "Token erstellt";
    no_source_tokens => "Create a token, and give it to the SCIM client with the endpoint.", "Erstellen Sie ein Token, und geben Sie es dem SCIM-Client zusammen mit dem Endpunkt.";
    source_token => "The source’s token", "Das Token der Quelle";
    keep_source_token => "Paste it into the SCIM client now: it is not shown again. It opens this source’s people and groups, and nothing else.", "Fügen Sie es jetzt in den SCIM-Client ein: Es wird nicht noch einmal gezeigt. Es öffnet die Personen und Gruppen dieser Quelle und sonst nichts.";
    revoke_source_token => "Revoke this token?", "Dieses Token widerrufen?";
}
