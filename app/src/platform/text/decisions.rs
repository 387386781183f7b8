//! Policies, the stages of a request, deputies and exceptions.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    // Policies
    policies => "Approval policies", "Genehmigungen";
    policy_card => "Owners and approval", "Verantwortliche und Genehmigung";
    policy_of(name: &str) => "Owners and approval of “{name}”", "Verantwortliche und Genehmigung von „{name}“";
    edit_policy => "Edit policy", "Richtlinie bearbeiten";
    no_policies => "There is no such application or role.", "Es gibt keine solche Anwendung oder Rolle.";
    from_application => "from the application", "von der Anwendung";
    default_for_roles => "This is the default for the application’s roles.", "Dies ist die Vorgabe für die Rollen der Anwendung.";
    empty_parts_inherited => "What you leave empty is taken from the role’s application.", "Was Sie leer lassen, wird von der Anwendung der Rolle übernommen.";
    stages_explained => "Any one person of a stage decides it. Without stages, the administrators decide.", "Je Stufe entscheidet eine der genannten Personen. Ohne Stufen entscheiden die Administratoren.";
    stage_number(number: usize) => "Stage {number}", "Stufe {number}";
    add_stage => "Add stage", "Stufe hinzufügen";
    remove_stage(number: usize) => "Remove stage {number}", "Stufe {number} entfernen";
    is_gone => "gone", "ausgeschieden";
    policies_with_leavers => "Policies that name someone who has left", "Richtlinien, die Ausgeschiedene nennen";

    // Deciding
    to_decide => "To decide", "Entscheiden";
    nothing_to_decide => "Nothing waits for your decision.", "Nichts wartet auf Ihre Entscheidung.";
    only_oldest(shown: usize, total: usize) => "These are the {shown} oldest of {total} requests.", "Dies sind die {shown} ältesten von {total} Anträgen.";
    role_for(role: &str, person: &str) => "{role} for {person}", "{role} für {person}";
    asked_by(name: &str, day: &str) => "Requested by {name} on {day}", "Beantragt von {name} am {day}";
    terms_changed_by(name: &str) => "as changed by {name}", "so geändert von {name}";
    holds_already(roles: &str) => "Holds already: {roles}", "Hat bereits: {roles}";
    consists_of(roles: &str) => "Consists of: {roles}", "Besteht aus: {roles}";
    in_place_of(name: &str) => "in place of {name}", "in Vertretung von {name}";
    you_stand_in(names: &str) => "You decide in place of: {names}", "Sie entscheiden in Vertretung von: {names}";
    stage_approved(name: &str) => "approved by {name}", "genehmigt von {name}";
    stage_declined(name: &str) => "declined by {name}", "abgelehnt von {name}";
    stage_with(names: &str) => "now with {names}", "liegt bei {names}";
    stage_with_administrators => "now with the administrators", "liegt bei den Administratoren";
    stage_waiting => "deciding now", "entscheiden jetzt";
    comment => "Comment", "Kommentar";
    changing_terms_explained => "Other values or a later end send the request back to its first stage.", "Andere Werte oder ein späteres Ende schicken den Antrag an die erste Stufe zurück.";
    request_goes_on => "Approved. The request goes on to its next stage.", "Genehmigt. Der Antrag geht an die nächste Stufe.";
    request_goes_back => "The request goes back to its first stage, with your changes.", "Der Antrag geht mit Ihren Änderungen an die erste Stufe zurück.";

    // Deputies
    my_deputy => "My deputy", "Meine Vertretung";
    name_deputy => "Name a deputy", "Vertretung benennen";
    end_deputy => "End", "Beenden";
    no_deputy => "Nobody decides in your place.", "Niemand entscheidet an Ihrer Stelle.";
    deputy_hint => "Someone from your organization or team", "Jemand aus Ihrer Organisation oder Ihrem Team";
    deputy_explained => "Your deputy can decide the requests and reviews that come to you, but not those that you get as an administrator.", "Ihre Vertretung kann entscheiden, was Ihnen an Anträgen und Prüfungen vorgelegt wird, außer dem, was Sie als Administrator erhalten.";
    deputy_named => "Your deputy is named.", "Ihre Vertretung ist benannt.";
    deputy_ended => "You have no deputy now.", "Sie haben jetzt keine Vertretung.";

    // Exceptions
    approve_exception => "Allow a conflict", "Konflikt zulassen";
    exception_for(role: &str, person: &str) => "Allow “{role}” for {person} despite a conflict", "„{role}“ für {person} trotz Konflikt zulassen";
    exception_explained => "The person holds the role until this day, and then loses it. Reviews show your reason.", "Die Person hat die Rolle bis zu diesem Tag und verliert sie dann. Prüfungen zeigen Ihre Begründung.";
    exception_approved => "The exception is approved.", "Die Ausnahme ist genehmigt.";
    exception_approved_by => "Approved by", "Genehmigt von";
    would_be_given_by => "Would be given by", "Würde vergeben durch";
    lift_exclusion => "Lift", "Aufheben";
    lift_exclusion_of(role: &str) => "Let “{role}” be given again", "„{role}“ wieder zulassen";
    lifting_exclusion_explained(person: &str) => "{person} gets the role again: from a business role at once, and from a source with its next import.", "{person} erhält die Rolle wieder: aus einer Geschäftsrolle sofort, aus einer Quelle mit deren nächstem Import.";
    exclusion_lifted => "The role can be given again.", "Die Rolle kann wieder vergeben werden.";
}
