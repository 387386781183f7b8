//! The fields of a person, for a new and an existing one alike.

use std::collections::BTreeMap;

use model::check::Checker;
use model::{Language, Problem};
use serde::{Deserialize, Serialize};

use crate::ui::prelude::*;

/// A name that an existing person lacks is not required.
pub fn personal_and_contact(form: Form, stored: Option<PersonDetails>) -> AnyView {
    let [needs_first, needs_last] =
        stored.map_or([true; 2], |stored| [stored.first_name, stored.last_name].map(|name| !name.is_empty()));
    card(text::personal_data()).fields((
        form.field("first_name").required_if(needs_first).text(),
        form.field("last_name").required_if(needs_last).text(),
        form.field("email").hint(text::email_or_username()).wide().text(),
        form.field("username").text(),
        form.field("mobile").placeholder("+49 171 …".to_owned()).text(),
        form.field("telephone").text(),
        form.field("language").select_or(text::not_set(), [Language::English, Language::German], text::language_name),
        form.field("salutation").select_or(text::not_set(), [Salutation::Mrs, Salutation::Mr], text::salutation),
        form.field("title").text(),
        form.field("birth_date").date(),
        form.field("gender").select_or(text::not_set(), [Gender::Female, Gender::Male, Gender::Other], text::gender),
        form.field("tenant").entity(EntityType::Tenant),
        form.field("unvalidated_email").wide().text(),
        form.field("informal").checkbox(),
    ))
}

/// The extension fields that the configuration declares, then any others that are stored, such as imported attributes.
pub fn extensions(form: Form, disabled_reason: impl Fn() -> Option<Reason> + Send + Sync + 'static) -> AnyView {
    let (workspace, declared) = (use_workspace(), use_session().configuration().extensions);
    let declared_field = |field: &ExtensionField| {
        form.field(extension_field(&field.name))
            .label(field.label.clone())
            .required_if(field.required)
            .typed(field.value_type, None)
    };
    let declared_fields = declared.iter().map(declared_field).collect_view();
    let has_declared = !declared.is_empty();
    let others = Memo::new(move |_| {
        let names = form.get::<BTreeMap<String, String>>("extensions").into_keys();
        names.filter(|name| declared.iter().all(|field| field.name != *name)).collect::<Vec<String>>()
    });
    let other_field = move |name: String| {
        let field = form.field(extension_field(&name));
        // A single-line input would drop the line breaks.
        if untrack(|| form.get::<String>(&extension_field(&name))).contains('\n') {
            field.paragraph()
        } else {
            field.text()
        }
    };
    let adding = action(text::add_field(), move || workspace.show_dialog(move || extension_dialog(form)))
        .disabled_by(disabled_reason);
    card(text::further_data()).add_button(adding).body(view! {
        <div class="fields" hidden=move || !has_declared && others.with(Vec::is_empty)>
            {declared_fields}
            {keyed(move || others.get(), String::clone, other_field)}
        </div>
        {form.message_for("extensions")}
    })
}

#[derive(Default, Serialize, Deserialize)]
struct Extension {
    name: String,
    value: String,
}

fn extension_dialog(person: Form) -> AnyView {
    let workspace = use_workspace();
    let check = move |extension: &mut Extension, checker: &mut Checker<'_>| {
        checker.required_line("name", &mut extension.name, EXTENSION_NAME_LIMIT);
        checker.report_if(!is_extension_name(&extension.name), "name", Problem::NotATechnicalName { allowed: "- _" });
        checker.report_if(
            !person.get::<String>(&extension_field(&extension.name)).is_empty(),
            "name",
            Problem::NameTaken,
        );
        checker.required_line("value", &mut extension.value, EXTENSION_VALUE_LIMIT);
    };
    let form = Form::checked_by(&Extension::default(), check).without_change_marks();
    let add = move || {
        if let Some(Extension { name, value }) = form.checked() {
            workspace.close_dialog();
            person.set(&extension_field(&name), value);
        }
    };
    form_dialog(
        text::add_field(),
        form,
        fields((form.field("name").required().text(), form.field("value").required().text())),
        text::add(),
        add,
    )
}
