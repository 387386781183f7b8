//! The label of each field, by the name that forms, errors and the history use.

macro_rules! labels {
    ($($name:pat => $english:literal, $german:literal;)*) => {
        /// An extension or a parameter is labelled with its own name.
        pub fn field(name: &str) -> String {
            match name {
                $($name => domain::translate!(super::language(), $english, $german),)*
                other => other.split_once('.').map_or(other, |(_, own)| own).to_owned(),
            }
        }
    };
}

labels! {
    "active" => "Active", "Aktiv";
    "application" => "Application", "Anwendung";
    "birth_date" => "Date of birth", "Geburtsdatum";
    "class" => "Security class", "Sicherheitsklasse";
    "confirmation" => "Confirm password", "Passwort wiederholen";
    "created_at" => "Created", "Angelegt";
    "description" => "Description", "Beschreibung";
    "display_name" => "Display name", "Anzeigename";
    "email" => "Email", "E-Mail";
    "enabled" => "Switched on", "Eingeschaltet";
    "entity_type" => "Entity type", "Entitätstyp";
    "first_name" => "First name", "Vorname";
    "format_pattern" => "Format pattern", "Formatmuster";
    "gender" => "Gender", "Geschlecht";
    "granted_at" => "Granted", "Vergeben";
    "id" => "ID", "ID";
    "informal" => "Address informally", "Duzen";
    "language" => "Language", "Sprache";
    "last_name" => "Last name", "Nachname";
    "level" | "value_type" => "Type", "Typ";
    "lmid" => "LMID", "LMID";
    "locked" => "Locked", "Gesperrt";
    "manager" => "Manager", "Leitung";
    "mandatory" => "Mandatory", "Pflicht";
    "mobile" => "Mobile number", "Mobilnummer";
    "multiple" => "Multiple", "Mehrfach";
    "name" => "Name", "Name";
    "parameters" => "Parameters", "Parameter";
    "parent" => "Parent", "Übergeordnet";
    "password" => "Password", "Passwort";
    "person" => "Person", "Person";
    "role" => "Role", "Rolle";
    "salutation" => "Salutation", "Anrede";
    "source" => "Source", "Quelle";
    "status" => "Status", "Status";
    "tag" => "Tag role", "Tag-Rolle";
    "technical_name" => "Technical name", "Technischer Name";
    "telephone" => "Telephone", "Telefon";
    "tenant" => "Tenant", "Mandant";
    "text" => "Search", "Suche";
    "title" => "Title", "Titel";
    "unit" => "Organization", "Organisation";
    "units" => "Organizations", "Organisationen";
    "unvalidated_email" => "Unvalidated email", "Unbestätigte E-Mail";
    "username" => "Username", "Benutzername";
    "uuid" => "UUID", "UUID";
    "valid_from" => "Valid from", "Gültig ab";
    "valid_until" => "Valid until", "Gültig bis";
    "validity_days" => "Validity period (days)", "Gültigkeitsdauer (Tage)";
    "value" => "Value", "Wert";
    "without_unit" => "In no organization", "Ohne Organisation";
}
