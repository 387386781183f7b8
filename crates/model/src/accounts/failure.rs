//! Why a request to a target or a webhook failed.

use serde::{Deserialize, Serialize};

use crate::{Language, Problem, Refusal, translate};

const WORDS_LIMIT: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum FailureKind {
    Unreachable,
    /// The address is link-local, or would be reached without TLS.
    BarredAddress,
    /// Something answers there, but not the expected service.
    WrongAddress,
    Certificate,
    Credentials,
    MissingBase,
    /// The target asks for a pause.
    Busy,
    MissingRight,
    /// There was no answer, or a server error. The request may have had its effect.
    Uncertain,
    Gone,
    Taken,
    Refused,
    /// The target has a group of this name that Rolebook does not manage.
    ForeignGroup,
    /// The template gives this person no value for an attribute that names accounts.
    Nameless,
    /// An account that has to go was linked at an earlier address, and is not found at the present one.
    Untraceable,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TargetFailure {
    pub kind: FailureKind,
    /// The target's own words.
    pub words: String,
    /// The pause that it asked for, in seconds.
    pub pause: Option<u32>,
}

impl FailureKind {
    pub fn with(self, words: impl ToString) -> TargetFailure {
        let visible = |letter: char| if letter.is_control() { ' ' } else { letter };
        let words = words.to_string().trim().chars().map(visible).take(WORDS_LIMIT).collect();
        TargetFailure { kind: self, words, pause: None }
    }

    /// Whether the whole target fails, whatever the account.
    pub fn is_outage(self) -> bool {
        use FailureKind::*;
        matches!(self, Unreachable | BarredAddress | WrongAddress | Certificate | Credentials | MissingBase | Busy)
    }

    fn message(self, language: Language) -> String {
        match self {
            Self::Unreachable => {
                translate!(language, "The address cannot be reached.", "Die Adresse ist nicht erreichbar.")
            }
            Self::BarredAddress => translate!(
                language,
                "Rolebook connects to no link-local address, and without TLS only where that is allowed.",
                "Rolebook verbindet sich mit keiner Link-Local-Adresse, und ohne TLS nur, wo das erlaubt ist."
            ),
            Self::WrongAddress => translate!(
                language,
                "Something answers at the address, but not the expected service. Check the path and the port.",
                "Unter der Adresse antwortet etwas, aber nicht der erwartete Dienst. Prüfen Sie Pfad und Port."
            ),
            Self::Certificate => translate!(
                language,
                "The certificate cannot be verified. If your own authority issued it, enter that authority’s certificate.",
                "Das Zertifikat lässt sich nicht prüfen. Stammt es von Ihrer eigenen Zertifizierungsstelle, tragen Sie deren Zertifikat ein."
            ),
            Self::Credentials => {
                translate!(language, "The credentials were not accepted.", "Die Zugangsdaten wurden nicht akzeptiert.")
            }
            Self::MissingBase => translate!(
                language,
                "The base entry does not exist, or the login may not see it.",
                "Der Basiseintrag existiert nicht, oder das Dienstkonto darf ihn nicht sehen."
            ),
            Self::Busy => {
                translate!(language, "The other side asks for a pause.", "Die Gegenseite bittet um eine Pause.")
            }
            Self::MissingRight => translate!(language, "The login lacks a right.", "Dem Dienstkonto fehlt ein Recht."),
            Self::Uncertain => translate!(
                language,
                "The other side failed, or did not answer in time.",
                "Die Gegenseite meldet einen Fehler oder hat nicht rechtzeitig geantwortet."
            ),
            Self::Gone => translate!(language, "This no longer exists there.", "Dies existiert dort nicht mehr."),
            Self::Taken => {
                translate!(language, "A name is already in use there.", "Ein Name ist dort bereits vergeben.")
            }
            Self::Refused => translate!(language, "The other side refused this.", "Die Gegenseite hat dies abgelehnt."),
            Self::Nameless => translate!(
                language,
                "The mapping gives this person no value for a required attribute.",
                "Die Zuordnung ergibt für diese Person keinen Wert für ein Pflichtattribut."
            ),
            Self::Untraceable => translate!(
                language,
                "The account with this ID was linked at an earlier address, and is not found at this one. Disable it by hand, then press “Send now”.",
                "Das Konto mit dieser ID wurde unter einer früheren Adresse zugeordnet und ist unter dieser nicht zu finden. Deaktivieren Sie es von Hand, und drücken Sie dann „Jetzt senden“."
            ),
            Self::ForeignGroup => translate!(
                language,
                "A group of this name is there already. To take it over, pause the target, read the preview and switch it on again.",
                "Eine Gruppe dieses Namens gibt es dort bereits. Um sie zu übernehmen, pausieren Sie das Zielsystem, lesen die Vorschau und schalten es wieder ein."
            ),
        }
    }
}

impl TargetFailure {
    pub fn describe(&self, language: Language) -> String {
        let message = self.kind.message(language);
        if self.words.is_empty() { message } else { format!("{message} ({})", self.words) }
    }
}

impl TargetFailure {
    /// In English and in German.
    pub fn in_both_languages(&self) -> [String; 2] {
        [Language::English, Language::German].map(|language| self.describe(language))
    }
}

impl From<TargetFailure> for Refusal {
    fn from(failure: TargetFailure) -> Self {
        let [english, german] = failure.in_both_languages();
        Problem::TargetFailed { english, german }.into()
    }
}
