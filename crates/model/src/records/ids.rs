use std::fmt;
use std::num::ParseIntError;
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

macro_rules! numeric_ids {
    ($($(#[$documentation:meta])* $name:ident;)*) => {$(
        $(#[$documentation])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
        #[serde(transparent)]
        pub struct $name(pub u32);

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(formatter)
            }
        }

        impl FromStr for $name {
            type Err = ParseIntError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                text.parse().map(Self)
            }
        }
    )*};
}

numeric_ids! {
    /// A person's short number. It is never given out twice.
    Lmid;
    ApplicationId;
    RoleId;
    AssignmentId;
    BusinessRoleId;
    CatalogueId;
    RequestId;
    ReviewId;
    TenantId;
    ClientId;
    SourceId;
    TargetId;
    WebhookId;
}

impl Lmid {
    pub const FIRST_ADMINISTRATOR: Self = Self(1_000_001);
}

impl ApplicationId {
    pub const BUILT_IN: Self = Self(1);
}

impl SourceId {
    /// The source of everyone who is created in Rolebook itself.
    pub const REGISTRATION: Self = Self(2);
}

/// An organization's ID. It is text, since leading zeros count.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(transparent)]
pub struct UnitId(Arc<str>);

impl UnitId {
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl From<&str> for UnitId {
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}

impl FromStr for UnitId {
    type Err = std::convert::Infallible;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(text.into())
    }
}

impl fmt::Display for UnitId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// Counts the saves of an object's form, so that a save from an outdated copy can be refused.
pub type Version = u32;
