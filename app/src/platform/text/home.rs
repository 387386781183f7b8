//! The home page.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    home => "Home", "Start";
    welcome(name: &str) => "Welcome, {name}", "Willkommen, {name}";
    where_to_start => "Whatever you open becomes a tab, and keeps its state while you work in another.", "Was Sie öffnen, wird ein Tab und behält seinen Stand, während Sie in einem anderen arbeiten.";
    no_functions => "You hold no administration role, so there is nothing for you to manage here.", "Sie haben keine Administrationsrolle; hier gibt es für Sie nichts zu verwalten.";
    waiting_for_you => "Waiting for you", "Wartet auf Sie";
    nothing_waits => "Nothing is waiting for you.", "Nichts wartet auf Sie.";
    find_person => "Find a person", "Person suchen";
    locked_out_people => "Locked out now", "Gerade ausgesperrt";
    imports_to_look_at => "Imports to look at", "Importe zum Prüfen";
    first_steps => "First steps", "Erste Schritte";
    step_organization => "Start the tree with your company. Its departments go below it.", "Beginnen Sie den Baum mit Ihrem Unternehmen. Darunter kommen die Abteilungen.";
    step_people => "Add people by hand, or import them from a file.", "Legen Sie Personen von Hand an, oder importieren Sie sie aus einer Datei.";
    step_application => "Name an application whose access you want to manage.", "Benennen Sie eine Anwendung, deren Zugriff Sie verwalten möchten.";
    step_role => "Give that application a role. You can then grant it on a person’s tab.", "Geben Sie der Anwendung eine Rolle. Danach können Sie sie im Tab einer Person vergeben.";
    import_a_file => "Import a file", "Datei importieren";
}
