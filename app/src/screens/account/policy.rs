//! The policy that a new user has to accept.

use api::account::Policy;

use crate::ui::prelude::*;

pub fn policy_fields(form: Form, policy: Option<&Policy>) -> Option<AnyView> {
    let words = view! { <div class="policy" role="region" aria-label=text::the_policy() tabindex=0>{policy?.text.clone()}</div> };
    Some((words, form.field("policy").label(text::accept_policy()).checkbox()).into_any())
}
