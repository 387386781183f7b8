//! How the key of an authenticator app is stored: in Base32, followed by its settings if they are not the usual ones.

use data_encoding::BASE32_NOPAD;
use model::records::Secret;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CodeHash {
    Sha1,
    Sha256,
    Sha512,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CodeSettings {
    pub hash: CodeHash,
    pub digits: u8,
    pub seconds: u64,
}

const USUAL: CodeSettings = CodeSettings { hash: CodeHash::Sha1, digits: 6, seconds: 30 };
const HASHES: [(CodeHash, &str); 3] =
    [(CodeHash::Sha1, "SHA1"), (CodeHash::Sha256, "SHA256"), (CodeHash::Sha512, "SHA512")];

impl CodeSettings {
    pub fn new(hash: &str, digits: u64, seconds: u64) -> Option<Self> {
        let (hash, _) = HASHES.into_iter().find(|(_, name)| name.eq_ignore_ascii_case(hash))?;
        let digits = digits.try_into().ok().filter(|digits| (6..=8).contains(digits))?;
        (10..=300).contains(&seconds).then_some(Self { hash, digits, seconds })
    }
}

/// `None` for a key of fewer than 80 bits, which could be guessed.
pub fn stored(key: &[u8], settings: CodeSettings) -> Option<Secret> {
    let (_, hash) = HASHES.into_iter().find(|(hash, _)| *hash == settings.hash)?;
    let text = (10..=128).contains(&key.len()).then(|| BASE32_NOPAD.encode(key))?;
    Some(
        if settings == USUAL { text } else { format!("{text} {hash} {} {}", settings.digits, settings.seconds) }.into(),
    )
}

pub fn parse(stored: &Secret) -> Option<(Vec<u8>, CodeSettings)> {
    match stored.expose().split(' ').collect::<Vec<&str>>()[..] {
        [key] => Some((from_base32(key)?, USUAL)),
        [key, hash, digits, seconds] => {
            Some((from_base32(key)?, CodeSettings::new(hash, digits.parse().ok()?, seconds.parse().ok()?)?))
        }
        _ => None,
    }
}

pub fn from_base32(text: &str) -> Option<Vec<u8>> {
    BASE32_NOPAD.decode(text.replace([' ', '='], "").to_ascii_uppercase().as_bytes()).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_unusual_settings_are_written() {
        let (key, unusual) = (b"12345678901234567890", CodeSettings::new("sha256", 8, 60).unwrap());
        assert_eq!(stored(key, USUAL).unwrap().expose(), "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ");
        for settings in [USUAL, unusual] {
            assert_eq!(parse(&stored(key, settings).unwrap()), Some((key.to_vec(), settings)));
        }
        assert_eq!((stored(b"short", USUAL), CodeSettings::new("SHA1", 4, 30)), (None, None));
    }
}
