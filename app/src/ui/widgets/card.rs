//! A titled box, of which screens are made up.

use super::action::Action;
use super::basics::fields;
use crate::platform::prelude::*;

pub struct Card {
    title: String,
    tools: Vec<AnyView>,
}

pub fn card(title: String) -> Card {
    Card { title, tools: Vec::new() }
}

impl Card {
    pub fn tool(mut self, tool: impl IntoAny) -> Self {
        self.tools.push(tool.into_any());
        self
    }

    pub fn add_button(self, action: Action) -> Self {
        self.tool(action.as_link(icons::LuPlus))
    }

    pub fn body(self, body: impl IntoAny) -> AnyView {
        let id = browser::element_id();
        let heading = view! { <h2 id=id.clone()>{self.title}</h2> };
        view! { <section class="card" aria-labelledby=id><header>{heading}{self.tools}</header>{body.into_any()}</section> }.into_any()
    }

    pub fn fields(self, content: impl IntoAny) -> AnyView {
        self.body(fields(content))
    }
}
