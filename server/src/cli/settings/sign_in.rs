//! The settings for signing in: the limits on attempts, and the external provider.

use model::records::is_safe_target;
use rules::account::{ClaimMatch, FirstSignIn};
use services::{LoginProvider, Provider, SignInLimits};
use url::Url;

use super::{Given, networks, within};

const HIGHEST_LIMIT: u32 = 1_000_000;

pub fn limits(given: &Given) -> Result<SignInLimits, String> {
    let defaults = SignInLimits::default();
    let limit = |name: &str, value: Option<u32>, default: u32| {
        let value = value.unwrap_or(default);
        within(name, value, HIGHEST_LIMIT).map(|_| value)
    };
    Ok(SignInLimits {
        failures_per_account: limit(
            "failed_sign_ins_per_account",
            given.failed_sign_ins_per_account,
            defaults.failures_per_account,
        )?,
        failures_per_address: limit(
            "failed_sign_ins_per_address",
            given.failed_sign_ins_per_address,
            defaults.failures_per_address,
        )?,
        mails_per_address: limit("mails_per_address", given.mails_per_address, defaults.mails_per_address)?,
        trusted_networks: networks("trusted_networks", given.trusted_networks.as_ref())?,
    })
}

pub fn login_provider(given: &Given) -> Result<Option<LoginProvider>, String> {
    let Some(issuer) = given.provider_issuer.clone().filter(|issuer| !issuer.is_empty()) else {
        let is_needed = given.password_sign_in == Some(false) || given.provider_client_id.is_some();
        return if is_needed {
            Err("provider_issuer: it is needed with provider_client_id, and without password_sign_in".to_owned())
        } else {
            Ok(None)
        };
    };
    let url = issuer
        .parse::<Url>()
        .ok()
        .filter(|url| url.scheme().starts_with("http") && url.query().is_none() && is_safe_target(&issuer));
    let host = url
        .as_ref()
        .and_then(Url::host_str)
        .ok_or(format!("provider_issuer: `{issuer}` is not like https://login.example.org/realms/staff"))?;
    Ok(Some(LoginProvider {
        name: given.provider_name.clone().unwrap_or_else(|| host.to_owned()),
        provider: Provider {
            issuer,
            client_id: given
                .provider_client_id
                .clone()
                .ok_or("provider_client_id: it is needed with provider_issuer")?,
            client_secret: given.provider_client_secret.clone().filter(|secret| !secret.expose().is_empty()),
        },
        first_sign_in: FirstSignIn {
            links_by_email: given.provider_links_by_email.unwrap_or(false),
            links_by_claim: claim_match(given)?,
            creates_people: given.provider_creates_people.unwrap_or(false),
        },
    }))
}

fn claim_match(given: &Given) -> Result<Option<ClaimMatch>, String> {
    let [claim, source] = [&given.provider_match_claim, &given.provider_match_source]
        .map(|text| text.clone().filter(|text| !text.is_empty()));
    if claim.is_none() && source.is_some() {
        return Err("provider_match_claim: it is needed with provider_match_source".to_owned());
    }
    Ok(claim.map(|claim| ClaimMatch { claim, source }))
}
