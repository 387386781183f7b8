//! A letter as a message, in text and HTML.

use domain::model::Secret;
use html_escape::{encode_double_quoted_attribute, encode_text};
use lettre::Message;
use lettre::message::MultiPart;

use super::Failure;
use crate::service::NodeOptions;
use crate::service::store::Letter;

const BODY_STYLE: &str = "max-width:560px;margin:0 auto;padding:16px;font:16px/1.5 system-ui,sans-serif";
const BUTTON_STYLE: &str =
    "display:inline-block;padding:10px 18px;border-radius:7px;background:#3a50d2;color:#fff;text-decoration:none";

pub(super) fn compose(letter: &Letter, options: &NodeOptions, token: Option<&Secret>) -> Result<Message, Failure> {
    let mut text = letter.paragraphs.join("\n\n");
    let paragraph = |words: &String| format!("<p>{}</p>\n", encode_text(words).replace('\n', "<br>"));
    let mut html: String = letter.paragraphs.iter().map(paragraph).collect();
    if let Some(button) = &letter.button {
        let mut url = options.public_url.join(&button.path)?;
        // A fragment is sent to no server, so it enters no log, and fetching the link uses nothing up.
        url.set_fragment(token.map(Secret::expose));
        text += &format!("\n\n{}:\n{url}", button.label);
        let (address, label) = (encode_double_quoted_attribute(url.as_str()), encode_text(&button.label));
        html += &format!("<p><a href=\"{address}\" style=\"{BUTTON_STYLE}\">{label}</a></p>\n");
    }
    let html = format!(
        "<!doctype html>\n<html lang=\"{}\"><body style=\"{BODY_STYLE}\">\n{html}</body></html>\n",
        letter.language.code()
    );

    let sender = options.mail_sender.clone();
    let head = Message::builder()
        .message_id(Some(format!("<{}.{}@{}>", letter.id, letter.attempts, sender.email.domain())))
        .from(sender)
        .to(letter.address.parse::<lettre::Address>()?.into())
        .date(letter.created_at.into())
        .subject(&letter.subject);
    Ok(head.multipart(MultiPart::alternative_plain_html(text + "\n", html))?)
}
