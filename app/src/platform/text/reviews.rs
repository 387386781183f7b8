//! Access reviews.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    // Starting
    reviews => "Reviews", "Prüfungen";
    no_reviews => "There are no reviews yet. A review asks managers or owners which access stays.", "Es gibt noch keine Prüfungen. Eine Prüfung fragt Führungskräfte oder Verantwortliche, welche Zugriffe bleiben.";
    new_review => "New review", "Neue Prüfung";
    start_review => "Start review", "Prüfung starten";
    preview_and_start => "Preview and start", "Vorschau und Start";
    whose_access => "Whose access", "Wessen Zugriffe";
    which_access => "Which access", "Welche Zugriffe";
    who_reviews => "Who reviews", "Wer prüft";
    everyone_hint => "With no people and no organizations, everyone.", "Ohne Personen und Organisationen: alle.";
    all_roles_hint => "With no applications and no roles, all roles.", "Ohne Anwendungen und Rollen: alle Rollen.";
    unknown_accounts_at => "Unknown accounts at", "Unbekannte Konten bei";
    unknown_accounts_hint => "As the latest reconciliation found them. With nothing else chosen, only these are reviewed.", "Wie der letzte Abgleich sie gefunden hat. Ist sonst nichts gewählt, werden nur diese geprüft.";
    named_reviewers_hint => "They share the people between them.", "Sie teilen die Personen unter sich auf.";
    fallback_hint => "They get what has no manager or owner. The rest goes to the review managers.", "Sie erhalten, wofür sich niemand findet. Der Rest geht an die Prüfungsverwaltung.";
    no_repeat => "Does not repeat", "Keine Wiederholung";
    every_month => "Every month", "Jeden Monat";
    every_months(count: u32) => "Every {count} months", "Alle {count} Monate";
    start_named(name: &str) => "Start “{name}”", "„{name}“ starten";
    review_would_have(items: usize, reviewers: usize) => "Items: {items}. Reviewers: {reviewers}.", "Posten: {items}. Prüfer: {reviewers}.";
    review_would_be_empty => "Nothing in force matches this choice.", "Zu dieser Auswahl passt nichts Wirksames.";
    unanswered_revoked_warning(day: &str) => "What nobody has answered by {day} will be revoked.", "Was bis zum {day} niemand beantwortet hat, wird entzogen.";
    review_started(name: &str) => "“{name}” has started.", "„{name}“ ist gestartet.";
    review_managers => "Review managers", "Prüfungsverwaltung";
    item_count => "Items", "Posten";

    // Managing
    review_progress => "Progress", "Fortschritt";
    review_scope => "Scope", "Umfang";
    everyone => "Everyone", "Alle";
    all_roles => "All roles", "Alle Rollen";
    review_started_at => "Started", "Gestartet";
    review_is_starting => "The items are being stored. Reviewers are told when that is done.", "Die Posten werden gespeichert. Danach werden die Prüfer benachrichtigt.";
    review_is_held(count: usize) => "The last day has passed with {count} items unanswered. Close the review, or extend it.", "Der letzte Tag ist vorbei, und {count} Posten sind unbeantwortet. Schließen Sie die Prüfung ab, oder verlängern Sie sie.";
    review_is_closing => "The review closes when its revocations are confirmed, or a week after its end.", "Die Prüfung wird abgeschlossen, sobald ihre Entzüge bestätigt sind, spätestens eine Woche nach ihrem Ende.";
    held_reviews => "Reviews that need a confirmation", "Prüfungen, die eine Bestätigung brauchen";
    no_items => "There are no such items.", "Es gibt keine solchen Posten.";
    remind_reviewers => "Remind reviewers", "Prüfer erinnern";
    reviewers_reminded => "Those with open items are reminded, unless they were today.", "Wer offene Posten hat, wird erinnert, sofern das heute nicht schon geschah.";
    extend_review => "Change last day", "Letzten Tag ändern";
    close_review => "Close review", "Prüfung abschließen";
    cancel_review => "Cancel review", "Prüfung abbrechen";
    closing_keeps(name: &str, count: usize) => "“{name}” will take no more decisions. Unanswered items that will be kept: {count}.", "„{name}“ nimmt keine Entscheidungen mehr an. Unbeantwortete Posten, die bestehen bleiben: {count}.";
    closing_revokes(name: &str, count: usize) => "“{name}” will take no more decisions. Unanswered items that will be revoked: {count}. That includes any about your own access.", "„{name}“ nimmt keine Entscheidungen mehr an. Unbeantwortete Posten, die entzogen werden: {count}. Dazu zählen auch solche zu Ihren eigenen Zugriffen.";
    cancelling_review_explained(name: &str) => "“{name}” will take no more decisions, and will not repeat. Its decisions so far stand, and the other items stay unreviewed.", "„{name}“ nimmt keine Entscheidungen mehr an und wird nicht wiederholt. Bisherige Entscheidungen gelten; die übrigen Posten bleiben ungeprüft.";
    review_ended => "The review has ended.", "Die Prüfung ist beendet.";
    stop_repeating => "Stop repeating", "Nicht mehr wiederholen";
    repeating_stopped => "The review will not repeat.", "Die Prüfung wird nicht wiederholt.";
    reassign => "Reassign", "Umverteilen";
    reassign_items_of(name: &str) => "Reassign the open items of {name}", "Offene Posten von {name} umverteilen";
    reassign_item(name: &str) => "Reassign “{name}”", "„{name}“ umverteilen";
    reassigned(count: usize, name: &str) => "Items that went to {name}: {count}. Items about that person stay where they are.", "An {name} übergebene Posten: {count}. Posten zu dieser Person bleiben, wo sie sind.";
    send_to_manager => "Let the manager decide", "Führungskraft entscheiden lassen";
    sent_to_manager => "The manager has these roles to review.", "Die Führungskraft hat diese Rollen zur Prüfung erhalten.";
    with_manager_until(day: &str) => "The manager is reviewing these roles until {day}.", "Die Führungskraft prüft diese Rollen bis zum {day}.";

    // Evidence
    evidence_of(name: &str) => "Evidence: {name}", "Nachweis: {name}";
    evidence_to_print => "Evidence to print", "Nachweis zum Drucken";
    evidence_as_csv => "Evidence as CSV", "Nachweis als CSV";
    print => "Print", "Drucken";
    printed_on(time: &str) => "As of {time}", "Stand: {time}";
    evidence_is_partial(shown: usize, total: usize) => "This page lists the first {shown} of {total} items. The CSV file has them all.", "Diese Seite nennt die ersten {shown} von {total} Posten. Die CSV-Datei enthält alle.";
    revocation => "Revocation", "Entzug";
    not_reviewed => "Not reviewed", "Nicht geprüft";
    nobody_answered => "Nobody answered", "Niemand hat geantwortet";
    gone_since(time: &str) => "Gone {time}", "Entfernt {time}";
    still_open => "Still open", "Noch offen";

    // Reviewing
    review_it => "Review", "Prüfen";
    items_until(count: usize, day: &str) => "Access review · open items: {count} · until {day}", "Zugriffsprüfung · offene Posten: {count} · bis {day}";
    back_to_list => "All decisions", "Alle Entscheidungen";
    group_by => "Group by", "Gruppieren nach";
    show_items => "Show", "Anzeigen";
    select_all => "Select all", "Alle auswählen";
    select_item(name: &str) => "Select {name}", "{name} auswählen";
    revoke_access => "Revoke", "Entziehen";
    keep_access => "Keep", "Bestätigen";
    keep_selected(count: usize) => "Keep {count}", "{count} bestätigen";
    revoke_selected(count: usize) => "Revoke {count}", "{count} entziehen";
    revoking_one(name: &str) => "{name}: this access ends at once.", "{name}: Dieser Zugriff endet sofort.";
    revoking_several(items: usize, people: usize) => "The access ends at once. Items: {items}. People: {people}.", "Die Zugriffe enden sofort. Posten: {items}. Personen: {people}.";
    items_kept(count: usize) => "Kept: {count}.", "Bestätigt: {count}.";
    items_revoked(count: usize) => "Revoked: {count}.", "Entzogen: {count}.";
    review_is_done => "Nothing more waits for you in this review.", "In dieser Prüfung wartet nichts mehr auf Sie.";
    review_keys => "Keys: ↑ ↓ move, Space selects, K keeps, R revokes.", "Tasten: ↑ ↓ bewegen, Leertaste wählt aus, K bestätigt, R entzieht.";
    unknown_account => "Unknown account", "Unbekanntes Konto";
    hint_unused => "No sign-in for 90 days", "Seit 90 Tagen keine Anmeldung";
    hint_unusual => "Unusual among colleagues", "Unter Kollegen unüblich";
    hint_conflict => "In conflict", "Im Konflikt";
    hint_exception(day: &str) => "Exception until {day}", "Ausnahme bis {day}";
    hint_revoked_before(day: &str) => "Revoked before, on {day}", "Schon am {day} entzogen";
    hint_gone => "Withdrawn meanwhile", "Inzwischen entzogen";
}
