//! Naming the person who decides in the user's place.

use api::decisions::{DeputyChange, OwnDeputy};
use api::pickers::Subject;

use crate::ui::prelude::*;

pub fn deputy_card(deputy: Option<&OwnDeputy>) -> AnyView {
    let overlay = use_overlay();
    let end = action(text::end_deputy(), move || {
        overlay.send_write(api::decisions::name_deputy(DeputyChange { deputy: None }), text::deputy_ended())
    });
    let naming = action(text::name_deputy(), move || overlay.show_dialog(dialog));
    let entry = match deputy {
        Some(OwnDeputy { name, details }) => {
            let [first, last] =
                [details.first_day, details.last_day].map(|day| day.map(time::calendar_date).unwrap_or_default());
            item(name.clone(), [format!("{first} – {last}")], end.as_button())
        }
        None => item(String::new(), [text::no_deputy()], naming.as_button()),
    };
    card(text::my_deputy()).body(items([entry], String::new()))
}

fn dialog() -> AnyView {
    let today = time::to_local(time::now()).date();
    let (overlay, form) =
        (use_overlay(), Form::new(&Deputy { first_day: Some(today), ..Deputy::default() }).without_change_marks());
    let body = (
        muted(text::deputy_explained()),
        fields((
            form.field("person")
                .label(text::field("deputy"))
                .hint(text::deputy_hint())
                .required()
                .full()
                .fresh_picker(Subject::Colleagues),
            form.field("first_day").required().wide().date(),
            form.field("last_day").required().wide().date(),
        )),
    );
    form_dialog(text::name_deputy(), form, body, text::save(), move || {
        let send = |deputy: Deputy| api::decisions::name_deputy(DeputyChange { deputy: Some(deputy) });
        form.submit(send, move |()| overlay.finish_dialog(text::deputy_named()));
    })
}
