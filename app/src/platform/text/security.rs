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
}
