use std::fmt;

use serde::{Deserialize, Serialize};

/// A security class, from 0 to 100.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(transparent)]
pub struct Class(pub u32);

impl Class {
    pub const NONE: Self = Self(0);
    pub const REGISTERED_USER: Self = Self(10);
    pub const DELEGATED_ADMIN: Self = Self(20);
    pub const ORG_ADMIN: Self = Self(30);
    pub const COMPANY_ADMIN: Self = Self(40);
    pub const CORPORATE_ADMIN: Self = Self(50);
    pub const IMS_SUPPORT: Self = Self(70);
    pub const IMS_ADMIN: Self = Self(80);
    pub const HIGHEST: Self = Self(100);

    pub const NAMED: [(Self, &'static str); 7] = [
        (Self::REGISTERED_USER, "REGISTERED_USER"),
        (Self::DELEGATED_ADMIN, "DELEGATED_ADMIN"),
        (Self::ORG_ADMIN, "ORG_ADMIN"),
        (Self::COMPANY_ADMIN, "COMPANY_ADMIN"),
        (Self::CORPORATE_ADMIN, "CORPORATE_ADMIN"),
        (Self::IMS_SUPPORT, "IMS_SUPPORT"),
        (Self::IMS_ADMIN, "IMS_ADMIN"),
    ];
}

impl fmt::Display for Class {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
