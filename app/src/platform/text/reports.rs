//! Reports, and deleted objects.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    audit_reports => "Reports", "Berichte";
    which_report => "Report", "Bericht";
    now_hint => "Empty means now", "Leer bedeutet jetzt";
    left_within_days => "Left within (days)", "Ausgetreten in den letzten (Tagen)";
    days_without_sign_in => "Days without a sign-in", "Tage ohne Anmeldung";
    with_extensions => "With further data", "Mit weiteren Daten";
    empty_report => "The report has no rows.", "Der Bericht hat keine Zeilen.";
    file_has_more => "The file has more columns, such as keys and IDs.", "Die Datei hat weitere Spalten, etwa Schlüssel und IDs.";
    download_csv => "Download as CSV", "Als CSV herunterladen";
    download_xlsx => "Download for Excel", "Für Excel herunterladen";
    report_is_coming => "The report is being written…", "Der Bericht wird erstellt…";
    report_downloaded(file: &str) => "{file} was downloaded.", "{file} wurde heruntergeladen.";
    save_report => "Save or schedule", "Speichern oder planen";
    saved_reports => "Your saved reports", "Ihre gespeicherten Berichte";
    no_saved_reports => "You have saved no report.", "Sie haben keinen Bericht gespeichert.";
    replaces_report => "This replaces your report of the same name.", "Das ersetzt Ihren gleichnamigen Bericht.";
    not_mailed => "Not mailed", "Kein Versand";
    schedule_hint => "It goes to your own address, with what you may read at that time.", "Er geht an Ihre eigene Adresse und enthält, was Sie dann lesen dürfen.";
    next_mail(time: &str) => "Next on {time}", "Nächster Versand: {time}";
    delete_report(name: &str) => "Delete “{name}”", "„{name}“ löschen";
    report_of_holders => "Report of holders", "Bericht der Inhaber";
    deleted_on(time: &str) => "Deleted on {time} by", "Gelöscht am {time} von";
    as_it_was => "As it was last", "Letzter Stand";
}
