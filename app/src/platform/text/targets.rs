//! Targets, accounts and webhooks.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    targets => "Targets", "Zielsysteme";
    no_targets => "No target yet. A target is a SCIM service, an LDAP directory or Active Directory in which Rolebook keeps accounts.", "Noch kein Zielsystem. Ein Zielsystem ist ein SCIM-Dienst, ein LDAP-Verzeichnis oder ein Active Directory, in dem Rolebook Konten pflegt.";
    create_target => "Create target", "Zielsystem anlegen";
    new_target => "New target", "Neues Zielsystem";
    new_target_explained => "After saving you enter the credentials, test the connection and read a preview. Nothing is written there until you switch the target on.", "Nach dem Speichern geben Sie die Zugangsdaten ein, testen die Verbindung und lesen eine Vorschau. Dort wird nichts geschrieben, bis Sie das Zielsystem einschalten.";
    delete_target => "Delete target", "Zielsystem löschen";
    deleting_target_explained(name: &str) => "Rolebook forgets “{name}”. The accounts there stay as they are, and leavers will no longer lose them.", "Rolebook vergisst „{name}“. Die Konten dort bleiben, wie sie sind, und Ausgetretene verlieren sie nicht mehr.";
    sample_target => "Sample data", "Beispieldaten";
    sample_target_explained => "This sample lives in the server’s memory and connects to nothing.", "Dieses Beispiel liegt im Arbeitsspeicher des Servers und verbindet sich mit nichts.";
    kind_of_target => "Kind", "Art";
    save_target_first => "Save your changes first.", "Speichern Sie zuerst Ihre Änderungen.";

    // Connecting
    step(number: usize, title: &str) => "{number}. {title}", "{number}. {title}";
    target_connection => "Connection", "Verbindung";
    target_application_hint => "Whoever has one of its roles is due an account. Each role is a group.", "Wer eine ihrer Rollen hat, erhält ein Konto. Jede Rolle ist eine Gruppe.";
    target_url_hint => "Another address drops the stored secret and pauses the target.", "Eine andere Adresse verwirft das gespeicherte Geheimnis und pausiert das Zielsystem.";
    directory_login_hint => "A distinguished name, or name@domain for Active Directory", "Ein Distinguished Name, oder name@domäne bei Active Directory";
    token_url_hint => "Only for client credentials. Leave it empty for a bearer token.", "Nur für Client Credentials. Für ein Bearer-Token bleibt sie leer.";
    authority_hint => "In PEM form. Only needed if no public authority has issued the server’s certificate.", "Im PEM-Format. Nur nötig, wenn keine öffentliche Stelle das Zertifikat des Servers ausgestellt hat.";
    plain_hint => "Others on the network can then read everything, secrets included.", "Andere im Netz können dann alles mitlesen, auch Geheimnisse.";
    more_connection_settings => "More settings for the connection", "Weitere Einstellungen der Verbindung";
    bearer_token => "Bearer token", "Bearer-Token";
    target_secret_stored => "Stored, and never shown", "Gespeichert, und nie angezeigt";
    target_secret_missing => "Not entered yet", "Noch nicht eingegeben";
    enter_credentials => "Enter credentials", "Zugangsdaten eingeben";
    save_and_test => "Save and test", "Speichern und testen";
    test_connection => "Test connection", "Verbindung testen";
    testing_connection => "Testing…", "Wird getestet…";
    connection_works => "The connection works.", "Die Verbindung funktioniert.";

    // Mapping
    target_mapping => "Mapping", "Zuordnung";
    shown_for => "Show the values of", "Werte zeigen für";
    sample_is_empty => "empty", "leer";
    sample_is_due => "This person is due an account.", "Diese Person erhält ein Konto.";
    sample_is_not_due => "This person is not due an account.", "Diese Person erhält kein Konto.";
    add_attribute => "Add attribute", "Attribut hinzufügen";
    remove_attribute(name: &str) => "Remove the attribute {name}", "Attribut {name} entfernen";
    about_templates => "Fields and functions of templates", "Felder und Funktionen der Vorlagen";
    templates_explained => "A field stands in braces, and functions follow it after a bar. With “or”, the first field that is not empty counts. A unique value gets a number if it is taken.", "Ein Feld steht in geschweiften Klammern, Funktionen folgen nach einem senkrechten Strich. Bei „or“ zählt das erste Feld, das nicht leer ist. Ein eindeutiger Wert erhält eine Nummer, wenn er vergeben ist.";
    match_attribute_hint => "Best one that people cannot edit themselves", "Am besten eines, das Personen nicht selbst ändern können";
    target_rules => "Rules", "Regeln";
    also_due => "Also due an account", "Erhalten ebenfalls ein Konto";
    also_due_hint => "Active people who match this query, even without a role. Empty means nobody.", "Aktive Personen, auf die diese Abfrage zutrifft, auch ohne Rolle. Leer heißt niemand.";
    same_as_base => "Empty means the base of the accounts.", "Leer heißt: die Basis der Konten.";
    disabled_base_hint => "Empty means ou=disabled below the base.", "Leer heißt: ou=disabled unter der Basis.";
    delete_after_hint => "Counted from disabling. Empty means never.", "Ab dem Deaktivieren gezählt. Leer heißt nie.";
    reconcile_hours_hint => "Empty means only on request.", "Leer heißt nur auf Anforderung.";
    protected_accounts_hint => "One name on each line, such as that of an emergency account", "Ein Name je Zeile, etwa der eines Notfallkontos";

    // Previewing and reconciling
    target_preview => "Preview", "Vorschau";
    reconciliation => "Reconciliation", "Abgleich";
    make_preview => "Read the preview", "Vorschau lesen";
    reconcile_now => "Reconcile now", "Jetzt abgleichen";
    no_preview_yet => "The preview reads the target and shows what switching it on would do. It changes nothing.", "Die Vorschau liest das Zielsystem und zeigt, was das Einschalten bewirken würde. Sie ändert nichts.";
    no_reconciliation_yet => "A reconciliation reads the target and finds what was changed there.", "Ein Abgleich liest das Zielsystem und findet, was dort geändert wurde.";
    reading_target(count: usize) => "Accounts read so far: {count}", "Bisher gelesene Konten: {count}";
    read_at(time: &str, count: usize) => "Read on {time}. Accounts there: {count}.", "Gelesen am {time}. Konten dort: {count}.";
    preview_explained => "Switching on creates what is missing, and overwrites the mapped attributes of the accounts that it links. What is unknown stays as it is.", "Das Einschalten legt Fehlendes an und überschreibt die zugeordneten Attribute der Konten, die es verknüpft. Unbekanntes bleibt, wie es ist.";
    nothing_due_or_there => "Nobody is due an account, and the target has none.", "Niemand erhält ein Konto, und das Zielsystem hat keines.";
    findings_outdated => "The target has been edited since. Read it again.", "Das Zielsystem wurde seither bearbeitet. Lesen Sie es erneut.";
    listing_unfinished(cause: &str) => "The target could not be read to the end, so nothing counts as missing. {cause}", "Das Zielsystem ließ sich nicht zu Ende lesen, daher gilt nichts als fehlend. {cause}";
    corrections_ordered(count: usize) => "Accounts sent for correction: {count}.", "Zur Korrektur gesendete Konten: {count}.";
    only_first_listed(count: usize) => "The first {count} are listed.", "Die ersten {count} sind aufgeführt.";
    target_account => "Account", "Konto";
    there_and_due => "There → due", "Dort → Soll";
    finding_resolved => "Resolved", "Erledigt";
    target_confirmed => "The target has confirmed it.", "Das Zielsystem hat es bestätigt.";
    disabling_unknown_explained(name: &str) => "“{name}” belongs to nobody in Rolebook. Whoever or whatever uses it loses access.", "„{name}“ gehört zu niemandem in Rolebook. Wer oder was es nutzt, verliert den Zugriff.";
    link_to_person => "Link to a person", "Einer Person zuordnen";
    switch_target_on => "Switch on", "Einschalten";
    preview_first => "Read the preview first.", "Lesen Sie zuerst die Vorschau.";
    switching_on_explained(created: usize, linked: usize, disabled: usize) => "Accounts to create: {created}. To link: {linked}. To disable: {disabled}. From then on, every change goes out by itself.", "Anzulegende Konten: {created}. Zuzuordnende: {linked}. Zu deaktivierende: {disabled}. Danach geht jede Änderung von selbst hinaus.";
    target_switched_on => "The target is switched on.", "Das Zielsystem ist eingeschaltet.";
    pause_target => "Pause", "Pausieren";
    pausing_explained => "Nothing is sent while the target is paused, so leavers keep their accounts there.", "Solange das Zielsystem pausiert ist, wird nichts gesendet; Ausgetretene behalten dort also ihre Konten.";
    target_was_paused => "The target is paused.", "Das Zielsystem ist pausiert.";

    // Delivering
    delivery => "Delivery", "Zustellung";
    enabled_accounts => "Enabled accounts", "Aktive Konten";
    up_to_date => "Up to date", "Auf dem Stand";
    not_getting_through => "Not getting through", "Kommt nicht durch";
    looking_at_everyone => "Going through everyone", "Alle werden durchgegangen";
    being_sent => "These are being sent now.", "Diese werden gerade gesendet.";
    nothing_here => "Nothing is left here.", "Hier ist nichts mehr offen.";
    oldest_waits_since(time: &str) => "The oldest has waited since {time}.", "Das Älteste wartet seit {time}.";
    next_attempt(time: &str) => "Next attempt: {time}", "Nächster Versuch: {time}";
    deletion_on(time: &str) => "Will be deleted on {time}", "Wird am {time} gelöscht";
    confirmed_on(time: &str) => "Confirmed on {time}", "Bestätigt am {time}";
    still_enabled_there => "Still enabled there", "Dort noch aktiv";
    group_failed(name: &str, cause: &str) => "Group “{name}”: {cause}", "Gruppe „{name}“: {cause}";
    removals_held(count: usize) => "Unusually many accounts have lost access within a day. Further removals that wait for your confirmation: {count}.", "Binnen eines Tages haben ungewöhnlich viele Konten Zugriff verloren. Weitere Entzüge, die auf Ihre Bestätigung warten: {count}.";
    confirm_removals => "Confirm removals", "Entzüge bestätigen";
    confirming_removals_explained(count: usize) => "Accounts that will be disabled or leave groups: {count}. If the cause was a mistake, correct that instead, and the removals lapse.", "Konten, die deaktiviert werden oder Gruppen verlassen: {count}. War die Ursache ein Versehen, korrigieren Sie stattdessen dieses, und die Entzüge entfallen.";
    removals_go_ahead => "The removals go ahead.", "Die Entzüge werden ausgeführt.";
    take_account(name: &str) => "Link “{name}”", "„{name}“ zuordnen";
    make_new_account => "Create a new one", "Ein neues anlegen";
    run_for_person => "Run for one person", "Für eine Person ausführen";
    send_now => "Send now", "Jetzt senden";
    accounts => "Accounts", "Konten";
    account_of => "Account of", "Konto von";
    no_account_yet => "No account yet", "Noch kein Konto";
    targets_and_webhooks => "Targets and webhooks", "Zielsysteme und Webhooks";
    counted(label: &str, count: usize) => "{label}: {count}", "{label}: {count}";
    no_secret_key => "No secret key is set, so whoever can read the database can read the credentials of targets, authenticator keys, signing keys and waiting mail. Set secret_key on every node.", "Es ist kein geheimer Schlüssel gesetzt. Wer die Datenbank lesen kann, liest daher auch Zugangsdaten der Zielsysteme, Authenticator-Schlüssel, Signaturschlüssel und wartende E-Mails. Setzen Sie secret_key auf jedem Knoten.";

    // Webhooks
    webhooks => "Webhooks", "Webhooks";
    no_webhooks => "No webhook yet. A webhook tells another system of each change to people, organizations and roles.", "Noch kein Webhook. Ein Webhook meldet einem anderen System jede Änderung an Personen, Organisationen und Rollen.";
    create_webhook => "Create webhook", "Webhook anlegen";
    new_webhook => "New webhook", "Neuer Webhook";
    delete_webhook => "Delete webhook", "Webhook löschen";
    webhook_events => "Events", "Ereignisse";
    webhook_paused_hint => "Its events wait for up to 30 days.", "Seine Ereignisse warten bis zu 30 Tage.";
    signing_secret => "Signing secret", "Signaturgeheimnis";
    keep_signing_secret => "The receiver checks each event’s signature with this. It is shown only now.", "Damit prüft der Empfänger die Signatur jedes Ereignisses. Es wird nur jetzt angezeigt.";
    replacing_signing_secret_explained => "Events are signed with the new secret at once. Those that the receiver refuses are sent again.", "Ereignisse werden sofort mit dem neuen Geheimnis signiert. Was der Empfänger ablehnt, wird erneut gesendet.";
    send_test_event => "Send a test event", "Testereignis senden";
    event_accepted => "The receiver has accepted the event.", "Der Empfänger hat das Ereignis angenommen.";
    webhook_log => "Log", "Protokoll";
    no_attempts => "Nothing has been sent yet.", "Es wurde noch nichts gesendet.";
    was_accepted => "Accepted", "Angenommen";
    resend_event => "Resend", "Erneut senden";
    skip_event => "Skip", "Überspringen";
    skipping_explained => "The receiver does not get this event, and those behind it go out.", "Der Empfänger erhält dieses Ereignis nicht, und die dahinter gehen hinaus.";
    event_skipped => "The event was skipped.", "Das Ereignis wurde übersprungen.";
}
