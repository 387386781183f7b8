//! The mails that Rolebook sends, as data. The server writes their text and sends them.

use chrono::{NaiveDate, TimeDelta};
use serde::{Deserialize, Serialize};

use crate::records::{Instant, Lmid, Person, PersonDetails, RequestState, ReviewId};

#[derive(Clone, Debug, PartialEq)]
pub struct Mail {
    pub person: Lmid,
    pub address: String,
    /// For the language and the form of address.
    pub recipient: Box<PersonDetails>,
    pub topic: Topic,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Topic {
    Link(LinkPurpose),
    SignInChanged,
    /// Sent to the current address, before the new one is confirmed.
    NewAddressEntered {
        address: String,
    },
    /// Sent to the owner of an address that someone else entered. The one who entered it is not told that it is in use.
    AddressInUse,
    RoleRequested {
        recipient: Lmid,
        name: String,
        roles: Vec<String>,
        reason: String,
        /// The reader decides as an administrator, and so in the admin tool.
        for_administrator: bool,
    },
    RequestDecided {
        role: String,
        state: RequestState,
        answer: String,
        /// Present in the mail to a manager who has asked for someone.
        recipient: Option<(Lmid, String)>,
        /// The roles in a business role, or a role's parameters.
        granted: Vec<String>,
        end: Option<Instant>,
    },
    ReviewStarted {
        name: String,
        items: usize,
        ends_on: NaiveDate,
    },
    /// Too much is unanswered for the review to close by itself.
    ReviewHeld {
        id: ReviewId,
        name: String,
        unanswered: usize,
    },
    /// All of a day's reminders.
    DecisionsWaiting {
        requests: usize,
        items: usize,
    },
    DeputyNamed {
        by: Lmid,
        name: String,
        first_day: NaiveDate,
        last_day: NaiveDate,
    },
    RoleEnding {
        role: String,
        end: Instant,
    },
    ErasureRequested {
        by: Lmid,
        name: String,
    },
    ErasureDeclined {
        reason: String,
    },
    /// A saved report has become due. It is attached when the mail is sent.
    Report {
        id: String,
        name: String,
    },
    /// Something has been failing or waiting for a decision at a target or a webhook.
    DeliveryStuck {
        name: String,
        path: String,
        since: Instant,
    },
    /// The answer to a request for a password link, for someone whose directory checks their password.
    PasswordInDirectory {
        source: String,
    },
    /// A scheduled import waits for a confirmation, or has been failing.
    FetchStuck {
        name: String,
        path: String,
        is_held: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum LinkPurpose {
    Registration,
    Invitation,
    PasswordReset,
    NewAddress,
    /// Confirms a sensitive change for someone who has no password.
    Confirmation,
}

impl LinkPurpose {
    pub fn lifetime(self) -> TimeDelta {
        match self {
            Self::Confirmation => TimeDelta::minutes(15),
            Self::PasswordReset => TimeDelta::hours(1),
            Self::NewAddress => TimeDelta::hours(24),
            Self::Registration => TimeDelta::hours(48),
            Self::Invitation => TimeDelta::hours(168),
        }
    }

    /// Whether the link sets a password. Any other link works only for someone who is signed in as its person, since it may
    /// have gone to a mistyped address.
    pub fn sets_password(self) -> bool {
        matches!(self, Self::Registration | Self::Invitation | Self::PasswordReset)
    }

    /// The address that such a link is sent to. The link stops working if that address changes.
    pub fn address(self, details: &PersonDetails) -> &str {
        match self {
            Self::Registration | Self::NewAddress => &details.unvalidated_email,
            Self::Invitation | Self::PasswordReset | Self::Confirmation => &details.email,
        }
    }
}

impl Mail {
    /// `None` for someone without an address.
    pub fn to(person: &Person, topic: Topic) -> Option<Self> {
        let details = &person.details;
        let address = if let Topic::Link(purpose) = topic { purpose.address(details) } else { &details.email };
        let mail = Self { person: person.lmid, address: address.to_owned(), recipient: details.clone().into(), topic };
        (!address.is_empty()).then_some(mail)
    }
}
