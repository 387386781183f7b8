//! Wording mail, and moving it from the outbox to `.eml` files.

use std::error::Error;

use api::status::Job;
use domain::Problem;
use domain::model::Instant;
use domain::propose::Effect;
use lettre::Message;
use lettre::message::header::ContentType;

use super::Node;
use super::secrets::new_uuid;
use super::store::Letter;

domain::texts! {
    sign_in_changed_subject => "Your sign-in details were changed", "Ihre Anmeldedaten wurden geändert";
    sign_in_changed_body(name: &str, time: &str) =>
        "Hello {name},\n\nThe email address, username or password of your account was changed on {time}.\n\nIf you did not expect this, please contact your administrator at once.\n",
        "Guten Tag {name},\n\ndie E-Mail-Adresse, der Benutzername oder das Passwort Ihres Kontos wurde am {time} geändert.\n\nFalls Sie das nicht erwartet haben, wenden Sie sich bitte sofort an Ihren Administrator.\n";
}

pub(super) fn letters(effects: &[Effect], now: Instant) -> Vec<Letter> {
    let word = |effect: &Effect| match effect {
        Effect::TellOfSignInChange { person, address, name, language } => Some(Letter {
            id: new_uuid(),
            person: *person,
            address: address.clone(),
            subject: sign_in_changed_subject(*language),
            body: sign_in_changed_body(*language, name, &now.format("%Y-%m-%d, %H:%M UTC").to_string()),
            created_at: now,
        }),
        _ => None,
    };
    effects.iter().filter_map(word).collect()
}

impl Node {
    /// A letter that fails stays in the outbox for the next round, and never fails its change.
    pub(super) async fn deliver_mail(&self) {
        let attempt = async {
            let mut outcome = Ok(());
            for letter in self.store.waiting_letters().await? {
                if let Err(error) = self.deliver(&letter).await {
                    outcome =
                        Err(Problem::Failed { cause: format!("mail {} stays in the outbox: {error}", letter.id) }
                            .into());
                }
            }
            outcome
        };
        self.run_job(Job::Mail, attempt).await;
    }

    async fn deliver(&self, letter: &Letter) -> Result<(), Box<dyn Error + Send + Sync>> {
        let sender = self.options.mail_sender.clone();
        let message = Message::builder()
            .message_id(Some(format!("<{}@{}>", letter.id, sender.email.domain())))
            .from(sender)
            .to(letter.address.parse::<lettre::Address>()?.into())
            .date(letter.created_at.into())
            .subject(&letter.subject)
            .header(ContentType::TEXT_PLAIN)
            .body(letter.body.clone())?;
        let folder = &self.options.mail_folder;
        tokio::fs::create_dir_all(folder).await?;
        tokio::fs::write(folder.join(format!("{}.eml", letter.id)), message.formatted()).await?;
        Ok(self.store.mark_delivered(letter).await?)
    }
}
