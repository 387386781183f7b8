//! Undoing a change or a run.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    undo => "Undo", "Rückgängig machen";
    undo_change_of(name: &str) => "Undo this change: {name}", "Diese Änderung rückgängig machen: {name}";
    undo_import_of(name: &str) => "Undo the import of {name}", "Import von {name} rückgängig machen";
    undo_explained => "Nothing has changed yet. Undoing is a new change, which the history records under your name.", "Noch hat sich nichts geändert. Das Rückgängigmachen ist eine neue Änderung, die die Historie unter Ihrem Namen festhält.";
    undo_would(changes: usize) => "Changes to make: {changes}", "Vorzunehmende Änderungen: {changes}";
    undo_deactivates(count: usize) => "People who will no longer be active: {count}. Nobody is erased.", "Personen, die nicht mehr aktiv sein werden: {count}. Niemand wird gelöscht.";
    nothing_to_undo => "Undoing this would change nothing.", "Dies rückgängig zu machen würde nichts ändern.";
    left_alone(count: usize) => "Left as it is: {count}", "Bleibt, wie es ist: {count}";
    undo_did(changes: usize) => "It is undone. Changes made: {changes}.", "Es ist rückgängig gemacht. Vorgenommene Änderungen: {changes}.";
    undo_running => "Undoing goes on if you close this.", "Das Rückgängigmachen läuft weiter, wenn Sie dies schließen.";
    undo_interrupted => "Undoing stopped halfway, because your rights have changed. What it had done stays.", "Das Rückgängigmachen brach ab, weil sich Ihre Rechte geändert haben. Was bis dahin geschah, bleibt.";
}
