//! Icons, pills, banners and other small pieces.

use model::search::Terms;

use crate::platform::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Tone {
    Neutral,
    Info,
    Good,
    Warning,
    Danger,
}

impl Tone {
    fn class(self) -> &'static str {
        match self {
            Self::Neutral => "neutral",
            Self::Info => "info",
            Self::Good => "good",
            Self::Warning => "warning",
            Self::Danger => "failure",
        }
    }
}

pub fn icon(icon: icondata_core::Icon) -> AnyView {
    // `inner_html` is safe here: the markup is a constant of the icon library, never user input.
    view! { <svg class="icon" viewBox="0 0 24 24" aria-hidden="true" inner_html=icon.data></svg> }.into_any()
}

pub fn pill(tone: Tone, label: String) -> AnyView {
    view! { <span class=format!("pill {}", tone.class())>{label}</span> }.into_any()
}

pub fn banner(tone: Tone, content: impl IntoAny) -> AnyView {
    let (role, symbol) = match tone {
        Tone::Danger => ("alert", icons::LuCircleAlert),
        Tone::Warning => ("alert", icons::LuTriangleAlert),
        _ => ("note", icons::LuInfo),
    };
    view! { <div class=format!("banner {}", tone.class()) role=role tabindex=-1>{icon(symbol)}<div>{content.into_any()}</div></div> }.into_any()
}

/// Says why an object is read-only, for as long as it is.
pub fn read_only_banner(reason: impl Fn() -> Option<Reason> + Send + 'static) -> AnyView {
    let is_news = !super::read_only::is_read_only();
    live(move || reason().filter(|_| is_news).map(|reason| banner(Tone::Neutral, text::read_only(&reason.message))))
}

pub fn muted(content: impl IntoAny) -> AnyView {
    view! { <span class="muted">{content.into_any()}</span> }.into_any()
}

/// Plain words, with the technical term for them as a tooltip.
pub fn plain_term(words: String, term: &str) -> AnyView {
    view! { <span title=text::also_called(term)>{words}</span> }.into_any()
}

pub fn code(content: impl IntoAny) -> AnyView {
    view! { <code>{content.into_any()}</code> }.into_any()
}

/// A second, smaller line in a cell.
pub fn detail(content: impl IntoAny) -> AnyView {
    view! { <small class="detail">{content.into_any()}</small> }.into_any()
}

pub fn fields(content: impl IntoAny) -> AnyView {
    view! { <div class="fields">{content.into_any()}</div> }.into_any()
}

/// A label and a value in a form, for a value that can never be edited.
pub fn read_only_field(label: String, value: impl IntoAny) -> AnyView {
    view! { <dl class="fact"><dt>{label}</dt><dd>{value.into_any()}</dd></dl> }.into_any()
}

pub fn highlighted(terms: &Terms, text: &str) -> AnyView {
    let run =
        |(run, matches): (String, bool)| if matches { view! { <mark>{run}</mark> }.into_any() } else { run.into_any() };
    terms.mark(text).into_iter().map(run).collect_view().into_any()
}

/// The parts with a separator between them, or a dash if there are none.
pub fn joined(parts: impl IntoIterator<Item = AnyView>, separator: &'static str) -> AnyView {
    let parts: Vec<AnyView> = parts
        .into_iter()
        .enumerate()
        .map(|(position, part)| ((position > 0).then_some(separator), part).into_any())
        .collect();
    if parts.is_empty() { muted("–") } else { parts.into_any() }
}

pub fn progress_bar(label: String, percent: usize) -> AnyView {
    view! { <span class="progress"><progress max=100 value=percent aria-label=label></progress>{format!("{percent} %")}</span> }.into_any()
}

/// A long list in a box of its own height, which the keyboard can scroll.
pub fn scrolling(label: String, content: AnyView) -> AnyView {
    view! { <div class="scrolling" role="group" aria-label=label tabindex=0>{content}</div> }.into_any()
}
