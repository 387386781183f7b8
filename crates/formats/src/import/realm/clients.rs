//! A realm's clients. Each becomes an application, with a sign-on client if people sign in to it by OpenID Connect.

use model::realm_records::RealmClient;
use model::records::{ClientDetails, URI_COUNT_LIMIT, URI_LIMIT, is_safe_target};
use serde_json::Value;

use super::json::{self, Fields, Part, texts};
use super::{DEFINITION_LIMIT, Reader};
use crate::import::messages::{self, Message};
use crate::import::text::truncated;

/// The settings that Rolebook has no counterpart for, each with the value that makes use of it.
const UNSUPPORTED: [(&str, bool); 6] = [
    ("implicitFlowEnabled", true),
    ("directAccessGrantsEnabled", true),
    ("serviceAccountsEnabled", true),
    ("authorizationServicesEnabled", true),
    ("consentRequired", true),
    ("fullScopeAllowed", false),
];

/// Collects a client's addresses, and the notes on them.
struct Addresses<'a> {
    root: &'a str,
    uses_http: bool,
    notes: Vec<Message>,
}

impl Addresses<'_> {
    /// Of a pattern such as `https://app.example.org/*`, only the address before the star is kept.
    fn exact<'t>(&mut self, patterns: impl Iterator<Item = &'t str>) -> Vec<String> {
        let mut kept: Vec<String> = Vec::new();
        for pattern in patterns.take(10 * URI_COUNT_LIMIT) {
            let root = if pattern.starts_with('/') { self.root.trim_end_matches('/') } else { "" };
            let pattern = format!("{root}{pattern}");
            let address = pattern.strip_suffix('*').unwrap_or(&pattern);
            let with_tls = address.strip_prefix("http:").map(|rest| format!("https:{rest}"));
            let fits = is_safe_target(with_tls.as_deref().unwrap_or(address))
                && !address.contains("${")
                && address.len() <= URI_LIMIT
                && kept.len() < URI_COUNT_LIMIT;
            if address != pattern {
                self.notes.push(messages::client_wildcard(&truncated(&pattern)));
            } else if !fits {
                self.notes.push(messages::client_unfit_address(&truncated(address)));
            }
            if fits && !kept.iter().any(|known| known == address) {
                self.uses_http |= !is_safe_target(address);
                kept.push(address.to_owned());
            }
        }
        kept
    }
}

impl Reader<'_> {
    pub(super) fn read_clients(&mut self, realm: &Part<'_>) -> Result<(), Message> {
        let mut clients = Vec::new();
        for raw in realm.list("clients", DEFINITION_LIMIT)? {
            match (realm.line_of(raw), json::object(raw).filter(|client| !client.text("clientId").is_empty())) {
                (line, Some(client)) => clients.push((line, client)),
                (line, None) => self.feed.reject(line, messages::wrong_shape("clients")),
            }
        }
        clients.retain(|(_, client)| !self.roles.is_built_in_client(client.text("clientId")));
        clients.sort_by_cached_key(|(_, client)| client.text("clientId").to_owned());
        for (line, client) in clients {
            let (id, mut notes) = (client.text("clientId"), Vec::new());
            let sign_on = sign_on_client(&client, &mut notes);
            self.feed.line = Some(line);
            notes.sort();
            notes.dedup();
            notes.iter().for_each(|note| self.feed.note(messages::about_client(&truncated(id)).followed_by(note)));
            self.roles.application_of(id, line).into_iter().for_each(|it| it.client.clone_from(&sign_on));
        }
        Ok(())
    }
}

fn sign_on_client(client: &Value, notes: &mut Vec<Message>) -> Option<RealmClient> {
    let is_off = [("enabled", false), ("standardFlowEnabled", false), ("bearerOnly", true)];
    if !["", "openid-connect"].contains(&client.text("protocol")) {
        notes.push(messages::client_not_openid());
        return None;
    } else if is_off.into_iter().any(|(name, value)| client.flag(name) == Some(value)) {
        notes.push(messages::client_without_sign_in());
        return None;
    }
    let mut addresses = Addresses { root: client.text("rootUrl"), uses_http: false, notes: Vec::new() };
    let redirect_uris = addresses.exact(texts(client.list("redirectUris")));
    if redirect_uris.is_empty() {
        notes.push(messages::client_without_address());
        return None;
    }
    // A plus stands for the redirect URIs, as no setting does, and a minus for none.
    let after_logout = client.get("attributes").map_or("", |all| all.text("post.logout.redirect.uris"));
    let after_logout = after_logout.split("##").filter(|part| *part != "-").flat_map(|part| match part {
        "" | "+" => redirect_uris.iter().map(String::as_str).collect(),
        address => vec![address],
    });
    let post_logout_uris = addresses.exact(after_logout);

    let confidential = client.flag("publicClient") != Some(true);
    // The admin console writes stars in place of a secret, and ${NAME} comes from Keycloak's environment.
    let is_secret = |secret: &&str| secret.contains(|letter| letter != '*') && !secret.contains("${");
    let uses_secret = confidential && ["", "client-secret"].contains(&client.text("clientAuthenticatorType"));
    let secret = Some(client.text("secret")).filter(is_secret).filter(|_| uses_secret);
    notes.append(&mut addresses.notes);
    notes.extend(addresses.uses_http.then(messages::client_uses_http));
    notes.extend((!confidential).then(messages::client_needs_pkce));
    notes.extend((confidential && secret.is_none()).then(messages::client_without_secret));
    let unsupported = UNSUPPORTED.into_iter().filter(|(name, value)| client.flag(name) == Some(*value));
    let mut unsupported: Vec<&str> = unsupported.map(|(name, _)| name).collect();
    unsupported.extend((!client.list("protocolMappers").is_empty()).then_some("protocolMappers"));
    notes.extend((!unsupported.is_empty()).then(|| messages::client_left_out(&unsupported.join(", "))));
    let name = Some(client.text("name")).filter(|name| !name.starts_with("${")).unwrap_or_default().to_owned();
    Some(RealmClient {
        public_id: client.text("clientId").to_owned(),
        secret: secret.map(|secret| secret.to_owned().into()),
        details: ClientDetails {
            name,
            confidential,
            redirect_uris,
            post_logout_uris,
            allows_http: addresses.uses_http,
            ..ClientDetails::default()
        },
    })
}
