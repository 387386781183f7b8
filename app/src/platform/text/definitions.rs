//! Applications, roles and tenants.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    // The file of definitions
    export_definitions => "Export definitions", "Definitionen exportieren";
    apply_definitions => "Apply definitions", "Definitionen anwenden";
    apply_definitions_explained => "Choose a file from “Export definitions”. You see its plan before anything changes.", "Wählen Sie eine Datei aus „Definitionen exportieren“. Sie sehen ihren Plan, bevor sich etwas ändert.";
    delete_lacking_definitions => "Delete what the file lacks", "Löschen, was in der Datei fehlt";
    definitions_plan => "Plan", "Plan";
    definitions_match => "Everything is as the file has it.", "Alles ist so, wie es in der Datei steht.";
    apply_plan => "Apply plan", "Plan anwenden";
    definitions_applied => "The definitions are applied.", "Die Definitionen sind angewendet.";
    plan_creates => "Create", "Anlegen";
    plan_changes => "Change", "Ändern";
    plan_deletes => "Delete", "Löschen";
    plan_leaves => "Not in the file; stays", "Nicht in der Datei; bleibt";
    people_losing(count: usize) => "People who lose access: {count}", "Personen, die Zugriff verlieren: {count}";
    test_copy => "This is a test copy. It sends no mail, and its targets and webhooks started paused.", "Dies ist eine Testkopie. Sie versendet keine E-Mails, und ihre Zielsysteme und Webhooks waren anfangs pausiert.";

    applications => "Applications", "Anwendungen";
    no_applications => "There are no applications yet.", "Es gibt noch keine Anwendungen.";
    create_application => "Create a new application", "Neue Anwendung anlegen";
    new_application => "New application", "Neue Anwendung";
    delete_application => "Delete application", "Anwendung löschen";
    application_name_hint => "What programs call it, without blanks", "Der Name für Programme, ohne Leerzeichen";
    holders => "Holders", "Inhaber";
    no_holders => "No holders in your scope.", "Keine Inhaber in Ihrem Bereich.";

    roles => "Roles", "Rollen";
    no_roles_defined => "There are no such roles yet.", "Solche Rollen gibt es noch nicht.";
    create_role => "Create a new role", "Neue Rolle anlegen";
    new_role => "New role", "Neue Rolle";
    delete_role => "Delete role", "Rolle löschen";
    role_number => "Role number", "Rollennummer";
    copy_role => "Copy role", "Rolle kopieren";
    copy_of(name: &str) => "{name} (copy)", "{name} (Kopie)";
    requires_reason_hint => "Whoever grants, changes or withdraws it by hand has to give one.", "Wer sie von Hand vergibt, ändert oder entzieht, muss eine angeben.";
    period_explained => "The default and the longest length of an assignment", "Vorgabe und Höchstdauer einer Zuweisung";
    first_day_to_grant => "First day on which it can be granted", "Erster Tag, an dem sie vergeben werden kann";
    last_day_to_grant => "Last day on which it can be granted", "Letzter Tag, an dem sie vergeben werden kann";
    role_class_hint(class: &str) => "{class}. Holders need this class, and whoever grants it a higher one.", "{class}. Inhaber brauchen diese Klasse, Vergebende eine höhere.";
    tag_class_hint(class: &str) => "{class}. Holders get this class.", "{class}. Inhaber erhalten diese Klasse.";
    tag_explained => "Does nothing but set its holder’s class. Fixed at creation.", "Setzt nur die Klasse des Inhabers. Steht mit der Anlage fest.";
    fixed_at_creation => "Fixed at creation", "Steht mit der Anlage fest";
    super_administrators_only => "Only for super administrators", "Nur für Superadministratoren";
    no_parameters => "No parameters.", "Keine Parameter.";
    add_parameter => "Add parameter", "Parameter hinzufügen";
    edit_parameter(name: &str) => "Edit parameter “{name}”", "Parameter „{name}“ bearbeiten";
    remove_parameter(name: &str) => "Remove parameter “{name}”", "Parameter „{name}“ entfernen";
    pattern_hint => "A regular expression for the whole value, like CC-[0-9]+", "Ein regulärer Ausdruck für den ganzen Wert, etwa CC-[0-9]+";

    tenants => "Tenants", "Mandanten";
    no_tenants => "There are no tenants yet.", "Es gibt noch keine Mandanten.";
    no_people_of_tenant => "Nobody has this as their own tenant.", "Niemand hat dies als eigenen Mandanten.";
    create_tenant => "Create a new tenant", "Neuen Mandanten anlegen";
    new_tenant => "New tenant", "Neuer Mandant";
    delete_tenant => "Delete tenant", "Mandanten löschen";
}
