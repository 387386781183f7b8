//! Proposing a new role's technical name.

use model::search::fold;

use crate::ui::prelude::*;

/// Keeps the technical name in step with the name, until the user types their own.
pub fn propose(form: Form) {
    let proposal = Memo::new(move |_| from_name(&form.get::<String>("name")));
    Effect::new(move |earlier: Option<String>| {
        let typed = untrack(|| form.get::<String>("technical_name"));
        if typed.is_empty() || Some(typed) == earlier {
            form.suggest("technical_name", proposal.get());
        }
        proposal.get()
    });
}

fn from_name(name: &str) -> String {
    let folded = fold(name).to_ascii_uppercase();
    folded
        .split(|letter: char| !letter.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_proposal_has_only_capitals_digits_and_underscores() {
        let proposals = ["Approve payments (copy)", " Café – 2nd level ", "経理"].map(super::from_name);
        assert_eq!(proposals, ["APPROVE_PAYMENTS_COPY", "CAFE_2ND_LEVEL", ""]);
    }
}
