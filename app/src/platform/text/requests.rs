//! The role shop, and deciding on requests.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    // The shop
    role_shop => "Role shop", "Rollen-Shop";
    on_offer => "On offer", "Im Angebot";
    nothing_offered => "No role is on offer to you.", "Für Sie ist keine Rolle im Angebot.";
    book => "Book", "Buchen";
    ask_for => "Request", "Beantragen";
    booking_explained => "You get this role at once, and can give it back at any time.", "Sie erhalten diese Rolle sofort und können sie jederzeit zurückgeben.";
    asking_explained(stages: &str) => "Decided by: {stages}. You are told by mail.", "Es entscheiden: {stages}. Sie erfahren es per E-Mail.";
    booking_for_report_explained => "The person gets this role at once.", "Die Person erhält diese Rolle sofort.";
    booked_for(role: &str, person: &str) => "{person} now has “{role}”.", "{person} hat jetzt „{role}“.";
    request_for => "Request for", "Beantragen für";
    myself => "Myself", "Mich selbst";
    nothing_offered_to_report => "No role is on offer to this person.", "Für diese Person ist keine Rolle im Angebot.";
    more_roles => "Add more roles to this request", "Weitere Rollen in diesen Antrag aufnehmen";
    giving_back_business_role_explained(name: &str) => "You will lose every role that “{name}” gives you.", "Sie verlieren alle Rollen, die Ihnen „{name}“ gibt.";
    business_roles_in_shop => "Business roles on request", "Geschäftsrollen auf Antrag";
    business_roles_in_shop_hint => "People can ask for these in the role shop.", "Diese lassen sich im Rollen-Shop beantragen.";
    booked(role: &str) => "You now have “{role}”.", "Sie haben jetzt „{role}“.";
    request_sent => "Your request is sent.", "Ihr Antrag ist gesendet.";
    my_requests => "My requests", "Meine Anträge";
    cancel_request => "Cancel request", "Zurückziehen";
    request_cancelled => "Your request is cancelled.", "Ihr Antrag ist zurückgezogen.";

    // For administrators
    not_in_shop => "Not in the shop", "Nicht im Shop";
    offer_of(role: &str) => "“{role}” in the role shop", "„{role}“ im Rollen-Shop";
    tenant_catalogue_hint => "The role shop of its people who are in no organization", "Der Rollen-Shop seiner Personen ohne Organisation";
    requests => "Requests", "Anträge";
    open_requests => "Open requests", "Offene Anträge";
    no_requests => "There are no such requests in your scope.", "In Ihrem Bereich gibt es keine solchen Anträge.";
    person_or_role_hint => "A person or a role", "Eine Person oder Rolle";
    decision => "Decision", "Entscheidung";
    approve => "Approve", "Genehmigen";
    decline => "Decline", "Ablehnen";
    approve_for(role: &str, person: &str) => "Approve “{role}” for {person}", "„{role}“ für {person} genehmigen";
    decline_for(role: &str, person: &str) => "Decline “{role}” for {person}", "„{role}“ für {person} ablehnen";
    answer_hint => "The person reads this, by mail and in MyProfile.", "Die Person liest dies per E-Mail und in MyProfile.";
    was_declined => "The request is declined.", "Der Antrag ist abgelehnt.";
    was_ordered => "ordered", "bestellt";
    request_of => "Request of", "Antrag von";
    booked_in_shop => "Booked in the role shop", "Im Rollen-Shop gebucht";
    approved_by => "Request approved by", "Antrag genehmigt von";
}
