//! Trees of units, and how people find their place in them.

use crate::support::*;

#[tokio::test]
async fn a_tree_is_read_in_any_order_renamed_and_moved() {
    let world = World::new().await;
    assert_eq!(world.import(UNITS).await.counts, Counts { units_created: 4, ..Counts::default() });
    world.import("empno,unit id\n1,021\n").await;
    let report = world.import(UNITS.replace("Sales", "Selling").replace("out,010", "out,020")).await;
    assert_eq!(report.counts, Counts { units_updated: 2, ..Counts::default() });
    let moved = world.admin.call("history/search", json!({"action": "moved"})).await.ok();
    assert_eq!(each(&moved, "/fields/0/field"), ["parent"]);
    let unit = world.admin.call("organizations/search", json!({"text": "export desk"})).await.ok()["items"][0].take();
    assert_eq!(
        (each(&unit["path"], "/name"), &unit["members"]),
        (["hr", "hr", "Head Office", "Selling"].map(Value::from).into(), &json!(1))
    );
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn twins_orphans_and_circles_are_rejected() {
    let report = World::new()
        .await
        .import("id,name,parent\na,Top,\nb,Twin,a\nb,Twin,a\nc,Below twins,b\nd,Egg,e\ne,Hen,d\nf,,a\n")
        .await;
    assert_rejected(
        &report,
        &[
            (3, "Duplicate key"),
            (4, "Duplicate key"),
            (5, "No organization has the ID b"),
            (6, "own ancestors"),
            (7, "own ancestors"),
            (8, "required"),
        ],
    );
    assert_eq!(report.counts.units_created, 1);
}

#[tokio::test]
async fn a_source_with_a_tree_invents_no_department() {
    let world = World::new().await;
    world.import(format!("{UNITS}040,Export Desk,,030\n")).await;
    let report = world.import("empno,first name,department\n1,Ada,warehouse\n2,Ben,020\n3,Cleo,Salse\n4,Dan,Export Desk\n5,Eve,/Head Office/Sales/Export Desk\n").await;
    assert_eq!((report.counts.created, report.counts.units_created), (5, 0));
    ["no unit “Salse”", "any of several"].into_iter().for_each(|cause| assert_noted(&report, cause));
    assert_eq!(world.place_of("cleo").await, ["hr", "hr"]);
    assert_eq!(world.place_of("eve").await, ["hr", "hr", "Head Office", "Sales", "Export Desk"]);
}

#[tokio::test]
async fn a_mover_leaves_only_the_unit_that_the_source_gave() {
    let world = World::new().await;
    let under = Import { under: Some(FREIGHT.into()), ..into("hr") };
    world.import_as("empno,first name,department\n1,Ada,Payables\n", under).await;
    let ada = world.find("ada").await;
    assert_eq!(each(&ada["units"], "/id"), [PAYABLES]);
    world.admin.join(ada["lmid"].as_u64().unwrap(), STORES).await.ok();
    world.admin.on("organizations/lock", FINANCE).await.ok();
    assert_noted(&world.import("empno,first name,department\n1,Ada,Finance\n").await, "locked");
    assert_eq!(each(&world.find("ada").await["units"], "/id"), [STORES, PAYABLES]);
    world.import("empno,first name,department\n1,Ada,Customs\n").await;
    assert_eq!(each(&world.find("ada").await["units"], "/name"), ["Stores", "Customs"]);
}
