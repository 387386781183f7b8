//! Which column fills which field.

use model::records::DateOrder;
use model::source_records::UnitPlacement;
use serde_json::json;

use crate::import::testing::{Import, assert_refused, read};

fn department(path: &[&str]) -> UnitPlacement {
    UnitPlacement::Department { path: path.iter().map(|name| (*name).to_owned()).collect(), key: None }
}

fn mapping(pairs: &[&str]) -> Import {
    let mut import = Import::default();
    import.choices.mapping = pairs.iter().map(|pair| pair.parse().unwrap()).collect();
    import
}

#[test]
fn the_exports_of_google_okta_active_directory_and_a_payroll_need_no_mapping() {
    for (file, expected) in [
        (
            "First Name [Required],Last Name [Required],Email Address [Required],Password [Required],Org Unit Path [Required],Employee ID,Status [READ ONLY],Recovery Email\n\
             Gia,Lo,gia@example.org,****,/Sales/Berlin,,Suspended,home@example.org\nGus,Li,gus@example.org,****,/,17,Active,\n",
            ("gia@example.org", "Lo", true, department(&["Sales", "Berlin"])),
        ),
        (
            "Id,Status,user.login,user.firstName,user.lastName,user.email,user.department\n00u1,DEPROVISIONED,oli@example.org,Oli,Ng,oli@example.org,Legal\n",
            ("oli@example.org", "Ng", true, department(&["Legal"])),
        ),
        (
            "DN,objectClass,sAMAccountName,sn,userAccountControl\n\"CN=Win,OU=Ops,OU=IT,DC=test\",user,win,Ray,66048\n",
            ("win", "Ray", false, department(&["IT", "Ops"])),
        ),
        (
            "Personalnummer;Name;Austrittsdatum;IBAN;Bemerkung\n7;\"Berg, Pia van\";28.02.2030;DE89370400440532013000;4111 1111 1111 1111\n",
            ("7", "Berg", true, UnitPlacement::Home),
        ),
    ] {
        let feed = read(file);
        let person = &feed.accepted()[0];
        let details = &person.details;
        assert_eq!(
            (details.sign_in_name(), &*details.last_name, person.is_closed(), person.placement.clone()),
            expected
        );

        let kept = format!(
            "{:?} {:?} {:?}",
            feed.people,
            feed.notes,
            feed.table.as_ref().unwrap().redacted_cells(person.line)
        );
        assert!(!["DE8937", "4111 1111", "home@example"].iter().any(|secret| kept.contains(secret)), "{kept}");
    }
}

#[test]
fn ambiguous_dates_need_an_order_from_the_import_or_the_source() {
    let file = "empno,born\n1,03/04/1990\n";
    assert_refused(file, "ambiguous: 03/04/1990 in line 2");
    let mut saved = Import::default();
    saved.source.details.date_order = Some(DateOrder::MonthFirst);
    for import in [Import::choosing(json!({"date_order": "month_first"})), saved] {
        assert_eq!(import.read(file).unwrap().accepted()[0].details.birth_date, "1990-03-04".parse().ok());
    }
}

#[test]
fn a_mapping_overrides_detection_unless_it_is_impossible() {
    let file = "Badge,Who,Room,PIN\n007,Ada Quill,12,1234\n";
    mapping(&["Floor=key"]).assert_refused(file, "no column “Floor”");
    mapping(&["PIN=extensions.code"]).assert_refused(file, "looks like a secret");
    mapping(&["Who=email", "Room=email"]).assert_refused(file, "Several columns");

    let feed = mapping(&["badge=key", "WHO=full_name", "Room=ignore"]).read(file).unwrap();
    let ada = &feed.accepted()[0];
    assert_eq!([&ada.key, &ada.details.first_name, &ada.details.last_name], ["007", "Ada", "Quill"]);
    assert_eq!(ada.extensions(), json!({}));
}
