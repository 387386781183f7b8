//! Sign-on clients, and signing in through a provider.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    clients => "Sign-on clients", "Anmelde-Clients";
    new_client => "New client", "Neuer Client";
    create_client => "Create client", "Client anlegen";
    delete_client => "Delete client", "Client löschen";
    deleting_client_explained(name: &str) => "“{name}” will be deleted for good. Nobody can sign in to it any more, and its tokens end.", "„{name}“ wird endgültig gelöscht. Niemand kann sich mehr dort anmelden, und seine Tokens enden.";
    no_clients => "A client lets an application sign people in, and receive their roles.", "Über einen Client meldet eine Anwendung Personen an und erhält deren Rollen.";
    client_name_hint => "People see it on the sign-in page.", "Er erscheint auf der Anmeldeseite.";
    client_application_hint => "The client receives its roles, and no others.", "Der Client erhält ihre Rollen und keine anderen.";
    client_tenant_hint => "Its people may sign in, and others if it admits them.", "Seine Personen dürfen sich anmelden, andere nur, wenn er sie zulässt.";

    connecting => "Values for the application", "Werte für die Anwendung";
    issuer => "Issuer", "Aussteller (Issuer)";
    discovery_address => "Discovery document", "Discovery-Dokument";
    scopes => "Scopes", "Scopes";
    client_secret => "Client secret", "Client-Geheimnis";
    no_secret_yet => "None yet", "Noch keines";
    secret_was_shown => "It was shown once.", "Es wurde einmal gezeigt.";
    create_secret => "Create secret", "Geheimnis erstellen";
    replace_secret => "Replace secret", "Geheimnis ersetzen";
    replacing_secret_explained => "Once the present secret has stopped working, nobody can sign in to the application until it has the new one.", "Sobald das jetzige Geheimnis nicht mehr gilt, kann sich dort niemand anmelden, bis die Anwendung das neue hat.";
    keep_client_secret => "Paste it into the application now: it is not shown again.", "Fügen Sie es jetzt in die Anwendung ein: Es wird nicht noch einmal gezeigt.";

    claims_preview => "Preview of the claims", "Vorschau der Claims";
    only_own_claims => "These are your own. Those of others need a user-administration role.", "Dies sind Ihre eigenen. Für die anderer ist eine Rolle der Benutzerverwaltung nötig.";
    would_get_in => "This person can sign in, and the application gets:", "Diese Person kann sich anmelden, und die Anwendung erhält:";
    would_be_refused(reason: &str) => "This person would be refused. {reason}", "Diese Person würde abgewiesen. {reason}";

    key_id => "Key ID", "Schlüssel-ID";
    next_key => "Next", "Der nächste";
    signs_since(date: &str) => "Signs since {date}", "Signiert seit {date}";
    published_until(time: &str) => "Published until {time}", "Veröffentlicht bis {time}";
    rotate_keys => "Rotate", "Wechseln";
    rotating_explained => "The next key starts to sign, as it would by itself after 90 days. Tokens that were issued stay valid.", "Der nächste Schlüssel beginnt zu signieren, wie er es nach 90 Tagen von selbst täte. Ausgestellte Tokens bleiben gültig.";
    withdraw_keys => "Withdraw all", "Alle zurückziehen";
    withdrawing_keys_explained => "For keys that may have leaked: all are replaced at once. Applications refuse sign-ins until they have fetched the new ones.", "Für Schlüssel, die abgeflossen sein könnten: Alle werden sofort ersetzt. Anwendungen lehnen Anmeldungen ab, bis sie die neuen geholt haben.";
    keys_rotated => "A new key signs now.", "Jetzt signiert ein neuer Schlüssel.";

    needs_recent_sign_in => "This needs a sign-in within the last ten minutes.", "Dies erfordert eine Anmeldung in den letzten zehn Minuten.";
    sign_in_afresh => "Sign in again", "Erneut anmelden";
    sign_in_with(provider: &str) => "Sign in with {provider}", "Mit {provider} anmelden";
    linked_account => "Linked account", "Verknüpftes Konto";
    is_linked => "You can sign in with your account there.", "Sie können sich mit Ihrem dortigen Konto anmelden.";
    is_not_linked => "Link your account there, and sign in with it from then on.", "Verknüpfen Sie Ihr dortiges Konto, um sich künftig damit anzumelden.";
    link_it => "Link", "Verknüpfen";
    link_account => "Link an account", "Konto verknüpfen";
    linking_explained => "Next you sign in at the provider. That account then signs you in here.", "Als Nächstes melden Sie sich beim Anbieter an. Jenes Konto meldet Sie danach hier an.";
    unlink => "Unlink", "Trennen";
    unlink_account => "Unlink account", "Konto trennen";
    unlinking_own_explained => "You will sign in with your password only, and your other sessions end.", "Sie melden sich dann nur noch mit Ihrem Passwort an, und Ihre anderen Sitzungen enden.";
    unlinking_explained(name: &str) => "The account at the provider will no longer sign in as {name}, and their sessions end.", "Das Konto beim Anbieter meldet sich dann nicht mehr als {name} an, und die Sitzungen enden.";
    was_unlinked => "The account is unlinked.", "Das Konto ist getrennt.";
    confirm_by_mail => "Confirm by email", "Per E-Mail bestätigen";
    needs_confirmation => "First confirm that it is you. That then counts for ten minutes.", "Bestätigen Sie zuerst, dass Sie es sind. Das gilt dann für zehn Minuten.";
    confirmation_sent => "A link was sent to you. Open it in this browser, then continue here.", "Ein Link wurde an Sie geschickt. Öffnen Sie ihn in diesem Browser, und machen Sie dann hier weiter.";
    confirming_identity => "This lets you change your security settings in this browser for ten minutes.", "Damit können Sie in diesem Browser zehn Minuten lang Ihre Sicherheitseinstellungen ändern.";
    identity_confirmed => "Confirmed. Go back to where you were, and continue.", "Bestätigt. Kehren Sie zurück, und machen Sie dort weiter.";
    sign_in_for_link => "Sign in first, so that we know that this link has reached you.", "Melden Sie sich zuerst an, damit feststeht, dass dieser Link Sie erreicht hat.";
    to_profile => "Open MyProfile", "MyProfile öffnen";
    use_recovery_code => "Use a recovery code", "Wiederherstellungscode verwenden";
    account_id => "Account ID", "Konto-ID";
    linking_for_person(name: &str, provider: &str) => "Whoever has this account at {provider} can then sign in as {name}. The person sees the ID when they try to sign in through {provider}.", "Wer dieses Konto bei {provider} hat, kann sich dann als {name} anmelden. Die Person sieht die ID, wenn sie versucht, sich über {provider} anzumelden.";
    was_linked => "The account was linked.", "Das Konto wurde verknüpft.";
    change_client_type => "Change the type", "Typ ändern";
    changing_type_explained => "The client’s secret is destroyed, and everyone is signed out of the application.", "Das Geheimnis des Clients wird vernichtet, und alle werden von der Anwendung abgemeldet.";
    http_hint => "Others on the network can then read sign-in codes.", "Andere im Netzwerk können dann Anmeldecodes mitlesen.";
    token_minutes_hint => "5 unless set", "Ohne Angabe 5";
    sign_in_hours_hint => "Unless set, as long as the person’s session", "Ohne Angabe so lange wie die Sitzung der Person";

    redirect_uris_hint => "One on each line, exactly as the application sends it. A client for only LDAP or a machine needs none.", "Eine je Zeile, genau so, wie die Anwendung sie sendet. Ein Client nur für LDAP oder eine Maschine braucht keine.";
    home_url_hint => "With it, the application is a tile in MyProfile for all who may sign in.", "Damit erscheint die Anwendung in MyProfile als Kachel für alle, die sich anmelden dürfen.";
    back_channel_hint => "Rolebook tells the application here when someone logs out or loses their access.", "Hier teilt Rolebook der Anwendung mit, wenn sich jemand abmeldet oder den Zugang verliert.";
    claims_hint => "One on each line, such as teams=roles or room=extensions.room.", "Einer je Zeile, etwa teams=roles oder room=extensions.room.";
    stops_at_once => "At once", "Sofort";
    stops_in_a_day => "In a day", "In einem Tag";
    stops_in_a_week => "In a week", "In einer Woche";
    previous_secret_works_until(end: &str) => "The earlier secret works until {end}.", "Das frühere Geheimnis gilt bis {end}.";
    stop_it_now => "Stop it now", "Jetzt beenden";
    previous_secret_stopped => "The earlier secret no longer works.", "Das frühere Geheimnis gilt nicht mehr.";
    connecting_by_ldap => "Connecting by LDAP", "Verbinden über LDAP";
    ldap_explained => "The application binds with this client’s secret. It sees the people who may sign in to the client, with their roles as groups.", "Die Anwendung meldet sich mit dem Geheimnis dieses Clients an. Sie sieht die Personen, die sich beim Client anmelden dürfen, mit ihren Rollen als Gruppen.";
    ldap_login => "Bind DN", "Bind-DN";
    ldap_filter => "Filter for a person", "Filter für eine Person";
    ldap_role_filter => "Filter for a role", "Filter für eine Rolle";
    machine_account => "Machine account", "Maschinenkonto";
    machine_explained => "With a machine account, the client gets tokens for itself by client credentials. You grant it roles of the application as you would to a person.", "Mit einem Maschinenkonto erhält der Client über Client Credentials Tokens für sich selbst. Sie vergeben ihm Rollen der Anwendung wie einer Person.";
    create_machine => "Create machine account", "Maschinenkonto anlegen";
    machine_created => "The machine account was created.", "Das Maschinenkonto wurde angelegt.";
    open_machine => "Open the machine account", "Maschinenkonto öffnen";
    open_its_client => "Open its client", "Seinen Client öffnen";
    machine_signs_in => "It signs in with its client’s secret.", "Es meldet sich mit dem Geheimnis seines Clients an.";
    my_applications => "My applications", "Meine Anwendungen";
    logo => "Logo", "Logo";
    logo_explained => "The sign-in page of this tenant’s applications shows its name and logo, on a dark ground.", "Die Anmeldeseite der Anwendungen dieses Mandanten zeigt seinen Namen und sein Logo auf dunklem Grund.";
    choose_logo => "Choose a logo", "Logo wählen";
    logo_was_set => "The logo was set.", "Das Logo wurde gesetzt.";
    logo_was_removed => "The logo was removed.", "Das Logo wurde entfernt.";
}
