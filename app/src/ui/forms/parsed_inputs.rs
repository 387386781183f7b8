//! Inputs whose text is parsed into a value: dates, instants in the browser's time zone, and numbers.

use chrono::{NaiveDate, NaiveTime, TimeDelta};
use leptos::html::Input;
use model::Problem;
use serde_json::Value;

use super::field::{Binding, Field};
use super::path;
use super::state::to_json;
use crate::platform::prelude::*;
use crate::ui::widgets::icon;

const TICK: TimeDelta = TimeDelta::microseconds(1);

#[derive(Clone, Copy, PartialEq)]
enum InputFormat {
    /// A date without a zone.
    Date,
    Start,
    /// The end of a period. Without a time, it includes the whole day: the instant is the start of the next day.
    End,
    /// An instant to look at. Without a time it is the last one of the day, when what ends with that day still holds.
    Moment,
    WholeNumber,
    /// A number that is stored as text. Parsing accepts anything here, and the form's check reports errors.
    NumberText,
}

impl InputFormat {
    fn read(self, text: &str) -> Result<Value, Problem> {
        let habits = locale::habits();
        match self {
            Self::Date => habits.date(text).map(|date| to_json(&date)),
            Self::WholeNumber => habits.number(text).parse::<u32>().map(Value::from).map_err(|_| Problem::NotAnInteger),
            Self::NumberText => Ok(habits.number(text).into()),
            Self::Start | Self::End | Self::Moment => {
                let (day, clock) = habits.moment(text)?;
                let day =
                    if self != Self::Start && clock.is_none() { day.succ_opt().ok_or(Problem::NotADate)? } else { day };
                let local = day.and_time(clock.unwrap_or(NaiveTime::MIN));
                let instant = time::from_local(local).ok_or(Problem::NotADate)?;
                if clock.is_some() && time::to_local(instant) != local {
                    Err(Problem::SkippedTime)
                } else if self == Self::Moment && clock.is_none() {
                    Ok(to_json(&(instant - TICK)))
                } else {
                    Ok(to_json(&instant))
                }
            }
        }
    }

    fn write(self, value: &Value) -> String {
        let text = value
            .as_str()
            .map_or_else(|| if value.is_null() { String::new() } else { value.to_string() }, str::to_owned);
        match (self, text.parse::<Instant>()) {
            (Self::Moment, Ok(instant)) if time::day_starting_at(instant + TICK).is_some() => {
                time::input_date(time::to_local(instant).date())
            }
            (Self::Date, _) => text.parse().map_or(text, time::input_date),
            (Self::Start | Self::End | Self::Moment, Ok(instant)) => {
                match time::day_starting_at(instant).filter(|_| self != Self::Moment) {
                    Some(day) if self == Self::End => time::input_date(day.pred_opt().unwrap_or(day)),
                    Some(day) => time::input_date(day),
                    None => format!(
                        "{} {}",
                        time::input_date(time::to_local(instant).date()),
                        time::to_local(instant).format("%H:%M")
                    ),
                }
            }
            _ => locale::input_number(&text),
        }
    }

    fn placeholder(self) -> String {
        let form = time::sample_date()
            .replace("2027", &text::year_letters())
            .replace("31", &text::day_letters())
            .replace("03", &text::month_letters());
        match self {
            Self::Date => form,
            Self::Start | Self::End | Self::Moment => text::with_optional_time(&form),
            Self::WholeNumber | Self::NumberText => String::new(),
        }
    }
}

impl Field {
    pub fn date(self) -> AnyView {
        self.parsed_input(InputFormat::Date, Value::Null)
    }

    pub fn start(self) -> AnyView {
        self.parsed_input(InputFormat::Start, Value::Null)
    }

    pub fn end(self) -> AnyView {
        self.parsed_input(InputFormat::End, Value::Null)
    }

    pub fn moment(self) -> AnyView {
        self.parsed_input(InputFormat::Moment, Value::Null)
    }

    pub fn whole_number(self) -> AnyView {
        self.parsed_input(InputFormat::WholeNumber, Value::Null)
    }

    pub(super) fn date_text(self) -> AnyView {
        self.parsed_input(InputFormat::Date, "".into())
    }

    pub(super) fn number_text(self) -> AnyView {
        self.parsed_input(InputFormat::NumberText, "".into())
    }

    fn parsed_input(self, format: InputFormat, empty: Value) -> AnyView {
        let empty = StoredValue::new(empty);
        let placeholder =
            Some(self.placeholder.clone()).filter(|own| !own.is_empty()).unwrap_or_else(|| format.placeholder());
        self.render(|binding| {
            let read = move |text: &str| {
                let stored = binding
                    .form
                    .base
                    .with_untracked(|base| path::get(base, &binding.path.get_value()).cloned())
                    .unwrap_or_default();
                match text.trim() {
                    "" if binding.required && format == InputFormat::WholeNumber => Err(Problem::Required),
                    "" => Ok(empty.get_value()),
                    // The text shows no seconds. While it is unchanged, keep the stored instant, which may have some.
                    text if text == format.write(&stored) => Ok(stored),
                    text => format.read(text),
                }
            };
            // The text is not reformatted until the user leaves the input.
            let typed = RwSignal::new(None::<String>);
            let shown = move || {
                let (value, invalid_inputs) =
                    (binding.value.get(), binding.form.invalid_text(&binding.path.get_value()));
                invalid_inputs
                    .or_else(|| typed.get().filter(|text| read(text).as_ref() == Ok(&value)))
                    .unwrap_or_else(|| format.write(&value))
            };
            let enter = move |text: String| {
                read(&text).map_or_else(|problem| binding.mark_invalid(&text, &problem), |value| binding.set(value));
                typed.set(Some(text));
            };
            let has_calendar = !matches!(format, InputFormat::WholeNumber | InputFormat::NumberText);
            view! {
                <div class="spelled">
                    <input
                        type="text"
                        autocomplete="off"
                        inputmode=(format == InputFormat::WholeNumber).then_some("numeric")
                        placeholder=placeholder
                        readonly=move || binding.locked.get()
                        prop:value=shown
                        on:input=move |event| enter(event_target_value(&event))
                        on:blur=move |_| drop(typed.try_set(None))
                        {..binding.attributes()}
                    />
                    {has_calendar.then(|| calendar(binding, shown, enter))}
                </div>
            }
            .into_any()
        })
    }
}

/// A button that opens the browser's date picker. Tab skips it, since typing the date is quicker.
fn calendar(
    binding: Binding,
    shown: impl Fn() -> String + Copy + 'static,
    enter: impl Fn(String) + 'static,
) -> AnyView {
    let input = NodeRef::<Input>::new();
    let current = move || locale::habits().moment(&shown()).ok();
    let open = move |_| {
        if let Some(input) = input.get() {
            input.set_value(&current().map(|(day, _)| day.to_string()).unwrap_or_default());
            input.show_picker().ok();
        }
    };
    let choose = move |chosen: String| {
        let clock = current().and_then(|(_, clock)| clock).map(|clock| clock.format(" %H:%M").to_string());
        enter(
            chosen.parse().map(|day: NaiveDate| time::input_date(day) + &clock.unwrap_or_default()).unwrap_or_default(),
        );
    };
    view! {
        <input type="date" max="9999-12-31" tabindex=-1 aria-hidden="true" node_ref=input on:change=move |event| choose(event_target_value(&event)) />
        <button type="button" class="icon-button" tabindex=-1 hidden=move || binding.locked.get() aria-label=text::calendar() on:click=open>{icon(icons::LuCalendar)}</button>
    }
    .into_any()
}
