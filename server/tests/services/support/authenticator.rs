//! A passkey in software, which can also misbehave. The journeys use Chromium's.

use aws_lc_rs::rand::SystemRandom;
use aws_lc_rs::signature::{ECDSA_P256_SHA256_ASN1_SIGNING, EcdsaKeyPair, KeyPair};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use sha2::{Digest, Sha256};

use super::*;

pub struct Authenticator {
    key: EcdsaKeyPair,
    pub id: [u8; 16],
    pub user: Value,
    pub origin: &'static str,
    pub verifies_user: bool,
    pub counter: u32,
}

fn text(bytes: impl AsRef<[u8]>) -> String {
    URL_SAFE_NO_PAD.encode(bytes)
}

impl Authenticator {
    pub fn new() -> Self {
        let key = EcdsaKeyPair::generate(&ECDSA_P256_SHA256_ASN1_SIGNING).unwrap();
        Self {
            key,
            id: rand::random(),
            user: Value::Null,
            origin: "https://ims.example.org",
            verifies_user: true,
            counter: 0,
        }
    }

    /// The options, the client's data, and the start of the authenticator's.
    fn begin(&mut self, challenge: &Value, kind: &str, flags: u8) -> (Value, String, Vec<u8>) {
        let options: Value = challenge["options"].as_str().unwrap().parse().unwrap();
        let client = json!({"type": kind, "challenge": options["challenge"], "origin": self.origin}).to_string();
        self.counter += 1;
        let flags = flags | if self.verifies_user { 0x05 } else { 0x01 };
        (options, client, [&Sha256::digest("ims.example.org")[..], &[flags], &self.counter.to_be_bytes()].concat())
    }

    fn answer(&self, challenge: &Value, response: Value) -> Value {
        let credential =
            json!({"id": text(self.id), "rawId": text(self.id), "type": "public-key", "response": response});
        json!({"ticket": challenge["ticket"], "credential": credential.to_string()})
    }

    pub fn create(&mut self, challenge: &Value) -> Value {
        let (options, client, start) = self.begin(challenge, "webauthn.create", 0x40);
        self.user = options["user"]["id"].clone();
        let (x, y) = self.key.public_key().as_ref()[1..].split_at(32);
        // In CBOR: an ES256 key, and around it an attestation of the format `none`.
        let key = [&b"\xA5\x01\x02\x03\x26\x20\x01\x21\x58\x20"[..], x, b"\x22\x58\x20", y].concat();
        let data = [&start[..], &[0; 17], &[16], &self.id, &key].concat();
        let object = [&b"\xA3\x63fmt\x64none\x67attStmt\xA0\x68authData\x58"[..], &[data.len() as u8], &data].concat();
        self.answer(challenge, json!({"clientDataJSON": text(client), "attestationObject": text(object)}))
    }

    pub fn get(&mut self, challenge: &Value) -> Value {
        let (_, client, data) = self.begin(challenge, "webauthn.get", 0);
        let signature = self.key.sign(&SystemRandom::new(), &[&data[..], &Sha256::digest(&client)].concat()).unwrap();
        let response = json!({"clientDataJSON": text(client), "authenticatorData": text(data), "signature": text(signature), "userHandle": self.user});
        self.answer(challenge, response)
    }

    pub async fn add_to(&mut self, person: &Persona) -> Answer {
        let challenge = person.confirming("security/begin-passkey", json!({})).await.ok();
        person.call("security/add-passkey", merged(self.create(&challenge), json!({"name": "Phone"}))).await
    }

    pub async fn answer_for(&mut self, world: &World) -> Value {
        self.get(&world.stranger.call("session/begin-passkey", json!({})).await.ok())
    }

    pub async fn sign_in(&mut self, world: &World) -> Answer {
        world.stranger.call("session/use-passkey", self.answer_for(world).await).await
    }
}
