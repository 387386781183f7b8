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
    place_in_tree => "Place in the tree (type and ID are final)", "Platz im Baum (Typ und ID sind endgültig)";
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
    administrators => "Administrators", "Administratoren";
    no_administrators => "Nobody’s role names this organization or one above it.", "Keine Rolle nennt diese oder eine übergeordnete Organisation.";
    add_administrator => "Add administrator", "Administrator hinzufügen";
    appoint_for(name: &str) => "Add an administrator of {name}", "Administrator für {name} hinzufügen";
    appointing_explained => "If the person’s security class is too low for this, it is raised.", "Ist die Sicherheitsklasse der Person dafür zu niedrig, wird sie angehoben.";
    was_appointed => "The roles were granted.", "Die Rollen wurden vergeben.";
    higher_organization => "An organization above", "Eine übergeordnete Organisation";
    partner => "Partner", "Partner";
    mark_as_partner => "Mark as partner", "Als Partner kennzeichnen";
    change_mail_domains => "Change mail domains", "Mail-Domains ändern";
    end_partnership => "No longer a partner", "Kein Partner mehr";
    partner_explained => "A partner’s lock, validity, catalogues and mail domains are set from above. Its administrators grant only from a catalogue, and outside its validity its people are not active.", "Sperre, Gültigkeit, Kataloge und Mail-Domains eines Partners werden von oben festgelegt. Seine Administratoren vergeben nur aus einem Katalog, und außerhalb seiner Gültigkeit sind seine Personen nicht aktiv.";
    ending_partnership_explained => "Its administrators can then set its validity, and give addresses in any domain.", "Seine Administratoren können dann die Gültigkeit festlegen und Adressen in jeder Domain vergeben.";
    mail_domains_hint => "One on each line. The partner’s administrators can give addresses only in these.", "Eine pro Zeile. Die Administratoren des Partners können nur darin Adressen vergeben.";
    no_mail_domains => "None, so its administrators can give no address", "Keine; seine Administratoren können also keine Adresse vergeben";
    part_of_partner => "This organization is part of the partner", "Diese Organisation gehört zum Partner";
    suspends_afterwards => "Afterwards, the partner’s people are not active.", "Danach sind die Personen des Partners nicht aktiv.";
    direct_members => "Direct members", "Direkte Mitglieder";
    member_count(count: usize) => "Members: {count}", "Mitglieder: {count}";
    no_members => "No direct members.", "Keine direkten Mitglieder.";
}
