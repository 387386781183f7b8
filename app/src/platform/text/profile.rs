//! MyProfile, and the pages for registering and for a forgotten password.

use super::argument::TextArgument;
use crate::platform::language;

model::texts! {
    in language::current(), TextArgument::format;

    // Without signing in
    forgot_password => "Forgotten your password?", "Passwort vergessen?";
    forgetting_explained => "We will mail you a link with which you can choose a new one.", "Sie erhalten per E-Mail einen Link, mit dem Sie ein neues wählen.";
    reset_sent => "If an account with an email address has this name, a link is on its way there. It works for an hour.", "Falls ein Konto mit E-Mail-Adresse diesen Namen hat, ist ein Link dorthin unterwegs. Er gilt eine Stunde.";
    register => "Register", "Registrieren";
    register_with => "Register with", "Registrieren bei";
    registration_sent(address: &str) => "We have written to {address}. Follow the mail to go on.", "Wir haben an {address} geschrieben. Folgen Sie der E-Mail, um fortzufahren.";
    check_your_mail => "Check your mail", "Sehen Sie in Ihr Postfach";
    the_policy => "Policy", "Richtlinie";
    accept_policy => "I accept this policy", "Ich stimme dieser Richtlinie zu";
    send_link => "Send link", "Link senden";
    to_sign_in => "Go to sign-in", "Zur Anmeldung";
    link_does_not_work => "This link does not work", "Dieser Link funktioniert nicht";
    password_for(address: &str) => "Choose the password for {address}.", "Wählen Sie das Passwort für {address}.";
    sign_in_now(address: &str) => "Your password is set. Sign in with it as {address}.", "Ihr Passwort ist gesetzt. Melden Sie sich damit als {address} an.";
    confirm => "Confirm", "Bestätigen";
    confirming_explained(address: &str) => "{address} will replace your present email address.", "{address} ersetzt dann Ihre bisherige E-Mail-Adresse.";
    address_confirmed(address: &str) => "Your email address is now {address}.", "Ihre E-Mail-Adresse lautet jetzt {address}.";

    // My access
    administration => "Administration", "Verwaltung";
    no_profile => "You lack the role that opens MyProfile. Your administrator can give it to you.", "Ihnen fehlt die Rolle für MyProfile. Ihr Administrator kann sie Ihnen geben.";
    my_access => "My access", "Mein Zugriff";
    greeting(greeting: &str) => "{greeting}, here is what you have access to.", "{greeting}, dies sind die aktuellen Zugriffsrechte.";
    from_administrator => "From an administrator", "Von einem Administrator";
    through_business_role(name: &str) => "Through “{name}”", "Über „{name}“";
    booked_by_you => "Booked by you", "Von Ihnen gebucht";
    on_your_request => "On your request", "Auf Ihren Antrag";
    until(date: &str) => "Until {date}", "Bis {date}";
    give_back => "Give back", "Zurückgeben";
    give_back_role(role: &str) => "Give back “{role}”", "„{role}“ zurückgeben";
    giving_back_explained => "You lose the role at once. To have it again, you would have to order it again.", "Sie verlieren die Rolle sofort. Um sie wieder zu erhalten, müssten Sie sie erneut bestellen.";
    given_back(role: &str) => "You gave back “{role}”.", "Sie haben „{role}“ zurückgegeben.";

    // My data
    my_data => "My data", "Meine Daten";
    signing_in => "Signing in", "Anmeldung";
    change_it => "Change", "Ändern";
    go_on => "Continue", "Weiter";
    change_email => "Change email", "E-Mail ändern";
    new_address => "New email address", "Neue E-Mail-Adresse";
    changing_email_explained => "The new address counts once you have confirmed it by a link. The present one is told.", "Die neue Adresse gilt, sobald Sie sie per Link bestätigt haben. Die bisherige wird benachrichtigt.";
    look_at_new_address => "Look for the link in the mail to your new address.", "Den Link finden Sie in der E-Mail an Ihre neue Adresse.";
    not_confirmed(address: &str) => "Not confirmed yet: {address}", "Noch nicht bestätigt: {address}";
    privacy => "Privacy", "Datenschutz";
    all_my_data => "All my data", "Alle meine Daten";
    download => "Download", "Herunterladen";
    download_explained => "Everything that is stored about you, as a JSON file.", "Alles, was über Sie gespeichert ist, als JSON-Datei.";
    erasure => "Erasure", "Löschung";
    erasure_explained => "Ask your administrators to erase your account and your personal data for good.", "Bitten Sie Ihre Administratoren, Ihr Konto und Ihre personenbezogenen Daten endgültig zu löschen.";
    you_asked_for_erasure(date: &str) => "You asked for this on {date}.", "Sie haben dies am {date} beantragt.";

    // For administrators
    invite_hint => "A link to choose a password, for someone with an email address who gets none here", "Ein Link zum Wählen eines Passworts, wenn die Person eine E-Mail-Adresse hat und hier keines erhält";
    send_invitation => "Send invitation", "Einladung senden";
    invitation_sent => "The invitation is on its way.", "Die Einladung ist unterwegs.";
    asked_for_erasure(date: &str) => "This person asked on {date} to be erased.", "Diese Person hat am {date} ihre Löschung beantragt.";
    erase_person => "Erase person", "Person löschen";
    erase_for_good => "Erase for good", "Endgültig löschen";
    erasing_explained(name: &str) => "The account, roles and requests of {name} will go, and their data will be removed from the history. This cannot be undone. If a source still delivers them, its next import creates them again.", "Konto, Rollen und Anträge von {name} werden gelöscht, ebenso die Daten in der Historie. Dies lässt sich nicht rückgängig machen. Liefert eine Quelle die Person weiterhin, legt ihr nächster Import sie neu an.";
    was_erased => "The person was erased.", "Die Person wurde gelöscht.";
    erased_person(lmid: u32) => "Erased person {lmid}", "Gelöschte Person {lmid}";
    giving_back_one_of_several => "This assignment ends at once. You keep the role, because you also hold it in another way.", "Diese Zuweisung endet sofort. Sie behalten die Rolle, weil Sie sie auch auf anderem Weg haben.";
    cancel_change => "Cancel the change", "Änderung abbrechen";
    change_cancelled => "The change was cancelled.", "Die Änderung wurde abgebrochen.";
    asked_until(date: &str) => "Asked for until {date}", "Beantragt bis {date}";
}
