//! Dates without a zone, and instants entered in the browser's zone.

use chrono::{Datelike, NaiveDate, NaiveTime};
use domain::Problem;
use domain::check::is_usable_year;
use leptos::html::Input;
use serde_json::Value;

use super::field::{Binding, Field};
use crate::prelude::*;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Start,
    /// Without a time, the whole day is included: the instant is the start of the next.
    End,
}

/// `Err` while the input holds half a date, which the browser reports as no value at all.
fn typed_date(input: &web_sys::HtmlInputElement) -> Result<Option<NaiveDate>, Problem> {
    if input.value().is_empty() && !input.validity().bad_input() {
        return Ok(None);
    }
    input.value().parse().ok().filter(|date: &NaiveDate| is_usable_year(date.year())).map(Some).ok_or(Problem::NotADate)
}

fn typed_instant(
    date: &web_sys::HtmlInputElement,
    time: &web_sys::HtmlInputElement,
    side: Side,
) -> Result<Option<Instant>, Problem> {
    let local = match (typed_date(date)?, time.value().parse::<NaiveTime>().ok()) {
        (_, None) if time.validity().bad_input() => return Err(Problem::NotATime),
        (None, None) => return Ok(None),
        (None, Some(_)) => None,
        (Some(day), Some(time)) => Some(day.and_time(time)),
        (Some(day), None) => {
            if side == Side::End { day.succ_opt() } else { Some(day) }.map(|day| day.and_time(NaiveTime::MIN))
        }
    };
    local.and_then(time::from_local).map(Some).ok_or(Problem::NotADate)
}

fn spelled(instant: Instant, side: Side) -> (String, String) {
    match time::day_starting_at(instant) {
        Some(day) if side == Side::End => (day.pred_opt().unwrap_or(day).to_string(), String::new()),
        Some(day) => (day.to_string(), String::new()),
        None => (time::to_local(instant).date().to_string(), time::to_local(instant).format("%H:%M").to_string()),
    }
}

impl Field {
    pub fn date(self) -> AnyView {
        self.date_or(Value::Null)
    }

    pub(super) fn date_or(self, empty: Value) -> AnyView {
        let empty = StoredValue::new(empty);
        self.render(|binding| {
            let read = move |input: web_sys::HtmlInputElement| match typed_date(&input) {
                Ok(date) => binding.set(date.map_or_else(|| empty.get_value(), |date| date.to_string().into())),
                Err(problem) => binding.refuse(&problem),
            };
            // A key that leaves the date incomplete raises no input event.
            view! {
                <input
                    type="date"
                    max="9999-12-31"
                    readonly=binding.locked
                    prop:value=move || binding.text()
                    on:input=move |event| read(event_target(&event))
                    on:keyup=move |event| read(event_target(&event))
                    {..binding.attributes()}
                />
            }
            .into_any()
        })
    }

    pub fn start(self) -> AnyView {
        self.render(|binding| instant_input(binding, Side::Start))
    }

    pub fn end(self) -> AnyView {
        self.render(|binding| instant_input(binding, Side::End))
    }
}

fn instant_input(binding: Binding, side: Side) -> AnyView {
    let (date, time) = (NodeRef::<Input>::new(), NodeRef::<Input>::new());
    let stored = move || serde_json::from_value::<Instant>(binding.value.get()).ok();
    let shown = move || stored().map(|instant| spelled(instant, side)).unwrap_or_default();
    Effect::new(move || {
        binding.form.resets.track();
        if let (Some(date), Some(time)) = (date.get(), time.get())
            && typed_instant(&date, &time, side) != Ok(stored())
        {
            let (day, clock) = shown();
            date.set_value(&day);
            time.set_value(&clock);
        }
    });
    let read = move || {
        let (Some(date), Some(time)) = (date.get(), time.get()) else { return };
        match typed_instant(&date, &time, side) {
            // The inputs show no seconds, and must not drop those of a stored instant.
            Ok(_) if (date.value(), time.value()) == shown() => binding.set(binding.value.get()),
            Ok(instant) => binding.set(instant),
            Err(problem) => binding.refuse(&problem),
        }
    };
    view! {
        <div class="instant" on:input=move |_| read() on:keyup=move |_| read()>
            <input type="date" max="9999-12-31" node_ref=date readonly=binding.locked {..binding.attributes()} />
            <input type="time" node_ref=time readonly=binding.locked aria-label=text::optional_time() title=text::optional_time() />
        </div>
    }
    .into_any()
}
