//! Passwords, second factors, sessions and tokens.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    security => "Security", "Sicherheit";
    change_password => "Change password", "Passwort ändern";
    changing_password_explained => "This ends your sessions on other devices.", "Dies beendet Ihre Sitzungen auf anderen Geräten.";
    save_as_file => "Save as file", "Als Datei sichern";

    // The second factor
    second_factor => "Second factor", "Zweiter Faktor";
    second_factor_explained => "Signing in then also takes a code from an authenticator app.", "Die Anmeldung braucht dann zusätzlich einen Code aus einer Authenticator-App.";
    second_factor_is_on => "Signing in takes a code from your authenticator app.", "Die Anmeldung braucht einen Code aus Ihrer Authenticator-App.";
    second_factor_is_required => "Your security class requires a code from an authenticator app at each sign-in. Set one up to go on.", "Ihre Sicherheitsklasse verlangt bei jeder Anmeldung einen Code aus einer Authenticator-App. Richten Sie eine ein, um fortzufahren.";
    set_it_up => "Set up", "Einrichten";
    replace => "Replace", "Ersetzen";
    turn_on => "Turn on", "Einschalten";
    scan_this => "Scan this with your authenticator app, or type the key into it.", "Scannen Sie dies mit Ihrer Authenticator-App, oder geben Sie dort den Schlüssel ein.";
    qr_code => "QR code of the key", "QR-Code des Schlüssels";
    open_in_app => "Open in an app on this device", "In einer App auf diesem Gerät öffnen";
    code_from_app => "The code that the app shows", "Der Code, den die App zeigt";
    removing_factor_explained => "Your password alone will then be enough to sign in.", "Zur Anmeldung genügt dann allein Ihr Passwort.";
    second_factor_removed => "The second factor is removed.", "Der zweite Faktor ist entfernt.";
    clear_second_factor => "Remove second factor", "Zweiten Faktor entfernen";
    clearing_explained(name: &str) => "{name} will be signed out, and can then sign in with the password alone. Make sure that it is really they who asked.", "{name} wird abgemeldet und kann sich dann allein mit dem Passwort anmelden. Vergewissern Sie sich, dass die Bitte wirklich von dieser Person stammt.";
    recovery_codes => "Recovery codes", "Wiederherstellungscodes";
    codes_left(count: usize) => "Unused: {count}", "Unbenutzt: {count}";
    keep_codes => "Each of these signs you in once if you lose the app. Keep them somewhere safe: they are not shown again.", "Mit jedem dieser Codes melden Sie sich einmal an, falls Sie die App verlieren. Bewahren Sie sie sicher auf: Sie werden nicht noch einmal gezeigt.";
    renew => "Renew", "Erneuern";
    renewing_explained => "Your present recovery codes will stop working.", "Ihre bisherigen Wiederherstellungscodes werden ungültig.";

    // Sessions
    sessions => "Sessions", "Sitzungen";
    this_session => "This one", "Diese";
    unknown_program => "Unknown program", "Unbekanntes Programm";
    last_used(time: &str) => "last used {time}", "zuletzt am {time}";
    end_session => "End", "Beenden";
    session_was_ended => "The session is ended.", "Die Sitzung ist beendet.";
    recent_sign_ins => "Recent sign-ins", "Letzte Anmeldungen";
    no_sign_ins => "There are none yet.", "Es gibt noch keine.";

    // Tokens
    api_tokens => "API tokens", "API-Tokens";
    no_tokens => "You have no tokens.", "Sie haben keine Tokens.";
    create_token => "Create token", "Token erstellen";
    token_explained => "A program with this token can do whatever you can, without your password or second factor.", "Ein Programm mit diesem Token kann alles, was Sie können, ohne Passwort und zweiten Faktor.";
    your_token => "Your token", "Ihr Token";
    keep_token => "Copy it now: it is not shown again.", "Kopieren Sie es jetzt: Es wird nicht noch einmal gezeigt.";
    revoke => "Revoke", "Widerrufen";
    revoke_token(name: &str) => "Revoke “{name}”", "„{name}“ widerrufen";
    revoking_explained => "Programs that use this token lose their access at once.", "Programme mit diesem Token verlieren sofort ihren Zugriff.";
    token_revoked => "The token is revoked.", "Das Token ist widerrufen.";

    passkeys => "Passkeys", "Passkeys";
    no_passkeys => "A passkey signs you in with your fingerprint, your face or your device’s PIN. It counts as a second factor.", "Mit einem Passkey melden Sie sich per Fingerabdruck, Gesicht oder Geräte-PIN an. Er zählt als zweiter Faktor.";
    add_passkey => "Add passkey", "Passkey hinzufügen";
    adding_passkey_explained => "From then on, your password alone no longer signs you in. Add a second passkey or an authenticator app too, in case you lose this device.", "Danach genügt Ihr Passwort allein nicht mehr zur Anmeldung. Fügen Sie für den Fall, dass Sie dieses Gerät verlieren, einen zweiten Passkey oder eine Authenticator-App hinzu.";
    passkey_name_hint => "Such as “Phone”. Left empty, it is named after this browser.", "Etwa „Handy“. Ohne Angabe heißt er wie dieser Browser.";
    passkey_added => "The passkey was added.", "Der Passkey wurde hinzugefügt.";
    remove_passkey(name: &str) => "Remove the passkey “{name}”", "Passkey „{name}“ entfernen";
    removing_passkey_explained => "It no longer signs you in. Delete it on your device too.", "Sie können sich damit nicht mehr anmelden. Löschen Sie ihn auch auf Ihrem Gerät.";
    passkey_removed => "The passkey was removed.", "Der Passkey wurde entfernt.";
    added_on(day: &str) => "Added on {day}", "Hinzugefügt am {day}";
    sign_in_with_passkey => "Sign in with a passkey", "Mit einem Passkey anmelden";
    use_passkey_instead => "Use a passkey instead", "Stattdessen einen Passkey verwenden";
    sign_in_with_passkey_now => "You can now sign in with your passkey.", "Sie können sich jetzt mit Ihrem Passkey anmelden.";
    with_passkey => "With a passkey", "Mit Passkey";
    signing_in_needs_connection => "Signing in needs a connection to the server. This page goes on when there is one.", "Die Anmeldung braucht eine Verbindung zum Server. Sobald sie besteht, geht es hier weiter.";

    application_passwords => "Application passwords", "Anwendungspasswörter";
    no_application_passwords => "Some programs, such as mail, cannot ask for a second factor. Give each a password of its own.", "Manche Programme, etwa für E-Mail, können nicht nach einem zweiten Faktor fragen. Geben Sie jedem ein eigenes Passwort.";
    create_application_password => "Create application password", "Anwendungspasswort erstellen";
    application_password_explained => "It works in programs that sign you in by LDAP, and not on this site.", "Es gilt in Programmen, die Sie über LDAP anmelden, aber nicht auf dieser Seite.";
    application_password_name_hint => "Where you will use it, such as “Mail on the laptop”.", "Wo Sie es verwenden, etwa „E-Mail auf dem Laptop“.";
    your_application_password => "Your application password", "Ihr Anwendungspasswort";
    revoke_application_password(name: &str) => "Revoke “{name}”", "„{name}“ widerrufen";
    revoking_password_explained => "The program that uses it can no longer sign you in.", "Das Programm, das es verwendet, kann Sie nicht mehr anmelden.";
    application_password_revoked => "The password was revoked.", "Das Passwort wurde widerrufen.";
}
