//! An actor's class, administration roles and scope, and the functions that they open.

use std::collections::BTreeSet;

use model::records::{AssignmentState, BuiltIn, CatalogueId, Class, ClientId, Instant};
use model::{Permission, Principal};

use super::Scope;
use crate::Directory;

#[derive(Clone, Debug, PartialEq)]
pub struct Rights {
    pub class: Class,
    /// What the actor sees. It is what they administer, except in a view [for reading](super::View::for_reading).
    pub scope: Scope,
    pub(crate) administered: Scope,
    /// The scopes of the actor's reader and help desk roles.
    read: Scope,
    /// The scopes of their help desk roles.
    pub(crate) helped: Scope,
    is_reading: bool,
    /// The catalogues from which the actor grants as a catalogue role assigner.
    pub catalogues: BTreeSet<CatalogueId>,
    /// The actor's class requires a second factor that they do not have. Until they set one up, their roles allow
    /// nothing.
    pub needs_second_factor: bool,
    clients: BTreeSet<ClientId>,
    held: BTreeSet<BuiltIn>,
}

impl Rights {
    fn without_roles(class: Class) -> Self {
        Self {
            class,
            scope: Scope::NOTHING,
            administered: Scope::NOTHING,
            read: Scope::NOTHING,
            helped: Scope::NOTHING,
            is_reading: false,
            catalogues: BTreeSet::new(),
            needs_second_factor: false,
            clients: BTreeSet::new(),
            held: BTreeSet::new(),
        }
    }

    /// `None` for someone who may not sign in.
    pub(crate) fn of(directory: &Directory, principal: Principal, now: Instant) -> Option<Self> {
        let lmid = match principal {
            Principal::Operator => {
                let held = [BuiltIn::SuperAdmin].into();
                let rights = Self { administered: Scope::Everything, held, ..Self::without_roles(Class::HIGHEST) };
                return Some(rights.for_administering());
            }
            Principal::Source(source) => {
                return Some(Self::without_roles(directory.sources.get(&source)?.details.class));
            }
            Principal::Anonymous | Principal::LinkHolder(_) => return Some(Self::without_roles(Class::NONE)),
            Principal::Person(lmid) => lmid,
        };
        let entry = directory.people.get(lmid).filter(|entry| directory.can_sign_in(entry, now))?;
        let mut rights = Self::without_roles(directory.class_at(entry, now));
        if directory.lacks_second_factor(entry, now) {
            return Some(Self { needs_second_factor: true, ..rights });
        }
        for (assignment, role, state) in directory.assignment_states(entry, now) {
            let Some(held) = role.built_in().filter(|held| !held.is_tag() && state == AssignmentState::InForce) else {
                continue;
            };
            let scope = || Scope::given_by(held, &assignment.details);
            rights.held.insert(held);
            match held {
                BuiltIn::CatalogueRoleAssigner => rights.catalogues.extend(assignment.details.catalogues()),
                BuiltIn::ClientAdmin => rights.clients.extend(assignment.details.clients()),
                BuiltIn::UserReader => rights.read.add(&scope()),
                BuiltIn::HelpDesk => {
                    [&mut rights.read, &mut rights.helped].into_iter().for_each(|own| own.add(&scope()))
                }
                _ if held.includes(BuiltIn::ImsUserAdmin) => rights.administered = Scope::Everything,
                _ if held.scope_level().is_some() => rights.administered.add(&scope()),
                _ => {}
            }
        }
        Some(rights.for_administering())
    }

    pub(super) fn for_administering(self) -> Self {
        Self { scope: self.administered.clone(), is_reading: false, ..self }
    }

    pub(super) fn for_reading(mut self) -> Self {
        self.scope.add(if self.allows(Permission::WholeHistory) { &Scope::Everything } else { &self.read });
        Self { is_reading: true, ..self }
    }

    /// Where the actor can do all that a holder of this role can. `None` if nowhere.
    pub(crate) fn reach_of(&self, role: BuiltIn) -> Option<Scope> {
        let with_administered = |scope: &Scope| {
            let mut both = scope.clone();
            both.add(&self.administered);
            both
        };
        match role {
            // An administrator can do the rest of a help desk's work anyway.
            BuiltIn::HelpDesk if self.allows(Permission::People) && self.allows(Permission::SetPassword) => {
                Some(with_administered(&self.helped))
            }
            _ if !self.has(role) => None,
            BuiltIn::HelpDesk => Some(self.helped.clone()),
            BuiltIn::UserReader => Some(with_administered(&self.read)),
            _ => Some(self.administered.clone()),
        }
    }

    /// Whether the actor holds this role or a wider one.
    pub fn has(&self, role: BuiltIn) -> bool {
        self.held.iter().any(|held| held.includes(role))
    }

    pub fn is_super(&self) -> bool {
        self.held.contains(&BuiltIn::SuperAdmin)
    }

    /// Whether these are the rights for reading of someone who audits everything.
    pub fn reads_everything(&self) -> bool {
        self.is_reading && self.allows(Permission::WholeHistory)
    }

    pub(crate) fn manages_client(&self, id: ClientId) -> bool {
        self.is_super() || self.clients.contains(&id)
    }

    pub(crate) fn sees_client(&self, id: ClientId) -> bool {
        self.manages_client(id) || self.reads_everything()
    }

    /// Whether the actor is a catalogue role assigner and no other kind of administrator. Such an actor sees only the
    /// roles of their catalogues.
    pub(crate) fn is_only_assigner(&self) -> bool {
        !self.catalogues.is_empty() && !self.may_look_up_definitions()
    }

    fn may_look_up_definitions(&self) -> bool {
        use Permission::*;
        [People, Applications, Roles, Catalogues, Clients, History, Reviews]
            .into_iter()
            .any(|permission| self.may_read(permission))
    }

    /// Whether the actor may open what this permission lets someone change.
    pub fn may_read(&self, permission: Permission) -> bool {
        use Permission::*;
        let by_reading_role = || match permission {
            People => self.has(BuiltIn::UserReader) || self.allows(History),
            Applications | Roles => self.allows(History),
            Catalogues | Clients | System | Reviews => self.allows(WholeHistory),
            AllPeople | CreateWithPassword | SetPassword | GrantFromCatalogues | EntityBrowser | Lookup | History
            | WholeHistory | Requests | Profile | HelpDesk => false,
        };
        self.allows(permission) || (self.is_reading && by_reading_role())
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
            Permission::Reviews => self.has(BuiltIn::ReviewManager),
            Permission::HelpDesk => self.allows(Permission::People) || self.has(BuiltIn::HelpDesk),
        }
    }
}
