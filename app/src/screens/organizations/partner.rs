//! Marking an organization as a partner, and its mail domains.

use api::organizations::{PartnerChange, ReorganizationPreview, UnitView};

use crate::ui::prelude::*;

pub fn partner_card(view: Memo<UnitView>) -> AnyView {
    let terms = Memo::new(move |_| view.with(|view| (view.partner.clone(), view.partner_above.clone())));
    let content = move || match terms.get() {
        (Some(Partner { mail_domains }), _) => {
            let domains = if mail_domains.is_empty() { text::no_mail_domains() } else { mail_domains.join(", ") };
            let facts = view! { <div class="stack padded">{muted(text::partner_explained())}{read_only_field(text::field("mail_domains"), domains)}</div> };
            Some(card(text::partner()).body(facts))
        }
        (None, above) => {
            above.map(|partner| banner(Tone::Neutral, (text::part_of_partner(), " ", link(&partner), ".")))
        }
    };
    content.into_any()
}

pub fn add_actions(screen: Screen, view: Memo<UnitView>) -> Screen {
    let overlay = use_overlay();
    let is_partner = move || view.with(|view| view.partner.is_some());
    let may_set = move || view.with(|view| view.cannot_set_partner.is_none());
    let editing = move |title: fn() -> String| {
        action(title(), move || overlay.show_dialog(move || dialog(title(), view.get_untracked())))
    };
    let ending = action(text::end_partnership(), move || {
        let change = PartnerChange { id: view.with(|view| view.unit.id.clone()), partner: None };
        overlay.preview_dialog(
            text::end_partnership(),
            api::organizations::preview_partner(change.clone()),
            move |preview| confirmation(text::end_partnership(), change.clone(), &preview),
        );
    });
    screen
        .action_if(move || may_set() && !is_partner(), editing(text::mark_as_partner))
        .action_if(move || may_set() && is_partner(), editing(text::change_mail_domains))
        .action_if(move || may_set() && is_partner(), ending)
}

fn dialog(title: String, view: UnitView) -> AnyView {
    let (overlay, is_new) = (use_overlay(), view.partner.is_none());
    let form = Form::new(&view.partner.unwrap_or_default()).without_change_marks();
    let body = (
        muted(text::partner_explained()),
        fields(form.field("mail_domains").hint(text::mail_domains_hint()).full().lines()),
    );
    let next_title = title.clone();
    let proceed = move || {
        let Some(partner) = form.checked::<Partner>() else { return };
        let (change, title) = (PartnerChange { id: view.unit.id.clone(), partner: Some(partner) }, next_title.clone());
        if !is_new {
            return form.submit(
                |_: Partner| api::organizations::set_partner(change),
                move |()| overlay.finish_dialog(text::saved()),
            );
        }
        form.ask(api::organizations::preview_partner(change.clone()), move |preview| {
            overlay.show_dialog(move || confirmation(title.clone(), change.clone(), &preview))
        });
    };
    form_dialog(title, form, body, if is_new { text::preview() } else { text::save() }, proceed)
}

fn confirmation(title: String, change: PartnerChange, preview: &ReorganizationPreview) -> AnyView {
    let (overlay, form) = (use_overlay(), Form::checked_by(&(), |(), _| ()));
    let ending = change.partner.is_none().then(|| view! { <p>{text::ending_partnership_explained()}</p> });
    let apply = move || {
        form.submit(
            |()| api::organizations::set_partner(change.clone()),
            move |()| overlay.finish_dialog(text::saved()),
        )
    };
    dialog_box(
        title,
        (
            form.failure_banner(),
            ending,
            role_shifts(&preview.roles),
            dialog_buttons(action(text::apply(), apply).saves(form.busy)),
        ),
    )
}
