//! Which attributes a target's accounts get, with the values for a chosen person, and the target's other rules.

use api::targets::{AccountSample, SampleRequest};
use model::query::Purpose;
use model::template::FIELDS;

use crate::ui::prelude::*;

const EXAMPLE: &str = "{first_name|initials|ascii|lower}.{last_name|ascii|lower|length:12}";

fn rows(form: Form) -> Vec<MappedAttribute> {
    form.get("attributes")
}

pub fn mapping_card(title: String, form: Form) -> AnyView {
    let own =
        use_session().identity.with_untracked(|identity| identity.as_ref().map(|own| own.lmid)).unwrap_or_default();
    let chooser = Form::checked_by(&serde_json::json!({"person": own}), |_, _| ()).without_change_marks();
    let details =
        browser::debounced(Signal::derive(move || json::read::<TargetDetails>(&form.values()).unwrap_or_default()));
    // Only someone who may change a mapping may try it out on a person.
    let has_sample = !is_read_only();
    let sample = ServerData::reading(move |reader| {
        let person = chooser.get::<Option<Lmid>>("person").unwrap_or(own);
        let request = api::targets::sample(SampleRequest { details: details.get(), person });
        async move { if has_sample { reader.read_live(request).await } else { Ok(AccountSample::default()) } }
    });
    let count = Memo::new(move |_| rows(form).len());
    let add = action(text::add_attribute(), move || {
        form.set(&format!("attributes.{}", count.get()), MappedAttribute::default())
    });
    let verdict = Signal::derive(move || sample.get().map(|sample| summary(&sample)).unwrap_or_default());
    let names = Memo::new(move |_| rows(form).into_iter().map(|row| row.attribute).collect::<Vec<String>>());
    let match_field = move || {
        let usual = form.get::<TargetKind>("kind").name_attribute();
        // The empty text stands for the attribute that names accounts.
        let chosen = untrack(|| form.get::<String>("match_attribute"));
        let option = |name: String| (if name == usual && chosen != usual { String::new() } else { name.clone() }, name);
        let options = names.get().into_iter().filter(|name| !name.is_empty()).map(option);
        form.field("match_attribute").hint(text::match_attribute_hint()).wide().select(options)
    };
    let vocabulary = FIELDS.into_iter().chain(["extensions.NAME", "parameters.NAME"]);
    let functions = ["lower", "upper", "ascii", "initials", "local", "length:8"];
    card(title).add_button(add).body((
        fields((has_sample.then(|| chooser.field("person").label(text::shown_for()).hint(verdict).wide().entity(EntityType::Person)), match_field)),
        view! {
            <div class="mapping">{live(move || (0..count.get()).map(|position| untrack(|| row(form, position, sample))).collect_view())}</div>
            {form.message_for("attributes")}
            <details class="more">
                <summary>{text::about_templates()}</summary>
                <div class="padded stack">
                    <p>{text::templates_explained()}</p>
                    <p>{code(EXAMPLE)}</p>
                    <p>{joined(vocabulary.map(code), ", ")}</p>
                    <p>{joined(functions.map(code), ", ")}</p>
                </div>
            </details>
        },
    ))
}

fn summary(sample: &AccountSample) -> String {
    let part = |field: &str, names: &[String], separator: &str| {
        (!names.is_empty()).then(|| format!("{}: {}.", text::field(field), names.join(separator)))
    };
    let due = if sample.is_due { text::sample_is_due() } else { text::sample_is_not_due() };
    [Some(due), part("groups", &sample.groups, ", "), part("container", &sample.containers, " › ")]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" ")
}

fn row(form: Form, position: usize, sample: ServerData<AccountSample>) -> AnyView {
    let field = move |part: &str| form.field(format!("attributes.{position}.{part}")).label(text::field(part));
    let name = Memo::new(move |_| form.get::<String>(&format!("attributes.{position}.attribute")));
    let value =
        Signal::derive(move || match sample.get().and_then(|mut sample| sample.attributes.remove(&name.get())) {
            Some(value) if value.is_empty() => format!("→ ({})", text::sample_is_empty()),
            Some(value) => format!("→ {value}"),
            None => String::new(),
        });
    let remove = action(Signal::derive(move || text::remove_attribute(&name.get())), move || {
        form.remove(&format!("attributes.{position}"))
    });
    view! {
        <div class="mapped" role="group" aria-label=move || name.get()>
            {field("attribute").text()}
            {field("template").hint(value).text()}
            {field("unique").checkbox()}
            {field("at_creation").checkbox()}
            {remove.as_icon(icons::LuTrash2)}
        </div>
    }
    .into_any()
}

pub fn rules_card(title: String, form: Form) -> AnyView {
    let kind = form.get::<TargetKind>("kind");
    let is_moving = Memo::new(move |_| form.get::<Disabling>("disabling") == Disabling::Move);
    let ways = [Disabling::Move, Disabling::LockedTime, Disabling::AccountLock].map(|way| (way, text::disabling(way)));
    let disabling = (kind == TargetKind::Ldap).then(|| {
        let container =
            move || is_moving.get().then(|| form.field("disabled_base").hint(text::disabled_base_hint()).wide().text());
        (form.field("disabling").wide().select(ways), container)
    });
    let is_directory = kind != TargetKind::Scim;
    card(title).fields((
        form.field("filter")
            .label(text::also_due())
            .hint(text::also_due_hint())
            .query(Signal::stored(Purpose::Target), drop),
        form.field("group_prefix").wide().text(),
        is_directory.then(|| form.field("groups_base").hint(text::same_as_base()).wide().text()),
        disabling,
        form.field("delete_after_days").hint(text::delete_after_hint()).wide().whole_number(),
        form.field("reconcile_hours").hint(text::reconcile_hours_hint()).wide().whole_number(),
        form.field("protected_accounts").hint(text::protected_accounts_hint()).wide().lines(),
        is_directory.then(|| form.field("follows_units").full().checkbox()),
        form.field("mends").full().checkbox(),
        form.field("passes_passwords").full().checkbox(),
    ))
}
