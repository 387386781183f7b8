//! An actor's class, administration roles and scope, and the functions that they open.

use std::collections::BTreeSet;

use model::records::{AssignmentState, BuiltIn, CatalogueId, Class, ClientId, Instant, UnitId};
use model::{Permission, Principal};

use crate::Directory;

#[derive(Clone, Debug, PartialEq)]
pub struct Rights {
    pub class: Class,
    pub scope: Scope,
    /// The catalogues from which the actor grants as a catalogue role assigner.
    pub catalogues: BTreeSet<CatalogueId>,
    /// The actor's class requires a second factor that they do not have. Until they set one up, their roles allow
    /// nothing.
    pub needs_second_factor: bool,
    clients: BTreeSet<ClientId>,
    held: BTreeSet<BuiltIn>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Scope {
    /// Every unit and person, in a unit or not.
    Everything,
    Subtrees(BTreeSet<UnitId>),
}

impl Rights {
    /// `None` for someone who may not sign in.
    pub(crate) fn of(directory: &Directory, principal: Principal, now: Instant) -> Option<Self> {
        let without_roles = |class: Class| Self {
            class,
            scope: Scope::Subtrees(BTreeSet::new()),
            catalogues: BTreeSet::new(),
            needs_second_factor: false,
            clients: BTreeSet::new(),
            held: BTreeSet::new(),
        };
        let lmid = match principal {
            Principal::Operator => {
                return Some(Self {
                    scope: Scope::Everything,
                    held: [BuiltIn::SuperAdmin].into(),
                    ..without_roles(Class::HIGHEST)
                });
            }
            Principal::Source(source) => return Some(without_roles(directory.sources.get(&source)?.details.class)),
            Principal::Anonymous | Principal::LinkHolder(_) => return Some(without_roles(Class::NONE)),
            Principal::Person(lmid) => lmid,
        };
        let entry = directory.people.get(lmid).filter(|entry| directory.can_sign_in(entry, now))?;
        let mut rights = without_roles(directory.class_at(entry, now));
        if !entry.person.has_second_factor
            && directory.configuration.second_factor_class.is_some_and(|least| rights.class >= least)
        {
            return Some(Self { needs_second_factor: true, ..rights });
        }
        let mut roots = BTreeSet::new();
        for (assignment, role, state) in directory.assignment_states(entry, now) {
            let Some(held) = role.built_in().filter(|held| !held.is_tag() && state == AssignmentState::InForce) else {
                continue;
            };
            rights.held.insert(held);
            if held == BuiltIn::CatalogueRoleAssigner {
                rights.catalogues.extend(assignment.details.catalogues());
            }
            if held == BuiltIn::ClientAdmin {
                rights.clients.extend(assignment.details.clients());
            }
            if held.scope_level().is_some() {
                roots.extend(assignment.details.scope());
            }
        }
        rights.scope = if rights.has(BuiltIn::ImsUserAdmin) { Scope::Everything } else { Scope::Subtrees(roots) };
        Some(rights)
    }

    /// Whether the actor holds this role or a wider one.
    pub fn has(&self, role: BuiltIn) -> bool {
        self.held.iter().any(|held| held.includes(role))
    }

    pub fn is_super(&self) -> bool {
        self.held.contains(&BuiltIn::SuperAdmin)
    }

    pub(crate) fn manages_client(&self, id: ClientId) -> bool {
        self.is_super() || self.clients.contains(&id)
    }

    /// Whether the actor is a catalogue role assigner and no other kind of administrator. Such an actor sees only the
    /// roles of their catalogues.
    pub(crate) fn is_only_assigner(&self) -> bool {
        !self.catalogues.is_empty() && !self.may_look_up_definitions()
    }

    fn may_look_up_definitions(&self) -> bool {
        use Permission::*;
        [People, Applications, Roles, Catalogues, Clients, History]
            .into_iter()
            .any(|permission| self.allows(permission))
    }

    pub fn allows(&self, permission: Permission) -> bool {
        match permission {
            Permission::People => self.has(BuiltIn::OrgUserAdmin),
            Permission::AllPeople => self.has(BuiltIn::ImsUserAdmin),
            Permission::CreateWithPassword => self.has(BuiltIn::CreateUserWithPassword),
            Permission::SetPassword => self.has(BuiltIn::ResetPassword),
            Permission::Applications => self.has(BuiltIn::ApplicationAdmin),
            Permission::Roles => self.has(BuiltIn::RoleAdmin),
            Permission::Catalogues => self.has(BuiltIn::CatalogueManager),
            Permission::GrantFromCatalogues => !self.catalogues.is_empty(),
            Permission::EntityBrowser => self.has(BuiltIn::EntityBrowser),
            Permission::Lookup => !self.catalogues.is_empty() || self.may_look_up_definitions(),
            Permission::History => self.has(BuiltIn::AuditReader),
            Permission::WholeHistory => self.has(BuiltIn::AuditReader) && self.class >= BuiltIn::AuditReader.class(),
            Permission::System => self.is_super(),
            Permission::Requests => self.allows(Permission::People) || self.allows(Permission::GrantFromCatalogues),
            Permission::Clients => self.has(BuiltIn::ClientAdmin),
            Permission::Profile => self.has(BuiltIn::MyProfileUser),
        }
    }
}
