//! Sample data. The corporation and all of its people are invented.

use model::records::Gender::{Female, Male, Other};
use model::records::{BuiltIn, Class, EntityType, Gender, ParameterDefinition, RoleDetails, ValueType};

pub struct SampleUnit {
    pub id: &'static str,
    pub name: &'static str,
    pub parent: Option<&'static str>,
    pub staff: usize,
    /// Everyone gets the first role, every second person the second, and so on.
    pub roles: &'static [&'static str],
}

const fn unit(
    id: &'static str,
    name: &'static str,
    parent: &'static str,
    staff: usize,
    roles: &'static [&'static str],
) -> SampleUnit {
    SampleUnit { id, name, parent: Some(parent), staff, roles }
}

pub const UNITS: &[SampleUnit] = &[
    SampleUnit { id: "100", name: "Larkspur Group", parent: None, staff: 0, roles: &[] },
    unit("266", "Larkspur Logistics", "Larkspur Group", 0, &[]),
    unit("266010000", "Finance", "Larkspur Logistics", 0, &[]),
    unit("266010001", "Accounts Payable", "Finance", 16, &["view_payments", "enter_payments", "export_contacts"]),
    unit("266010002", "Treasury", "Finance", 9, &["view_payments", "cost_reports"]),
    unit("266020000", "Operations", "Larkspur Logistics", 6, &["plan_routes"]),
    unit("266020001", "Warehouse Hamburg", "Operations", 42, &["book_stock", "count_stock"]),
    unit("266020002", "Warehouse Łódź", "Operations", 34, &["book_stock", "count_stock"]),
    unit("266020003", "Warehouse Malmö", "Operations", 4, &["book_stock"]),
    unit("266030000", "Fleet", "Larkspur Logistics", 22, &["plan_routes"]),
    unit("310", "Larkspur Retail", "Larkspur Group", 0, &[]),
    unit("310010000", "Stores", "Larkspur Retail", 5, &["view_contacts", "cost_reports"]),
    unit("310010001", "Store München", "Stores", 24, &["view_contacts", "give_discounts"]),
    unit("310010002", "Store Zürich", "Stores", 18, &["view_contacts", "give_discounts"]),
    unit("310010003", "Store Besançon", "Stores", 15, &["view_contacts", "give_discounts"]),
    unit(
        "310020000",
        "Customer Service",
        "Larkspur Retail",
        28,
        &["view_contacts", "edit_contacts", "export_contacts"],
    ),
    unit("420", "Larkspur Services", "Larkspur Group", 0, &[]),
    unit("420010000", "People and Culture", "Larkspur Services", 12, &["view_staff", "cost_reports"]),
    unit("420020000", "IT", "Larkspur Services", 19, &["view_contacts"]),
    unit("420030000", "Internal Audit", "Larkspur Services", 5, &["view_payments"]),
];

pub const LOCKED_UNIT: &str = "Warehouse Malmö";
pub const PEOPLE_WITHOUT_UNIT: usize = 7;

pub struct Administrator {
    pub username: &'static str,
    pub description: &'static str,
    pub first_name: &'static str,
    pub last_name: &'static str,
    pub unit: &'static str,
    /// The name of the unit that they administer or, for a role assigner, of their catalogue.
    pub scope: &'static str,
    pub roles: &'static [BuiltIn],
}

/// The history shows the first administrator as having created the staff.
pub const ADMINISTRATORS: &[Administrator] = &[
    Administrator {
        username: "ims",
        description: "all people, applications, roles, catalogues and history",
        first_name: "Meera",
        last_name: "Kulkarni",
        unit: "IT",
        scope: "",
        roles: &[
            BuiltIn::ImsAdminTag,
            BuiltIn::ImsUserAdmin,
            BuiltIn::ApplicationAdmin,
            BuiltIn::RoleAdmin,
            BuiltIn::CatalogueManager,
            BuiltIn::EntityBrowser,
            BuiltIn::AuditReader,
            BuiltIn::ResetPassword,
            BuiltIn::CreateUserWithPassword,
        ],
    },
    Administrator {
        username: "support",
        description: "all people, and their passwords",
        first_name: "Femi",
        last_name: "Adeyemi",
        unit: "IT",
        scope: "",
        roles: &[BuiltIn::SupportTag, BuiltIn::ImsUserAdmin, BuiltIn::ResetPassword],
    },
    Administrator {
        username: "corporate",
        description: "the corporation Larkspur Group",
        first_name: "Solveig",
        last_name: "Åkesson",
        unit: "People and Culture",
        scope: "Larkspur Group",
        roles: &[
            BuiltIn::CorporateAdminTag,
            BuiltIn::CorporateUserAdmin,
            BuiltIn::ResetPassword,
            BuiltIn::CreateUserWithPassword,
            BuiltIn::AuditReader,
        ],
    },
    Administrator {
        username: "company",
        description: "the company Larkspur Logistics",
        first_name: "Ruben",
        last_name: "Quiñones",
        unit: "Operations",
        scope: "Larkspur Logistics",
        roles: &[BuiltIn::CompanyAdminTag, BuiltIn::CompanyUserAdmin],
    },
    Administrator {
        username: "unit",
        description: "the unit Finance",
        first_name: "Ottilie",
        last_name: "Brückner",
        unit: "Accounts Payable",
        scope: "Finance",
        roles: &[BuiltIn::OrgAdminTag, BuiltIn::OrgUserAdmin],
    },
    Administrator {
        username: "assigner",
        description: "only grants the roles of the catalogue Stores",
        first_name: "Noor",
        last_name: "Vermeulen",
        unit: "Stores",
        scope: "Stores",
        roles: &[BuiltIn::OrgAdminTag, BuiltIn::CatalogueRoleAssigner],
    },
    Administrator {
        username: MEMBER,
        description: "no administrator: only MyProfile",
        first_name: "Imre",
        last_name: "Halász",
        unit: "Fleet",
        scope: "",
        roles: &[],
    },
];

pub const MEMBER: &str = "member";

type SampleRoles = Vec<(&'static str, RoleDetails)>;

/// Name, technical name, description and roles.
pub fn applications() -> [(&'static str, &'static str, &'static str, SampleRoles); 4] {
    let role =
        |name: &str, class: u32| RoleDetails { name: name.into(), class: Class(class), ..RoleDetails::default() };
    let with = |role: RoleDetails, parameters: Vec<ParameterDefinition>| RoleDetails { parameters, ..role };
    let parameter = |name: &str, description: &str, value_type: ValueType, mandatory: bool| ParameterDefinition {
        name: name.into(),
        description: description.into(),
        value_type,
        mandatory,
        ..ParameterDefinition::default()
    };
    let limit = parameter("Limit", "Largest amount, in euros", ValueType::Integer, true);
    let cost_centres = ParameterDefinition {
        format_pattern: r"CC-\d{4}".into(),
        multiple: true,
        ..parameter("CostCentre", "Like CC-4100", ValueType::String, true)
    };
    let site =
        ParameterDefinition { entity_type: Some(EntityType::Unit), ..parameter("Site", "", ValueType::Entity, true) };
    let counting = vec![
        site,
        parameter("FirstCount", "", ValueType::Date, false),
        parameter("Instructions", "", ValueType::LongString, false),
    ];
    let discounts =
        vec![parameter("Percent", "", ValueType::Float, true), parameter("OnSaleItems", "", ValueType::Boolean, false)];
    [
        (
            "ERP",
            "erp",
            "Accounting and payments",
            vec![
                ("view_payments", role("View payments", 10)),
                ("enter_payments", with(role("Enter payments", 10), vec![limit.clone()])),
                ("approve_payments", with(role("Approve payments", 30), vec![limit])),
                ("release_payment_runs", role("Release payment runs", 40)),
                ("cost_reports", with(role("Cost reports", 10), vec![cost_centres])),
            ],
        ),
        (
            "CRM",
            "crm",
            "Customers and campaigns",
            vec![
                ("view_contacts", role("View contacts", 10)),
                ("edit_contacts", role("Edit contacts", 10)),
                ("export_contacts", RoleDetails { validity_days: Some(90), ..role("Export contacts", 10) }),
                ("give_discounts", with(role("Give discounts", 10), discounts)),
            ],
        ),
        (
            "HR Suite",
            "hr",
            "Staff records and payroll",
            vec![
                ("view_staff", role("View staff records", 10)),
                ("payroll_reports", role("Payroll reports", 30)),
                ("paper_payslips", RoleDetails { active: false, ..role("Print payslips", 10) }),
            ],
        ),
        (
            "Depot",
            "depot",
            "Stock and routes",
            vec![
                ("book_stock", role("Book stock", 10)),
                ("count_stock", with(role("Count stock", 10), counting)),
                ("plan_routes", role("Plan routes", 10)),
            ],
        ),
    ]
}

#[rustfmt::skip]
pub const FIRST_NAMES: [(&str, Gender); 37] = [
    ("Anna", Female), ("Björn", Male), ("Chloé", Female), ("Dmitri", Male), ("Elif", Female), ("François", Male),
    ("Grażyna", Female), ("Håkon", Male), ("Inés", Female), ("Jürgen", Male), ("Kim", Other), ("Łukasz", Male),
    ("Maëlle", Female), ("Nuno", Male), ("Oksana", Female), ("Pål", Male), ("Renée", Female), ("Søren", Male),
    ("Tereza", Female), ("Uwe", Male), ("Valentina", Female), ("Wei", Male), ("Ximena", Female), ("Yusuf", Male),
    ("Zoë", Female), ("André", Male), ("Bettina", Female), ("Çağlar", Male), ("Dagný", Female), ("Emeka", Male),
    ("Fatima", Female), ("Gábor", Male), ("Hana", Female), ("István", Male), ("Joana", Female), ("Kenji", Male),
    ("Leïla", Female),
];

#[rustfmt::skip]
pub const LAST_NAMES: [&str; 53] = [
    "Müller", "Lindqvist", "Dubois", "Petrov", "Yılmaz", "Lefèvre", "Kowalczyk", "Sørensen", "García", "Weiß", "Nguyễn",
    "Wiśniewski", "Le Goff", "Gonçalves", "Shevchenko", "Halvorsen", "O’Connor", "Jørgensen", "Dvořák", "Schröder",
    "Rossi", "Zhang", "Núñez", "Demir", "van der Berg", "Araújo", "Krüger", "Öztürk", "Jónsson", "Okeke", "Haddad",
    "Szabó", "Novák", "Kovács", "Ferreira", "Tanaka", "Benali", "Fischer", "Andersson", "Moreau", "Popescu", "Virtanen",
    "Bianchi", "Castaño", "Hoffmann", "Jansen", "Marković", "Papadopoulos", "Richter", "Singh", "Taylor", "Vogel",
    "Żak",
];
