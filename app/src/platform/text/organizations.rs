//! Organizations.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    organizations => "Organizations", "Organisationen";
    unit_search_hint => "Name, or any part of an ID", "Name oder ein Teil der ID";
    no_organizations => "There are no such organizations yet.", "Solche Organisationen gibt es noch nicht.";
    show_tree => "Show as tree", "Als Baum zeigen";
    show_list => "Show as list", "Als Liste zeigen";
    units_below(name: &str) => "Organizations below {name}", "Organisationen unter {name}";
    create_organization => "Create a new organization", "Neue Organisation anlegen";
    create_below => "Create organization below", "Organisation darunter anlegen";
    create_user_here => "Create a user here", "Hier Benutzer anlegen";
    new_organization => "New organization", "Neue Organisation";
    delete_organization => "Delete organization", "Organisation löschen";
    place_in_tree => "Place in the tree (cannot be changed later)", "Platz im Baum (später nicht änderbar)";
    top_level => "This type is the top of a tree.", "Dieser Typ steht an der Spitze eines Baums.";
    id_follows_parent => "Proposed once a parent is chosen", "Wird nach Wahl der übergeordneten Organisation vorgeschlagen";
    id_hint(pattern: &str) => "Form: {pattern}", "Form: {pattern}";
    manager_hint => "For members who have no manager of their own. It gives no administration rights.", "Für Mitglieder ohne eigene Führungskraft. Sie verleiht keine Administrationsrechte.";
    manager_outside_scope => "Someone outside your scope is the manager.", "Die Leitung hat jemand außerhalb Ihres Bereichs.";
    tenant_is_inherited => "Without one, the parent’s applies.", "Ohne Angabe gilt der übergeordnete.";
    inherits_tenant(name: &str) => "Inherits “{name}”", "Erbt „{name}“";
    locks_afterwards => "Counts as locked afterwards", "Gilt danach als gesperrt";
    lock_status => "Lock status", "Sperrstatus";
    lock_organization => "Lock organization", "Organisation sperren";
    unlock_organization => "Unlock organization", "Organisation entsperren";
    was_locked(name: &str) => "“{name}” is locked.", "„{name}“ ist gesperrt.";
    was_unlocked(name: &str) => "The lock on “{name}” is lifted.", "Die Sperre von „{name}“ ist aufgehoben.";
    locked_explained => "Locked: it takes no new members, and only its validity can be edited. Its members and sub-units are not affected.", "Gesperrt: Sie nimmt keine neuen Mitglieder auf, und nur ihre Gültigkeit ist änderbar. Mitglieder und Untereinheiten sind nicht betroffen.";
    outside_validity_explained => "Outside its validity, so it counts as locked. Change the dates to open it.", "Außerhalb ihrer Gültigkeit und daher gesperrt. Ändern Sie die Daten, um sie zu öffnen.";
    members => "Members", "Mitglieder";
    direct_members => "Direct members", "Direkte Mitglieder";
    member_count(count: usize) => "Members: {count}", "Mitglieder: {count}";
    no_members => "No direct members.", "Keine direkten Mitglieder.";
}
