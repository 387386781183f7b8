//! The shell and the shared widgets.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    // Signing in
    sign_in => "Sign in", "Anmelden";
    username_or_email => "Username or email", "Benutzername oder E-Mail";
    session_ended => "Your session has ended", "Ihre Sitzung ist beendet";
    tabs_are_kept => "Sign in again to go on. Your tabs and what you typed are still there.", "Melden Sie sich erneut an. Ihre Tabs und Eingaben sind noch da.";
    set_up => "Set up Rolebook", "Rolebook einrichten";
    set_up_hint => "Choose the password of “admin”, the first super administrator.", "Wählen Sie das Passwort von „admin“, dem ersten Superadministrator.";
    set_password => "Set password", "Passwort setzen";
    password_hint(least: usize) => "At least {least} characters", "Mindestens {least} Zeichen";
    log_out => "Log out", "Abmelden";
    log_out_unsaved => "Log out with unsaved changes?", "Mit ungespeicherten Änderungen abmelden?";
    discard_and_log_out => "Discard and log out", "Verwerfen und abmelden";

    // The workspace
    menu => "Menu", "Menü";
    people => "People", "Personen";
    resources => "Resources", "Ressourcen";
    jump => "Search or jump to…", "Suchen oder öffnen…";
    control_key(key: &str) => "Ctrl {key}", "Strg {key}";
    all_organizations => "all organizations", "alle Organisationen";
    organization_count(count: usize) => "{count} organizations", "{count} Organisationen";
    open_tabs => "Open tabs", "Offene Tabs";
    close_tab => "Close tab", "Tab schließen";
    unsaved => "Unsaved changes", "Ungespeicherte Änderungen";
    close_unsaved => "Close without saving?", "Ohne Speichern schließen?";
    unsaved_in(tabs: &str) => "Your unsaved changes in “{tabs}” will be lost.", "Ihre ungespeicherten Änderungen in „{tabs}“ gehen verloren.";
    discard_and_close => "Discard and close", "Verwerfen und schließen";
    all_tabs(count: usize) => "All tabs ({count})", "Alle Tabs ({count})";
    tabs_and_keys => "Tabs and keyboard shortcuts", "Tabs und Tastenkürzel";
    reopen_tab => "Reopen closed tab", "Geschlossenen Tab wieder öffnen";
    switch_tabs => "Previous or next tab", "Voriger oder nächster Tab";
    move_tab => "Move the tab", "Tab verschieben";
    keys_to_switch => "Alt Page Up, Page Down", "Alt Bild auf, Bild ab";
    keys_to_move => "Alt Shift Page Up, Page Down", "Alt Umschalt Bild auf, Bild ab";
    move_up(title: &str) => "Move “{title}” up", "„{title}“ nach oben";
    move_down(title: &str) => "Move “{title}” down", "„{title}“ nach unten";
    close_named(title: &str) => "Close “{title}”", "„{title}“ schließen";
    functions => "Functions", "Funktionen";
    skip_to_content => "Skip to content", "Zum Inhalt springen";
    theme => "Theme", "Farbschema";
    system_theme => "As the system", "Wie das System";
    light_theme => "Light", "Hell";
    dark_theme => "Dark", "Dunkel";
    no_such_page => "Rolebook has no page at that address.", "Unter dieser Adresse hat Rolebook keine Seite.";

    // Actions
    actions => "Actions", "Aktionen";
    save => "Save", "Speichern";
    save_one_change => "Save 1 change", "1 Änderung speichern";
    save_changes(count: usize) => "Save {count} changes", "{count} Änderungen speichern";
    saved => "Saved.", "Gespeichert.";
    created(name: &str) => "“{name}” was created.", "„{name}“ wurde angelegt.";
    discard_changes => "Discard changes", "Änderungen verwerfen";
    cancel => "Cancel", "Abbrechen";
    close => "Close", "Schließen";
    dismiss => "Dismiss", "Ausblenden";
    clear => "Clear", "Leeren";
    add => "Add", "Hinzufügen";
    apply => "Apply", "Übernehmen";
    remove => "Remove", "Entfernen";
    delete => "Delete", "Löschen";
    deleting_explained(name: &str) => "“{name}” will be deleted for good. Its history stays.", "„{name}“ wird endgültig gelöscht. Die Historie bleibt erhalten.";
    deleted(name: &str) => "“{name}” was deleted.", "„{name}“ wurde gelöscht.";
    try_again => "Try again", "Erneut versuchen";

    // Forms
    details => "Details", "Angaben";
    yes => "Yes", "Ja";
    no => "No", "Nein";
    any => "Any", "Alle";
    not_set => "Not set", "Nicht gesetzt";
    is_set => "Set", "Gesetzt";
    unavailable => "Not available", "Nicht verfügbar";
    reason_or_ticket => "Reason or ticket", "Begründung oder Ticket";
    reason_hint => "The history keeps it.", "Wird in der Historie festgehalten.";
    also_called(term: &str) => "Called {term} in queries, files and the API", "Heißt in Abfragen, Dateien und der API {term}";
    calendar => "Calendar", "Kalender";
    year_letters => "yyyy", "JJJJ";
    month_letters => "mm", "MM";
    day_letters => "dd", "TT";
    with_optional_time(date: &str) => "{date} [hh:mm]", "{date} [hh:mm]";
    read_only(reason: &str) => "Read-only. {reason}", "Schreibgeschützt. {reason}";

    // Lists and pickers
    loading => "Loading", "Wird geladen";
    new_search => "New search", "Neue Suche";
    search_title(area: &str, text: &str) => "{area}: “{text}”", "{area}: „{text}“";
    name_search_hint => "Any part of a name", "Ein Teil des Namens";
    nothing_found(text: &str) => "Nothing matches “{text}”. Try fewer letters, or fewer filters.", "Nichts passt zu „{text}“. Versuchen Sie weniger Buchstaben oder weniger Filter.";
    rows_of(first: usize, last: usize, total: usize) => "{first}–{last} of {total}", "{first}–{last} von {total}";
    previous_page => "Previous page", "Vorige Seite";
    next_page => "Next page", "Nächste Seite";
    show_more(count: usize) => "Show more ({count})", "Weitere zeigen ({count})";
    type_to_search => "Type to search", "Zum Suchen tippen";
    choices => "Choices", "Auswahl";
    nothing_matches => "Nothing to choose here.", "Hier gibt es nichts zu wählen.";
    more_matches(count: usize) => "{count} more. Type to narrow the list.", "{count} weitere. Tippen Sie, um die Liste einzugrenzen.";

    // History
    recent_history => "Recent history", "Letzte Änderungen";
    was_granted => "granted", "vergeben";
    was_withdrawn => "withdrawn", "entzogen";
    someone_outside => "someone outside your scope", "jemand außerhalb Ihres Bereichs";
    the_system => "System", "System";
    the_command_line => "Command line", "Kommandozeile";
    nobody_signed_in => "Not signed in", "Nicht angemeldet";
    copy => "Copy", "Kopieren";
    copied => "Copied.", "Kopiert.";
    not_copied => "The browser did not allow copying. Select the text instead.", "Der Browser hat das Kopieren nicht erlaubt. Markieren Sie stattdessen den Text.";
    criteria_incomplete => "Complete or correct the search above to see results.", "Vervollständigen oder korrigieren Sie die Suche oben, um Ergebnisse zu sehen.";
}
