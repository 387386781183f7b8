//! Tables of people, as people really save them.

use crate::support::*;

fn with_separator(separator: u8, style: csv::QuoteStyle) -> String {
    let mut writer = csv::WriterBuilder::new().delimiter(separator).quote_style(style).from_writer(Vec::new());
    cells().iter().for_each(|row| writer.write_record(row).unwrap());
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

fn cells() -> Vec<csv::StringRecord> {
    csv::ReaderBuilder::new().has_headers(false).from_reader(STAFF.as_bytes()).records().map(Result::unwrap).collect()
}

fn with_dates(format: &str) -> String {
    let dates = cells().into_iter().skip(1).map(|row| row[4].to_owned());
    dates.fold(STAFF.to_owned(), |file, date| {
        file.replace(&date, &date.parse::<chrono::NaiveDate>().unwrap().format(format).to_string())
    })
}

/// With a title, keys as padded numbers, and dates as dates.
fn as_workbook() -> Vec<u8> {
    let text = |value: &str| format!(r#"<c t="inlineStr"><is><t>{value}</t></is></c>"#);
    let cell = |value: &str| match (value.parse::<u32>(), value.parse::<chrono::NaiveDate>()) {
        (Ok(number), _) => format!(r#"<c s="2"><v>{number}</v></c>"#),
        (_, Ok(date)) => {
            format!(r#"<c s="1"><v>{}</v></c>"#, (date - "1899-12-30".parse::<chrono::NaiveDate>().unwrap()).num_days())
        }
        _ => text(value),
    };
    let rows: String = (3..)
        .zip(cells())
        .map(|(number, row)| format!(r#"<row r="{number}">{}</row>"#, row.iter().map(cell).collect::<String>()))
        .collect();
    workbook(&format!(r#"<row r="1">{}</row>{rows}"#, text("Staff list")))
}

#[tokio::test]
async fn the_sample_gives_its_people_and_no_password() {
    let world = World::new().await;
    assert_eq!(numbers(&world.import(STAFF).await), [4, 0, 0, 0, 0]);
    let first = world.find("jördis").await["details"].take();
    let expected = json!({"last_name": "Müller-Weiß", "birth_date": "1990-03-31", "username": "", "extensions": {"cost_center": "CC-10"}});
    assert_eq!(merged(first.clone(), expected), first);
    assert_eq!(world.find("søren").await["details"]["username"], "00103");
    assert_eq!(world.find("noémie").await["status"], "disabled");
    assert_eq!(world.place_of("rené").await, ["hr", "hr", "Research, Development"]);
    assert!(!world.dump().await.contains("sample one"));
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn it_means_the_same_however_it_was_saved() {
    let world = World::new().await;
    world.import(STAFF).await;
    let (header, body) = STAFF.split_once('\n').unwrap();
    let (windows, semicolons) = (STAFF.replace('\n', "\r\n"), with_separator(b';', csv::QuoteStyle::Necessary));
    let tabs = with_separator(b'\t', csv::QuoteStyle::Necessary).replace('\n', "\r\n");
    let texts = [
        format!("\u{FEFF}{windows}"),
        STAFF.replace('\n', "\r"),
        STAFF.trim().to_owned(),
        format!("sep=;\n{semicolons}"),
        format!("Staff list, March;;\n;;\n{semicolons};;;;\nTotal;4\n"),
        format!("#TYPE Microsoft.ActiveDirectory.Management.ADUser\n{}", with_separator(b',', csv::QuoteStyle::Always)),
        with_separator(b'|', csv::QuoteStyle::Necessary).replace('|', " | "),
        with_separator(b',', csv::QuoteStyle::Always).replace("\",\"", "\" , \""),
        STAFF.replace('\n', ",,\n\n"),
        format!("{}\n{body}{}\n", header.to_uppercase().replace(' ', "_"), header.to_uppercase().replace(' ', "_")),
        format!(
            "Pers.-Nr.,Vorname,Name,E-Mail-Adresse,Geburtsdatum,Abteilung,Aktiv,Cost Center,Kennwort\n{}",
            body.replace("Inactive", "nein").replace("Active", "ja")
        ),
        STAFF.replace("\n001", "\n'001").replace('ö', "o\u{308}").replace("Active,,", "Active,NULL,"),
        with_dates("%d.%m.%Y"),
        with_dates("%-m/%-d/%y"),
        with_dates("%d-%b-%Y"),
        with_dates("%d/%m/%Y 00:00"),
    ];
    let encoded = [
        format!("\u{FEFF}{tabs}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(&semicolons).0.into_owned(),
        as_workbook(),
    ];
    let entries = world.export(Dataset::History).await.into_iter().filter(|entry| !entry["person"].is_null()).count();
    for saved in texts.map(String::into_bytes).into_iter().chain(encoded) {
        let report = world.import(&saved).await;
        assert_eq!(numbers(&report), [0, 0, 4, 0, 0], "{}\n{:?}", String::from_utf8_lossy(&saved), report.rejected);
    }
    assert_eq!(
        world.export(Dataset::History).await.into_iter().filter(|entry| !entry["person"].is_null()).count(),
        entries
    );
}

#[tokio::test]
async fn the_exports_of_google_okta_and_active_directory_need_no_mapping() {
    let world = World::new().await;
    for (source, file, name, expected) in [
        (
            "google",
            "First Name [Required],Last Name [Required],Email Address [Required],Password [Required],Org Unit Path [Required],Employee ID,Status [READ ONLY],Recovery Email\n\
          Gia,Lo,gia@example.org,****,/Sales/Berlin,,Suspended,home@example.org\nGus,Li,gus@example.org,****,/,17,Active,\n",
            "gia",
            ["Lo", "disabled", "Berlin"],
        ),
        (
            "okta",
            "Id,Status,user.login,user.firstName,user.lastName,user.email,user.department\n00u1,DEPROVISIONED,oli@example.org,Oli,Ng,oli@example.org,Legal\n",
            "oli",
            ["Ng", "disabled", "Legal"],
        ),
        (
            "windows",
            "DN,objectClass,sAMAccountName,sn,userAccountControl\n\"CN=Win,OU=Ops,OU=IT,DC=test\",user,win,Ray,66048\n",
            "win",
            ["Ray", "active", "Ops"],
        ),
        (
            "payroll",
            "Personalnummer;Name;Austrittsdatum;IBAN;Bemerkung\n7;\"Berg, Pia van\";28.02.2030;DE89370400440532013000;4111 1111 1111 1111\n",
            "pia",
            ["Berg", "disabled", "payroll"],
        ),
    ] {
        assert_eq!(world.import_as(file, into(source)).await.counts.rejected, 0, "{source}");
        let person = world.find(name).await;
        assert_eq!(
            [&person["details"]["last_name"], &person["status"], &person["units"][0]["name"]],
            expected,
            "{source}"
        );
    }
    let dump = world.dump().await;
    assert!(!["DE8937", "4111 1111", "home@example"].iter().any(|secret| dump.contains(secret)));
}

#[tokio::test]
async fn ambiguous_dates_are_asked_about_once() {
    let (world, file) = (World::new().await, "empno,born\n1,03/04/1990\n");
    assert!(world.refusal_of(file).await.contains("ambiguous: 03/04/1990 in line 2"));
    world.import_as(file, choosing(json!({"date_order": "month_first"}))).await;
    assert_eq!(world.import(file).await.counts.unchanged, 1);
    assert_eq!(world.export(Dataset::Users).await[1]["birth_date"], "1990-03-04");
}

#[tokio::test]
async fn bad_rows_are_rejected_by_line_and_count_as_present() {
    let world = World::new().await;
    let header = "empno,email,born,status,note\r\n";
    let rows: String = (1..=9).map(|number| format!("{number},p{number}@example.org,,active,\r\n")).collect();
    world.import(format!("{header}{rows}")).await;
    let flawed = "1,p1@example.org,,active,\"two\r\nlines\"\r\n\r\n2,a@example.org,,,\r\n2,b@example.org,31.02.1990,,\r\n3,same@example.org,,,\r\n\
        4,SAME@example.org,,,\r\n5,p5@example.org,soon,inactive,\r\n6,p6@example.org,,maybe,\r\n,p7@example.org,,,\r\n8,p8@example.org,,,one,too many\r\n\
        1.2E+11,p9@example.org,,,\r\n";
    let report = world.import(format!("{header}{flawed}")).await;
    let expected = [
        (5, "line 6"),
        (6, "line 5"),
        (7, "sign-in name"),
        (8, "sign-in name"),
        (9, "no date"),
        (10, "whether the person is active"),
        (11, "is missing"),
        (12, "6 cells"),
        (13, "rounded"),
    ];
    assert_rejected(&report, &expected);
    assert_eq!((numbers(&report), report.leavers), ([0, 1, 0, 1, 9], vec!["p5@example.org".to_owned()]));
}

#[tokio::test]
async fn a_damaged_file_disables_nobody() {
    let world = World::new().await;
    world.import(STAFF).await;
    assert!(
        world
            .refusal_of(STAFF.replace("Jördis", "\"Jördis").replace("\"Research, Development\"", "Research"))
            .await
            .contains("line 2 is not closed")
    );
    assert_eq!(numbers(&world.import(&STAFF[..STAFF.find("00102").unwrap() + 3]).await), [0, 0, 1, 0, 1]);
    for empty in ["", "\u{FEFF}\r\n", STAFF.lines().next().unwrap()] {
        assert!(world.refusal_of(empty).await.contains("The file is empty"));
    }
    for (file, cause) in
        [(&b"%PDF-1.7"[..], "neither a workbook"), (b"\xD0\xCF\x11\xE0", "XLS"), (b"PK\x03\x04cut", "no readable XLSX")]
    {
        assert!(world.refusal_of(file).await.contains(cause), "{cause}");
    }
    assert_eq!(world.import_with("", into("hr"), true).await.unwrap().counts.disabled, 3);
    assert_eq!(numbers(&world.import(STAFF).await), [0, 3, 1, 0, 0]);
}

#[tokio::test]
async fn a_partial_file_and_a_source_that_keeps_its_leavers_disable_nobody() {
    let (world, one) = (World::new().await, STAFF.lines().take(2).collect::<Vec<_>>().join("\n"));
    world.import(STAFF).await;
    assert_eq!(numbers(&world.import_as(&one, choosing(json!({"partial": true}))).await), [0, 0, 1, 0, 0]);
    world.admin.edit("sources", &world.source("hr").await["id"], json!({"leavers": "keep"})).await.ok();
    assert_eq!(numbers(&world.import(&one).await), [0, 0, 1, 0, 0]);
}

#[tokio::test]
async fn corrections_and_the_key_are_kept_for_the_next_file() {
    let (world, file) = (World::new().await, "Badge,Who,Room,PIN\n007,Ada Quill,12,1234\n");
    let map = |pairs: &[&str]| Import {
        choices: Choices { mapping: pairs.iter().map(|pair| pair.parse().unwrap()).collect(), ..Choices::default() },
        ..into("hr")
    };
    for (pairs, cause) in [
        (&["Floor=key"][..], "no column “Floor”"),
        (&["PIN=extensions.code"], "looks like a secret"),
        (&["Who=email", "Room=email"], "Several columns"),
    ] {
        assert!(world.import_with(file, map(pairs), false).await.unwrap_err().to_string().contains(cause), "{cause}");
    }
    world.import_as(file, map(&["badge=key", "WHO=full_name", "Room=ignore"])).await;
    assert_eq!(numbers(&world.import("Employee ID,Badge,Who,Room\n,007,Ada Quill,13\n").await), [0, 0, 1, 0, 0]);
    assert_eq!(world.find("quill").await["details"]["username"], "007");
}

#[tokio::test]
async fn input_past_a_limit_is_refused_before_it_is_read() {
    let world = World::new().await;
    assert!(world.refusal_of(format!("id\n{}", "1\n".repeat(2_000_001))).await.contains("more than 2000000 rows"));
    assert!(world.refusal_of(format!("id{}\n", ",a".repeat(500))).await.contains("more than 500 columns"));
    assert!(
        world
            .refusal_of(workbook(r#"<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>"#))
            .await
            .contains("more than 500 columns")
    );
    let bomb = workbook(&" ".repeat(33 << 20));
    assert!(bomb.len() < 300_000 && world.refusal_of(bomb).await.contains("unpacks to more than 32 MiB"));
}
