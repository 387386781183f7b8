//! What waits for an administrator after people have moved, returned or left.

use api::users::UserSearch;
use model::overview::Attention;

use crate::screens::users;
use crate::ui::prelude::*;

pub fn screen(place: Place) -> Option<AnyView> {
    let list = |attention: Attention| {
        let search = UserSearch { attention: Some(attention), ..UserSearch::default() };
        users::people_card(card(text::attention(attention)), search, users::columns, text::nothing_to_do)
    };
    (place == Place::List)
        .then(|| Screen::new(text::tasks(), (list(Attention::RolesToCheck), list(Attention::ManagerLeft))).view())
}
