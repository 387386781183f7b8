//! The connection, the queue and conflicts.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    // The connection
    online => "Online", "Online";
    offline => "Offline", "Offline";
    drafts_kept => "drafts kept", "Entwürfe gesichert";
    drafts_not_kept => "this browser keeps no drafts", "dieser Browser sichert keine Entwürfe";
    count_waiting(count: usize) => "{count} waiting", "{count} wartend";
    count_refused(count: usize) => "{count} refused", "{count} abgelehnt";
    offline_explained => "No connection. You see what was loaded earlier, and what you save waits on this device.", "Keine Verbindung. Sie sehen zuvor Geladenes, und was Sie speichern, wartet auf diesem Gerät.";
    seen_earlier => "Offline: only what you have seen earlier. The server checks your choice later.", "Offline: nur zuvor Gesehenes. Der Server prüft Ihre Wahl später.";
    new_release => "A new release of Rolebook is ready. Your tabs and drafts will be kept.", "Eine neue Version von Rolebook steht bereit. Ihre Tabs und Entwürfe bleiben erhalten.";
    reload => "Reload", "Neu laden";
    answer_unreadable => "The server runs another release than this page. Reload it; your drafts are kept.", "Auf dem Server läuft eine andere Version als auf dieser Seite. Laden Sie sie neu; Ihre Entwürfe bleiben erhalten.";
    password_cannot_wait => "The server cannot be reached, and a password is never stored on this device. Clear the password to queue the rest, or save again once you are online.", "Der Server ist nicht erreichbar, und Passwörter werden nie auf diesem Gerät abgelegt. Leeren Sie das Passwort, um den Rest einzureihen, oder speichern Sie erneut, sobald Sie online sind.";

    // The queue
    queue => "Queue", "Warteschlange";
    queue_explained => "These are sent in order once there is a connection. The server checks each when it arrives.", "Diese werden der Reihe nach gesendet, sobald eine Verbindung besteht. Der Server prüft jede beim Eintreffen.";
    queue_is_empty => "Everything that you saved has reached the server.", "Alles, was Sie gespeichert haben, hat den Server erreicht.";
    queued => "Kept on this device. It is not in effect until it has been sent.", "Auf diesem Gerät gesichert. Wirksam wird es erst nach dem Senden.";
    waits_in_queue => "Your save is waiting in the queue, and is not yet in effect.", "Ihre Änderung wartet in der Warteschlange und ist noch nicht wirksam.";
    may_have_arrived => "It was sent without an answer, so it may have arrived, and cannot be taken back.", "Sie wurde ohne Antwort gesendet und ist vielleicht angekommen; zurückholen lässt sie sich daher nicht.";
    sent(title: &str) => "Sent and saved: {title}", "Gesendet und gespeichert: {title}";
    not_saved(title: &str, reason: &str) => "Not saved: {title}. {reason}", "Nicht gespeichert: {title}. {reason}";
    change => "Change", "Änderung";
    changes => "Changes", "Änderungen";
    waiting => "Waiting to be sent", "Wartet auf das Senden";
    refused => "Refused", "Abgelehnt";
    not_in_effect => "Role changes not yet in effect", "Noch nicht wirksame Rollenänderungen";
    change_waits => "A change to this is waiting to be sent.", "Eine Änderung daran wartet auf das Senden.";
    save_goes_on => "What you have already saved is still being sent.", "Was Sie bereits gespeichert haben, wird weiterhin gesendet.";
    take_back => "Take back", "Zurückholen";
    edit_again => "Edit again", "Erneut bearbeiten";
    open => "Open", "Öffnen";
    discard => "Discard", "Verwerfen";
    discard_entry(name: &str) => "Discard: {name}", "Verwerfen: {name}";
    discard_from_queue => "Discard this change?", "Diese Änderung verwerfen?";
    discarding_explained => "It will not be sent, and what you entered is lost.", "Sie wird nicht gesendet, und Ihre Eingaben gehen verloren.";

    // Conflicts
    changed_meanwhile => "Someone else changed the same fields. Choose for each, then save. Their other changes are already merged.", "Jemand anderes hat dieselben Felder geändert. Wählen Sie für jedes, und speichern Sie dann. Die übrigen Änderungen sind bereits übernommen.";
    yours => "Yours", "Ihre Fassung";
    theirs => "Theirs", "Andere Fassung";
    keep_yours => "Keep yours", "Ihre behalten";
    take_theirs => "Take theirs", "Andere übernehmen";
    not_saved_see_tab(title: &str) => "Not saved: {title}. Its tab shows why.", "Nicht gespeichert: {title}. Der Tab nennt den Grund.";
    failing => "Failing", "Schlägt fehl";
    tried_again => "It is tried again, and holds up only later changes to the same object.", "Es wird erneut versucht und hält nur spätere Änderungen am selben Objekt auf.";
}
