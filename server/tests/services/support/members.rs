//! People who sign in with a password, and the mail that they get.

use mail_parser::MessageParser;

use super::*;

#[derive(Debug)]
pub struct Mail {
    pub to: String,
    pub subject: String,
    pub text: String,
    pub html: String,
    pub attachments: Vec<String>,
}

impl Mail {
    pub fn parse(bytes: &[u8]) -> Self {
        let message = MessageParser::default().parse(bytes).unwrap();
        Self {
            to: message.to().unwrap().first().unwrap().address().unwrap().to_owned(),
            subject: message.subject().unwrap().to_owned(),
            text: message.body_text(0).unwrap().replace("\r\n", "\n"),
            html: message.body_html(0).unwrap().into_owned(),
            attachments: message
                .attachments()
                .map(|file| String::from_utf8_lossy(file.contents()).into_owned())
                .collect(),
        }
    }

    #[track_caller]
    pub fn token(&self) -> String {
        self.text.split_once("https://ims.example.org/profile/link#").expect(&self.text).1.trim().to_owned()
    }
}

impl Persona {
    pub async fn try_sign_in(&self, name: &str, password: &str, code: &str) -> Answer {
        self.call("session/sign-in", json!({"name": name, "password": password, "code": code})).await
    }

    /// Calls a function that needs `current_password`, and supplies it.
    pub async fn confirming(&self, function: &str, request: Value) -> Answer {
        self.call(function, merged(json!({"current_password": PASSWORD}), request)).await
    }

    pub async fn get(&self, area: &str) -> Value {
        self.call(&format!("{area}/get"), json!({})).await.ok()
    }

    pub async fn is_signed_in(&self) -> bool {
        !self.call("session/current", json!({})).await.ok().is_null()
    }

    pub async fn use_link(&self, token: &str, password: &str) -> Answer {
        let policy = self.call("account/options", json!({})).await.ok()["policy"]["version"].take();
        self.call("account/use-link", json!({"token": token, "password": password, "policy": policy})).await
    }
}

impl World {
    /// Delivers the mail that is due, removes it from the folder, and returns it sorted by recipient.
    pub async fn mail(&self) -> Vec<Mail> {
        self.node.finish_background_tasks().await;
        self.node.deliver_mail().await;
        let mut mail = Vec::new();
        for file in std::fs::read_dir(&self.options.mail_folder).unwrap().map(|file| file.unwrap().path()) {
            mail.push(Mail::parse(&std::fs::read(&file).unwrap()));
            std::fs::remove_file(file).unwrap();
        }
        mail.sort_by_key(|mail| mail.to.clone());
        mail
    }

    pub async fn only_mail(&self) -> Mail {
        let mut mail = self.mail().await;
        assert_eq!(mail.len(), 1, "{mail:?}");
        mail.remove(0)
    }

    pub async fn recipients(&self) -> Vec<String> {
        self.mail().await.into_iter().map(|mail| mail.to).collect()
    }

    pub async fn session(&self, name: &str, code: &str) -> Persona {
        let answer = self.stranger.try_sign_in(name, PASSWORD, code).await;
        let cookie = answer
            .headers
            .get("set-cookie")
            .map(|cookie| cookie.to_str().unwrap().split(';').next().unwrap().to_owned());
        Persona { lmid: answer.ok()["lmid"].as_u64().unwrap(), ..self.stranger.with_header("cookie", cookie.unwrap()) }
    }

    /// Creates a person with the address NAME@example.org, and signs them in.
    pub async fn member(&self, name: &str, units: &[&str]) -> Persona {
        let details =
            json!({"first_name": name, "last_name": "Test", "username": name, "email": format!("{name}@example.org")});
        self.admin.call("users/create", json!({"details": details, "units": units, "password": PASSWORD})).await.ok();
        self.session(name, "").await
    }

    pub async fn give_address(&self, persona: &Persona, name: &str) {
        self.admin.edit("users", persona.lmid, json!({"email": format!("{name}@example.org")})).await.ok();
    }
}
