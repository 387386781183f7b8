//! The choice of a light, a dark or the system's theme. `start.js` applies the stored choice before the app has loaded.

use crate::ui::prelude::*;

const KEY: &str = "theme";

#[derive(Clone, Copy, PartialEq)]
enum Theme {
    System,
    Light,
    Dark,
}

impl Theme {
    const ALL: [Self; 3] = [Self::System, Self::Light, Self::Dark];

    fn code(self) -> &'static str {
        match self {
            Self::System => "system",
            Self::Light => "light",
            Self::Dark => "dark",
        }
    }

    fn name(self) -> String {
        match self {
            Self::System => text::system_theme(),
            Self::Light => text::light_theme(),
            Self::Dark => text::dark_theme(),
        }
    }
}

pub fn switch() -> AnyView {
    let stored = browser::local_storage().and_then(|storage| storage.get_item(KEY).ok()?);
    let chosen = RwSignal::new(
        Theme::ALL.into_iter().find(|theme| Some(theme.code()) == stored.as_deref()).unwrap_or(Theme::System),
    );
    let choose = move |theme: Theme| {
        chosen.set(theme);
        browser::local_storage().map(|storage| storage.set_item(KEY, theme.code()));
        document().document_element().map(|root| root.set_attribute("data-theme", theme.code()));
    };
    let button = move |(theme, symbol): (Theme, icondata_core::Icon)| {
        view! {
            <button type="button" aria-label=theme.name() title=theme.name() aria-pressed=move || (chosen.get() == theme).to_string() on:click=move |_| choose(theme)>
                {icon(symbol)}
            </button>
        }
    };
    let buttons =
        Theme::ALL.into_iter().zip([icons::LuMonitor, icons::LuSun, icons::LuMoon]).map(button).collect_view();
    view! { <div class="themes" role="group" aria-label=text::theme()>{buttons}</div> }.into_any()
}
