use crate::check::Rules;
use crate::{faults_in, parse_arguments};

/// The faults of a crate with these files, without the name of the temporary folder.
fn report(files: &[(&str, &str)], rules: &Rules) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, source) in files {
        let file = folder.path().join(name);
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::write(file, source).unwrap();
    }
    let prefix = format!("{}/", folder.path().display());
    faults_in(folder.path(), rules).iter().map(|fault| fault.replace(&prefix, "")).collect()
}

/// The first line of each fault of a crate in one file.
fn headlines(source: &str, rules: &Rules) -> Vec<String> {
    report(&[("lib.rs", source)], rules).iter().map(|fault| fault.lines().next().unwrap().to_owned()).collect()
}

/// Whether `a` with this body uses `b`, which uses `a`.
fn uses_b(body: &str) -> bool {
    let source = format!(
        "mod a {{ pub struct A; {body} }}
         mod b {{ use crate::a::A; pub struct B; pub fn run() {{}} pub mod inner {{ pub struct Deep; }} }}
         pub use b::{{B as Alias, run}};"
    );
    match headlines(&source, &Rules::default()).as_slice() {
        [] => false,
        [only] if only == "Circle: a -> b -> a" => true,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_circle_is_named_with_a_place_for_each_arrow() {
    let files = [
        ("lib.rs", "mod a; mod b; mod c; mod bystander;"),
        ("a.rs", "use crate::b::B;\npub struct A;"),
        ("b/mod.rs", "mod inner; pub struct B;"),
        ("b/inner.rs", "\n\nfn f() { super::super::c::run() }"),
        ("c.rs", "mod part; pub fn run() {}"),
        ("c/part.rs", "use crate::a::A;"),
        ("bystander.rs", "use crate::a::A;"),
    ];
    assert_eq!(
        report(&files, &Rules::default()),
        [
            "Circle: a -> b -> c -> a\n  a.rs:1: crate::b::B\n  b/inner.rs:3: super::super::c::run\n  c/part.rs:1: crate::a::A"
        ]
    );
}

#[test]
fn every_way_to_write_a_path_counts() {
    for body in [
        "use crate::b::B;",
        "use super::b;",
        "use crate::{a::A as Own, b::{inner::{self, Deep}}};",
        "use crate::b::*;",
        "fn f() { use crate::b::run; }",
        "fn f(_: Vec<crate::b::B>) {}",
        "impl crate::b::B {}",
        "fn f() { view! { <p>{crate::b::run()}</p> } }",
        "fn f() { assert!(0..crate::b::run()) }",
        "macro_rules! m { () => { $crate::b::run() } }",
        "use crate::b::made_by_a_macro;",
    ] {
        assert!(uses_b(body), "{body}");
    }
}

#[test]
fn a_reexport_or_a_glob_hides_nothing() {
    for body in [
        "use crate::Alias;",
        "use super::*; fn f(_: Alias) {}",
        "use super::*; fn f() { b::run() }",
        "use super::*; fn f() { let run = run(); }",
        "use super::*; fn f() { view! { <p>{run()}</p> } }",
    ] {
        assert!(uses_b(body), "{body}");
    }
}

#[test]
fn what_only_looks_like_a_path_does_not_count() {
    for body in [
        "use super::*;",
        "use other_crate::b::B;",
        "/// See [`crate::b::B`].\nconst TEXT: &str = \"crate::b::B\";",
        "use super::*; fn f(run: u8, b: u8) -> u8 { run + b }",
        "use super::*; fn run() {} fn f() { run() }",
        "use super::*; use other_crate::run; fn f() { run() }",
        "use super::*; fn f() { view! { <p run=1>{self.run()}</p> } }",
        "#[cfg(test)] mod tests { use crate::b::B; }",
    ] {
        assert!(!uses_b(body), "{body}");
    }
}

#[test]
fn circles_inside_a_folder_are_found() {
    let source =
        "mod top { mod x { use super::y::Y; pub struct X; } mod y { use super::X; pub struct Y; } pub use x::X; }";
    assert_eq!(headlines(source, &Rules::default()), ["Circle: top::x -> top::y -> top::x"]);
}

#[test]
fn a_function_may_be_reexported_under_the_name_of_its_module() {
    let source = "mod x { pub fn x() { crate::y::y() } } mod y { pub fn y() { crate::x() } } pub use x::x;";
    assert_eq!(headlines(source, &Rules::default()), ["Circle: x -> y -> x"]);
}

#[test]
fn only_strict_rules_count_the_parent() {
    let source = "mod top { mod child { pub fn f() { super::helper() } } fn helper() { child::f() } }";
    assert!(headlines(source, &Rules::default()).is_empty());
    assert_eq!(headlines(source, &Rules { strict: true, ..Rules::default() }), ["Circle: top -> top::child -> top"]);
}

#[test]
fn layers_forbid_upward_arrows_and_unlisted_modules() {
    let source = "mod low { use crate::high::H; } mod high { pub struct H; }";
    let with = |layers: &[&str]| {
        headlines(
            source,
            &Rules { layers: layers.iter().map(ToString::to_string).collect(), strict: false, folders_only: false },
        )
    };
    assert_eq!(with(&["low", "high"]), ["Upward arrow: low -> high"]);
    assert!(with(&["high", "low"]).is_empty());
    assert_eq!(with(&["low"]), ["high is in none of the layers:"]);
}

#[test]
fn a_path_attribute_is_followed() {
    let files = [
        ("main.rs", "#[path = \"elsewhere.rs\"] mod a; mod b { use crate::a::A; }"),
        ("elsewhere.rs", "use crate::b; pub struct A;"),
    ];
    assert!(report(&files, &Rules::default())[0].starts_with("Circle: a -> b -> a"));
}

#[test]
fn what_cannot_be_read_fails() {
    assert!(report(&[], &Rules::default())[0].contains("neither a lib.rs nor a main.rs"));
    assert!(headlines("mod missing;", &Rules::default())[0].starts_with("missing/mod.rs: "));
    assert!(headlines("\nfn 1() {}", &Rules::default())[0].starts_with("lib.rs:2: "));
}

#[test]
fn arguments_need_a_folder_and_known_options() {
    let parse = |line: &str| parse_arguments(line.split_whitespace().map(str::to_owned));
    let (rules, folders) = parse("--strict --layers a,b one two").unwrap();
    assert_eq!((rules.strict, rules.layers, folders.len()), (true, vec!["a".to_owned(), "b".to_owned()], 2));
    assert!(["", "--strict", "one --layers", "--unknown one"].iter().all(|line| parse(line).is_none()));
}

#[test]
fn with_folders_only_a_circle_counts_between_folders_but_not_through_a_file() {
    let rules = Rules { folders_only: true, ..Rules::default() };
    let faults = |b_file: &str| {
        let files = [
            ("lib.rs", "mod a; mod b;"),
            ("a/mod.rs", "use crate::b::B; pub struct A;"),
            (b_file, "use crate::a::A; pub struct B;"),
        ];
        report(&files, &rules).len()
    };
    assert_eq!([faults("b/mod.rs"), faults("b.rs")], [1, 0]);
}
