//! Joining, moving and leaving.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    employment => "Dates and manager", "Zeitraum und Führungskraft";
    days_counted_in(zone: &str) => "Whole days, in {zone}", "Ganze Tage, in {zone}";
    absence_hint => "No sign-in meanwhile; the roles are kept", "Solange keine Anmeldung; die Rollen bleiben erhalten";
    open_absence_hint => "Empty means until further notice", "Leer heißt bis auf Weiteres";
    persons_manager => "Manager", "Führungskraft";
    units_manager => "Manager", "Leitung";
    manager_through_unit(name: &str) => "If empty: {name}, who manages their organization", "Wenn leer: {name} (Leitung der Organisation)";
    manager_stands_in(name: &str) => "They have left or are disabled, so {name} stands in", "Ausgeschieden oder deaktiviert; daher übernimmt {name}";
    manager_fallback_hint => "If empty, the manager of their organization counts", "Wenn leer, gilt die Leitung der Organisation";
    reports => "Reports", "Mitarbeitende";
    no_reports => "Nobody reports to this person.", "Dieser Person ist niemand unterstellt.";
    manages => "Manages", "Leitet";
    former_manager_explained => "This person is gone, and still named as a manager. The manager of the next organization up stands in until you name another.", "Diese Person ist nicht mehr da und noch als Führungskraft benannt. Bis Sie eine andere benennen, übernimmt die Leitung der nächsthöheren Organisation.";
    from_day(day: &str) => "from {day}", "ab {day}";
    until_day(day: &str) => "until {day}", "bis {day}";
    last_day_was(day: &str) => "last day {day}", "letzter Tag {day}";
    invitation_waits => "Their invitation goes out when they start.", "Die Einladung wird zum Eintritt verschickt.";
    invites_joiners_hint => "For people whom it delivers ahead of their first day", "Für Personen, die sie vor ihrem ersten Tag liefert";

    override_source => "Override dates or status", "Ausnahme zu Zeitraum oder Status";
    override_for(name: &str) => "Override for {name}", "Ausnahme für {name}";
    override_explained(source: &str) => "Until the day that you choose, this counts instead of the dates and the status from {source}. Imports do not change it.", "Bis zum gewählten Tag gilt dies statt des Zeitraums und des Status aus {source}. Importe ändern daran nichts.";
    keep_person => "Keep this person", "Die Person bleibt";
    through_day => "Up to and including", "Bis einschließlich";
    kept_active(day: &str, reason: &str) => "Kept active until {day}, whatever their source says. Reason: {reason}", "Bleibt bis {day} aktiv, unabhängig von der Quelle. Grund: {reason}";
    kept_inactive(day: &str, reason: &str) => "Kept inactive until {day}, whatever their source says. Reason: {reason}", "Bleibt bis {day} inaktiv, unabhängig von der Quelle. Grund: {reason}";
    end_override => "End the override", "Ausnahme beenden";
    ending_override_explained(name: &str) => "The dates and the status from the source count for {name} again, at once.", "Für {name} gelten sofort wieder der Zeitraum und der Status aus der Quelle.";
    override_ended => "The override has ended.", "Die Ausnahme ist beendet.";

    move_verb => "Move", "Verschieben";
    move_person => "Move to another organization", "In andere Organisation versetzen";
    move_named(name: &str) => "Move {name}", "{name} verschieben";
    transfer_named(name: &str) => "Move {name}", "{name} versetzen";
    transfer => "Move", "Versetzen";
    moving_person_explained => "Business roles follow at once. Afterwards you choose which direct roles stay.", "Geschäftsrollen folgen sofort. Danach wählen Sie, welche direkten Rollen bleiben.";
    out_of => "From", "Aus";
    move_to => "To", "Nach";
    was_moved(name: &str) => "{name} has moved.", "{name} wurde verschoben.";
    was_transferred(name: &str) => "{name} has moved.", "{name} wurde versetzt.";

    which_roles_stay => "Which roles stay?", "Welche Rollen bleiben?";
    moved_on(day: &str) => "This person moved on {day}. Their direct roles stay in force until you decide.", "Diese Person wurde am {day} versetzt. Ihre direkten Rollen bleiben wirksam, bis Sie entscheiden.";
    returned_on(day: &str) => "This person came back on {day}. Their direct roles stay switched off until you keep them.", "Diese Person ist am {day} zurückgekehrt. Ihre direkten Rollen bleiben ausgeschaltet, bis Sie sie bestätigen.";
    not_offered_there => "Not offered in their organization", "In ihrer Organisation nicht angeboten";
    keep_role => "Keep", "Behalten";
    withdraw_verb => "Withdraw", "Entziehen";
    decision_on(role: &str) => "Decision on {role}", "Entscheidung über {role}";
    apply_decisions(kept: usize, withdrawn: usize) => "Keep {kept}, withdraw {withdrawn}", "{kept} behalten, {withdrawn} entziehen";
    roles_decided => "The roles are decided.", "Über die Rollen ist entschieden.";

    tasks => "Tasks", "Aufgaben";
    nothing_to_do => "There is nothing to do.", "Es ist nichts zu tun.";
    upcoming => "Upcoming", "Demnächst";
    nothing_upcoming => "Nothing is coming in these weeks.", "In diesen Wochen steht nichts an.";
    next_week => "1 week", "1 Woche";
    next_weeks(count: u32) => "{count} weeks", "{count} Wochen";
    day_column => "Day", "Tag";
    forecast_explained => "This is a forecast from the dates that are stored today. Later changes are not in it.", "Dies ist eine Vorausschau nach den heute gespeicherten Daten. Spätere Änderungen fehlen darin.";

    move_organization => "Move organization", "Organisation verschieben";
    merge_organization => "Merge into another", "In eine andere eingliedern";
    merge_named(name: &str) => "Merge {name} into another organization", "{name} in eine andere Organisation eingliedern";
    move_below(name: &str, parent: &str) => "Move {name} below {parent}", "{name} unter {parent} verschieben";
    merge_into(name: &str, other: &str) => "Merge {name} into {other}", "{name} in {other} eingliedern";
    merge_unit_verb => "Merge", "Eingliedern";
    moves_along(people: usize, units: usize) => "People who move: {people}. Sub-units that move: {units}.", "Betroffene Personen: {people}. Betroffene Untereinheiten: {units}.";
    ids_stay => "All IDs stay as they are.", "Alle IDs bleiben, wie sie sind.";
    deleted_after_merge(name: &str) => "{name} is then deleted.", "{name} wird danach gelöscht.";
    source_may_put_back(source: &str) => "The source {source} delivers this organization. Change it there too, or its next file can put it back.", "Die Quelle {source} liefert diese Organisation. Ändern Sie sie auch dort, sonst kann ihre nächste Datei dies zurücknehmen.";
    no_role_shifts => "Nobody gains or loses a role.", "Niemand erhält oder verliert eine Rolle.";
    no_scope_shifts => "No administrator gains or loses people.", "Kein Administrator erhält oder verliert Personen.";
    administrator => "Administrator", "Administrator";
    scope_change => "Change of scope", "Änderung des Bereichs";
    gains_people(count: usize) => "People gained: {count}", "Personen hinzu: {count}";
    loses_people(count: usize) => "People lost: {count}", "Personen weniger: {count}";
    was_merged_into(name: &str, other: &str) => "{name} is merged into {other}.", "{name} ist in {other} eingegliedert.";
    count_ending_later => "with a new last day or absence", "mit neuem letzten Tag oder Abwesenheit";

    my_team => "My team", "Mein Team";
    nobody_in_team => "Nobody reports to you.", "Ihnen ist niemand unterstellt.";
    no_application_roles => "No application roles", "Keine Anwendungsrollen";
    your_manager(name: &str) => "Your manager is {name}.", "Ihre Führungskraft ist {name}.";
    your_last_day(day: &str) => "Your access ends after {day}.", "Ihr Zugang endet nach dem {day}.";
}
