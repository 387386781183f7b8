//! The messages of an import. Each holds both languages, since reports are stored and read later.

use model::{Language, Problem, Refusal};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Message {
    pub english: String,
    pub german: String,
}

impl Message {
    pub fn in_language(&self, language: Language) -> &str {
        match language {
            Language::English => &self.english,
            Language::German => &self.german,
        }
    }

    /// The message without the command-line option that some messages name in brackets.
    pub fn for_browser(&self, language: Language) -> String {
        let words = self.in_language(language);
        let without =
            words.rsplit_once(" (--").and_then(|(before, rest)| Some(format!("{before}{}", rest.rsplit_once(')')?.1)));
        without.unwrap_or_else(|| words.to_owned())
    }

    pub fn followed_by(self, more: &Self) -> Self {
        Self {
            english: format!("{} {}", self.english, more.english),
            german: format!("{} {}", self.german, more.german),
        }
    }
}

impl From<Refusal> for Message {
    fn from(refusal: Refusal) -> Self {
        Self { english: refusal.describe(Language::English), german: refusal.describe(Language::German) }
    }
}

impl From<Message> for Refusal {
    fn from(Message { english, german }: Message) -> Self {
        Problem::UnusableFile { english, german }.into()
    }
}

macro_rules! messages {
    ($($name:ident $(($($argument:ident: $type:ty),*))? => $english:literal, $german:literal;)*) => {$(
        pub fn $name($($($argument: $type),*)?) -> Message {
            Message { english: std::fmt::format(format_args!($english)), german: std::fmt::format(format_args!($german)) }
        }
    )*};
}

messages! {
    // Why a whole file cannot be used
    not_text => "This is neither a workbook nor a text file, which has no NUL bytes. Save it as XLSX, CSV or LDIF.", "Dies ist weder eine Arbeitsmappe noch eine Textdatei, die keine NUL-Bytes hat. Speichern Sie sie als XLSX, CSV oder LDIF.";
    protected_workbook => "This workbook has a password. Save it without one.", "Diese Arbeitsmappe hat ein Passwort. Speichern Sie sie ohne.";
    broken_workbook(cause: &str) => "This is no readable XLSX, XLS or ODS workbook ({cause}). Save it again as XLSX or CSV.", "Dies ist keine lesbare Arbeitsmappe im Format XLSX, XLS oder ODS ({cause}). Speichern Sie sie erneut als XLSX oder CSV.";
    no_such_sheet(sheet: &str, sheets: &str) => "The workbook has no sheet “{sheet}”. Choose one of these (--sheet): {sheets}.", "Die Arbeitsmappe hat kein Blatt „{sheet}“. Wählen Sie eines davon (--sheet): {sheets}.";
    formula_without_value(line: usize, column: usize) => "The formula in row {line}, column {column} has no saved result. Open the workbook in a spreadsheet program, and save it again.", "Die Formel in Zeile {line}, Spalte {column} hat kein gespeichertes Ergebnis. Öffnen Sie die Arbeitsmappe in einer Tabellenkalkulation, und speichern Sie sie erneut.";
    key_column_gone(column: &str) => "The source knows its people by the column “{column}”, which the file lacks. If the column was renamed, choose it as the key (--map COLUMN=key).", "Die Quelle erkennt ihre Personen an der Spalte „{column}“, die der Datei fehlt. Wurde die Spalte umbenannt, wählen Sie sie als Schlüssel (--map SPALTE=key).";
    unpacks_too_far(mebibytes: u64) => "The workbook unpacks to more than {mebibytes} MiB, the limit for a file of its size. Save it as CSV.", "Die Arbeitsmappe ist entpackt größer als {mebibytes} MiB, die Grenze für eine Datei dieser Größe. Speichern Sie sie als CSV.";
    file_too_large(mebibytes: u64) => "The file is larger than the limit of {mebibytes} MiB.", "Die Datei ist größer als die Grenze von {mebibytes} MiB.";
    too_many_rows(limit: usize) => "The file has more than {limit} rows, which is the limit.", "Die Datei hat mehr als {limit} Zeilen; das ist die Grenze.";
    row_too_long(line: usize, megabytes: u64) => "The row in line {line} is longer than {megabytes} MB, which is the limit. Is a quotation mark not closed?", "Der Datensatz in Zeile {line} ist länger als {megabytes} MB; das ist die Grenze. Ist ein Anführungszeichen nicht geschlossen?";
    too_many_columns(line: usize, limit: usize) => "Line {line} has more than {limit} columns, which is the limit.", "Zeile {line} hat mehr als {limit} Spalten; das ist die Grenze.";
    unknown_encoding(label: &str) => "The encoding “{label}” is unknown. Save the file as UTF-8.", "Die Kodierung „{label}“ ist unbekannt. Speichern Sie die Datei als UTF-8.";
    open_quote(line: usize) => "A quotation mark in line {line} is not closed, so that the rows after it run together.", "Ein Anführungszeichen in Zeile {line} wird nicht geschlossen, sodass die folgenden Zeilen zusammenlaufen.";
    not_json_lines(line: usize) => "Line {line} is not one JSON object.", "Zeile {line} ist nicht genau ein JSON-Objekt.";
    no_key(columns: &str) => "No column is a key or a sign-in name, such as a personnel number, a username or an email address. Add one, or map one of these to key: {columns}.", "Keine Spalte ist ein Schlüssel oder Anmeldename, etwa Personalnummer, Benutzername oder E-Mail-Adresse. Ergänzen Sie eine, oder machen Sie eine davon zum Schlüssel: {columns}.";
    no_unit_name => "A table of units needs a column with their names.", "Eine Tabelle von Einheiten braucht eine Spalte mit deren Namen.";
    unused_mapping(column: &str) => "The file has no column “{column}”, which the mapping names.", "Die Datei hat keine Spalte „{column}“, die die Zuordnung nennt.";
    mapped_twice(field: &str) => "Several columns are mapped to {field}.", "Mehrere Spalten sind {field} zugeordnet.";
    mapped_secret(column: &str) => "“{column}” looks like a secret, and secrets become no field.", "„{column}“ sieht nach einem Geheimnis aus, und Geheimnisse werden kein Feld.";
    only_for_tables(field: &str) => "Only a table has a column for {field}.", "Eine Spalte für {field} gibt es nur in Tabellen.";
    ambiguous_dates(column: &str, line: usize, value: &str) => "The dates in “{column}” are ambiguous: {value} in line {line} can be read with the day or the month first. Choose the date order (--date-order day-first or month-first).", "Die Daten in „{column}“ sind mehrdeutig: {value} in Zeile {line} lässt sich mit Tag oder Monat zuerst lesen. Wählen Sie die Datumsreihenfolge (--date-order day-first oder month-first).";
    mixed_dates(column: &str, day_line: usize, month_line: usize) => "The dates in “{column}” have the day first in line {day_line}, and the month first in line {month_line}. Correct them, or choose the date order (--date-order).", "Die Daten in „{column}“ haben in Zeile {day_line} den Tag zuerst und in Zeile {month_line} den Monat. Korrigieren Sie sie, oder wählen Sie die Datumsreihenfolge (--date-order).";
    not_ldif => "This is not an LDIF file: no line starts with `dn:`.", "Dies ist keine LDIF-Datei: Keine Zeile beginnt mit `dn:`.";
    unknown_ldif_version(line: usize, version: &str) => "Line {line}: LDIF version {version} is unknown; only version 1 exists.", "Zeile {line}: Die LDIF-Version {version} ist unbekannt; es gibt nur Version 1.";
    incomplete_search(line: usize, result: &str) => "Line {line}: the search that wrote this file ended with `{result}`, so entries are missing. Export it again.", "Zeile {line}: Die Suche, die diese Datei schrieb, endete mit `{result}`; es fehlen also Einträge. Exportieren Sie sie erneut.";
    groups_without_people => "The file has groups but no people. Export both together, since members are found by their entries.", "Die Datei enthält Gruppen, aber keine Personen. Exportieren Sie beides zusammen, denn Mitglieder werden über ihre Einträge gefunden.";

    // Why a row is rejected. These never quote personal data, since erasing a person does not change stored reports.
    shared_key(line: usize) => "Duplicate key: line {line} has the same one.", "Doppelter Schlüssel: Zeile {line} hat denselben.";
    shared_name(line: usize) => "Duplicate sign-in name: line {line} has the same one.", "Doppelter Anmeldename: Zeile {line} hat denselben.";
    missing_key(column: &str) => "The key in “{column}” is missing.", "Der Schlüssel in „{column}“ fehlt.";
    rounded_key(column: &str) => "A spreadsheet has rounded the key in “{column}”. Format the column as text, and export it again.", "Eine Tabellenkalkulation hat den Schlüssel in „{column}“ gerundet. Formatieren Sie die Spalte als Text, und exportieren Sie erneut.";
    reformatted_key => "But for leading zeros, the key is that of someone whom the file lacks. Format the column as text, and export it again.", "Bis auf führende Nullen ist es der Schlüssel einer Person, die in der Datei fehlt. Formatieren Sie die Spalte als Text, und exportieren Sie erneut.";
    long_key(limit: usize) => "The key is longer than {limit} characters, or not one line.", "Der Schlüssel ist länger als {limit} Zeichen oder nicht einzeilig.";
    no_sign_in_name => "The row has no sign-in name: neither a username nor an email address.", "Die Zeile hat keinen Anmeldenamen: weder Benutzername noch E-Mail-Adresse.";
    too_many_cells(found: usize, expected: usize) => "The row has {found} cells, and the header {expected}. Is there a separator in a value without quotation marks?", "Die Zeile hat {found} Zellen, die Kopfzeile {expected}. Steht ein Trennzeichen in einem Wert ohne Anführungszeichen?";
    too_few_cells(found: usize, expected: usize) => "The row has only {found} of {expected} cells. Is it cut off?", "Die Zeile hat nur {found} von {expected} Zellen. Ist sie abgeschnitten?";
    not_toml(line: usize, cause: &str) => "Line {line} is no valid TOML: {cause}", "Zeile {line} ist kein gültiges TOML: {cause}";
    unknown_section(name: &str, known: &str) => "“{name}” is no list of definitions. Each definition begins with one of these: {known}", "„{name}“ ist keine Liste von Definitionen. Jede Definition beginnt mit einem hiervon: {known}";
    no_definitions => "The file has no definitions.", "Die Datei enthält keine Definitionen.";
    no_person_column => "No column of this table names the people. Say which one does (--map COLUMN=key).", "Keine Spalte dieser Tabelle nennt die Personen. Geben Sie an, welche es ist (--map SPALTE=key).";
    unexplained_column(column: &str) => "The column “{column}” may say that a row grants nothing. Say what it is: a status, an end, an action, or to be ignored (--map \"{column}=status\", valid_until, action or ignore).", "Die Spalte „{column}“ könnte besagen, dass eine Zeile nichts vergibt. Geben Sie an, was sie ist: ein Status, ein Ende, eine Aktion oder zu ignorieren (--map \"{column}=status\", valid_until, action oder ignore).";
    other_name(column: &str) => "The value in “{column}” belongs to a person of another name.", "Der Wert in „{column}“ gehört zu einer Person mit anderem Namen.";
    overruled_row => "Left out a row that a later one takes back.", "Eine Zeile wurde ausgelassen, die eine spätere zurücknimmt.";
    empty_cell(column: &str) => "“{column}” is empty.", "„{column}“ ist leer.";
    unclear_cell(column: &str, expected: &str) => "The value in “{column}” is unclear. Expected: {expected}", "Der Wert in „{column}“ ist unklar. Erwartet: {expected}";
    unknown_role(role: &str) => "There is no role “{role}”. Correct it, or have the import create unknown roles (--create-roles).", "Die Rolle „{role}“ gibt es nicht. Korrigieren Sie sie, oder lassen Sie den Import unbekannte Rollen anlegen (--create-roles).";
    missing_role(role: &str) => "Unknown role: {role}.", "Unbekannte Rolle: {role}.";
    new_role(role: &str) => "New role: {role}.", "Neue Rolle: {role}.";
    about_role(role: &str) => "Role “{role}”:", "Rolle „{role}“:";
    ended_assignment => "Left out an assignment that has ended.", "Eine beendete Zuweisung wurde ausgelassen.";
    indirect_assignment => "Left out an assignment that comes by default, from a business role or from a source’s group.", "Eine Zuweisung wurde ausgelassen, die standardmäßig, aus einer Geschäftsrolle oder aus der Gruppe einer Quelle kommt.";
    superseded_tag => "Left out a tag role, since a later row gives the person another.", "Eine Tag-Rolle wurde ausgelassen, da eine spätere Zeile der Person eine andere gibt.";
    held_on_other_terms => "The person holds this role already, with other dates or switched differently. That assignment stays as it is.", "Die Person hat diese Rolle schon, mit anderen Daten oder anders geschaltet. Diese Zuweisung bleibt, wie sie ist.";
    not_a_date(column: &str) => "The value in “{column}” is no date like 1990-03-31, or not in the order of the others.", "Der Wert in „{column}“ ist kein Datum wie 1990-03-31 oder hat nicht die Reihenfolge der anderen.";
    not_a_status(column: &str) => "The value in “{column}” does not say whether the person is active. Write active or inactive, or ignore the column.", "Der Wert in „{column}“ sagt nicht, ob die Person aktiv ist. Schreiben Sie aktiv oder inaktiv, oder ignorieren Sie die Spalte.";
    not_extensions => "The extensions are not a JSON object of texts.", "Die Erweiterungen sind kein JSON-Objekt aus Texten.";
    unit_in_circle => "The unit is among its own ancestors, or below one that is.", "Die Einheit ist ihr eigener Vorfahre oder liegt unter einer solchen.";
    about_unit(name: &str) => "The unit “{name}”:", "Die Einheit „{name}“:";
    about_group(name: &str) => "The group “{name}”:", "Die Gruppe „{name}“:";
    about_person(lmid: u32) => "Person {lmid}:", "Person {lmid}:";
    name_not_text => "The distinguished name is not text.", "Der Distinguished Name ist kein Text.";
    name_unreadable(bytes: usize, parts: usize) => "The distinguished name cannot be read, or has more than {bytes} bytes or {parts} parts.", "Der Distinguished Name ist nicht lesbar, oder hat mehr als {bytes} Bytes oder {parts} Teile.";
    change_record(change: &str) => "This is a change record ({change}); only whole entries can be imported.", "Dies ist ein Änderungssatz ({change}); nur ganze Einträge lassen sich importieren.";
    entry_without_name => "An entry must start with `dn:`.", "Ein Eintrag muss mit `dn:` beginnen.";
    not_an_attribute => "The line is not of the form `attribute: value`.", "Die Zeile hat nicht die Form `Attribut: Wert`.";
    not_base64(attribute: &str) => "The value of `{attribute}` is not valid base64.", "Der Wert von `{attribute}` ist kein gültiges Base64.";
    cut_off_lock(line: usize) => "An empty line parts this entry from a lock, before line {line}.", "Eine Leerzeile trennt diesen Eintrag von einer Sperre, vor Zeile {line}.";
    unreadable_lock(attribute: &str) => "The value of `{attribute}` does not say whether the account is closed.", "Der Wert von `{attribute}` sagt nicht, ob das Konto gesperrt ist.";
    two_people => "The entry seems to hold two people. Is a `dn:` line missing?", "Der Eintrag scheint zwei Personen zu enthalten. Fehlt eine `dn:`-Zeile?";
    entry_without_sign_in_name => "The entry has no sign-in name: neither `uid` nor `mail`.", "Der Eintrag hat keinen Anmeldenamen: weder `uid` noch `mail`.";

    // Questions, for which rows wait
    unknown_status(column: &str, word: &str) => "Does “{word}” in “{column}” mean active or inactive? Rows with it wait for your answer (--value \"{word}=active\" or \"{word}=inactive\").", "Bedeutet „{word}“ in „{column}“ aktiv oder inaktiv? Zeilen damit warten auf Ihre Antwort (--value \"{word}=active\" oder \"{word}=inactive\").";
    might_be_status(column: &str) => "Does “{column}” say who has left? Rows that it could disable wait until you map it (--map COLUMN=status, COLUMN=blocked, COLUMN=extensions.NAME or COLUMN=ignore).", "Sagt „{column}“, wer ausgeschieden ist? Zeilen, die die Spalte deaktivieren könnte, warten, bis Sie sie zuordnen (--map SPALTE=status, SPALTE=blocked, SPALTE=extensions.NAME oder SPALTE=ignore).";
    might_be_last_day(column: &str) => "Is “{column}” the last day at work? Rows whose date has passed wait until you map it (--map COLUMN=end_date, COLUMN=extensions.NAME or COLUMN=ignore).", "Ist „{column}“ der letzte Arbeitstag? Zeilen mit vergangenem Datum warten, bis Sie die Spalte zuordnen (--map SPALTE=end_date, SPALTE=extensions.NAME oder SPALTE=ignore).";
    may_exist_already => "If it is the same person, let the source recognise existing people (--match email).", "Ist es dieselbe Person, lassen Sie die Quelle vorhandene Personen erkennen (--match email).";

    // What was left out or changed
    guessed_encoding(encoding: &str) => "The file is not UTF-8 and was read as {encoding}. Check accented names, and give the encoding (--encoding) if they are wrong.", "Die Datei ist nicht UTF-8 und wurde als {encoding} gelesen. Prüfen Sie Namen mit Akzenten, und geben Sie die Kodierung an (--encoding), falls sie falsch sind.";
    one_sheet(name: &str) => "Only the sheet “{name}” was read.", "Nur das Blatt „{name}“ wurde gelesen.";
    skipped_row => "Left out a row that is a title, a remark, an example, a total or the header again.", "Eine Zeile wurde ausgelassen, die Titel, Anmerkung, Beispiel, Summe oder erneut die Kopfzeile ist.";
    left_out_secret(column: &str) => "Left out “{column}”, which looks like a secret.", "„{column}“ wurde ausgelassen, da es nach einem Geheimnis aussieht.";
    left_out_binary(column: &str) => "Left out “{column}”, which is binary.", "„{column}“ wurde ausgelassen, da es binär ist.";
    left_out_url(column: &str) => "Left out “{column}”, whose value is in another file.", "„{column}“ wurde ausgelassen, da der Wert in einer anderen Datei steht.";
    left_out_long(column: &str, limit: usize) => "Left out “{column}”, which is longer than {limit} characters.", "„{column}“ wurde ausgelassen, da es länger als {limit} Zeichen ist.";
    left_out_surplus(column: &str, limit: usize) => "Left out “{column}”, since a person has at most {limit} extensions.", "„{column}“ wurde ausgelassen, da eine Person höchstens {limit} Erweiterungen hat.";
    left_out_description(limit: usize) => "Left out a unit’s description that is not one line of up to {limit} characters.", "Die Beschreibung einer Einheit wurde ausgelassen, da sie nicht eine Zeile von höchstens {limit} Zeichen ist.";
    left_out_entry => "Left out an entry that is neither a person, a unit nor a group.", "Ein Eintrag wurde ausgelassen, der weder Person noch Einheit noch Gruppe ist.";
    left_out_member => "Left out a member of a group who is not among the imported people.", "Ein Gruppenmitglied wurde ausgelassen, das nicht zu den importierten Personen gehört.";
    left_out_password => "Left out a password in a form that Rolebook cannot check.", "Ein Passwort wurde ausgelassen, dessen Form Rolebook nicht prüfen kann.";
    left_out_tenant(name: &str) => "Left out the tenant “{name}”, which does not exist here.", "Der Mandant „{name}“ wurde ausgelassen, da es ihn hier nicht gibt.";
    partial_group(name: &str) => "The file does not list every member of “{name}”, so nobody was taken out of it.", "Die Datei nennt nicht alle Mitglieder von „{name}“; daher wurde niemand daraus entfernt.";
    units_not_here => "None of the exported units exists here, so their people go to the source’s home. To keep the tree, import the export of units first.", "Keine der exportierten Einheiten gibt es hier; ihre Personen kommen daher in die Heimat der Quelle. Um den Baum zu erhalten, importieren Sie zuerst den Export der Einheiten.";
    kept_as_extension(column: &str) => "Kept “{column}” as an extension:", "„{column}“ wurde als Erweiterung übernommen:";
    unfit_mobile => "it is no number with a country code.", "Es ist keine Nummer mit Ländervorwahl.";
    unfit_language => "it is neither English nor German.", "Es ist weder Englisch noch Deutsch.";
    unfit_date => "it is no date like 1990-03-31.", "Es ist kein Datum wie 1990-03-31.";
    unfit_gender => "it is not female, male or other.", "Es ist nicht weiblich, männlich oder divers.";
    unfit_salutation => "it is neither Mr. nor Mrs.", "Es ist weder Herr noch Frau.";
    left_out_field(column: &str) => "Left out “{column}”:", "„{column}“ wurde ausgelassen:";
    left_out_shared_address => "Left out an email address that another row has too.", "Eine E-Mail-Adresse wurde ausgelassen, die auch eine andere Zeile hat.";
    left_out_other_entry => "Left out a row that is no user, such as a group or a computer.", "Eine Zeile wurde ausgelassen, die kein Benutzer ist, etwa eine Gruppe oder ein Computer.";
    left_out_copy => "Left out a copy that FreeIPA keeps for older programs.", "Eine Kopie wurde ausgelassen, die FreeIPA für ältere Programme führt.";
    several_addresses(column: &str) => "“{column}” has several email addresses, of which only the first counts.", "„{column}“ enthält mehrere E-Mail-Adressen, von denen nur die erste zählt.";
    no_names => "No name was found for anyone. If a column has the names, map it (--map COLUMN=full_name).", "Für niemanden wurde ein Name gefunden. Enthält eine Spalte die Namen, ordnen Sie sie zu (--map SPALTE=full_name).";
    corrected_rows => "These are corrected rows of an earlier import, so nobody counts as missing.", "Dies sind korrigierte Zeilen eines früheren Imports; daher gilt niemand als fehlend.";
    empty_status(column: &str) => "“{column}” is empty. A new person is active, and a terminated one stays disabled.", "„{column}“ ist leer. Eine neue Person ist aktiv, und eine ausgeschiedene bleibt deaktiviert.";
    rehired => "Passed over an end date that lies before the date of hire.", "Ein Austrittsdatum vor dem Eintrittsdatum wurde übergangen.";
    leaving_column_gone(column: &str) => "Earlier files said in “{column}” who has left, and this one has no such column. If it was renamed, map it (--map).", "Frühere Dateien sagten in „{column}“, wer ausgeschieden ist, und diese hat keine solche Spalte. Wurde sie umbenannt, ordnen Sie sie zu (--map).";
    stays_active_by_override => "An administrator’s override keeps someone active whom the file reports as gone.", "Die Ausnahme eines Administrators hält jemanden aktiv, den die Datei als ausgeschieden meldet.";
    unknown_manager => "The manager was not found by key, sign-in name or name, so the person has none named.", "Die Führungskraft wurde weder nach Schlüssel noch nach Anmeldename oder Name gefunden; für die Person ist daher keine benannt.";
    several_managers => "Several people have the manager’s name, so the person has none named. Give the manager’s key or address.", "Mehrere Personen tragen den Namen der Führungskraft; für die Person ist daher keine benannt. Geben Sie deren Schlüssel oder Adresse an.";
    stays_active => "Someone who has left stays active, because another source leads. To let this one lead, give it the lower rank.", "Eine ausgeschiedene Person bleibt aktiv, weil eine andere Quelle führt. Soll diese führen, geben Sie ihr den niedrigeren Rang.";
    top_level_kept => "The topmost units did not get the chosen level (--top-level). A unit keeps the level that it has, and new ones go below a home that was chosen for the source.", "Die obersten Einheiten haben die gewählte Ebene nicht erhalten (--top-level). Eine Einheit behält ihre Ebene, und neue kommen unter eine für die Quelle gewählte Heimat.";
    top_level_without_units => "The chosen level counts only for a table of units (--top-level).", "Die gewählte Ebene gilt nur für eine Tabelle von Einheiten (--top-level).";
    enabled_again => "Someone who had left is active again.", "Eine ausgeschiedene Person ist wieder aktiv.";
    directory_without_people => "The directory has nobody below this base who matches. Check the base, the filter, and what the login may read.", "Das Verzeichnis hat unter dieser Basis niemanden, der passt. Prüfen Sie die Basis, den Filter und was das Dienstkonto lesen darf.";
    left_out_own_account => "Left out an account that Rolebook keeps there as a target’s.", "Ein Konto wurde ausgelassen, das Rolebook dort für ein Zielsystem führt.";
    left_out_own_group => "Left out a group that Rolebook fills there as a target’s.", "Eine Gruppe wurde ausgelassen, die Rolebook dort für ein Zielsystem füllt.";
    nobody_missing => "Some rows could be anyone’s, so nobody was disabled for being missing.", "Einige Zeilen könnten zu jedem gehören; daher wurde niemand wegen Fehlens deaktiviert.";
}

// Keycloak realms
messages! {
    broken_json(line: usize) => "This JSON file is broken or cut off in line {line}. Export the realm again.", "Diese JSON-Datei ist in Zeile {line} beschädigt oder abgeschnitten. Exportieren Sie den Realm erneut.";
    wrong_shape(name: &str) => "“{name}” is not as Keycloak writes it.", "„{name}“ hat nicht die Form, in der Keycloak es schreibt.";
    other_json => "This is JSON, but neither a Keycloak realm nor one object on each line.", "Dies ist JSON, aber weder ein Keycloak-Realm noch ein Objekt je Zeile.";
    holds_other_realm(name: &str) => "This source holds the realm “{name}”. Import another realm into a source of its own (--source).", "Diese Quelle enthält den Realm „{name}“. Importieren Sie einen anderen Realm in eine eigene Quelle (--source).";
    password_in_federation => "A user’s password is in a federated directory, and not in the export.", "Das Passwort eines Benutzers liegt in einem föderierten Verzeichnis und nicht im Export.";
    only_users => "This file has only users. Import it together with the file of their realm, which has the roles and groups.", "Diese Datei enthält nur Benutzer. Importieren Sie sie zusammen mit der Datei ihres Realms, in der die Rollen und Gruppen stehen.";
    unknown_realm(name: &str, names: &str) => "The file has no realm “{name}”. It has {names} (--realm).", "Die Datei enthält keinen Realm „{name}“, sondern {names} (--realm).";
    other_realm(name: &str) => "Left out the realm “{name}”. Import it as a source of its own (--realm).", "Der Realm „{name}“ wurde ausgelassen. Importieren Sie ihn als eigene Quelle (--realm).";
    realm_too_large => "This realm has too many roles, groups or clients, or they contain each other too often.", "Dieser Realm hat zu viele Rollen, Gruppen oder Clients, oder sie enthalten einander zu oft.";
    realm_without_users => "The file has no users. “kc.sh export” puts them into further files, which must be imported with it. Keycloak’s admin console leaves them out.", "Die Datei enthält keine Benutzer. „kc.sh export“ schreibt sie in weitere Dateien, die mit ihr importiert werden müssen. Die Admin-Konsole von Keycloak lässt sie aus.";
    user_without_name => "This user has no username.", "Dieser Benutzer hat keinen Benutzernamen.";
    about_client(name: &str) => "Client “{name}”:", "Client „{name}“:";
    about_application(name: &str) => "Application “{name}”:", "Anwendung „{name}“:";
    granted_singly(name: &str) => "“{name}” could not be used as a business role, so its roles are granted one by one.", "„{name}“ ließ sich nicht als Geschäftsrolle verwenden; die Rollen werden daher einzeln vergeben.";
    renamed_role(name: &str, technical_name: &str) => "The role “{name}” is called “{technical_name}” in tokens.", "Die Rolle „{name}“ heißt in Tokens „{technical_name}“.";
    left_out_built_ins => "Left out Keycloak’s built-in clients and roles.", "Die eingebauten Clients und Rollen von Keycloak wurden ausgelassen.";
    left_out_administration => "Someone who administered Keycloak administers nothing here.", "Eine Person, die Keycloak verwaltet hat, verwaltet hier nichts.";
    left_out_service_account => "Left out a service account, with its roles.", "Ein Dienstkonto wurde samt seinen Rollen ausgelassen.";
    left_out_federated_user => "Left out a user whom Keycloak only knew from another store.", "Ein Benutzer wurde ausgelassen, den Keycloak nur aus einem anderen Speicher kannte.";
    left_out_unknown_group => "Left out a membership in a group that the export lacks.", "Eine Mitgliedschaft in einer Gruppe wurde ausgelassen, die im Export fehlt.";
    left_out_credentials => "Left out a user’s password and authenticator key, which were not asked for (--passwords).", "Passwort und Authenticator-Schlüssel eines Benutzers wurden ausgelassen, weil sie nicht verlangt waren (--passwords).";
    left_out_credential(kind: &str) => "Left out a credential of the kind “{kind}”. Its owner signs in without it.", "Ein Anmeldemittel der Art „{kind}“ wurde ausgelassen. Die Person meldet sich ohne es an.";
    left_out_further_key => "Left out a further authenticator key. A person has one here.", "Ein weiterer Authenticator-Schlüssel wurde ausgelassen. Eine Person hat hier nur einen.";
    left_out_provider_link => "Left out a user’s link to another identity provider.", "Die Verknüpfung eines Benutzers mit einem anderen Identitätsanbieter wurde ausgelassen.";
    left_out_required_action(action: &str) => "Left out the required action {action}.", "Die erforderliche Aktion {action} wurde ausgelassen.";
    unverified_address => "Keycloak had not verified an address, which counts as verified here.", "Keycloak hatte eine Adresse nicht bestätigt, die hier als bestätigt gilt.";
    self_typed_address => "An unverified address is kept only as the extension unverified_email, since anyone can register in this realm.", "Eine unbestätigte Adresse bleibt nur als Erweiterung unverified_email erhalten, da sich in diesem Realm jeder registrieren kann.";
    unfit_id => "A user’s ID cannot be kept, so applications get another “sub” for them.", "Die ID eines Benutzers lässt sich nicht übernehmen; Anwendungen erhalten für ihn ein anderes „sub“.";
    kept_own_uuid => "A person who existed already keeps their UUID, so applications get another “sub” for them.", "Eine schon vorhandene Person behält ihre UUID; Anwendungen erhalten für sie ein anderes „sub“.";
    left_out_group_attributes => "Left out the attributes of a group.", "Die Attribute einer Gruppe wurden ausgelassen.";
    left_out_default_groups => "Left out the realm’s default groups. New people do not join them.", "Die Standardgruppen des Realms wurden ausgelassen. Neue Personen treten ihnen nicht bei.";
    left_out_providers => "Left out the realm’s identity providers.", "Die Identitätsanbieter des Realms wurden ausgelassen.";
    left_out_federation => "Left out the realm’s user federation. Add its directory as a source.", "Die Benutzerföderation des Realms wurde ausgelassen. Legen Sie ihr Verzeichnis als Quelle an.";
    left_out_organizations => "Left out the realm’s organizations.", "Die Organisationen des Realms wurden ausgelassen.";
    left_out_realm_settings => "Left out the realm’s settings: flows, client scopes, policies, themes, mail, lifetimes and signing keys.", "Die Einstellungen des Realms wurden ausgelassen: Abläufe, Client-Scopes, Richtlinien, Themes, E-Mail, Laufzeiten und Signaturschlüssel.";
    client_not_openid => "Only its roles come along, since it does not use OpenID Connect.", "Nur seine Rollen werden übernommen, da er kein OpenID Connect verwendet.";
    client_without_sign_in => "Only its roles come along, since it is switched off or has no sign-in in a browser.", "Nur seine Rollen werden übernommen, da er abgeschaltet ist oder keine Anmeldung im Browser hat.";
    client_without_secret => "The export has no secret for it. Create one on its tab.", "Der Export enthält kein Secret für ihn. Erzeugen Sie eines in seinem Tab.";
    client_exists => "Only its roles come along, since another client has this ID.", "Nur seine Rollen werden übernommen, da ein anderer Client diese ID hat.";
    client_wildcard(pattern: &str) => "Rolebook compares addresses exactly. Add each address that “{pattern}” stands for on the client’s tab.", "Rolebook vergleicht Adressen genau. Tragen Sie im Tab des Clients jede Adresse ein, für die „{pattern}“ steht.";
    client_unfit_address(address: &str) => "Left out the address “{address}”.", "Die Adresse „{address}“ wurde ausgelassen.";
    client_without_address => "Only its roles come along, since none of its redirect URIs is an exact address.", "Nur seine Rollen werden übernommen, da keine seiner Redirect-URIs eine genaue Adresse ist.";
    client_uses_http => "It uses plain http, which its settings now allow.", "Er verwendet unverschlüsseltes http, was seine Einstellungen nun erlauben.";
    client_needs_pkce => "It is public, and so has to use PKCE.", "Er ist öffentlich und muss daher PKCE verwenden.";
    client_left_out(setting: &str) => "Left out its setting {setting}.", "Seine Einstellung {setting} wurde ausgelassen.";
}
