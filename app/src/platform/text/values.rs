//! The labels for the values of enums.

use api::business_roles::Outcome;
use api::help_desk::FilterOutcome;
use api::reports::Period;
use api::status::Job;
use api::targets::{AccountState, Remedy};
use api::undo::RunKind;
use model::accounts::{FindingKind, OpenState};
use model::history::{Action, Channel, Event};
use model::mail::LinkPurpose;
use model::overview::{Attention, UpcomingKind};
use model::records::*;
use model::review_items::{Decision, ItemFilter};
use model::{Language, json};
use serde_json::Value;

use super::{common, people};
use crate::platform::language;

macro_rules! messages {
    ($($name:ident($type:ty) { $($value:pat => $english:literal, $german:literal;)* })*) => {$(
        pub fn $name(value: $type) -> String {
            match value {
                $($value => model::translate!(language::current(), $english, $german),)*
            }
        }
    )*};
}

messages! {
    status(Status) {
        Status::Active => "Active", "Aktiv";
        Status::PendingConfirmation => "Pending confirmation", "Bestätigung ausstehend";
        Status::Disabled => "Disabled", "Deaktiviert";
    }
    inactive_reason(InactiveReason) {
        InactiveReason::PendingConfirmation => "Pending confirmation", "Bestätigung ausstehend";
        InactiveReason::Disabled => "Disabled", "Deaktiviert";
        InactiveReason::NotStarted => "Yet to start", "Vor Eintritt";
        InactiveReason::Left => "Has left", "Ausgeschieden";
        InactiveReason::Absent => "Absent", "Abwesend";
        InactiveReason::Overridden => "Kept inactive", "Inaktiv gehalten";
        InactiveReason::PartnerNotValid => "Partner not valid", "Partner nicht gültig";
    }
    history_event(Event) {
        Event::Granted => "Granted", "Vergeben";
        Event::Withdrawn => "Withdrawn", "Entzogen";
        Event::Disabled => "Disabled", "Deaktiviert";
        Event::Enabled => "Enabled", "Aktiviert";
        Event::Imported => "Imported", "Importiert";
    }
    duty(Duty) {
        Duty::Administrator => "Administrator: manages people and grants roles", "Administrator: verwaltet Personen und vergibt Rollen";
        Duty::HelpDesk => "Help desk: helps people to sign in", "Helpdesk: hilft bei der Anmeldung";
        Duty::Reader => "Reader: looks people up", "Leser: schlägt Personen nach";
    }
    period(Period) {
        Period::Daily => "Every day", "Täglich";
        Period::Weekly => "Every Monday", "Jeden Montag";
        Period::Monthly => "Every month", "Monatlich";
        Period::Quarterly => "Every quarter", "Vierteljährlich";
    }
    filter_outcome(FilterOutcome) {
        FilterOutcome::Gives => "gives it.", "vergibt sie.";
        FilterOutcome::Inactive => "is not active.", "ist nicht aktiv.";
        FilterOutcome::ByHandOnly => "contains it, and is granted by hand.", "enthält sie und wird von Hand vergeben.";
        FilterOutcome::DoesNotApply => "is limited to other organizations or sources.", "ist auf andere Organisationen oder Quellen beschränkt.";
        FilterOutcome::PartnerNotNamed => "does not name this person’s partner organization.", "nennt die Partnerorganisation dieser Person nicht.";
        FilterOutcome::Fails => "would give it, but this part of its filter fails:", "würde sie vergeben, aber dieser Teil des Filters trifft nicht zu:";
        FilterOutcome::Blocked => "matches, but is blocked.", "trifft zu, ist aber blockiert.";
    }
    report_word(&str) {
        "system" => "By default", "Standard";
        "operator" => "Command line", "Kommandozeile";
        "person" => "By hand", "Von Hand";
        "business_role" => "Business role", "Geschäftsrolle";
        "rule" => "Rule", "Regel";
        "request" => "Role shop", "Rollen-Shop";
        "source" => "Source", "Quelle";
        "superseded" => "Superseded", "Abgelöst";
        "unknown" => "Unknown", "Unbekannt";
        "everywhere" => "Everywhere", "Überall";
        "own_scope" => "Wherever they administer", "Wo die Person verwaltet";
        "outside_your_scope" => "Outside your scope", "Außerhalb Ihres Bereichs";
        "no_account" => "No account", "Kein Konto";
        "gone" => "Gone", "Entzogen";
        "open" => "Still open", "Noch offen";
        _ => "", "";
    }
    role_check_cause(RoleCheckCause) {
        RoleCheckCause::Moved => "After a move", "Nach Versetzung";
        RoleCheckCause::Returned => "After a return", "Nach Rückkehr";
    }
    upcoming_kind(UpcomingKind) {
        UpcomingKind::FirstDay => "First day", "Erster Tag";
        UpcomingKind::LastDay => "Last day", "Letzter Tag";
        UpcomingKind::AbsenceBegins => "Absence begins", "Abwesenheit beginnt";
        UpcomingKind::AbsenceEnds => "Absence ends", "Abwesenheit endet";
        UpcomingKind::OverrideEnds => "Override ends", "Ausnahme endet";
        UpcomingKind::RoleBegins => "Role begins", "Rolle beginnt";
        UpcomingKind::RoleEnds => "Role ends", "Rolle endet";
    }
    part_of_run(RunKind) {
        RunKind::Import => "This change is part of an import.", "Diese Änderung ist Teil eines Imports.";
        RunKind::Bulk => "This change is part of a bulk action.", "Diese Änderung ist Teil einer Sammelaktion.";
        RunKind::Merge => "This change is part of a merge of organizations.", "Diese Änderung ist Teil einer Eingliederung.";
        RunKind::Undo => "This change is part of an undo.", "Diese Änderung ist Teil einer Rücknahme.";
    }
    undo_run(RunKind) {
        RunKind::Import => "Undo the whole import", "Ganzen Import rückgängig machen";
        RunKind::Bulk => "Undo the whole bulk action", "Ganze Sammelaktion rückgängig machen";
        RunKind::Merge => "Undo the whole merge", "Ganze Eingliederung rückgängig machen";
        RunKind::Undo => "Undo the whole undo", "Ganze Rücknahme rückgängig machen";
    }
    salutation(Salutation) {
        Salutation::Mr => "Mr.", "Herr";
        Salutation::Mrs => "Mrs.", "Frau";
    }
    gender(Gender) {
        Gender::Female => "Female", "Weiblich";
        Gender::Male => "Male", "Männlich";
        Gender::Other => "Other", "Divers";
    }
    language_name(Language) {
        Language::English => "English", "English";
        Language::German => "Deutsch", "Deutsch";
    }
    assignment_state(AssignmentState) {
        AssignmentState::InForce => "In force", "Wirksam";
        AssignmentState::Ended => "Ended", "Abgelaufen";
        AssignmentState::SwitchedOff => "Switched off", "Ausgeschaltet";
        AssignmentState::NotStarted => "Not started", "Noch nicht begonnen";
        AssignmentState::RoleInactive => "Role not active", "Rolle nicht aktiv";
        AssignmentState::BusinessRoleInactive => "Business role not active", "Geschäftsrolle nicht aktiv";
        AssignmentState::NoLongerGiven => "No longer given", "Nicht mehr vergeben";
        AssignmentState::PersonNotActive => "Person not active", "Person nicht aktiv";
        AssignmentState::ClassTooLow => "Class too low", "Klasse zu niedrig";
    }
    value_type(ValueType) {
        ValueType::Boolean => "Yes or no", "Ja oder Nein";
        ValueType::Integer => "Whole number", "Ganze Zahl";
        ValueType::Float => "Decimal number", "Dezimalzahl";
        ValueType::String => "Text", "Text";
        ValueType::LongString => "Long text", "Langer Text";
        ValueType::Date => "Date", "Datum";
        ValueType::Entity => "Entity", "Entität";
    }
    entity_type(EntityType) {
        EntityType::Unit => "Organization", "Organisation";
        EntityType::Person => "Person", "Person";
        EntityType::Application => "Application", "Anwendung";
        EntityType::Role => "Role", "Rolle";
        EntityType::Tenant => "Tenant", "Mandant";
        EntityType::Catalogue => "Catalogue", "Katalog";
        EntityType::Client => "Sign-on client", "Anmelde-Client";
    }
    history_action(Action) {
        Action::Created => "Created", "Angelegt";
        Action::Changed => "Changed", "Geändert";
        Action::Deleted => "Deleted", "Gelöscht";
        Action::PasswordSet => "Password set", "Passwort gesetzt";
        Action::TokenCreated => "Token created", "Token erstellt";
        Action::TokensRevoked => "Tokens revoked", "Tokens widerrufen";
        Action::Invited => "Invited", "Eingeladen";
        Action::ResetAsked => "Password link asked for", "Passwort-Link angefordert";
        Action::AddressEntered => "Address entered for another account", "Adresse für ein anderes Konto angegeben";
        Action::SecondFactorSet => "Second factor set up", "Zweiter Faktor eingerichtet";
        Action::SecondFactorCleared => "Second factor removed", "Zweiter Faktor entfernt";
        Action::RecoveryCodesRenewed => "Recovery codes renewed", "Wiederherstellungscodes erneuert";
        Action::RecoveryCodeUsed => "Recovery code used", "Wiederherstellungscode benutzt";
        Action::Erased => "Erased", "Daten gelöscht";
        Action::SignedIn => "Signed in", "Angemeldet";
        Action::SignedOn => "Signed in to an application", "Bei einer Anwendung angemeldet";
        Action::TokenReused => "Code or token used twice", "Code oder Token doppelt verwendet";
        Action::Linked => "Account linked", "Konto verknüpft";
        Action::Unlinked => "Account unlinked", "Konto getrennt";
        Action::SecretSet => "Secret set", "Geheimnis gesetzt";
        Action::KeysRotated => "Signing keys rotated", "Signaturschlüssel gewechselt";
        Action::SignInFailed => "Sign-in failed", "Anmeldung fehlgeschlagen";
        Action::SignInThrottled => "Sign-in attempts blocked", "Anmeldeversuche gesperrt";
        Action::SignedOut => "Signed out", "Abgemeldet";
        Action::Refused => "Refused", "Abgelehnt";
        Action::Expired => "Expired", "Abgelaufen";
        Action::LockedByDate => "Locked by its end date", "Durch Enddatum gesperrt";
        Action::Progressed => "Being applied", "Wird angewendet";
        Action::Applied => "Applied to everyone", "Auf alle angewendet";
        Action::Imported => "File imported", "Datei importiert";
        Action::Merged => "Duplicate merged", "Dublette zusammengeführt";
        Action::Purged => "Extension purged", "Erweiterung bereinigt";
        Action::Moved => "Moved", "Verschoben";
        Action::Started => "First day", "Erster Tag";
        Action::Left => "Last day passed", "Letzter Tag vergangen";
        Action::AbsenceBegan => "Absence began", "Abwesenheit begonnen";
        Action::AbsenceEnded => "Absence ended", "Abwesenheit beendet";
        Action::StatusChangedByDate => "Status changed by date", "Status durch Datum geändert";
        Action::AccountCreated => "Account created", "Konto angelegt";
        Action::AccountLinked => "Account linked", "Konto zugeordnet";
        Action::AccountChanged => "Account changed", "Konto geändert";
        Action::AccountDisabled => "Account disabled", "Konto deaktiviert";
        Action::AccountEnabled => "Account enabled", "Konto aktiviert";
        Action::AccountDeleted => "Account deleted", "Konto gelöscht";
        Action::PasswordPassedOn => "Password passed on", "Passwort weitergegeben";
        Action::RemovalsConfirmed => "Removals confirmed", "Entzüge bestätigt";
        Action::Reconciled => "Reconciled", "Abgeglichen";
        Action::Unlocked => "Unlocked", "Entsperrt";
        Action::SessionsEnded => "Sessions ended", "Sitzungen beendet";
        Action::PasswordLinkSent => "Password link sent", "Passwort-Link gesendet";
        Action::ErasureDeclined => "Erasure declined", "Löschung abgelehnt";
        Action::HoldSet => "Put on hold", "Löschsperre gesetzt";
        Action::HoldLifted => "Hold lifted", "Löschsperre aufgehoben";
        Action::ReportSaved => "Report saved", "Bericht gespeichert";
        Action::ReportDeleted => "Report deleted", "Bericht gelöscht";
        Action::PolicySet => "Policy set", "Richtlinie festgelegt";
        Action::Reminded => "Reminder sent", "Erinnerung gesendet";
        Action::Kept => "Kept in a review", "In einer Prüfung bestätigt";
        Action::Revoked => "Revoked in a review", "In einer Prüfung entzogen";
        Action::LoggedOutOfClient => "Logged out of an application", "Bei einer Anwendung abgemeldet";
        Action::LogoutFailed => "Application did not confirm a logout", "Anwendung hat eine Abmeldung nicht bestätigt";
        Action::ApplicationPasswordCreated => "Application password created", "Anwendungspasswort erstellt";
        Action::ApplicationPasswordRevoked => "Application password revoked", "Anwendungspasswort widerrufen";
        Action::PasskeyAdded => "Passkey added", "Passkey hinzugefügt";
        Action::PasskeyRemoved => "Passkey removed", "Passkey entfernt";
        Action::LogoSet => "Logo changed", "Logo geändert";
        Action::Reassigned => "Items reassigned", "Posten umverteilt";
        Action::Exported => "Exported", "Exportiert";
    }
    status_meaning(StatusMeaning) {
        StatusMeaning::Active => "Active", "Aktiv";
        StatusMeaning::Inactive => "Not active", "Nicht aktiv";
    }
    channel(Channel) {
        Channel::Browser => "Browser", "Browser";
        Channel::Token => "API token", "API-Token";
        Channel::Command => "Command", "Kommando";
        Channel::Import => "Import", "Import";
        Channel::Ldap => "LDAP", "LDAP";
        Channel::Scim => "SCIM", "SCIM";
        Channel::Link => "Mailed link", "Link aus E-Mail";
        Channel::Job => "Job", "Auftrag";
    }
    kind(Kind) {
        Kind::Person => "Person", "Person";
        Kind::Assignment => "Assignment", "Zuweisung";
        Kind::RoleRequest => "Request", "Antrag";
        Kind::Review => "Review", "Prüfung";
        Kind::Unit => "Organization", "Organisation";
        Kind::Application => "Application", "Anwendung";
        Kind::Role => "Role", "Rolle";
        Kind::BusinessRole => "Business role", "Geschäftsrolle";
        Kind::Catalogue => "Catalogue", "Katalog";
        Kind::Tenant => "Tenant", "Mandant";
        Kind::Client => "Sign-on client", "Anmelde-Client";
        Kind::Source => "Source", "Quelle";
        Kind::Target => "Target", "Zielsystem";
        Kind::Webhook => "Webhook", "Webhook";
    }
    target_kind(TargetKind) {
        TargetKind::Scim => "SCIM service", "SCIM-Dienst";
        TargetKind::Ldap => "LDAP directory", "LDAP-Verzeichnis";
        TargetKind::ActiveDirectory => "Active Directory", "Active Directory";
    }
    target_state(TargetState) {
        TargetState::Draft => "Not switched on", "Nicht eingeschaltet";
        TargetState::Active => "Switched on", "Eingeschaltet";
        TargetState::Paused => "Paused", "Pausiert";
    }
    disabling(Disabling) {
        Disabling::Move => "Move it and remove its password", "Verschieben und Passwort entfernen";
        Disabling::LockedTime => "pwdAccountLockedTime (OpenLDAP with ppolicy)", "pwdAccountLockedTime (OpenLDAP mit ppolicy)";
        Disabling::AccountLock => "nsAccountLock (389 Directory Server)", "nsAccountLock (389 Directory Server)";
    }
    account_state(AccountState) {
        AccountState::Enabled => "Enabled", "Aktiv";
        AccountState::Disabled => "Disabled", "Deaktiviert";
        AccountState::Waiting => "Waiting", "Wartet";
        AccountState::Failed => "Failed", "Fehlgeschlagen";
        AccountState::Held => "Removal held", "Entzug angehalten";
        AccountState::Question => "Needs a decision", "Braucht eine Entscheidung";
    }
    open_state(OpenState) {
        OpenState::Waiting => "Waiting", "Wartend";
        OpenState::Failed => "Failed", "Fehlgeschlagen";
        OpenState::Held => "Held removals", "Angehaltene Entzüge";
        OpenState::Question => "Questions", "Rückfragen";
        OpenState::Retiring => "To be deleted", "Zum Löschen vorgemerkt";
    }
    finding(FindingKind) {
        FindingKind::AsDue => "Accounts as due", "Konten wie vorgesehen";
        FindingKind::Missing => "Missing accounts", "Fehlende Konten";
        FindingKind::Matched => "Accounts to link", "Zuzuordnende Konten";
        FindingKind::Question => "Unclear matches", "Unklare Zuordnungen";
        FindingKind::Different => "Different accounts", "Abweichende Konten";
        FindingKind::NotDue => "Accounts to disable", "Zu deaktivierende Konten";
        FindingKind::Unknown => "Unknown accounts", "Unbekannte Konten";
        FindingKind::MissingGroup => "Missing groups", "Fehlende Gruppen";
        FindingKind::MatchedGroup => "Groups to take over", "Zu übernehmende Gruppen";
        FindingKind::MembershipAsDue => "Memberships as due", "Mitgliedschaften wie vorgesehen";
        FindingKind::MissingMembership => "Missing memberships", "Fehlende Mitgliedschaften";
        FindingKind::UnknownMembership => "Unknown memberships", "Unbekannte Mitgliedschaften";
        FindingKind::UnreadableGroup => "Unreadable groups", "Nicht lesbare Gruppen";
    }
    remedy(Remedy) {
        Remedy::Mend => "Send what is due", "Soll senden";
        Remedy::Remove => "Remove there", "Dort entfernen";
        Remedy::TakeOver => "Grant the role", "Rolle vergeben";
        Remedy::Disable => "Disable there", "Dort deaktivieren";
    }
    attention(Attention) {
        Attention::EndingSoon => "With a role that ends within 14 days", "Mit einer Rolle, die binnen 14 Tagen endet";
        Attention::InConflict => "In violation of segregation of duties", "Mit Verstoß gegen die Funktionstrennung";
        Attention::ErasureRequested => "Asking to be erased", "Mit Antrag auf Löschung";
        Attention::RolesToCheck => "With roles to check after a move or a return", "Mit zu prüfenden Rollen nach Versetzung oder Rückkehr";
        Attention::ManagerLeft => "Gone, and still named as a manager", "Ausgeschieden und noch als Führungskraft benannt";
        Attention::Blocked => "With a role that is held back", "Mit einer zurückgehaltenen Rolle";
    }
    outcome(Outcome) {
        Outcome::Gaining => "gaining", "erhalten";
        Outcome::Losing => "losing", "verlieren";
        Outcome::Keeping => "keeping", "behalten";
        Outcome::Blocked => "blocked", "blockiert";
    }
    job(Job) {
        Job::BusinessRoles => "Applying business roles", "Geschäftsrollen anwenden";
        Job::Ends => "Recording expiries and locks", "Abläufe und Sperren festhalten";
        Job::Reminders => "Announcing the ends of roles", "Rollenenden ankündigen";
        Job::Mail => "Delivering mail", "E-Mails zustellen";
        Job::Backups => "Writing a backup", "Sicherung schreiben";
        Job::Proofs => "Chaining the history", "Historie verketten";
        Job::Keys => "Rotating the signing keys", "Signaturschlüssel wechseln";
        Job::Undo => "Undoing a run", "Lauf rückgängig machen";
        Job::Logouts => "Logging out of applications", "Abmelden bei Anwendungen";
        Job::Sources => "Fetching from sources", "Abruf aus Quellen";
        Job::Targets => "Delivering to targets", "Zustellung an Zielsysteme";
        Job::Events => "Events and webhooks", "Ereignisse und Webhooks";
        Job::Reviews => "Reviews and reminders", "Prüfungen und Erinnerungen";
        Job::TidyingUp => "Removing what has expired", "Abgelaufenes entfernen";
    }
    catalogue_type_explained(CatalogueType) {
        CatalogueType::Standard => "One to an organization. It replaces the standard catalogue from further up.", "Einer je Organisation. Er ersetzt den Standardkatalog von weiter oben.";
        CatalogueType::CustomerSpecific => "Any number to an organization. It adds to those from further up.", "Beliebig viele je Organisation. Er ergänzt die von weiter oben.";
    }
    request_state(RequestState) {
        RequestState::Open => "Open", "Offen";
        RequestState::Booked => "Booked", "Gebucht";
        RequestState::Approved => "Approved", "Genehmigt";
        RequestState::Declined => "Declined", "Abgelehnt";
        RequestState::Cancelled => "Cancelled", "Zurückgezogen";
        RequestState::Lapsed => "Lapsed", "Verfallen";
    }
    risk(Risk) {
        Risk::Low => "Low risk", "Geringes Risiko";
        Risk::Medium => "Medium risk", "Mittleres Risiko";
        Risk::High => "High risk", "Hohes Risiko";
    }
    least_risk(Risk) {
        Risk::Low => "Low or higher", "Gering oder höher";
        Risk::Medium => "Medium or high", "Mittel oder hoch";
        Risk::High => "High", "Hoch";
    }
    review_state(ReviewState) {
        ReviewState::Starting => "Starting", "Startet";
        ReviewState::Open => "Open", "Offen";
        ReviewState::Held => "Needs a confirmation", "Braucht eine Bestätigung";
        ReviewState::Closing => "Closing", "Wird abgeschlossen";
        ReviewState::Closed => "Closed", "Abgeschlossen";
    }
    reviewed_by(ReviewedBy) {
        ReviewedBy::Manager => "Each person’s manager", "Die Führungskraft der Person";
        ReviewedBy::Owners => "Each role’s owners", "Die Verantwortlichen der Rolle";
        ReviewedBy::Named => "Named people", "Benannte Personen";
    }
    unanswered_become(Decision) {
        Decision::Keep => "Are kept", "Bleiben bestehen";
        Decision::Revoke => "Are revoked", "Werden entzogen";
    }
    item_filter(ItemFilter) {
        ItemFilter::Open => "Open", "Offen";
        ItemFilter::Kept => "Kept", "Bestätigt";
        ItemFilter::Revoked => "Revoked", "Entzogen";
        ItemFilter::Unconfirmed => "Revoked, but not gone yet", "Entzogen, aber noch nicht entfernt";
    }
    offer(Offer) {
        Offer::OnRequest => "On request", "Auf Antrag";
        Offer::SelfService => "Self-service", "Selbstbedienung";
    }
    link_title(LinkPurpose) {
        LinkPurpose::Registration => "Finish registering", "Registrierung abschließen";
        LinkPurpose::Invitation => "Welcome", "Willkommen";
        LinkPurpose::PasswordReset => "Choose a new password", "Neues Passwort wählen";
        LinkPurpose::NewAddress => "Confirm your new address", "Neue Adresse bestätigen";
        LinkPurpose::Confirmation => "Confirm that it is you", "Bestätigen, dass Sie es sind";
    }
    source_kind(SourceKind) {
        SourceKind::File => "Files", "Dateien";
        SourceKind::Scim => "SCIM", "SCIM";
        SourceKind::Directory => "LDAP or Active Directory", "LDAP oder Active Directory";
        SourceKind::Folder => "A file in the import folder", "Eine Datei im Importordner";
    }
    groups_as(GroupsAs) {
        GroupsAs::Roles => "Roles", "Rollen";
        GroupsAs::Units => "Organizational units", "Organisationseinheiten";
    }
    leavers(Leavers) {
        Leavers::Disable => "Are disabled", "Werden deaktiviert";
        Leavers::Keep => "Stay as they are", "Bleiben, wie sie sind";
    }
    date_order(DateOrder) {
        DateOrder::DayFirst => "Day first (31/03)", "Tag zuerst (31/03)";
        DateOrder::MonthFirst => "Month first (03/31)", "Monat zuerst (03/31)";
    }
    client_type(bool) {
        true => "Confidential", "Vertraulich";
        false => "Public", "Öffentlich";
    }
    client_type_explained(bool) {
        true => "It runs on a server, and proves itself with a secret.", "Er läuft auf einem Server und weist sich mit einem Geheimnis aus.";
        false => "It runs in a browser or on a device, has no secret, and must use PKCE.", "Er läuft im Browser oder auf einem Gerät, hat kein Geheimnis und muss PKCE verwenden.";
    }
    lock_state(bool) {
        true => "Locked", "Gesperrt";
        false => "Open", "Offen";
    }
    activity(bool) {
        true => "Active", "Aktiv";
        false => "Not active", "Nicht aktiv";
    }
    class_name(Class) {
        Class::NONE => "No sign-in", "Keine Anmeldung";
        Class::REGISTERED_USER => "Registered user", "Registrierter Benutzer";
        Class::DELEGATED_ADMIN => "Delegated admin", "Delegierter Admin";
        Class::ORG_ADMIN => "Org admin", "Org-Admin";
        Class::COMPANY_ADMIN => "Company admin", "Unternehmens-Admin";
        Class::CORPORATE_ADMIN => "Corporate admin", "Konzern-Admin";
        Class::IMS_SUPPORT => "Support", "Support";
        Class::IMS_ADMIN => "System admin", "System-Admin";
        _ => "", "";
    }
}

pub fn catalogue_type(value: CatalogueType) -> String {
    value.name(language::current())
}

pub fn deciders(value: Deciders) -> String {
    value.name(language::current())
}

pub fn yes_or_no(value: bool) -> String {
    if value { common::yes() } else { common::no() }
}

pub fn named_class(class: Class) -> String {
    match class_name(class).as_str() {
        "" => people::class(class),
        name => format!("{} · {name}", people::class(class)),
    }
}

/// The label for a stored value, if the field is one that holds an enum.
pub fn choice(field: &str, value: &Value) -> Option<String> {
    match field {
        "status" => json::read::<Status>(value).map(status),
        "role_check" => json::read::<RoleCheckCause>(value).map(role_check_cause),
        "state" => json::read(value).map(request_state).or_else(|| json::read(value).map(review_state)),
        "risk" | "access_policy.risk" => json::read::<Risk>(value).map(risk),
        "reviewed_by" => json::read::<ReviewedBy>(value).map(reviewed_by),
        "unanswered" => json::read::<Decision>(value).map(unanswered_become),
        "target_state" => json::read::<TargetState>(value).map(target_state),
        "kind" => json::read::<TargetKind>(value).map(target_kind),
        "disabling" => json::read::<Disabling>(value).map(disabling),
        "salutation" => json::read::<Salutation>(value).map(salutation),
        "gender" => json::read::<Gender>(value).map(gender),
        "language" => json::read::<Language>(value).map(language_name),
        "source_kind" => json::read::<SourceKind>(value).map(source_kind),
        "groups_as" => json::read::<GroupsAs>(value).map(groups_as),
        "leavers" => json::read::<Leavers>(value).map(leavers),
        "date_order" => json::read::<DateOrder>(value).map(date_order),
        "catalogue_type" => json::read::<CatalogueType>(value).map(catalogue_type),
        _ => None,
    }
}
