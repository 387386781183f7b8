//! Composing a mail in text and HTML, and handing it to an SMTP server or writing it to a file.

use std::path::Path;
use std::time::Duration;

use lettre::Address;
use lettre::Message;
pub use lettre::message::Mailbox;
use lettre::message::{Attachment, MultiPart};
use maud::{DOCTYPE, Markup, html};
use model::Language;
use model::records::Instant;
use url::Url;

use crate::Failure;
pub use crate::smtp::{Oauth, Smtp, is_rejection};

/// Covers the whole SMTP exchange, since a server may accept a connection and then never answer.
const TIMEOUT: Duration = Duration::from_secs(60);
const BODY_STYLE: &str = "max-width:560px;margin:0 auto;padding:16px;font:16px/1.5 system-ui,sans-serif";
const BUTTON_STYLE: &str =
    "display:inline-block;padding:10px 18px;border-radius:7px;background:#3a50d2;color:#fff;text-decoration:none";

pub struct Email<'a> {
    /// The part of the `Message-ID` before the sender's domain.
    pub id: String,
    pub from: &'a Mailbox,
    pub to: &'a str,
    pub date: Instant,
    pub language: Language,
    pub subject: &'a str,
    pub paragraphs: &'a [String],
    /// A label, and the address that it leads to.
    pub button: Option<(&'a str, Url)>,
    pub attachment: Option<File>,
}

#[derive(Clone)]
pub struct File {
    pub name: String,
    pub content_type: &'static str,
    pub bytes: Vec<u8>,
}

impl Email<'_> {
    pub async fn send(&self, smtp: &Smtp) -> Result<(), Failure> {
        tokio::time::timeout(TIMEOUT, smtp.send(self.message()?))
            .await
            .map_err(|_| "the mail server did not answer in time")?
    }

    pub async fn write_to(&self, folder: &Path, file_name: &str) -> Result<(), Failure> {
        let message = self.message()?;
        private_folder::create(folder)?;
        Ok(tokio::fs::write(folder.join(file_name), message.formatted()).await?)
    }

    fn message(&self) -> Result<Message, Failure> {
        let from = Mailbox::new(self.from.name.clone(), with_ascii_domain(self.from.email.as_ref())?);
        let head = Message::builder()
            .message_id(Some(format!("<{}@{}>", self.id, from.email.domain())))
            .from(from)
            .to(with_ascii_domain(self.to)?.into())
            .date(self.date.into())
            .subject(self.subject);
        let body = MultiPart::alternative_plain_html(self.text(), self.html().into_string());
        let Some(File { name, content_type, bytes }) = self.attachment.clone() else {
            return Ok(head.multipart(body)?);
        };
        let file = Attachment::new(name).body(bytes, content_type.parse()?);
        Ok(head.multipart(MultiPart::mixed().multipart(body).singlepart(file))?)
    }

    fn text(&self) -> String {
        let button = self.button.iter().map(|(label, url)| format!("{label}:\n{url}"));
        self.paragraphs.iter().cloned().chain(button).collect::<Vec<String>>().join("\n\n") + "\n"
    }

    fn html(&self) -> Markup {
        html! {
            (DOCTYPE)
            html lang=(self.language.code()) {
                body style=(BODY_STYLE) {
                    @for paragraph in self.paragraphs {
                        p {
                            @for (number, line) in paragraph.split('\n').enumerate() {
                                @if number > 0 { br; }
                                (line)
                            }
                        }
                    }
                    @if let Some((label, url)) = &self.button {
                        p { a href=(url) style=(BUTTON_STYLE) { (label) } }
                    }
                }
            }
        }
    }
}

/// Writes the domain in punycode, since many mail servers accept no other letters.
fn with_ascii_domain(address: &str) -> Result<Address, Failure> {
    let address: Address = address.parse()?;
    if address.domain().is_ascii() {
        return Ok(address);
    }
    Ok(Address::new(address.user(), url::Host::parse(address.domain())?.to_string())?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_domain_with_an_umlaut_is_written_in_punycode() {
        assert_eq!(with_ascii_domain("Anna@bücher.example").unwrap().to_string(), "Anna@xn--bcher-kva.example");
    }

    #[test]
    fn peoples_text_stays_text_in_both_parts() {
        let email = Email {
            id: "1".into(),
            from: &"rolebook@example.org".parse().unwrap(),
            to: "anna@example.org",
            date: Instant::UNIX_EPOCH,
            language: Language::German,
            subject: "Subject",
            paragraphs: &["<b>one</b>\ntwo".into(), "three".into()],
            button: Some(("Go & see", "https://ims.example.org/a?b=1&c=2#token".parse().unwrap())),
            attachment: None,
        };
        assert_eq!(email.text(), "<b>one</b>\ntwo\n\nthree\n\nGo & see:\nhttps://ims.example.org/a?b=1&c=2#token\n");
        let html = email.html().into_string();
        for part in ["lang=\"de\"", "<p>&lt;b&gt;one&lt;/b&gt;<br>two</p>", "b=1&amp;c=2#token\"", ">Go &amp; see</a>"]
        {
            assert!(html.contains(part), "{part} in {html}");
        }
    }
}
