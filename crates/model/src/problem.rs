//! Every reason for which Rolebook refuses an action, with its message in each language.

#[cfg(not(target_arch = "wasm32"))]
use crate::records::{Class, Lmid, UnitId};
use crate::{Language, RefusalKind};

/// The web app gets the server's problems in words, so it leaves out those that it never raises or tests for.
macro_rules! problems {
    (
        $($kind:ident $name:ident $({ $($fields:tt)* })? => $english:literal, $german:literal;)*
        @only_on_the_server $($others:tt)*
    ) => {
        #[cfg(target_arch = "wasm32")]
        problems! { $($kind $name $({ $($fields)* })? => $english, $german;)* }
        #[cfg(not(target_arch = "wasm32"))]
        problems! { $($kind $name $({ $($fields)* })? => $english, $german;)* $($others)* }
    };
    ($($kind:ident $name:ident $({ $($argument:ident: $type:ty),* })? => $english:literal, $german:literal;)*) => {
        #[derive(Clone, Debug, PartialEq)]
        pub enum Problem {
            $($name $({ $($argument: $type),* })?,)*
        }

        impl Problem {
            pub fn kind(&self) -> RefusalKind {
                match self {
                    $(Self::$name { .. } => RefusalKind::$kind,)*
                }
            }

            pub fn message(&self, language: Language) -> String {
                match self {
                    $(Self::$name $({ $($argument),* })? => crate::translate!(language, $english, $german),)*
                }
            }

            fn name(&self) -> &'static str {
                match self {
                    $(Self::$name { .. } => stringify!($name),)*
                }
            }
        }
    };
}

impl Problem {
    /// Where in a query the problem starts.
    pub fn column(&self) -> Option<usize> {
        match self {
            Self::QueryNeedsTest { column }
            | Self::QueryNeedsSign { column, .. }
            | Self::QueryNeedsAttribute { column }
            | Self::QueryNeedsValue { column }
            | Self::QueryNeedsNumber { column }
            | Self::QueryNeedsDate { column }
            | Self::QueryNeedsOneOf { column, .. }
            | Self::QueryQuoteOpen { column }
            | Self::QueryGoesOn { column }
            | Self::QueryTooDeep { column, .. }
            | Self::QueryUnknownAttribute { column, .. }
            | Self::QueryUnknownUnit { column, .. }
            | Self::QueryUnknownRole { column, .. }
            | Self::QueryOnlyForPeople { column }
            | Self::QueryRolesBarred { column }
            | Self::QuerySelfEdited { column, .. } => Some(*column),
            _ => None,
        }
    }

    /// The variant's name in snake case. Programs match on it, so a released variant keeps its name.
    pub fn code(&self) -> String {
        let mut code = String::new();
        for letter in self.name().chars() {
            if letter.is_ascii_uppercase() && !code.is_empty() {
                code.push('_');
            }
            code.push(letter.to_ascii_lowercase());
        }
        code
    }
}

problems! {
    // Requests
    Unavailable ServerFailed => "The server could not complete this. Its log has the cause.", "Der Server konnte dies nicht ausführen. Die Ursache steht in seinem Protokoll.";
    Unavailable Failed { cause: String } => "{cause}", "{cause}";
    Unavailable Unreachable => "The server cannot be reached. Your input is kept.", "Der Server ist nicht erreichbar. Ihre Eingaben bleiben erhalten.";
    Forbidden RefusedOnTheWay { status: u16 } => "A proxy or firewall in front of Rolebook refused this (HTTP {status}).", "Ein Proxy oder eine Firewall vor Rolebook hat dies abgelehnt (HTTP {status}).";
    Unavailable FailedOnTheWay { status: u16 } => "A proxy in front of Rolebook reported a failure (HTTP {status}).", "Ein Proxy vor Rolebook hat einen Fehler gemeldet (HTTP {status}).";
    Unavailable NotLoaded => "This was not loaded before the connection was lost.", "Dies wurde nicht geladen, bevor die Verbindung abbrach.";
    NotFound NotFound => "This does not exist, or you have no access to it.", "Dies existiert nicht, oder Sie haben keinen Zugriff darauf.";
    Conflict MergedNotSaved => "Someone else saved this meanwhile. Their changes are now in the form, with yours. Save again.", "Jemand anderes hat dies inzwischen gespeichert. Dessen Änderungen stehen jetzt mit Ihren im Formular. Speichern Sie erneut.";

    // Signing in
    Unauthenticated NotSignedIn => "Sign in to continue.", "Melden Sie sich an, um fortzufahren.";
    Unauthenticated CodeNeeded => "Enter the code from your authenticator app, or a recovery code.", "Geben Sie den Code aus Ihrer Authenticator-App oder einen Wiederherstellungscode ein.";

    // Signing on to applications
    Invalid NotARedirectUri { uri: String } => "“{uri}” will not do. Give a whole address without # or *, with https or an app’s own scheme. Except on localhost, http has to be allowed for this client.", "„{uri}“ geht nicht. Geben Sie eine vollständige Adresse ohne # und * an, mit https oder dem Schema einer App. Außer auf localhost muss http für diesen Client erlaubt sein.";
    Invalid NotAWebAddress => "Give a whole address with https. Except on localhost, http has to be allowed for this client.", "Geben Sie eine vollständige Adresse mit https an. Außer auf localhost muss http für diesen Client erlaubt sein.";
    Invalid NotAClaim { line: String } => "“{line}” will not do. Write a name, = and a claim of Rolebook, lmid or extensions.NAME, as in teams=roles.", "„{line}“ geht nicht. Schreiben Sie einen Namen, = und einen Claim von Rolebook, lmid oder extensions.NAME, etwa teams=roles.";
    Invalid ReservedClaim { name: String } => "The claim “{name}” belongs to the protocol, or is named twice.", "Der Claim „{name}“ gehört zum Protokoll oder kommt doppelt vor.";
    Invalid PasskeyNotGiven => "No passkey was used. It was cancelled, or this device has none that fits.", "Es wurde kein Passkey verwendet. Der Vorgang wurde abgebrochen, oder dieses Gerät hat keinen passenden.";
    Invalid NotALogo => "Choose a picture in PNG, JPEG, WebP or SVG, of at most 100 kB.", "Wählen Sie ein Bild als PNG, JPEG, WebP oder SVG mit höchstens 100 kB.";

    // Self-service
    Forbidden RegistrationClosed => "Registration is not open here.", "Die Registrierung ist hier nicht geöffnet.";
    Invalid PolicyNotAccepted => "Accept the policy to go on.", "Stimmen Sie der Richtlinie zu, um fortzufahren.";
    Invalid TokenTooLong { days: u32 } => "A token lasts at most {days} days.", "Ein Token gilt höchstens {days} Tage.";

    // Joining, moving and leaving
    Invalid LastDayBeforeFirst => "The last day cannot come before the first.", "Der letzte Tag kann nicht vor dem ersten liegen.";

    // Fields
    Invalid InvalidFields => "Some fields need correcting.", "Einige Felder müssen korrigiert werden.";
    Invalid Required => "This is required.", "Dies ist erforderlich.";
    Invalid NotChosen => "Choose an entry from the list, or empty the field.", "Wählen Sie einen Eintrag aus der Liste, oder leeren Sie das Feld.";
    Invalid NotTicked => "Tick this to go on.", "Setzen Sie hier einen Haken, um fortzufahren.";
    Invalid TooLong { limit: usize } => "Use at most {limit} characters.", "Verwenden Sie höchstens {limit} Zeichen.";
    Invalid TooMany { limit: usize } => "At most {limit} entries are allowed.", "Höchstens {limit} Einträge sind erlaubt.";
    Invalid HiddenCharacters => "Remove line breaks and invisible characters.", "Entfernen Sie Zeilenumbrüche und unsichtbare Zeichen.";
    Invalid NotAnInteger => "Enter a whole number.", "Geben Sie eine ganze Zahl ein.";
    Invalid NotANumber => "Enter a number, like 12.5.", "Geben Sie eine Zahl ein, etwa 12,5.";
    Invalid NotABoolean => "Enter true or false.", "Geben Sie true oder false ein.";
    Invalid NotADate => "Enter a date from the years 1900 to 9999, like 2027-03-31.", "Geben Sie ein Datum der Jahre 1900 bis 9999 ein, etwa 31.03.2027.";
    Invalid NotATime => "After the date, enter a time like 14:30, or none.", "Geben Sie nach dem Datum eine Uhrzeit wie 14:30 ein, oder keine.";
    Invalid SkippedTime => "This time does not exist here: the clocks skip it.", "Diese Uhrzeit gibt es hier nicht: Die Zeitumstellung überspringt sie.";
    Invalid OutOfRange { least: u32, most: u32 } => "Enter a number from {least} to {most}.", "Geben Sie eine Zahl von {least} bis {most} ein.";
    Invalid EndsBeforeStart => "The end must come after the start.", "Das Ende muss nach dem Beginn liegen.";
    Invalid NotATechnicalName { allowed: &'static str } => "Use only letters, digits and {allowed}, without blanks.", "Verwenden Sie nur Buchstaben, Ziffern und {allowed}, ohne Leerzeichen.";
    Invalid UnknownReference => "This entry does not exist, or you have no access to it.", "Dieser Eintrag existiert nicht, oder Sie haben keinen Zugriff darauf.";
    Conflict NameTaken => "This name is already in use.", "Dieser Name wird bereits verwendet.";

    // Queries
    Invalid QueryNeedsTest { column: usize } => "Column {column}: expected a test, such as EQUAL(lastName='Müller') or AND(…, …).", "Spalte {column}: Hier gehört eine Prüfung hin, etwa EQUAL(lastName='Müller') oder AND(…, …).";
    Invalid QueryNeedsSign { column: usize, sign: char } => "Column {column}: expected “{sign}”.", "Spalte {column}: Hier fehlt „{sign}“.";
    Invalid QueryNeedsAttribute { column: usize } => "Column {column}: expected the name of an attribute.", "Spalte {column}: Hier gehört der Name eines Attributs hin.";
    Invalid QueryNeedsValue { column: usize } => "Column {column}: expected a value in quotes.", "Spalte {column}: Hier gehört ein Wert in Anführungszeichen hin.";
    Invalid QueryNeedsNumber { column: usize } => "Column {column}: this attribute is a number.", "Spalte {column}: Dieses Attribut ist eine Zahl.";
    Invalid QueryNeedsDate { column: usize } => "Column {column}: this attribute is a date, like 2027-03-31.", "Spalte {column}: Dieses Attribut ist ein Datum wie 2027-03-31.";
    Invalid QueryNeedsOneOf { column: usize, values: String } => "Column {column}: use one of {values}.", "Spalte {column}: Möglich sind {values}.";
    Invalid QueryQuoteOpen { column: usize } => "Column {column}: this quote is never closed.", "Spalte {column}: Dieses Anführungszeichen wird nicht geschlossen.";
    Invalid QueryGoesOn { column: usize } => "Column {column}: the query has already ended. Join tests with AND(…, …) or OR(…, …).", "Spalte {column}: Die Abfrage ist hier schon zu Ende. Verbinden Sie Prüfungen mit AND(…, …) oder OR(…, …).";
    Invalid QueryTooDeep { column: usize, limit: usize } => "Column {column}: a query can be nested at most {limit} deep.", "Spalte {column}: Eine Abfrage lässt sich höchstens {limit}-fach schachteln.";
    Invalid QueryUnknownAttribute { column: usize, name: String } => "Column {column}: there is no attribute “{name}”.", "Spalte {column}: Ein Attribut „{name}“ gibt es nicht.";
    Invalid QueryUnknownUnit { column: usize, id: String } => "Column {column}: none of your organizations has the ID “{id}”.", "Spalte {column}: Keine Ihrer Organisationen hat die ID „{id}“.";
    Invalid QueryUnknownRole { column: usize, name: String } => "Column {column}: there is no role “{name}”. Write application:role, with their technical names.", "Spalte {column}: Eine Rolle „{name}“ gibt es nicht. Schreiben Sie Anwendung:Rolle mit den technischen Namen.";
    Invalid QueryOnlyForPeople { column: usize } => "Column {column}: this test is only for people.", "Spalte {column}: Diese Prüfung gibt es nur für Personen.";
    Invalid QueryRolesBarred { column: usize } => "Column {column}: an assignment filter cannot use HAS_ROLE, or it could feed on its own result.", "Spalte {column}: Ein Zuweisungsfilter kann HAS_ROLE nicht verwenden; er könnte sonst von seinem eigenen Ergebnis abhängen.";
    Invalid QuerySelfEdited { column: usize, name: String } => "Column {column}: people can change {name} themselves, so it cannot decide on a tag or administration role.", "Spalte {column}: {name} können Personen selbst ändern; es darf daher nicht über eine Tag- oder Administrationsrolle entscheiden.";

    // People
    Invalid SignInNameRequired => "Enter an email address or a username.", "Geben Sie eine E-Mail-Adresse oder einen Benutzernamen ein.";
    Invalid NotAnEmail => "Enter an address like name@example.org.", "Geben Sie eine Adresse wie name@example.org ein.";
    Invalid MobileWithoutCountry => "Start with the country code, like +49.", "Beginnen Sie mit der Ländervorwahl, etwa +49.";
    Invalid NotAMobile => "Enter + and 7 to 15 digits.", "Geben Sie + und 7 bis 15 Ziffern ein.";
    Invalid BornInFuture => "The date of birth lies in the future.", "Das Geburtsdatum liegt in der Zukunft.";
    Invalid PasswordTooShort { least: usize } => "Use at least {least} characters.", "Verwenden Sie mindestens {least} Zeichen.";
    Invalid PasswordsDiffer => "The two passwords differ.", "Die beiden Passwörter stimmen nicht überein.";
    Invalid UnitRequired => "Choose one of your organizations.", "Wählen Sie eine Ihrer Organisationen.";

    // Imports
    Invalid NotAMatchField => "Use email, username, key or extensions.NAME.", "Verwenden Sie email, username, key oder extensions.NAME.";
    Invalid NotAField { field: String } => "“{field}” is no field of a person. Use names such as email, last_name, units or extensions.NAME.", "„{field}“ ist kein Feld einer Person. Verwenden Sie Namen wie email, last_name, units oder extensions.NAME.";
    Invalid NotAFilePattern => "Give a file within the import folder, such as hr/staff.csv. Its name can hold one *.", "Geben Sie eine Datei im Importordner an, etwa hr/personal.csv. Ihr Name darf ein * enthalten.";

    // Organizations
    Invalid UnitIdFormat { example: String } => "Use the form {example}, where # is a digit.", "Verwenden Sie die Form {example}; # steht für eine Ziffer.";
    Conflict UnitLocked => "The organization is locked, or outside its validity.", "Die Organisation ist gesperrt oder außerhalb ihrer Gültigkeit.";

    // Business roles
    Conflict PreviewOutdated => "The directory has changed since the preview, so nothing was saved. Preview it again.", "Das Verzeichnis hat sich seit der Vorschau geändert; nichts wurde gespeichert. Rufen Sie die Vorschau erneut auf.";

    // Catalogues
    Invalid NotForCatalogues => "A catalogue holds neither tag roles nor built-in roles.", "Ein Katalog enthält weder Tag-Rollen noch eingebaute Rollen.";

    // Segregation of duties
    Forbidden TakesNoSegregation => "Neither SUPERADMIN nor a tag role takes a segregation-of-duties filter.", "Weder SUPERADMIN noch eine Tag-Rolle kann einen Funktionstrennungsfilter haben.";

    // Targets and webhooks
    Invalid NotAnAddress { example: &'static str } => "Enter an address like {example}, without a name and password in it.", "Geben Sie eine Adresse wie {example} ein, ohne Name und Passwort darin.";
    Invalid NotADistinguishedName => "Enter a distinguished name like ou=people,dc=example,dc=org.", "Geben Sie einen Distinguished Name wie ou=people,dc=example,dc=org ein.";
    Invalid NotACertificate => "Paste the certificate in PEM form, from BEGIN CERTIFICATE to END CERTIFICATE, and no private key.", "Fügen Sie das Zertifikat im PEM-Format ein, von BEGIN CERTIFICATE bis END CERTIFICATE, und keinen privaten Schlüssel.";
    Invalid NotAnAttribute => "This is no attribute that can be mapped at this kind of target.", "Dies ist kein Attribut, das sich bei dieser Art von Zielsystem zuordnen lässt.";
    Invalid AttributeTwice => "This attribute is mapped already.", "Dieses Attribut ist bereits zugeordnet.";
    Invalid AttributeNeeded { attribute: String } => "The mapping needs the attribute {attribute}.", "Die Zuordnung braucht das Attribut {attribute}.";
    Invalid TemplateUnclosed => "A brace has no partner. For a brace as text, write it twice.", "Eine geschweifte Klammer hat kein Gegenstück. Als Text wird sie doppelt geschrieben.";
    Invalid TemplateUnknownField { name: String } => "There is no field “{name}”.", "Es gibt kein Feld „{name}“.";
    Invalid TemplateUnknownFunction { name: String } => "“{name}” is no function. Use lower, upper, ascii, initials, local or length:NUMBER.", "„{name}“ ist keine Funktion. Verwenden Sie lower, upper, ascii, initials, local oder length:ZAHL.";
    Conflict TargetFailed { english: String, german: String } => "{english}", "{german}";

    // Rights
    Forbidden MissingRight { english: String, german: String } => "This needs one of these roles: {english}.", "Dafür ist eine dieser Rollen nötig: {german}.";

    // Help desk, auditing and partners
    Unauthenticated NewPasswordNeeded => "Someone else has set this password. Choose one of your own to go on.", "Dieses Passwort hat jemand anderes gesetzt. Wählen Sie ein eigenes, um fortzufahren.";
    Invalid NotADomain => "Enter one domain on each line, such as example.org.", "Geben Sie je Zeile eine Domain ein, etwa example.org.";
    Invalid NotForThisReport => "This kind of report has no such criterion.", "Diese Art von Bericht hat kein solches Kriterium.";
    Invalid ScheduleWithDate => "A report for a fixed date is the same every time. Remove the date to schedule it.", "Ein Bericht für ein festes Datum ist immer gleich. Entfernen Sie das Datum, um ihn zu planen.";

    // Granting
    Invalid UnknownParameter => "The role has no such parameter.", "Die Rolle hat keinen solchen Parameter.";
    Invalid PatternMismatch { pattern: String } => "The value must match {pattern}.", "Der Wert muss zu {pattern} passen.";
    Invalid AlreadyEnded => "The end lies in the past.", "Das Ende liegt in der Vergangenheit.";

    @only_on_the_server

    // Requests
    Invalid MalformedRequest { detail: String } => "The request cannot be read: {detail}", "Die Anfrage ist nicht lesbar: {detail}";
    Invalid NotJson => "Send the request with Content-Type: application/json.", "Senden Sie die Anfrage mit Content-Type: application/json.";
    Forbidden ForeignOrigin => "The request came from another site. If Rolebook runs behind a proxy, set public_url to the address that the browser shows.", "Die Anfrage stammt von einer anderen Website. Falls Rolebook hinter einem Proxy läuft, setzen Sie public_url auf die Adresse, die der Browser zeigt.";
    TooLarge RequestTooLarge { kilobytes: usize } => "The request is larger than {kilobytes} kB.", "Die Anfrage ist größer als {kilobytes} kB.";
    Conflict IdempotencyKeyReused => "This idempotency key was already used for another request.", "Dieser Idempotenzschlüssel wurde bereits für eine andere Anfrage verwendet.";
    Conflict SecretAlreadyIssued => "This was already done in another session, and its secret cannot be shown here.", "Dies wurde bereits in einer anderen Sitzung erledigt, und das Geheimnis lässt sich hier nicht anzeigen.";
    Stale StaleVersion => "Someone else changed this after you opened it.", "Jemand anderes hat dies geändert, nachdem Sie es geöffnet haben.";

    // Signing in
    Unauthenticated WrongCredentials => "The sign-in name or the password is wrong.", "Der Anmeldename oder das Passwort ist falsch.";
    Throttled TooManyAttempts { minutes: i64 } => "Too many failed attempts. Try again in {minutes} min.", "Zu viele Fehlversuche. Versuchen Sie es in {minutes} Min. erneut.";
    Forbidden SetupLinkInvalid => "This set-up link is used or outdated. The server prints a new one at each start until a password is set.", "Dieser Einrichtungslink ist verbraucht oder veraltet. Bis ein Passwort gesetzt ist, gibt der Server bei jedem Start einen neuen aus.";
    NotFound UnknownSignInName { name: String } => "Nobody signs in as “{name}”.", "Niemand meldet sich als „{name}“ an.";
    Conflict CannotSignIn => "This person cannot sign in: they are not active or have no security class.", "Diese Person kann sich nicht anmelden: Sie ist nicht aktiv oder hat keine Sicherheitsklasse.";
    Forbidden WrongCode => "This code is wrong, or was already used.", "Dieser Code ist falsch oder wurde bereits verwendet.";
    Forbidden WrongPassword => "This is not your password.", "Dies ist nicht Ihr Passwort.";
    Forbidden SecondFactorRequired => "Your security class requires a second factor. Set one up in MyProfile first.", "Ihre Sicherheitsklasse verlangt einen zweiten Faktor. Richten Sie ihn zuerst in MyProfile ein.";
    Forbidden MustKeepSecondFactor => "Your security class requires a second factor, so you can only replace it.", "Ihre Sicherheitsklasse verlangt einen zweiten Faktor; Sie können ihn daher nur ersetzen.";
    Conflict NoSecondFactor => "No second factor is set up.", "Es ist kein zweiter Faktor eingerichtet.";
    Conflict EnrolmentLapsed => "This took too long. Start setting it up again.", "Das hat zu lange gedauert. Beginnen Sie die Einrichtung erneut.";
    Forbidden PasswordSignInOff => "Passwords are switched off here. Sign in through your organization’s provider.", "Passwörter sind hier abgeschaltet. Melden Sie sich über den Anbieter Ihrer Organisation an.";
    Forbidden SignInAgain => "Confirm who you are first by signing in again or by email, and then do this within ten minutes.", "Bestätigen Sie zuerst durch erneutes Anmelden oder per E-Mail, wer Sie sind, und tun Sie dies dann binnen zehn Minuten.";
    Forbidden SignInLapsed => "This sign-in took too long, or was started in another browser. Try again.", "Diese Anmeldung hat zu lange gedauert oder wurde in einem anderen Browser begonnen. Versuchen Sie es erneut.";
    Forbidden ProviderRefused { provider: String } => "{provider} did not sign you in.", "{provider} hat Sie nicht angemeldet.";
    Unavailable ProviderFailed { provider: String } => "Signing in through {provider} failed. The server’s log has the cause.", "Die Anmeldung über {provider} ist fehlgeschlagen. Die Ursache steht im Protokoll des Servers.";
    Forbidden NotLinked { subject: String } => "This account is not linked to anyone here. Sign in another way and link it in MyProfile, under Security. Or ask your administrator to link it, and give them this account ID: {subject}", "Dieses Konto ist hier mit niemandem verknüpft. Melden Sie sich anders an und verknüpfen Sie es in MyProfile unter Sicherheit. Oder bitten Sie Ihren Administrator darum, und nennen Sie ihm diese Konto-ID: {subject}";
    Conflict NoProvider => "No provider is set through which people can sign in.", "Es ist kein Anbieter eingerichtet, über den man sich anmelden kann.";
    Forbidden LinkNeedsSignIn => "This link works only while you are signed in to the account that it was sent for.", "Dieser Link funktioniert nur, solange Sie bei dem Konto angemeldet sind, für das er verschickt wurde.";
    Conflict LinkedToAnother => "This account is already linked to someone else.", "Dieses Konto ist bereits mit jemand anderem verknüpft.";
    Conflict NoLink => "No account is linked.", "Es ist kein Konto verknüpft.";
    Conflict OnlyWayIn => "Without this link you could not sign in.", "Ohne diese Verknüpfung könnten Sie sich nicht anmelden.";

    // Signing on to applications
    Conflict PublicClient => "A public client has no secret.", "Ein öffentlicher Client hat kein Geheimnis.";
    Conflict HasMachine => "The client has a machine account. Erase that first.", "Der Client hat ein Maschinenkonto. Löschen Sie dieses zuerst.";
    Forbidden NeedsControlOfMachine => "Whoever has this secret is the client’s machine account. Ask someone who administers that account.", "Wer dieses Geheimnis hat, ist das Maschinenkonto des Clients. Wenden Sie sich an jemanden, der dieses Konto verwaltet.";
    Conflict MachineExists => "The client has a machine account already.", "Der Client hat bereits ein Maschinenkonto.";
    Conflict NotForMachine => "This is not possible with a machine account.", "Das ist mit einem Maschinenkonto nicht möglich.";
    Conflict RoleNotForMachine => "A machine account holds only roles of its client’s application.", "Ein Maschinenkonto hat nur Rollen der Anwendung seines Clients.";
    Unauthenticated PasskeyNeeded => "Finish signing in with your passkey.", "Schließen Sie die Anmeldung mit Ihrem Passkey ab.";
    Invalid PasskeyRefused => "This passkey was not accepted. It may have been removed, or this took too long.", "Dieser Passkey wurde nicht angenommen. Vielleicht wurde er entfernt, oder es hat zu lange gedauert.";
    Conflict PasskeysUnavailable => "Passkeys need a public_url with a host name, and with https unless that is localhost.", "Passkeys brauchen eine public_url mit einem Hostnamen und, außer bei localhost, mit https.";
    Conflict LastPasskey => "You would have no way left to sign in. Set a password or add another passkey first.", "Sie könnten sich sonst nicht mehr anmelden. Legen Sie zuerst ein Passwort oder einen weiteren Passkey an.";
    Conflict LdapIsOff => "This server has no LDAP service.", "Dieser Server hat keinen LDAP-Dienst.";
    Conflict HasClients => "A sign-on client still belongs to this.", "Dazu gehört noch ein Anmelde-Client.";
    Invalid UnknownClient => "The application that sent you here is not registered with Rolebook (client_id). Tell whoever runs it.", "Die Anwendung, die Sie hierher geschickt hat, ist bei Rolebook nicht eingetragen (client_id). Sagen Sie ihrem Betreiber Bescheid.";
    Invalid UnregisteredUri { parameter: &'static str } => "The application wants you back at an address that is not registered for it ({parameter}). Tell whoever runs it.", "Die Anwendung will Sie an eine Adresse zurückschicken, die für sie nicht eingetragen ist ({parameter}). Sagen Sie ihrem Betreiber Bescheid.";
    Forbidden NotOfTenant => "The application is only for the people of its tenant.", "Die Anwendung steht nur den Personen ihres Mandanten offen.";
    Forbidden NoRoleInApplication => "The application is only for people who hold one of its roles.", "Die Anwendung steht nur Personen offen, die eine ihrer Rollen haben.";

    // Self-service
    Throttled TooOften { minutes: i64 } => "This was done too often. Try again in {minutes} min.", "Dies geschah zu oft. Versuchen Sie es in {minutes} Min. erneut.";
    Forbidden LinkInvalid => "This link was already used, has expired, or is incomplete.", "Dieser Link wurde bereits verwendet, ist abgelaufen oder unvollständig.";
    Conflict PolicyChanged => "The policy has changed. Reload the page to read it.", "Die Richtlinie hat sich geändert. Laden Sie die Seite neu, um sie zu lesen.";
    Invalid CommonPassword => "This password is among the most common ones. Choose another.", "Dieses Passwort gehört zu den häufigsten. Wählen Sie ein anderes.";
    Invalid UsernameLikeAddress => "A username that you choose yourself cannot contain @.", "Ein selbst gewählter Benutzername kann kein @ enthalten.";
    Invalid SameAddress => "This is your present address.", "Dies ist Ihre jetzige Adresse.";
    Conflict HasPassword => "This person already has a password.", "Diese Person hat bereits ein Passwort.";
    Conflict NoAddress => "This person has no email address.", "Diese Person hat keine E-Mail-Adresse.";
    Conflict NotConfirmed => "This person never confirmed their address. Give them a sign-in name first.", "Diese Person hat ihre Adresse nie bestätigt. Geben Sie ihr zuerst einen Anmeldenamen.";
    Conflict AddressInFilter => "The filter of a business role or of a role quotes this person’s email address. Take it out first.", "Der Filter einer Geschäftsrolle oder Rolle nennt die E-Mail-Adresse dieser Person. Entfernen Sie sie dort zuerst.";
    Forbidden DisablesOwnAccount => "Another administrator has to disable you.", "Ihr eigenes Konto muss ein anderer Administrator deaktivieren.";
    Forbidden MemberOutsideScope => "This person also belongs to an organization outside your scope. Remove them from yours instead.", "Diese Person gehört auch zu einer Organisation außerhalb Ihres Bereichs. Entfernen Sie sie stattdessen aus Ihrer.";
    Forbidden ErasesOwnAccount => "Another administrator has to erase you.", "Ihre eigenen Daten muss ein anderer Administrator löschen.";

    // Joining, moving and leaving
    Forbidden OwnDates => "Another administrator has to change the days on which you are active.", "An welchen Tagen Sie aktiv sind, muss ein anderer Administrator ändern.";
    Conflict NothingToOverride => "No source delivers this person. Change their dates or their status directly.", "Keine Quelle liefert diese Person. Ändern Sie ihre Daten oder ihren Status direkt.";
    Conflict DisabledByHand => "An administrator has disabled this person. Enable them first.", "Ein Administrator hat diese Person deaktiviert. Aktivieren Sie sie zuerst.";
    Conflict InactiveByDate => "This person’s dates or an override keep them inactive. Change those instead.", "Die Datumsangaben dieser Person oder eine Ausnahme halten sie inaktiv. Ändern Sie stattdessen diese.";
    Invalid ManagerLoop => "This would make the person their own manager, directly or through others.", "Dadurch würde die Person sich selbst unterstellt, direkt oder über andere.";
    Conflict NoRoleCheck => "Someone has already decided on this role.", "Über diese Rolle hat bereits jemand entschieden.";
    Conflict TooManyEndLater { count: usize, active: usize } => "The file gives {count} of the source’s {active} active people a last day or a long absence, so nothing changes until you confirm it.", "Die Datei gibt {count} der {active} aktiven Personen der Quelle einen letzten Tag oder eine lange Abwesenheit. Bis Sie das bestätigen, ändert sich nichts.";
    Invalid MovesIntoItself => "An organization cannot go into itself, or into one of its own sub-units.", "Eine Organisation kann weder in sich selbst noch in eine ihrer Untereinheiten verschoben werden.";
    Conflict AlreadyThere => "The organization is there already.", "Die Organisation liegt bereits dort.";
    Invalid CorporationCannotMove => "A corporation is at the top of the tree, and cannot move.", "Ein Konzern steht ganz oben im Baum und lässt sich nicht verschieben.";
    Forbidden ParentOutsideScope => "The organization above this one is outside your scope, so you cannot move this one away from it.", "Die übergeordnete Organisation liegt außerhalb Ihres Bereichs; Sie können diese daher nicht von dort verschieben.";
    Conflict NamedAfterMerge => "A role assignment or a business role still names this organization, so it is locked and not deleted.", "Eine Rollenzuweisung oder Geschäftsrolle nennt diese Organisation noch; sie wird daher gesperrt und nicht gelöscht.";
    Conflict ParentLocked => "The organization above this one is locked, or outside its validity.", "Die übergeordnete Organisation ist gesperrt oder außerhalb ihrer Gültigkeit.";
    Forbidden MovesHigherClass { lmid: Lmid } => "Person {lmid} would move too, and holds or can return to a security class above yours.", "Person {lmid} würde mit verschoben und hat eine höhere Sicherheitsklasse als Sie oder kann zu ihr zurückkehren.";
    Forbidden ForMovedPerson { lmid: Lmid, english: String, german: String } => "Person {lmid}: {english}", "Person {lmid}: {german}";

    // Undoing
    Conflict ChangedSince => "This was changed again since.", "Dies wurde seitdem erneut geändert.";
    Conflict GoneSince => "This no longer exists.", "Dies existiert nicht mehr.";
    Conflict CannotBeUndone => "This kind of change cannot be undone.", "Eine solche Änderung lässt sich nicht rückgängig machen.";
    NotFound NothingToUndo => "There is nothing to undo: this changed nothing, or was done before Rolebook recorded runs.", "Es gibt nichts rückgängig zu machen: Dies hat nichts geändert oder geschah, bevor Rolebook Läufe aufzeichnete.";
    Conflict UndoRunning => "This is already being undone.", "Dies wird bereits rückgängig gemacht.";

    // The role shop
    Conflict AlreadyHeld => "You already have this role.", "Sie haben diese Rolle bereits.";
    Conflict AlreadyRequested => "Your request is waiting for a decision.", "Ihr Antrag wartet auf eine Entscheidung.";
    Conflict TooManyOpenRequests { limit: usize } => "You already have {limit} open requests.", "Sie haben bereits {limit} offene Anträge.";
    Forbidden SwitchedOffByAdministrator => "An administrator has switched this role off for you.", "Ein Administrator hat diese Rolle für Sie ausgeschaltet.";
    Forbidden NotFromShop => "Only a role from the shop can be given back.", "Nur eine Rolle aus dem Shop lässt sich zurückgeben.";
    Conflict RequestClosed => "This request is no longer open.", "Dieser Antrag ist nicht mehr offen.";
    Forbidden OwnRequest => "Nobody decides on their own request.", "Über den eigenen Antrag entscheidet niemand selbst.";
    Invalid NeedsValues { role: String } => "“{role}” has a mandatory parameter, so it can only be offered on request.", "„{role}“ hat einen Pflichtparameter und lässt sich daher nur auf Antrag anbieten.";
    Conflict CatalogueServesTenant => "A tenant still uses this catalogue.", "Ein Mandant verwendet diesen Katalog noch.";
    Conflict ReportHolds => "This person already has this role.", "Diese Person hat diese Rolle bereits.";
    Conflict RequestedForReport => "A request for this is waiting for a decision.", "Ein Antrag darauf wartet auf eine Entscheidung.";
    Conflict BusinessRoleInCatalogue => "A catalogue still offers this business role.", "Ein Katalog bietet diese Geschäftsrolle noch an.";

    // Approvals
    Forbidden NotYourStage => "Someone else has to decide this stage of the request.", "Über diese Stufe des Antrags muss jemand anderes entscheiden.";
    Forbidden DecidedEarlierStage => "You have approved an earlier stage, so someone else has to decide this one.", "Sie haben eine frühere Stufe genehmigt; über diese muss daher jemand anderes entscheiden.";
    Conflict RequestMovedOn => "Someone else has decided on this request since you opened it.", "Jemand anderes hat über diesen Antrag entschieden, seit Sie ihn geöffnet haben.";
    Conflict NoLongerOffered => "The role shop no longer offers this to the person.", "Der Rollen-Shop bietet der Person dies nicht mehr an.";
    Forbidden PolicyNeedsSuperAdministrator => "Only a super administrator sets the policy of tag roles and built-in roles.", "Die Richtlinie von Tag-Rollen und eingebauten Rollen legt nur ein Superadministrator fest.";

    // Reviews
    Conflict ReviewNotOpen => "This review takes no decisions: it has ended, or is still starting.", "Diese Prüfung nimmt keine Entscheidungen an: Sie ist beendet oder startet noch.";
    Conflict ReviewRunning => "A review of this name is running already.", "Eine Prüfung dieses Namens läuft bereits.";
    Forbidden OwnAccess => "Nobody reviews their own access.", "Niemand prüft die eigenen Zugriffe.";
    Forbidden NotYourItem => "Another reviewer has this item.", "Dieser Posten liegt bei einem anderen Prüfer.";
    Conflict ItemDecided => "This item has been decided already.", "Über diesen Posten ist bereits entschieden.";
    Conflict MoreUnanswered { count: usize } => "{count} items are unanswered. Confirm that number to end the review.", "{count} Posten sind unbeantwortet. Bestätigen Sie diese Zahl, um die Prüfung zu beenden.";
    Forbidden RevokingRaisesClass => "Without this tag role, the person would return to a higher class. An administrator has to withdraw it.", "Ohne diese Tag-Rolle erhielte die Person wieder eine höhere Klasse. Ein Administrator muss sie entziehen.";
    Forbidden RevokedInReview => "A review has revoked this role. It stays away until an administrator lifts that.", "Eine Prüfung hat diese Rolle entzogen. Sie bleibt entzogen, bis ein Administrator das aufhebt.";
    Conflict RemovalHeld => "The target holds this removal back. A super administrator can confirm it on the target’s tab.", "Das Zielsystem hält diesen Entzug zurück. Ein Superadministrator kann ihn auf dem Tab des Zielsystems bestätigen.";
    Conflict HeldOtherwise => "The person holds this role through another assignment.", "Die Person hat diese Rolle durch eine andere Zuweisung.";
    Conflict NotReconciled { target: String } => "Reconcile “{target}” first, so that its unknown accounts are known.", "Gleichen Sie zuerst „{target}“ ab, damit dessen unbekannte Konten feststehen.";
    Conflict NoManager => "This person has no manager who could review their roles.", "Diese Person hat keine Führungskraft, die ihre Rollen prüfen könnte.";
    Conflict WithManager => "The person’s manager is reviewing these roles already.", "Die Führungskraft der Person prüft diese Rollen bereits.";
    Conflict NoConflict => "This role is in no conflict for the person, so it needs no exception.", "Diese Rolle ist für die Person mit nichts unvereinbar und braucht daher keine Ausnahme.";
    Invalid ExceptionTooLong { days: i64 } => "An exception lasts at most {days} days.", "Eine Ausnahme gilt höchstens {days} Tage.";

    // Queries
    Conflict FilterWouldOutgrow { limit: usize } => "With this name, a filter that uses it would be longer than {limit} characters.", "Mit diesem Namen wäre ein Filter, der ihn verwendet, länger als {limit} Zeichen.";
    Conflict NamedByFilter => "A business role or a segregation-of-duties filter still refers to this.", "Eine Geschäftsrolle oder ein Funktionstrennungsfilter verweist noch darauf.";

    // People
    Conflict SignInNameTaken => "Someone already signs in with this name.", "Mit diesem Namen meldet sich bereits jemand an.";
    Forbidden OwnedBySource { source: String } => "The source “{source}” delivers this field. Change it there.", "Die Quelle „{source}“ liefert dieses Feld. Ändern Sie es dort.";
    Forbidden OwnSignIn => "Change how you yourself sign in in MyProfile, which asks for your password.", "Ihre eigene Anmeldung ändern Sie in MyProfile, das nach Ihrem Passwort fragt.";
    Conflict AlreadyMember => "This person is already a member.", "Diese Person ist bereits Mitglied.";

    // Imports
    NotFound UnknownUnit { id: UnitId } => "No organization has the ID {id}.", "Keine Organisation hat die ID {id}.";
    NotFound UnknownUnitName { name: String } => "The source’s tree has no unit “{name}”.", "Der Baum der Quelle hat keine Einheit „{name}“.";
    Conflict AmbiguousUnit { name: String } => "“{name}” could be any of several units. Give its ID or its whole path.", "„{name}“ passt zu mehreren Einheiten. Geben Sie die ID oder den ganzen Pfad an.";
    Conflict UnitCannotMove => "The unit would have to become another type of organization to go below its new parent. It was left as it is.", "Die Einheit müsste für ihre neue übergeordnete Organisation den Typ wechseln. Sie blieb, wie sie ist.";
    Conflict SourceHasOtherHome { home: UnitId } => "This source has made units in {home}. Move them first, or use another source.", "Diese Quelle hat Einheiten in {home} angelegt. Verschieben Sie diese zuerst, oder verwenden Sie eine andere Quelle.";
    Conflict KeyChanged { lmid: Lmid } => "Person {lmid} of this source signs in with this name, but has another key, and was left as they are. If the two are one person, deliver the earlier key.", "Person {lmid} dieser Quelle meldet sich mit diesem Namen an, hat aber einen anderen Schlüssel und blieb unverändert. Ist es dieselbe Person, liefern Sie den früheren Schlüssel.";
    Conflict TooManyLeavers { count: usize, active: usize } => "The file would disable {count} of the source’s {active} active people, so nothing changes until you confirm it.", "Die Datei würde {count} der {active} aktiven Personen der Quelle deaktivieren; bis Sie das bestätigen, ändert sich nichts.";
    Conflict TooManyLoseRole { role: String, count: usize, holders: usize } => "The file would take the role “{role}” from {count} of its {holders} holders, so nothing changes until you confirm it.", "Die Datei würde {count} der {holders} Inhaber die Rolle „{role}“ entziehen; bis Sie das bestätigen, ändert sich nichts.";
    Conflict TooManyRenamed { count: usize, people: usize } => "The file would change or remove the name or sign-in name of {count} of the source’s {people} people, so nothing changes until you confirm it.", "Die Datei würde Namen oder Anmeldenamen von {count} der {people} Personen der Quelle ändern oder entfernen; bis Sie das bestätigen, ändert sich nichts.";
    Conflict FilterColumnGone { field: String } => "The file has no column for {field} any more, and a filter uses it. Nothing changes until you map a column to it, or confirm.", "Die Datei hat keine Spalte für {field} mehr, und ein Filter verwendet das Feld. Bis Sie ihm eine Spalte zuordnen oder bestätigen, ändert sich nichts.";
    Conflict LeavingColumnGone { column: String, count: usize } => "The file lacks the column “{column}”, which said who has left, and would enable people again ({count}). Nothing changes until you map a column in its place, or confirm.", "Der Datei fehlt die Spalte „{column}“, die sagte, wer ausgeschieden ist, und sie würde Personen wieder aktivieren ({count}). Bis Sie eine andere Spalte zuordnen oder bestätigen, ändert sich nichts.";
    Conflict FileCutOff => "The file seems to be cut off at its end, so nothing changes until you confirm it.", "Die Datei scheint am Ende abgeschnitten zu sein; bis Sie das bestätigen, ändert sich nichts.";
    Conflict TreeOverDepartments => "This source makes its units from its people’s departments. After a file of units it would make none, and unknown departments would be left out. Nothing changes until you confirm it.", "Diese Quelle bildet ihre Einheiten aus den Abteilungen ihrer Personen. Nach einer Datei mit Einheiten legte sie keine mehr an, und unbekannte Abteilungen würden ausgelassen. Bis Sie das bestätigen, ändert sich nichts.";
    Conflict SeveralMatches { first: Lmid, second: Lmid } => "The persons {first} and {second} both match. Merge them, or add this source to the right one.", "Die Personen {first} und {second} passen beide. Führen Sie sie zusammen, oder fügen Sie der richtigen diese Quelle hinzu.";
    Conflict MatchByTypedValue { lmid: Lmid } => "Person {lmid} matches, but is an administrator who could have typed that value. If it is the same person, add this source to them.", "Person {lmid} passt, könnte den Wert als Administrator aber selbst eingegeben haben. Ist es dieselbe Person, fügen Sie ihr diese Quelle hinzu.";
    Conflict MatchAboveSourceClass { lmid: Lmid } => "Person {lmid} matches, but holds a role above the source’s class. If it is the same person, add this source to them.", "Person {lmid} passt, hat aber eine Rolle über der Klasse der Quelle. Ist es dieselbe Person, fügen Sie ihr diese Quelle hinzu.";
    Conflict SourceKeyTaken => "Another person has this key in the source.", "Eine andere Person hat diesen Schlüssel in der Quelle.";
    Conflict HasSource { source: String } => "The source “{source}” already delivers this person under another key. It has to stop delivering one of the two first.", "Die Quelle „{source}“ liefert diese Person bereits unter einem anderen Schlüssel. Sie muss erst aufhören, einen der beiden zu liefern.";
    Invalid UnknownExtension { name: String } => "Nobody has the extension “{name}”.", "Niemand hat die Erweiterung „{name}“.";
    Invalid UnknownExtensionNear { name: String, nearest: String } => "Nobody has the extension “{name}”. The nearest name is “{nearest}”.", "Niemand hat die Erweiterung „{name}“. Der ähnlichste Name ist „{nearest}“.";
    Invalid MergesWithItself => "Choose another person.", "Wählen Sie eine andere Person.";
    Conflict ExtensionIsLastDay => "Imports read the last day from this column, so they have to go on reading it.", "Importe lesen aus dieser Spalte den letzten Arbeitstag und müssen sie daher weiter lesen.";
    Conflict ExtensionInUse => "A filter, a source’s match field or the configuration names this extension. Remove it there first.", "Ein Filter, das Abgleichsfeld einer Quelle oder die Konfiguration nennt diese Erweiterung. Entfernen Sie sie zuerst dort.";
    Conflict EmptyFeed { count: usize } => "The file is empty: it lists nobody. Nothing changes until you confirm it (people to be disabled: {count}).", "Die Datei ist leer: Sie nennt niemanden. Bis Sie das bestätigen, ändert sich nichts (zu deaktivierende Personen: {count}).";
    Invalid UnknownPerson => "Nobody has this key, sign-in name or user number.", "Niemand hat diesen Schlüssel, Anmeldenamen oder diese Benutzernummer.";
    Invalid AmbiguousPerson => "This means several people. Use their sign-in name.", "Damit sind mehrere Personen gemeint. Verwenden Sie den Anmeldenamen.";
    Invalid AmbiguousRole { role: String } => "Several roles are called “{role}”. Write application:role, with their technical names.", "Mehrere Rollen heißen „{role}“. Schreiben Sie Anwendung:Rolle, mit den technischen Namen.";
    Forbidden AboveSourceClass { least: u32 } => "This needs a source of class {least} or more. Raise the source’s class to allow it (--class).", "Dafür braucht die Quelle mindestens Klasse {least}. Erhöhen Sie die Klasse der Quelle, um es zu erlauben (--class).";
    Invalid UndefinedName { name: String } => "There is no “{name}”, neither here nor in the file.", "„{name}“ gibt es weder hier noch in der Datei.";
    Invalid DefinedTwice => "The file has this twice.", "Die Datei enthält dies zweimal.";
    Invalid OtherOrganization { name: String } => "Here, this ID belongs to “{name}”. Correct the ID or the name in the file.", "Hier gehört diese ID zu „{name}“. Korrigieren Sie die ID oder den Namen in der Datei.";
    Invalid UnusableFile { english: String, german: String } => "{english}", "{german}";
    Invalid NotAnLdapFilter => "This is no LDAP filter. One looks like (employeeType=staff).", "Dies ist kein LDAP-Filter. Ein Beispiel: (employeeType=staff).";
    Conflict SourceDoesNotFetch { source: String } => "The source “{source}” has neither a directory nor a file to fetch.", "Die Quelle „{source}“ hat weder ein Verzeichnis noch eine Datei, die sie abrufen könnte.";
    Conflict SourceNeedsSecret => "Enter the password for the directory first.", "Geben Sie zuerst das Passwort für das Verzeichnis ein.";
    Conflict NoImportFolder => "This server has no import folder. Its operator can name one in the setting import_folder.", "Dieser Server hat keinen Importordner. Wer ihn betreibt, kann in der Einstellung import_folder einen nennen.";
    Conflict NoFileToFetch { pattern: String } => "The import folder has no file “{pattern}”.", "Im Importordner gibt es keine Datei „{pattern}“.";
    Conflict FileStillWritten { name: String } => "“{name}” may still be being written. It is taken once it has not changed for two minutes.", "„{name}“ wird womöglich noch geschrieben. Die Datei wird gelesen, sobald sie zwei Minuten unverändert ist.";
    Conflict FileFromTheFuture { name: String } => "“{name}” is dated in the future. Check the clock of the system that writes it.", "„{name}“ ist in die Zukunft datiert. Prüfen Sie die Uhr des Systems, das die Datei schreibt.";
    Conflict NotForSchedule => "The file has roles, assignments or a realm. A schedule imports only people, units and groups.", "Die Datei enthält Rollen, Zuweisungen oder einen Realm. Nach Zeitplan werden nur Personen, Einheiten und Gruppen importiert.";
    Conflict FetchFailed { english: String, german: String } => "The source could not be read to its end, so nothing was imported. {english}", "Die Quelle ließ sich nicht vollständig lesen, daher wurde nichts importiert. {german}";
    Conflict PasswordInDirectory { source: String } => "This password is kept in “{source}”. It can be changed only there.", "Dieses Passwort wird in „{source}“ geführt und lässt sich nur dort ändern.";
    Conflict PasswordNotCheckable => "The directory that checks your password does not answer. Try again later.", "Das Verzeichnis, das Ihr Passwort prüft, antwortet nicht. Versuchen Sie es später erneut.";
    Conflict UuidTaken { lmid: Lmid } => "Person {lmid} has this UUID already.", "Person {lmid} hat diese UUID bereits.";
    Conflict ApplicationExists { name: String } => "The application “{name}” exists already. The realm would add to its roles, holders or clients.", "Die Anwendung „{name}“ gibt es bereits. Der Realm würde ihr Rollen, Inhaber oder Clients hinzufügen.";
    Invalid NotAClientId => "A client ID has only ASCII letters, digits and signs.", "Eine Client-ID besteht nur aus ASCII-Buchstaben, Ziffern und Zeichen.";
    Conflict ImportRunning => "Another file is being imported into this source. Wait until it is done.", "In diese Quelle wird gerade eine andere Datei importiert. Warten Sie, bis das beendet ist.";
    Forbidden SourceTakesNoImports { source: String } => "The source {source} is built in and takes no imports or tokens.", "Die Quelle {source} ist eingebaut und nimmt weder Importe noch Tokens an.";
    Conflict SourceTakesNoFiles { source: String } => "The source “{source}” is fed by SCIM, and takes no files.", "Die Quelle „{source}“ wird über SCIM versorgt und nimmt keine Dateien an.";
    Conflict SourceHasPeople => "The source still has people.", "Die Quelle hat noch Personen.";
    Conflict ApplicationServesSource => "A source keeps its groups in this application.", "Eine Quelle führt ihre Gruppen in dieser Anwendung.";

    // Organizations
    Conflict UnitIdTaken => "This ID is already in use.", "Diese ID wird bereits verwendet.";
    Conflict UnitIdsExhausted => "Every ID of this level is in use.", "Alle IDs dieser Ebene sind vergeben.";
    Invalid WrongParent => "This parent cannot hold an organization of the chosen type.", "Unter dieser Organisation ist der gewählte Typ nicht möglich.";
    Invalid TreeTooDeep { limit: usize } => "The tree is limited to {limit} levels.", "Der Baum ist auf {limit} Ebenen begrenzt.";
    Conflict UnitHasMembers => "The organization still has members.", "Die Organisation hat noch Mitglieder.";
    Conflict UnitHasChildren => "The organization still has sub-units.", "Die Organisation hat noch Untereinheiten.";
    Conflict NamedByAssignment => "A role assignment still refers to this.", "Eine Rollenzuweisung verweist noch darauf.";
    Conflict TenantInUse => "People or organizations still belong to this tenant.", "Zu diesem Mandanten gehören noch Personen oder Organisationen.";

    // Applications and roles
    Forbidden BuiltIn => "This is built in and cannot be changed.", "Dies ist eingebaut und lässt sich nicht ändern.";
    Conflict ApplicationHasRoles => "The application still has roles.", "Die Anwendung hat noch Rollen.";
    Conflict RoleIsHeld => "The role is still assigned to someone.", "Die Rolle ist noch jemandem zugewiesen.";
    Forbidden HeldRoleNeedsSuperAdministrator => "The role is assigned to someone, so only a super administrator can change this.", "Die Rolle ist jemandem zugewiesen; dies kann nur ein Superadministrator ändern.";
    Forbidden TagRoleNeedsSuperAdministrator => "Only a super administrator defines and edits tag roles.", "Nur ein Superadministrator legt Tag-Rollen an und bearbeitet sie.";
    Invalid TagIsFixed => "Whether a role is a tag role is fixed at its creation.", "Ob eine Rolle eine Tag-Rolle ist, steht mit ihrer Anlage fest.";
    Invalid OnlyTagRolesInBuiltIn => "The built-in application takes tag roles only.", "Die eingebaute Anwendung nimmt nur Tag-Rollen auf.";
    Forbidden ClassAboveOwn { own: Class } => "Choose your own class, {own}, or a lower one.", "Wählen Sie Ihre eigene Klasse, {own}, oder eine niedrigere.";
    Invalid PatternInvalid => "This is not a valid regular expression.", "Dies ist kein gültiger regulärer Ausdruck.";
    Invalid PatternTooCostly => "The patterns of this role are too costly to check. Use fewer repetitions, or a narrower class such as [a-z].", "Die Muster dieser Rolle sind zu aufwendig. Verwenden Sie weniger Wiederholungen oder eine engere Klasse wie [a-z].";
    Conflict AssignmentsWouldNotFit { parameter: String } => "Existing assignments would no longer fit the parameter “{parameter}”. Change them first.", "Bestehende Zuweisungen würden nicht mehr zum Parameter „{parameter}“ passen. Ändern Sie diese zuerst.";

    // Business roles
    Conflict RoleInSet => "A business role or a catalogue still contains this role.", "Eine Geschäftsrolle oder ein Katalog enthält diese Rolle noch.";
    Forbidden AdministrationRoleInSet => "Only a super administrator edits a business role that contains an administration role.", "Eine Geschäftsrolle mit einer Administrationsrolle bearbeitet nur ein Superadministrator.";
    Forbidden BusinessRoleInactive => "The business role is not active.", "Die Geschäftsrolle ist nicht aktiv.";
    Conflict BusinessRoleEmpty => "The business role contains no roles.", "Die Geschäftsrolle enthält keine Rollen.";
    Conflict BeingDeleted => "This business role is being deleted.", "Diese Geschäftsrolle wird gerade gelöscht.";
    Conflict BusinessRoleAlreadyGranted => "This business role is already granted by hand.", "Diese Geschäftsrolle ist bereits von Hand vergeben.";
    Conflict GivenByBusinessRole => "A business role gives this. Withdraw or change that instead.", "Dies stammt aus einer Geschäftsrolle. Entziehen oder ändern Sie stattdessen diese.";
    Forbidden OwnBusinessRole => "The author of a business role gains nothing from it until someone else changes it.", "Wer eine Geschäftsrolle zuletzt geändert hat, erhält daraus nichts, bis jemand anderes sie ändert.";
    Forbidden ActivatesOwnBusinessRole => "You hold this business role, so someone else has to activate it.", "Sie haben diese Geschäftsrolle selbst; aktivieren muss sie daher jemand anderes.";
    Forbidden WouldGainThroughRule => "Through a business role, this would give the person a tag or administration role that you could not grant.", "Über eine Geschäftsrolle erhielte die Person dadurch eine Tag- oder Administrationsrolle, die Sie nicht vergeben könnten.";
    Forbidden OwnEditGivesRole => "Through a business role, this change would give you a role. Another administrator has to make it.", "Über eine Geschäftsrolle erhielten Sie durch diese Änderung eine Rolle. Ein anderer Administrator muss sie vornehmen.";
    Forbidden ValueGivesRole => "Through a business role, this value would give the person a role that you could not grant yourself.", "Über eine Geschäftsrolle erhielte die Person durch diesen Wert eine Rolle, die Sie selbst nicht vergeben könnten.";
    Forbidden InBusinessRole { role: String, english: String, german: String } => "“{role}”: {english}", "„{role}“: {german}";

    // Catalogues
    Forbidden NotInCatalogue => "No catalogue of this person’s organizations offers this role.", "Kein Katalog der Organisationen dieser Person bietet diese Rolle an.";
    Conflict CatalogueIsAttached => "The catalogue is still attached to an organization.", "Der Katalog ist noch einer Organisation zugeordnet.";
    Conflict AlreadyAttached => "The catalogue is already attached there.", "Der Katalog ist dort bereits zugeordnet.";
    Conflict HasStandardCatalogue => "The organization already has a standard catalogue. Detach that first.", "Die Organisation hat bereits einen Standardkatalog. Lösen Sie diesen zuerst.";

    // Segregation of duties
    Invalid ConflictsWithItself => "A role cannot conflict with itself.", "Eine Rolle kann nicht mit sich selbst unvereinbar sein.";
    Forbidden ConflictsWithRole { role: String } => "Conflicts with “{role}” (segregation of duties).", "Unvereinbar mit „{role}“ (Funktionstrennung).";
    Forbidden Segregated => "A segregation-of-duties filter excludes this person.", "Ein Funktionstrennungsfilter schließt diese Person aus.";

    // Targets and webhooks
    Conflict TargetKindIsFixed => "The kind cannot change once the target has been switched on.", "Die Art lässt sich nach dem Einschalten des Zielsystems nicht mehr ändern.";
    Conflict TargetNeedsSecret => "Enter the target’s token or password first.", "Geben Sie zuerst das Token oder Passwort des Zielsystems ein.";
    Conflict TargetNotActive => "The target is not switched on.", "Das Zielsystem ist nicht eingeschaltet.";
    Conflict TargetIsActive => "Pause the target first.", "Pausieren Sie zuerst das Zielsystem.";
    Conflict HasTargets => "A target still belongs to this.", "Dazu gehört noch ein Zielsystem.";
    Conflict NeedsSecretKey => "Passwords are passed on only where they can be sealed. Set secret_key on every node first.", "Passwörter werden nur weitergegeben, wenn sie versiegelt werden können. Setzen Sie zuerst secret_key auf jedem Knoten.";
    Conflict MoreRemovalsHeld { count: usize } => "By now {count} removals are held. Look at the list again.", "Inzwischen sind {count} Entzüge angehalten. Sehen Sie sich die Liste erneut an.";
    Conflict HasAccount => "This person has an account there already.", "Diese Person hat dort bereits ein Konto.";
    Conflict AccountIsLinked => "This account belongs to someone already.", "Dieses Konto gehört bereits jemandem.";
    Conflict AccountIsProtected => "The target lists this account as one to leave alone.", "Das Zielsystem führt dieses Konto unter den unberührbaren.";
    Conflict FindingIsOutdated => "This finding is outdated, or the action does not fit it. Reconcile again.", "Dieser Befund ist veraltet, oder die Aktion passt nicht dazu. Gleichen Sie erneut ab.";
    Conflict CursorExpired { oldest: u64 } => "The events after this cursor are no longer kept. Read the current state, then go on from the cursor {oldest}.", "Die Ereignisse nach diesem Cursor werden nicht mehr aufbewahrt. Lesen Sie den aktuellen Stand, und fahren Sie dann beim Cursor {oldest} fort.";

    // Bulk actions
    TooLarge TooManyRows { count: usize, limit: usize } => "That is {count} rows, and the limit is {limit}. Narrow the search.", "Das sind {count} Zeilen; die Grenze liegt bei {limit}. Grenzen Sie die Suche ein.";
    Conflict RoleNotHeld => "This person does not hold it.", "Diese Person hat sie nicht.";
    Conflict AlreadyDisabled => "This person is already disabled.", "Diese Person ist bereits deaktiviert.";
    Forbidden OwnAccountInBulk => "A bulk action takes nothing away from your own account.", "Eine Sammelaktion nimmt Ihrem eigenen Konto nichts weg.";

    // Rights
    Forbidden CeilingAboveOwnClass { own: Class } => "This person holds, or can return to, a security class above yours ({own}).", "Diese Person hat eine höhere Sicherheitsklasse als Sie ({own}) oder kann zu ihr zurückkehren.";
    Forbidden CeilingAboveSourceClass { own: Class } => "This person was promoted above the class of their source ({own}), which can no longer change how they sign in, or their groups.", "Diese Person wurde über die Klasse ihrer Quelle ({own}) befördert; die Quelle kann ihre Anmeldung und ihre Gruppen nicht mehr ändern.";
    Forbidden WiderAccount => "This person has rights beyond yours, so you cannot change how they sign in.", "Diese Person hat Rechte, die über Ihre hinausgehen; Sie können ihre Anmeldung nicht ändern.";
    Forbidden WouldWakeWiderRights => "This would bring administration rights into force that you could not grant yourself.", "Dadurch würden Administrationsrechte wirksam, die Sie selbst nicht vergeben könnten.";
    Conflict LastSuperAdministrator => "This would leave no active super administrator whose rights never end.", "Danach gäbe es keinen aktiven Superadministrator mit unbefristeten Rechten mehr.";

    // Help desk, auditing and partners
    Forbidden ReadOnly => "Your roles let you read this, but not change it.", "Ihre Rollen erlauben Ihnen, dies einzusehen, aber nicht zu ändern.";
    Invalid SamePassword => "Choose another password than the one that you were given.", "Wählen Sie ein anderes Passwort als das, das Sie erhalten haben.";
    Invalid ReasonRequired { role: String } => "The role “{role}” needs a reason or a ticket.", "Die Rolle „{role}“ erfordert eine Begründung oder ein Ticket.";
    Forbidden OnHold => "A super administrator has put a hold on this person, so they cannot be erased.", "Ein Superadministrator hat für diese Person eine Löschsperre gesetzt.";
    Forbidden Retained { days: u32 } => "A person can be erased only at their own request, or {days} days after they stopped being active.", "Eine Person kann nur auf eigenen Wunsch gelöscht werden, oder {days} Tage nachdem sie zuletzt aktiv war.";
    Conflict NoErasureRequest => "This person is not asking to be erased.", "Diese Person bittet nicht um Löschung.";
    Forbidden PartnerTerms => "This organization is a partner. Only an administrator above it can change that.", "Diese Organisation ist ein Partner. Nur ein Administrator oberhalb davon kann das ändern.";
    Forbidden NotAboveUnit => "Only an administrator above this organization can make it a partner.", "Nur ein Administrator oberhalb dieser Organisation kann sie zum Partner machen.";
    Forbidden PartnerGrantsFromCatalogue => "A partner’s administrators grant only the roles of its catalogues.", "Administratoren eines Partners vergeben nur die Rollen seiner Kataloge.";
    Forbidden LeavesPartner => "A partner’s people stay in the partner organization. Disable the person instead.", "Personen eines Partners bleiben in dessen Organisation. Deaktivieren Sie die Person stattdessen.";
    Invalid MailDomainNotAllowed { domains: String } => "This partner can use only addresses at: {domains}", "Dieser Partner kann nur Adressen verwenden bei: {domains}";
    Invalid NoMailDomain => "No mail domain is allowed for this partner yet. Ask an administrator above it.", "Für diesen Partner ist noch keine Maildomain erlaubt. Fragen Sie einen Administrator oberhalb davon.";
    Throttled ReportsBusy => "Other reports are being made. Try again in a moment.", "Gerade werden andere Berichte erstellt. Versuchen Sie es gleich noch einmal.";
    TooLarge ReportTooLargeToMail { megabytes: usize } => "It is not attached, since it is larger than {megabytes} MB. Download it instead.", "Er ist nicht angehängt, da er größer als {megabytes} MB ist. Er lässt sich herunterladen.";
    Forbidden NobodyToReportOn => "Your reports cover only organizations that you administer or read, and you have none. Ask an administrator for one, or for a higher class.", "Ihre Berichte umfassen nur Organisationen, die Sie verwalten oder einsehen, und Sie haben keine. Bitten Sie einen Administrator um eine solche oder um eine höhere Klasse.";
    Invalid SignInsOnlyToday => "Sign-ins and second factors are known only for today. Remove the date to ask for them.", "Anmeldungen und zweite Faktoren sind nur für heute bekannt. Entfernen Sie das Datum, um danach zu fragen.";
    Invalid TooManyColumns { limit: usize } => "The report would have more than {limit} columns. Narrow it down.", "Der Bericht hätte mehr als {limit} Spalten. Schränken Sie ihn ein.";
    Invalid ScheduleNeedsAddress => "Scheduled reports are mailed to you, and you have no email address.", "Geplante Berichte gehen per E-Mail an Sie, und Sie haben keine E-Mail-Adresse.";

    // Granting
    Forbidden OwnAssignments => "You cannot change your own roles.", "Ihre eigenen Rollen können Sie nicht ändern.";
    Forbidden RoleClassTooHigh { role: Class, own: Class } => "Needs an administrator above class {role}; you have {own}.", "Erfordert einen Administrator über Klasse {role}; Sie haben {own}.";
    Forbidden TagNeedsClassAboveCeiling { ceiling: Class } => "Changing this person’s class needs an administrator above class {ceiling}.", "Die Klasse dieser Person kann nur ein Administrator über Klasse {ceiling} ändern.";
    Forbidden RoleInactive => "The role is not active.", "Die Rolle ist nicht aktiv.";
    Forbidden OutsideGrantWindow => "The role cannot be granted today: see its “valid from” and “valid to”.", "Die Rolle kann heute nicht vergeben werden: siehe ihr „Gültig ab“ und „Gültig bis“.";
    Forbidden PersonClassTooLow { role: Class, person: Class } => "Needs class {role}; this person has {person}.", "Erfordert Klasse {role}; diese Person hat {person}.";
    Forbidden AdministrationRoleNotHeld => "Only someone who holds this role, or a wider one, can give or take it.", "Nur wer diese oder eine umfassendere Rolle hat, kann sie vergeben oder entziehen.";
    Forbidden ScopeBeyondOwn => "The assignment covers an organization outside your scope.", "Die Zuweisung umfasst eine Organisation außerhalb Ihres Bereichs.";
    Invalid WrongUnitLevel { english: String, german: String } => "Choose an organization of the type “{english}”.", "Wählen Sie eine Organisation vom Typ „{german}“.";
    Invalid LongerThanPeriod { days: u32 } => "This role is granted for at most {days} days.", "Diese Rolle wird für höchstens {days} Tage vergeben.";
    Conflict AlreadyGranted => "You have already granted this role with these values for that time.", "Sie haben diese Rolle mit diesen Werten für diese Zeit bereits vergeben.";
}
