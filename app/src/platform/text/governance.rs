//! Queries, business roles, catalogues and segregation of duties.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    // Queries
    suggestions => "Suggestions; Enter takes the first", "Vorschläge; die Eingabetaste übernimmt den ersten";
    only_people_of => "Only for people of", "Nur für Personen von";
    limit_to_organization => "Limit to an organization", "Auf eine Organisation beschränken";
    limit_to_source => "Limit to a source", "Auf eine Quelle beschränken";
    save_despite_losses => "Save although people lose roles?", "Speichern, obwohl Personen Rollen verlieren?";
    role_would_be_lost(role: &str, count: usize) => "People who lose “{role}”: {count}.", "Personen, die „{role}“ verlieren: {count}.";
    insert_organization => "Insert organization", "Organisation einfügen";
    insert_role => "Insert role", "Rolle einfügen";
    matches(count: usize) => "Matches: {count}", "Treffer: {count}";
    matches_in_scope(count: usize) => "Matches in your scope: {count}", "Treffer in Ihrem Bereich: {count}";

    // Business roles
    business_roles => "Business roles", "Geschäftsrollen";
    name_or_description_hint => "Any part of a name or description", "Ein Teil des Namens oder der Beschreibung";
    no_business_roles => "There are no such business roles yet.", "Solche Geschäftsrollen gibt es noch nicht.";
    create_business_role => "Create a new business role", "Neue Geschäftsrolle anlegen";
    new_business_role => "New business role", "Neue Geschäftsrolle";
    delete_business_role => "Delete business role", "Geschäftsrolle löschen";
    deletion_started(name: &str) => "“{name}” is being deleted.", "„{name}“ wird gelöscht.";
    filter_hint => "Everyone who matches gets its roles, for as long as they match. Empty: granted by hand only.", "Wer passt, erhält die Rollen, solange er passt. Leer: nur von Hand zu vergeben.";
    by_hand_only => "By hand only", "Nur von Hand";
    being_applied => "Being applied", "Wird angewendet";
    being_deleted => "Being deleted", "Wird gelöscht";
    blocked_people => "Blocked people", "Blockierte Personen";
    nobody_blocked => "No role is held back from anyone in your scope.", "In Ihrem Bereich wird niemandem eine Rolle vorenthalten.";
    take_out(role: &str) => "Take out “{role}”", "„{role}“ herausnehmen";
    created_at_once => "The role is created at once. Its parameters and dates can be set on its own tab.", "Die Rolle wird sofort angelegt. Parameter und Daten lassen sich in ihrem eigenen Tab setzen.";
    create_and_add => "Create and add", "Anlegen und hinzufügen";
    preview => "Preview", "Vorschau";
    preview_title => "What saving will do", "Was das Speichern bewirkt";
    preview_is_partial => "This shows the people in your scope. The change applies to everyone.", "Dies zeigt die Personen in Ihrem Bereich. Die Änderung gilt für alle.";
    nobody_affected => "Nobody here is affected.", "Hier ist niemand betroffen.";
    roles_taken_out => "The roles that you took out", "Die herausgenommenen Rollen";
    its_roles => "Its roles", "Enthaltene Rollen";
    withdraw_from_holders => "Withdraw them from their holders", "Den Inhabern entziehen";
    keep_as_direct => "Leave them with their holders, as direct assignments", "Den Inhabern als direkte Zuweisungen belassen";
    save_and_apply => "Save and apply", "Speichern und anwenden";
    gains => "Gains", "Erhält";
    loses => "Loses", "Verliert";
    keeps => "Keeps", "Behält";
    blocked => "Blocked", "Blockiert";
    reason => "Reason", "Grund";
    by_rule => "Rule", "Regel";
    while_matching => "While they match", "Solange passend";
    held_back => "Roles held back", "Zurückgehaltene Rollen";
    granted_by_hand => "Business roles granted by hand", "Von Hand vergebene Geschäftsrollen";
    grants_each_role => "This grants each role in it. A role with a validity period ends when that runs out, if not before.", "Dies vergibt jede enthaltene Rolle. Eine Rolle mit Gültigkeitsdauer endet spätestens mit deren Ablauf.";
    withdrawing_business_role_explained(name: &str, role: &str) => "{name} loses at once the assignments that this grant of “{role}” made. The same roles from other origins stay.", "{name} verliert sofort die Zuweisungen aus dieser Vergabe von „{role}“. Dieselben Rollen anderer Herkunft bleiben.";
    demotion_defeated(floor: model::records::Class, business_role: &str, class: model::records::Class) => "The class will be {floor}, not {class}: the business role “{business_role}” gives a higher tag role.", "Die Klasse wird {floor} sein, nicht {class}: Die Geschäftsrolle „{business_role}“ vergibt eine höhere Tag-Rolle.";

    // Catalogues
    catalogues => "Catalogues", "Kataloge";
    no_catalogues => "There are no such catalogues yet.", "Solche Kataloge gibt es noch nicht.";
    create_catalogue => "Create a new catalogue", "Neuen Katalog anlegen";
    new_catalogue => "New catalogue", "Neuer Katalog";
    delete_catalogue => "Delete catalogue", "Katalog löschen";
    fixed_while_attached => "Fixed while it is attached", "Steht fest, solange er zugeordnet ist";
    attached_to => "Attached to", "Zugeordnet zu";
    attached_here => "This organization", "Dieser Organisation";
    attached_nowhere => "It is not attached to any organization.", "Er ist keiner Organisation zugeordnet.";
    inherited => "Inherited", "Geerbt";
    inherited_from => "Inherited from", "Geerbt von";
    attach_catalogue => "Attach catalogue", "Katalog zuordnen";
    attach_to_organization => "Attach to organization", "Einer Organisation zuordnen";
    will_be_attached(unit: &str) => "Saving attaches it to “{unit}”, and takes you back there.", "Das Speichern ordnet ihn „{unit}“ zu und führt Sie dorthin zurück.";
    attached(catalogue: &str, unit: &str) => "“{catalogue}” is attached to “{unit}”.", "„{catalogue}“ ist „{unit}“ zugeordnet.";
    detach => "Detach", "Lösen";
    detach_from(catalogue: &str, unit: &str) => "Detach “{catalogue}” from “{unit}”", "„{catalogue}“ von „{unit}“ lösen";
    detaching_explained(catalogue: &str, unit: &str) => "“{catalogue}” will no longer offer its roles in “{unit}” and below. What was granted from it stays.", "„{catalogue}“ bietet seine Rollen in „{unit}“ und darunter nicht mehr an. Bereits Vergebenes bleibt.";
    detached(catalogue: &str, unit: &str) => "“{catalogue}” is detached from “{unit}”.", "„{catalogue}“ ist von „{unit}“ gelöst.";
    no_catalogue_applies => "No catalogue applies here.", "Hier gilt kein Katalog.";
    nothing_on_offer => "Catalogues are in use elsewhere in this tree, so delegated administrators can grant no application role here until one applies.", "In diesem Baum werden andernorts Kataloge verwendet. Delegierte Administratoren können hier daher keine Anwendungsrolle vergeben, bis einer gilt.";
    catalogue_grants => "Catalogue grants", "Katalogvergabe";
    catalogue_grants_explained => "The members of the organizations to which your catalogues apply", "Die Mitglieder der Organisationen, für die Ihre Kataloge gelten";
    no_grantees => "Your catalogues apply to nobody yet.", "Ihre Kataloge gelten noch für niemanden.";

    // Segregation of duties
    segregation => "Segregation of duties", "Funktionstrennung";
    segregation_hint => "Describes who must not hold this role. It binds in both directions, and takes nothing from those who already do.", "Beschreibt, wer diese Rolle nicht haben darf. Gilt in beide Richtungen und entzieht niemandem etwas.";
    conflicts_with => "Conflicts with", "Unvereinbar mit";
    violations => "Existing violations", "Bestehende Verstöße";
    no_violations => "No violations in your scope.", "Keine Verstöße in Ihrem Bereich.";
    trusting_explained => "A delegated administrator can then give anyone in their scope these roles by typing a value that the filter looks for, even roles that they could not grant directly.", "Ein delegierter Administrator kann diese Rollen dann jedem in seinem Bereich geben, indem er einen Wert einträgt, den der Filter sucht, auch Rollen, die er nicht direkt vergeben könnte.";
    excluded_by => "The filters of these roles conflict with this one:", "Die Filter dieser Rollen schließen diese aus:";
}
