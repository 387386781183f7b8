//! The usual headers of HR systems, Active Directory, Entra, Google Workspace and Okta, in English and German.

use std::collections::HashMap;
use std::sync::LazyLock;

use model::records::Destination;

use crate::import::corrections::{name_variants, normalized_name};

/// The field that a header stands for, and its rank. Among several columns for one field, the lowest rank wins.
pub type Meaning = (Destination, usize);
type Vocabulary = LazyLock<HashMap<String, Meaning>>;

/// In the lists below, a `+` at the end of a name stands for any of these words.
const NUMBERS: [&str; 9] = ["number", "nummer", "no", "nr", "num", "id", "code", "key", "schlüssel"];
const UNIT_KEYS: &str = "org+ orgunit+ orgeinheit+ organization+ organisation+ organizationalunit+ organisationseinheit+ unit+ einheit+ ou+ oe+ \
    department+ dept+ abteilung+ abteilungs+ abt+";

/// One of these in parentheses marks a column as private or as someone else's, as in `Email (Manager)`.
const OTHER_OWNERS: &str =
    "personal privat home manager supervisor vorgesetzt emergency notfall spouse previous former";
/// A start date comes after the hire dates, since beside one it may be the start of a position.
const FIRST_DAYS: &str = "firstday firstworkingday firstdayofwork hiredate dateofhire employeehiredate employmentstartdate joindate \
    joiningdate dateofjoining entrydate eintritt eintrittsdatum ersterarbeitstag datedembauche datedentrée fechadealta fechadeingreso \
    datumindienst dataassunzione datadeadmissão startdate latesthiredate rehiredate wiedereintritt";
/// These count beside another first day.
const REHIRE_DATES: [&str; 3] = ["rehiredate", "latesthiredate", "wiedereintritt"];

const PERSON_HEADERS: [(Destination, &str); 24] = [
    (
        Destination::Key,
        "employee+ personnel+ personal+ pers+ emp+ mitarbeiter+ ma+ worker+ staff+ associate+ person+ payroll+ pernr pnr \
        matricule matricola matrícula númerodeempleado numempleado noempleado idempleado legajo personeels+ medewerker+ codicedipendente \
        sourcekey key schlüssel externalid objectguid objectid uuid guid id",
    ),
    (
        Destination::Username,
        "username samaccountname login loginname loginid logonname userlogonname signinname benutzername anmeldename nutzername \
        benutzerkennung uid userid benutzerid accountname kontoname userprincipalname upn benutzerprinzipalname user benutzer account kennung \
        identifiant nomdutilisateur utilisateur usuario nombredeusuario gebruikersnaam nomeutente utente nomedeusuário utilizador",
    ),
    (
        Destination::Email,
        "email emailaddress mail mailaddress emailadresse mailadresse primaryemail primaryemailaddress workemail workemailaddress \
        businessemail companyemail corporateemail emailwork emailgeschäftlich emaildienstlich geschäftlicheemail dienstlicheemail \
        primarysmtpaddress emailprimarywork workcontactworkemail useremail employeeemail \
        courriel adresseemail adressemail mél correo correoelectrónico emailadres emailwerk indirizzoemail postaelettronica correioeletrónico",
    ),
    (
        Destination::FirstName,
        "firstname givenname vorname forename legalfirstname legalnamefirstname employeefirstname vornamen givennames firstnames forenames first fname rufname \
        vorna prénom nombre nombres voornaam roepnaam nome primeironome",
    ),
    (
        Destination::LastName,
        "lastname surname familyname nachname familienname zuname legallastname legalnamelastname employeelastname sn last lname \
        nachn nomdefamille apellidos apellido primerapellido apellido1 achternaam cognome sobrenome apelido",
    ),
    (
        Destination::FullName,
        "fullname name employeename displayname anzeigename vollständigername mitarbeitername legalname workername cn employee worker mitarbeiter \
        nom nomcomplet nombrecompleto nombreyapellidos naam volledigenaam nominativo nomecompleto nomeecognome",
    ),
    // In English, `Title` alone is a job title.
    (
        Destination::Title,
        "titel akademischertitel akadtitel akademischergrad academictitle personaltitle honorificprefix",
    ),
    (Destination::Salutation, "salutation anrede civilité aanhef"),
    (Destination::Gender, "gender geschlecht sex sexe genre sexo género geslacht sesso"),
    (
        Destination::BirthDate,
        "birthdate dateofbirth dob birthday geburtsdatum geburtstag gebdatum gebdat geboren geborenam born \
        datedenaissance fechadenacimiento fechanacimiento geboortedatum datadinascita datanascita datadenascimento datanascimento",
    ),
    (Destination::Language, "language preferredlanguage sprache bevorzugtesprache langue idioma taal lingua"),
    (
        Destination::Telephone,
        "telephone+ telephone workphone officephone businessphone businessphones primaryphone phone+ phone telefon+ telefon \
        telefongeschäftlich telefonbüro rufnummer festnetz tel+ tel teléfono telefoon+ telefoon telefone",
    ),
    (
        Destination::Mobile,
        "mobile+ mobile mobilephone+ mobilephone cellphone cell mobil+ mobil mobiltelefon mobilfunk+ handy+ handy portable móvil celular mobiel cellulare telemóvel",
    ),
    (
        Destination::Status,
        "employeestatus employmentstatus workerstatus accountstatus userstatus mitarbeiterstatus beschäftigungsstatus kontostatus \
        positionstatus activestatus payrollstatus hrstatus statusbeschäftigung status enabled accountenabled active isactive isenabled aktiv aktiviert kontoaktiviert useraccountcontrol \
        indienst stat2",
    ),
    (
        Destination::Blocked,
        "blocksignin signinblocked anmeldungblockieren blockcredential disabled accountdisabled isdisabled inactive suspended \
        blocked terminated deaktiviert inaktiv gesperrt ausgeschieden",
    ),
    (
        Destination::EndDate,
        "terminationdate leavingdate exitdate lastworkingday employmentenddate austrittsdatum austritt letzterarbeitstag \
         accountexpires accountexpirationdate",
    ),
    (Destination::FirstDay, FIRST_DAYS),
    // A plain "leave start" may be a holiday, which must not switch anyone off.
    (
        Destination::AbsentFrom,
        "absentfrom longabsencestart longabsencefrom leaveofabsencestart leaveofabsencestartdate loastart loastartdate \
        langzeitabwesenheitvon elternzeitvon elternzeitbeginn",
    ),
    (
        Destination::AbsentUntil,
        "absentuntil longabsenceend longabsenceuntil leaveofabsenceend leaveofabsenceenddate loaend loaenddate \
        langzeitabwesenheitbis elternzeitbis elternzeitende",
    ),
    (
        Destination::Manager,
        "manager+ manageremployee+ managerempid supervisor+ supervisoremployee+ linemanager+ reportsto+ vorgesetzter+ vorgesetzten+ \
        personalnummervorgesetzter matriculemanager manageremail manageremailaddress managermail managerupn managerusername \
        supervisoremail linemanageremail reportstoemail emailvorgesetzter manager linemanager supervisor reportsto vorgesetzter \
        vorgesetzte führungskraft responsable responsablehiérarchique jefe leidinggevende responsabile gestor managername supervisorname \
        linemanagername",
    ),
    (
        Destination::UnitPath,
        "orgunitpath unitpath oupath orgpath departmentpath organizationpath organisationspfad abteilungspfad ou distinguishedname dn",
    ),
    (
        Destination::Department,
        "department departmentname dept deptname abteilung abteilungsname abt organizationalunit organisationalunit \
        organisationseinheit orgunit orgeinheit oe unit unitname einheit département service departamento afdeling reparto dipartimento",
    ),
    (Destination::UnitId, UNIT_KEYS),
    (
        Destination::Password,
        "password userpassword passwordhash initialpassword passwordprofile passwort kennwort startpasswort initialpasswort \
        motdepasse contraseña wachtwoord senha",
    ),
];

const UNIT_HEADERS: [(Destination, &str); 6] = [
    (Destination::Key, UNIT_KEYS),
    (Destination::Key, "id key code number nummer nr schlüssel kürzel"),
    (
        Destination::Name,
        "name unitname orgname orgunitname organizationname departmentname deptname displayname bezeichnung abteilungsname \
        organizationalunit organisationseinheit orgunit unit einheit department abteilung",
    ),
    (Destination::Description, "description beschreibung"),
    (Destination::Level, "type level unittype orgtype typ ebene"),
    (
        Destination::Parent,
        "parent+ parent parentorg+ parentorg parentunit+ parentunit parentorgunit+ parentorgunit parentdepartment+ parentdepartment \
        parentdept+ parentou parentname parentorganization übergeordnet übergeordnete+ übergeordneteeinheit übergeordneteabteilung übergeordneteoe \
        übergeordneteorganisationseinheit obereinheit",
    ),
];

const ACCESS_HEADERS: [(Destination, &str); 13] = [
    (
        Destination::Role,
        "role roles rolename rolenames approle approles applicationrole applicationroles entitlement entitlements permission permissions \
        rolle rollen rollenname berechtigung berechtigungen rôle rôles rol ruolo ruoli papel",
    ),
    (
        Destination::Application,
        "application applicationname app appname system anwendung applikation aplicación applicatie applicazione aplicação",
    ),
    (Destination::Lmid, "lmid usernumber benutzernummer"),
    (Destination::Username, "signinname"),
    (Destination::Key, "person member mitglied holder inhaber identity"),
    (Destination::ValidFrom, "validfrom from start startdate begin gültigab gültigvon ab von beginn"),
    (
        Destination::ValidUntil,
        "validuntil validto until to end enddate expires expiry expirydate expirationdate gültigbis bis ende ablaufdatum",
    ),
    (Destination::Status, "enabled active status aktiv"),
    (Destination::Action, "action operation aktion"),
    (Destination::Parameters, "parameters parameter params"),
    (Destination::TechnicalName, "technicalname technischername"),
    (Destination::Class, "class securityclass klasse sicherheitsklasse"),
    (Destination::Description, "description beschreibung"),
];

fn vocabulary(lists: &[(Destination, &str)]) -> HashMap<String, Meaning> {
    let mut meanings = HashMap::new();
    for (rank, (target, name)) in
        lists.iter().flat_map(|(target, names)| names.split(' ').map(move |name| (target, name))).enumerate()
    {
        let forms = name
            .strip_suffix('+')
            .map_or_else(|| vec![name.to_owned()], |stem| NUMBERS.map(|number| format!("{stem}{number}")).into());
        for form in forms {
            meanings.entry(normalized_name(&form)).or_insert((target.clone(), rank));
        }
    }
    meanings
}

static PEOPLE: Vocabulary = LazyLock::new(|| vocabulary(&PERSON_HEADERS));
static UNITS: Vocabulary = LazyLock::new(|| vocabulary(&UNIT_HEADERS));

static ACCESS: Vocabulary = LazyLock::new(|| vocabulary(&ACCESS_HEADERS));

/// What a header stands for in a table of assignments or roles.
pub fn access_meaning(header: &str) -> Option<Destination> {
    let own = name_variants(header).iter().find_map(|spelled| ACCESS.get(spelled)).cloned();
    own.or_else(|| meaning(header, false)).map(|(destination, _)| destination)
}

pub fn meaning(header: &str, of_units: bool) -> Option<Meaning> {
    let vocabulary = if of_units { &UNITS } else { &PEOPLE };
    let remark = header.split_once('(').map(|(_, remark)| normalized_name(remark)).unwrap_or_default();
    if OTHER_OWNERS.split(' ').any(|owner| remark.starts_with(owner)) && !remark.starts_with("personaln") {
        return None;
    }
    name_variants(header).iter().find_map(|spelled| vocabulary.get(spelled)).cloned()
}

pub fn can_be_whole_name(header: &str) -> bool {
    ["nombre", "nome"].contains(&normalized_name(header).as_str())
}

pub fn is_hire_date(header: &str) -> bool {
    matches!(meaning(header, false), Some((Destination::FirstDay, _)))
}

pub fn is_rehire_date(header: &str) -> bool {
    name_variants(header).iter().any(|spelled| REHIRE_DATES.contains(&spelled.as_str()))
}

pub fn is_known(header: &str) -> bool {
    meaning(header, false).or_else(|| meaning(header, true)).is_some()
        || matches!(access_meaning(header), Some(Destination::Role | Destination::Application | Destination::Lmid))
}

/// Whether the header is typical of a directory's export, where the sign-in name may be the only key that everyone has.
pub fn is_directory_header(header: &str) -> bool {
    let names = ["samaccountname", "userprincipalname", "login", "orgunitpath"];
    name_variants(header).iter().any(|spelled| names.contains(&spelled.as_str()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_is_known_in_any_case_and_spelling() {
        for (target, headers) in [
            (
                Destination::Key,
                &["Personalnummer", "PERS.-NR.", "Employee #", "employee_id", "empno", "WorkerID", "Mitarbeiter-Nr"][..],
            ),
            (
                Destination::Email,
                &["E-Mail-Adresse", "Email Address [Required]", "E-Mail (geschäftlich)", "user.email", "email*"],
            ),
            (Destination::Username, &["User name [userPrincipalName] Required", "SamAccountName", "profile.login"]),
            (Destination::Blocked, &["Block sign in (Yes/No) [accountEnabled] Required"]),
            (Destination::Status, &["Status [READ ONLY]", "Beschaeftigungsstatus", "accountEnabled"]),
            (Destination::BirthDate, &["Geb.-Datum", "Date of Birth (DD/MM/YYYY)"]),
            (Destination::FirstDay, &["Hire Date", "first_day", "Eintrittsdatum", "Date d'embauche"]),
            (Destination::Manager, &["Manager Email", "manager.email", "ManagerID", "Reports To", "Vorgesetzter"]),
        ] {
            for header in headers {
                assert_eq!(meaning(header, false).map(|(target, _)| target), Some(target.clone()), "{header}");
            }
        }
        for header in [
            "Title",
            "Name (Manager)",
            "E-Mail (privat)",
            "Leave Start Date",
            "Recovery Email",
            "New Status [UPLOAD ONLY]",
        ] {
            assert_eq!(meaning(header, false), None, "{header}");
        }
    }
}
