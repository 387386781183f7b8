//! The values to paste into an application.

use api::clients::{ClientView, LdapValues};

use super::secret::secret_field;
use crate::ui::prelude::*;

fn value(label: String, value: String) -> AnyView {
    let copy = copy_action(value.clone()).as_icon(icons::LuCopy);
    read_only_field(label, view! { <code class="copyable">{value}</code>" "{copy} })
}

pub fn connection_card(client: Memo<ClientView>) -> AnyView {
    let values = move || {
        let client = client.get();
        view! {
            <div class="padded stack">
                {value(text::issuer(), client.issuer.clone())}
                {value(text::discovery_address(), format!("{}/.well-known/openid-configuration", client.issuer))}
                {value(text::field("public_id"), client.public_id.clone())}
                {client.details.confidential.then(|| secret_field(&client))}
                {value(text::scopes(), "openid profile email".to_owned())}
            </div>
        }
    };
    card(text::connecting()).body(values)
}

pub fn ldap_card(client: Memo<ClientView>) -> AnyView {
    let values = |LdapValues { url, bind_name, people_base, groups_base }: LdapValues| {
        card(text::connecting_by_ldap()).body(view! {
            <div class="padded stack">
                {muted(text::ldap_explained())}
                {value(text::field("url"), url)}
                {value(text::ldap_login(), bind_name)}
                {value(text::source_base(), people_base)}
                {value(text::field("groups_base"), groups_base.clone())}
                {value(text::ldap_filter(), "(&(objectClass=inetOrgPerson)(uid=%s))".to_owned())}
                {value(text::ldap_role_filter(), format!("(memberOf=cn=ROLE,{groups_base})"))}
            </div>
        })
    };
    live(move || client.with(|client| client.ldap.clone()).map(values))
}
