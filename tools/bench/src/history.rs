//! Searching the history, and the holders of a role on a past date.

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use crate::rolebook::Client;
use crate::row;

/// `role` is one that all of the `size` people hold.
pub fn measure(admin: &Client, delegate: &Client, role: &Value, size: usize) -> Result<()> {
    let granted = json!({"event": "granted"});
    let first = admin.timed_call("history/search", &granted)?.0;
    row("The first filtered page of the history after a start", format!("{first:.2} s"), "", f64::NAN);
    let object = format!("role:{role}");
    for (name, client, search) in [
        ("The whole history, first page", admin, json!({})),
        ("The history's grants", admin, granted.clone()),
        ("The history of a role", admin, json!({"object": object})),
        ("The history, delegated", delegate, json!({})),
        ("The history's grants, delegated", delegate, granted),
    ] {
        let total = client.part("history/search", &search, "/total")?;
        row(&format!("{name}, {total} found"), client.times("history/search", |_| search.clone())?, "", f64::NAN);
    }
    let by_text = json!({"text": "kesshausen"});
    let first = admin.timed_call("history/search", &by_text)?.0;
    row("The first search of the history by a text after a start", format!("{first:.2} s"), "", f64::NAN);
    let total = admin.part("history/search", &by_text, "/total")?;
    row(
        &format!("The history by a text, {total} found"),
        admin.times("history/search", |_| by_text.clone())?,
        "",
        f64::NAN,
    );

    let midway = admin.part("history/search", &json!({"object": object, "offset": size / 10}), "/items/0/at")?;
    let holders = json!({"of": {"kind": "role", "id": role.to_string()}, "at": midway});
    let total = admin.part("history/holdings", &holders, "/total")?;
    ensure!(total.as_u64().is_some_and(|total| total as usize > size / 2), "only {total} held the role");
    row(
        &format!("A role's {total} holders on a past date"),
        admin.times("history/holdings", |_| holders.clone())?,
        "",
        f64::NAN,
    );
    Ok(())
}
