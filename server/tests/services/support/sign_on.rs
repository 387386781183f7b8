//! Helpers that play an application and a browser in an OpenID Connect sign-on.

use std::collections::BTreeMap;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use url::Url;

use super::*;

pub const CALLBACK: &str = "https://erp.example.org/callback";
/// The PKCE verifier and challenge from RFC 7636, appendix B.
const VERIFIER: &str = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk";
const CHALLENGE: &str = "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM";

/// Form-encodes the fields, leaving out those that are null.
pub fn encoded(fields: &Value) -> String {
    let pairs = fields.as_object().unwrap().iter().filter_map(|(name, value)| Some((name, value.as_str()?)));
    url::form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish()
}

/// Decodes one part of a JWT: 0 for the header, 1 for the claims.
pub fn decoded(token: &Value, part: usize) -> Value {
    serde_json::from_slice(&URL_SAFE_NO_PAD.decode(token.as_str().unwrap().split('.').nth(part).unwrap()).unwrap())
        .unwrap()
}

impl Answer {
    #[track_caller]
    pub fn location(&self) -> &str {
        assert_eq!(self.status, 303, "{}", self.body);
        self.headers["location"].to_str().unwrap()
    }

    #[track_caller]
    pub fn sent_back(&self) -> BTreeMap<String, String> {
        Url::parse(self.location()).unwrap().query_pairs().into_owned().collect()
    }

    #[track_caller]
    pub fn shows(&self, status: u16, words: &str) {
        assert!(self.status == status && self.body.as_str().unwrap().contains(words), "{self:?}");
        assert_eq!(self.headers.get("location"), None);
    }

    #[track_caller]
    pub fn fails_with(self, error: &str) {
        assert_eq!(self.body["error"], error, "{}", self.body);
    }
}

impl Persona {
    pub async fn visit(&self, address: &str) -> Answer {
        self.send("GET", address, String::new()).await
    }

    pub async fn submit(&self, path: &str, fields: Value) -> Answer {
        self.with_header("content-type", "application/x-www-form-urlencoded").send("POST", path, encoded(&fields)).await
    }

    /// The same browser, with the cookies that an answer set added to its own.
    pub fn keeping(&self, answer: &Answer) -> Self {
        let set = answer
            .headers
            .get_all("set-cookie")
            .iter()
            .map(|cookie| cookie.to_str().unwrap().split(';').next().unwrap());
        let own =
            self.headers.iter().filter(|(name, _)| *name == "cookie").flat_map(|(_, cookies)| cookies.split("; "));
        let cookies: BTreeMap<&str, &str> = own.chain(set).filter_map(|cookie| cookie.split_once('=')).collect();
        self.with_header(
            "cookie",
            cookies.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join("; "),
        )
    }
}

#[derive(Clone)]
pub struct Application {
    pub id: Value,
    pub public_id: Value,
    pub secret: Value,
    pub caller: Persona,
}

impl World {
    /// A client of the application `erp`, in a tenant of its own that admits everyone.
    pub async fn client(&self, name: &str, changes: Value) -> Application {
        let tenant = self.admin.create("tenants", json!({"name": name, "admits_others": true})).await.ok()["id"].take();
        let details = json!({"name": name, "tenant": tenant, "application": self.application().await, "redirect_uris": [CALLBACK]});
        let mut client = self.admin.create("clients", merged(details, changes)).await.ok();
        let secret = match client["details"]["confidential"].as_bool().unwrap() {
            true => self.admin.on("clients/new-secret", &client["id"]).await.ok(),
            false => Value::Null,
        };
        Application {
            id: client["id"].take(),
            public_id: client["public_id"].take(),
            secret,
            caller: self.stranger.clone(),
        }
    }
}

impl Application {
    pub fn request(&self, changes: Value) -> String {
        let usual = json!({
            "client_id": self.public_id, "redirect_uri": CALLBACK, "response_type": "code", "scope": "openid profile email",
            "state": "a b&c", "nonce": "once", "code_challenge": CHALLENGE, "code_challenge_method": "S256",
        });
        format!("/oauth/authorize?{}", encoded(&merged(usual, changes)))
    }

    pub async fn code(&self, browser: &Persona) -> String {
        let mut answer = browser.visit(&self.request(json!({}))).await.sent_back();
        answer.remove("code").unwrap_or_else(|| panic!("{answer:?}"))
    }

    pub async fn error(&self, browser: &Persona, changes: Value) -> String {
        browser.visit(&self.request(changes)).await.sent_back().remove("error").unwrap_or_default()
    }

    pub async fn post(&self, endpoint: &str, fields: Value) -> Answer {
        let credentials = json!({"client_id": self.public_id, "client_secret": self.secret});
        self.caller.submit(&format!("/oauth/{endpoint}"), merged(credentials, fields)).await
    }

    pub async fn redeem(&self, code: &str, changes: Value) -> Answer {
        let usual = json!({"grant_type": "authorization_code", "code": code, "redirect_uri": CALLBACK, "code_verifier": VERIFIER});
        self.post("token", merged(usual, changes)).await
    }

    pub async fn tokens(&self, browser: &Persona) -> Value {
        self.redeem(&self.code(browser).await, json!({})).await.ok()
    }

    pub async fn refresh(&self, tokens: &Value) -> Answer {
        self.post("token", json!({"grant_type": "refresh_token", "refresh_token": tokens["refresh_token"]})).await
    }

    pub async fn introspect(&self, token: &Value) -> Value {
        self.post("introspect", json!({"token": token})).await.ok()
    }

    pub fn bearing(&self, token: &Value) -> Persona {
        self.caller.with_header("authorization", format!("Bearer {}", token.as_str().unwrap()))
    }

    pub async fn user_info(&self, tokens: &Value) -> Answer {
        self.bearing(&tokens["access_token"]).visit("/oauth/userinfo").await
    }
}
