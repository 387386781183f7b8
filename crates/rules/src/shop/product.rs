//! A role or a business role, as something that can be asked for.

use model::records::*;
use model::{Language, Problem, Result};

use crate::directory::Entry;
use crate::{Directory, View};

#[derive(Clone, Copy)]
pub enum Product<'a> {
    Role(&'a Role),
    BusinessRole(&'a BusinessRole),
}

impl<'a> Product<'a> {
    pub fn id(self) -> ProductId {
        match self {
            Self::Role(role) => ProductId::Role(role.id),
            Self::BusinessRole(business_role) => ProductId::BusinessRole(business_role.id),
        }
    }

    pub fn name(self, language: Language) -> &'a str {
        match self {
            Self::Role(role) => role.name(language),
            Self::BusinessRole(business_role) => &business_role.details.name,
        }
    }

    pub(crate) fn business_role_version(self) -> Option<Version> {
        if let Self::BusinessRole(set) = self { Some(set.version) } else { None }
    }

    pub fn role(self) -> Option<&'a Role> {
        if let Self::Role(role) = self { Some(role) } else { None }
    }

    pub(crate) fn own_policy(self) -> &'a AccessPolicy {
        match self {
            Self::Role(role) => &role.access_policy,
            Self::BusinessRole(business_role) => &business_role.access_policy,
        }
    }
}

impl Directory {
    pub(crate) fn product(&self, id: ProductId) -> Option<Product<'_>> {
        Some(match id {
            ProductId::Role(id) => Product::Role(self.roles.get(&id)?),
            ProductId::BusinessRole(id) => Product::BusinessRole(self.business_roles.get(&id)?),
        })
    }
}

impl View {
    pub fn roles_in<'a>(&'a self, product: Product<'a>) -> Vec<&'a Role> {
        match product {
            Product::Role(role) => vec![role],
            Product::BusinessRole(set) => self.directory.members_of(&set.details).map(|(_, role)| role).collect(),
        }
    }

    /// Like a catalogue, the shop holds neither tag roles nor built-in roles.
    pub fn fits_shop(&self, business_role: &BusinessRole) -> Result {
        Problem::BeingDeleted.when(business_role.deleting)?;
        Problem::BusinessRoleEmpty.when(business_role.details.roles.is_empty())?;
        self.roles_in(Product::BusinessRole(business_role)).into_iter().try_for_each(Role::fits_catalogues)
    }

    /// The checks of a grant that concern the product and the recipient, apart from conflicts.
    pub(crate) fn can_be_given(&self, entry: &Entry, product: Product<'_>) -> Result {
        if let Product::BusinessRole(business_role) = product {
            Problem::BusinessRoleInactive.unless(business_role.details.active)?;
            self.fits_shop(business_role)?;
        }
        self.roles_in(product)
            .into_iter()
            .try_for_each(|role| self.directory.can_receive(entry, role, false, self.now, None))
    }

    /// The first role of the product that segregation of duties would always keep from the person.
    pub fn conflict_of(&self, entry: &Entry, product: Product<'_>) -> Result {
        self.roles_in(product).into_iter().try_for_each(|role| self.is_ever_free_of_conflict(entry, role))
    }
}
