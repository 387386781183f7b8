//! The history, the status and the entity browser.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    // History
    history => "History", "Historie";
    no_history => "Nothing in the history matches these filters.", "Nichts in der Historie passt zu diesen Filtern.";
    whole_history => "Show all", "Alle zeigen";
    when => "When", "Wann";
    role_of => "Role of", "Rolle von";
    has_expired => "expired", "abgelaufen";
    field_count(count: usize) => "{count} fields", "{count} Felder";
    download_proof => "Download a proof", "Nachweis herunterladen";
    proof_downloaded => "Keep the file outside Rolebook. It shows later whether the history was changed.", "Bewahren Sie die Datei außerhalb von Rolebook auf. Sie zeigt später, ob die Historie verändert wurde.";
    export_csv => "Export as CSV", "Als CSV exportieren";
    exported(rows: usize) => "Rows exported: {rows}", "Exportierte Zeilen: {rows}";
    as_of => "As of", "Stand";
    roles_as_of => "Roles on another date", "Rollen zu einem anderen Datum";
    holders_as_of => "Holders on another date", "Inhaber zu einem anderen Datum";
    nothing_held_then => "There was no such assignment then.", "Damals gab es keine solche Zuweisung.";

    // Status
    status_title => "Status", "Status";
    refresh => "Refresh", "Aktualisieren";
    needs_attention => "People who need attention", "Personen, die Aufmerksamkeit brauchen";
    directory => "Directory", "Verzeichnis";
    sources => "Sources", "Quellen";
    assignments => "Assignments", "Zuweisungen";
    changes_per_day => "Changes per day", "Änderungen pro Tag";
    changes_on(date: &str, count: usize) => "{date}: {count}", "{date}: {count}";
    jobs => "Jobs", "Aufträge";
    no_jobs => "No job is running, and none has failed.", "Kein Auftrag läuft, und keiner ist fehlgeschlagen.";
    failed => "Failed", "Fehlgeschlagen";
    failing_since(time: &str) => "since {time}. It is tried again every minute; the server’s log has the cause.", "seit {time}. Er wird jede Minute wiederholt; die Ursache steht im Protokoll des Servers.";
    mail => "Mail", "E-Mail";
    mail_goes_by_smtp => "Mail goes to the mail server.", "E-Mails gehen an den Mailserver.";
    still_lacking => "This installation still lacks", "Dieser Installation fehlt noch";
    last_backup => "Last scheduled backup", "Letzte geplante Sicherung";
    no_backup_yet => "None", "Keine";
    lacks_public_url => "A public address with https, for links in mail and for passkeys. Set public_url.", "Eine öffentliche Adresse mit https, für Links in E-Mails und für Passkeys. Setzen Sie public_url.";
    lacks_mail_server => "A mail server, so that invitations and password links arrive. Set smtp_url.", "Ein Mailserver, damit Einladungen und Passwortlinks ankommen. Setzen Sie smtp_url.";
    lacks_backup_schedule => "Scheduled backups. Set backup_folder, and backup_recipients or backup_passphrase.", "Ein Zeitplan für Sicherungen. Setzen Sie backup_folder sowie backup_recipients oder backup_passphrase.";
    lacks_recent_backup => "A recent backup. If writing one has failed, the log says why.", "Eine aktuelle Sicherung. Falls das Schreiben fehlschlug, nennt das Protokoll den Grund.";
    lacks_second_factors => "A second factor or a passkey for every super administrator. Each sets it up in MyProfile, under Security.", "Ein zweiter Faktor oder Passkey für alle Superadministratoren. Sie richten ihn in MyProfile unter Sicherheit ein.";
    mail_goes_to_files => "No mail server is set, so mail is written to files in the data directory.", "Es ist kein Mailserver eingestellt; E-Mails werden als Dateien im Datenverzeichnis abgelegt.";
    mail_waiting(count: usize) => "In the outbox: {count}", "Im Postausgang: {count}";
    not_delivered => "Not delivered", "Nicht zugestellt";
    attempts_since(time: &str, count: u32) => "Attempts since {time}: {count}. It is tried again for up to seven days.", "Versuche seit {time}: {count}. Es wird bis zu sieben Tage lang erneut versucht.";
    installation => "Installation", "Installation";
    version => "Version", "Version";
    database => "Database", "Datenbank";
    data_format => "Data format", "Datenformat";
    revision => "Revision", "Revision";

    // Entity browser
    entity_browser => "Entity browser", "Entitätsbrowser";
    no_entities => "No record matches.", "Kein Datensatz passt.";
    read_only_badge => "Read-only", "Schreibgeschützt";
    stored_fields => "Stored fields", "Gespeicherte Felder";
    stored_field => "Field", "Feld";
    through_field => "Through the field", "Über das Feld";
    outgoing_edges => "Points to", "Verweist auf";
    incoming_edges => "Pointed to by", "Verweise hierher";
    no_edges => "No edges.", "Keine Kanten.";
    open_own_tab => "Open in its own screen", "In eigener Ansicht öffnen";
    mail_rejected => "Refused for good", "Endgültig abgelehnt";
}
