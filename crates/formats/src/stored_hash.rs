//! The password hashes that Rolebook can verify. An imported hash is used until the person's first sign-in.

use argon2::Argon2;
use argon2::password_hash::PasswordVerifier;
use argon2::password_hash::phc::PasswordHash;
use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD};
use sha2::{Digest, Sha256, Sha512};
use subtle::ConstantTimeEq;

/// A hash states its own cost. Without these limits, an imported file could stall every sign-in.
const BCRYPT_COST_LIMIT: u32 = 14;
const ARGON2_KIBIBYTES_LIMIT: u32 = 256 * 1024;
const ARGON2_PASSES_LIMIT: u32 = 10;
const PBKDF2_ROUNDS_LIMIT: u32 = 2_000_000;
/// A shorter hash would admit wrong passwords.
const SHORTEST_PBKDF2: usize = 16;

type Digester = fn(&[u8]) -> Vec<u8>;
type Deriver = fn(&[u8], &[u8], u32, &mut [u8]);

pub enum StoredHash {
    /// LDAP's schemes: the digest of the password and the salt, followed by the salt.
    Salted {
        digester: Digester,
        digest: Vec<u8>,
        salt: Vec<u8>,
    },
    Bcrypt(String),
    Argon2(Box<PasswordHash>),
    Pbkdf2 {
        deriver: Deriver,
        rounds: u32,
        salt: Vec<u8>,
        hash: Vec<u8>,
    },
}

impl StoredHash {
    pub fn parse(text: &str) -> Option<Self> {
        let (scheme, rest) = text.strip_prefix('{').and_then(|rest| rest.split_once('}')).unwrap_or(("", text));
        let digester: Digester = match scheme.to_ascii_uppercase().as_str() {
            "SSHA" | "SHA" => |bytes| sha1::Sha1::digest(bytes).to_vec(),
            "SSHA256" | "SHA256" => |bytes| Sha256::digest(bytes).to_vec(),
            "SSHA512" | "SHA512" => |bytes| Sha512::digest(bytes).to_vec(),
            "" | "CRYPT" | "BCRYPT" | "BLF-CRYPT" | "ARGON2" | "ARGON2I" | "ARGON2ID" => {
                return Self::parse_crypt_format(rest);
            }
            _ => return None,
        };
        let bytes = STANDARD.decode(rest).ok()?;
        let (digest, salt) = bytes.split_at_checked(digester(b"").len())?;
        Some(Self::Salted { digester, digest: digest.to_vec(), salt: salt.to_vec() })
    }

    /// `$pbkdf2-sha256$i=27500$SALT$HASH`
    fn parse_pbkdf2(text: &str) -> Option<Self> {
        let ["", scheme, rounds, salt, hash] = text.split('$').collect::<Vec<&str>>()[..] else { return None };
        let (deriver, block): (Deriver, usize) = match scheme {
            "pbkdf2" => (pbkdf2::pbkdf2_hmac::<sha1::Sha1>, 20),
            "pbkdf2-sha256" => (pbkdf2::pbkdf2_hmac::<Sha256>, 32),
            "pbkdf2-sha512" => (pbkdf2::pbkdf2_hmac::<Sha512>, 64),
            _ => return None,
        };
        let rounds = rounds.strip_prefix("i=")?.parse().ok().filter(|it| (1..=PBKDF2_ROUNDS_LIMIT).contains(it))?;
        let (salt, mut hash) = (STANDARD_NO_PAD.decode(salt).ok()?, STANDARD_NO_PAD.decode(hash).ok()?);
        // Each further block costs all rounds again, and proves nothing more.
        hash.truncate(block);
        (hash.len() >= SHORTEST_PBKDF2).then_some(Self::Pbkdf2 { deriver, rounds, salt, hash })
    }

    fn parse_crypt_format(text: &str) -> Option<Self> {
        if text.starts_with("$pbkdf2") {
            return Self::parse_pbkdf2(text);
        }
        if let Ok(parts) = text.parse::<bcrypt::HashParts>() {
            return (parts.get_cost() <= BCRYPT_COST_LIMIT).then(|| Self::Bcrypt(text.to_owned()));
        }
        let hash = PasswordHash::new(text)
            .ok()
            .filter(|hash| hash.algorithm.as_str().starts_with("argon2") && hash.hash.is_some())?;
        let cost = argon2::Params::try_from(&hash).ok()?;
        (cost.m_cost() <= ARGON2_KIBIBYTES_LIMIT && cost.t_cost() <= ARGON2_PASSES_LIMIT)
            .then(|| Self::Argon2(hash.into()))
    }

    pub fn verify(&self, password: &str) -> bool {
        match self {
            Self::Salted { digester, digest, salt } => {
                digester(&[password.as_bytes(), salt].concat()).ct_eq(digest).into()
            }
            Self::Pbkdf2 { deriver, rounds, salt, hash } => {
                let mut found = vec![0; hash.len()];
                deriver(password.as_bytes(), salt, *rounds, &mut found);
                found.ct_eq(hash).into()
            }
            Self::Bcrypt(hash) => bcrypt::verify(password, hash).unwrap_or(false),
            Self::Argon2(hash) => Argon2::default().verify_password(password.as_bytes(), &**hash).is_ok(),
        }
    }
}

#[cfg(test)]
mod tests {
    use argon2::password_hash::PasswordHasher;
    use argon2::{Algorithm, Params, Version};

    use super::*;

    #[test]
    fn each_scheme_admits_only_its_password() {
        let cheap = Argon2::new(Algorithm::Argon2i, Version::V0x13, Params::new(64, 1, 1, None).unwrap());
        for text in [
            // The SHA-1 of "old secret" and the salt "salt", followed by that salt.
            "{SSHA}PzlJN0Bj95s9ACp9T0fp1yfHOWdzYWx0".to_owned(),
            format!("{{CRYPT}}{}", bcrypt::hash("old secret", 4).unwrap()),
            format!("{{ARGON2}}{}", cheap.hash_password(b"old secret").unwrap()),
        ] {
            let hash = StoredHash::parse(&text).unwrap();
            assert!(hash.verify("old secret") && !hash.verify("other secret") && !hash.verify(&text), "{text}");
        }
    }
}
