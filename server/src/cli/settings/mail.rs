//! The settings for mail. No message quotes `smtp_url`, which may hold a password.

use chrono::TimeDelta;
use model::records::{Secret, is_safe_target};
use services::{Mailbox, Oauth, ProofSchedule, Smtp};
use url::Url;

use super::{Given, decoded, within};

const EXCHANGE_SCOPE: &str = "https://outlook.office365.com/.default";

fn smtp_url(given: &Given) -> Option<&str> {
    given.smtp_url.as_ref().map(Secret::expose).filter(|url| !url.is_empty())
}

pub fn smtp(given: &Given) -> Result<Option<Smtp>, String> {
    let Some(url) = smtp_url(given) else { return Ok(None) };
    let wrong = || {
        "smtp_url: write smtps://USER:PASSWORD@HOST, smtp://USER:PASSWORD@HOST?tls=required, or smtp://HOST:PORT"
            .to_owned()
    };
    let parts: Url = url.parse().map_err(|_| wrong())?;
    let oauth = oauth(given, &parts)?;
    let is_encrypted =
        parts.scheme() == "smtps" || parts.query_pairs().any(|(name, value)| name == "tls" && value == "required");
    let is_local = parts.host_str().is_some_and(|host| ["localhost", "127.0.0.1", "[::1]"].contains(&host));
    if (parts.password().is_some() || oauth.is_some()) && !is_encrypted && !is_local {
        return Err("smtp_url: this would send the password unencrypted; use smtps://, or add ?tls=required".to_owned());
    }
    if parts.query_pairs().any(|(name, _)| name != "tls") {
        return Err(wrong());
    }
    Smtp::new(url, oauth).map(Some).map_err(|_| wrong())
}

fn oauth(given: &Given, smtp_url: &Url) -> Result<Option<Oauth>, String> {
    let token_url = given.smtp_token_url.as_ref().filter(|url| !url.is_empty());
    let (token_url, client_id, client_secret) =
        match (token_url, given.smtp_client_id.clone(), given.smtp_client_secret.clone()) {
            (Some(url), Some(id), Some(secret)) => (url, id, secret),
            (None, None, None) => return Ok(None),
            _ => return Err("smtp_token_url, smtp_client_id and smtp_client_secret are needed together".to_owned()),
        };
    if smtp_url.username().is_empty() {
        return Err(
            "smtp_url: with smtp_token_url, name the mailbox, as in smtp://NAME%40DOMAIN@HOST:587?tls=required"
                .to_owned(),
        );
    }
    let parsed =
        token_url.parse().ok().filter(|url: &Url| url.scheme().starts_with("http") && is_safe_target(token_url));
    Ok(Some(Oauth {
        user: decoded(smtp_url.username()),
        token_url: parsed.ok_or(format!("smtp_token_url: `{token_url}` is not an https address"))?,
        client_id,
        client_secret,
        scope: given.smtp_scope.clone().unwrap_or_else(|| EXCHANGE_SCOPE.to_owned()),
    }))
}

/// Mail servers refuse mail from localhost, so the default is an address that this server is likely to accept.
pub fn sender(given: &Given, public_url: Option<&Url>) -> Result<Mailbox, String> {
    let server = smtp_url(given).and_then(|url| url.parse::<Url>().ok());
    let user =
        server.as_ref().map(|url| decoded(url.username())).filter(|user| model::records::contact::is_email(user));
    let host = server.and(public_url).and_then(Url::domain).unwrap_or("localhost");
    let default = format!("Rolebook <{}>", user.unwrap_or_else(|| format!("rolebook@{host}")));
    let sender = given.mail_from.as_ref().unwrap_or(&default);
    sender.parse().map_err(|_| format!("mail_from: `{sender}` is not like Name <name@example.org>"))
}

pub fn proof_schedule(given: &Given) -> Result<Option<ProofSchedule>, String> {
    let recipients = given.proof_recipients.clone().map(|words| words.0).unwrap_or_default();
    if let Some(wrong) = recipients.iter().find(|address| !model::records::contact::is_email(address)) {
        return Err(format!("proof_recipients: `{wrong}` is not an email address"));
    }
    if recipients.is_empty() {
        return given
            .proof_hours
            .map_or(Ok(None), |_| Err("proof_recipients: it is needed with proof_hours".to_owned()));
    }
    let interval = TimeDelta::hours(within("proof_hours", given.proof_hours.unwrap_or(24), 8760)?);
    Ok(Some(ProofSchedule { recipients, interval }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_sender_is_the_mailbox_or_else_at_the_public_host() {
        let public_url = "https://ims.example.org".parse().unwrap();
        for (smtp_url, expected) in [
            ("smtps://ims%40example.org:secret@mail.example.org", "ims@example.org"),
            ("smtps://ims:secret@mail.example.org", "rolebook@ims.example.org"),
            ("", "rolebook@localhost"),
        ] {
            let given = Given { smtp_url: Some(smtp_url.to_owned().into()), ..Given::default() };
            assert_eq!(sender(&given, Some(&public_url)).unwrap().email.to_string(), expected);
        }
    }
}
