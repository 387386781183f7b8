//! What a picker can offer: objects from the server, and commands.

use std::sync::Arc;

use api::pickers::{Choice, RoleGroup, Subject};
use model::search::fold;

use crate::platform::prelude::*;

/// A command that a picker offers next to the objects.
#[derive(Clone)]
pub struct Command {
    pub group: String,
    pub name: String,
    /// The text that the user's search is matched against.
    pub words: String,
    pub run: Arc<dyn Fn() + Send + Sync>,
}

#[derive(Clone)]
pub(super) enum PickerOption {
    Object(Box<Choice>),
    Command(Command),
}

/// A group's label and CSS class.
pub(super) type Group = Option<(String, &'static str)>;

impl PickerOption {
    pub(super) fn choice(&self) -> Option<&Choice> {
        if let Self::Object(choice) = self { Some(choice) } else { None }
    }

    /// Whether the text is the entry's whole name, or a unit's whole ID.
    pub(super) fn is_called(&self, text: &str) -> bool {
        let wanted = fold(text.trim());
        match self {
            Self::Command(command) => fold(&command.name) == wanted,
            Self::Object(choice) => {
                fold(&choice.link.name) == wanted || (choice.link.kind == Kind::Unit && choice.link.id == wanted)
            }
        }
    }

    pub(super) fn disabled_reason(&self) -> Option<&Reason> {
        self.choice()?.cannot_choose.as_ref()
    }

    pub(super) fn group(&self, subject: &Subject) -> Group {
        let choice = match self {
            Self::Command(command) => return Some((command.group.clone(), "")),
            Self::Object(choice) => choice,
        };
        match choice.link.kind {
            kind if *subject == Subject::Anything => Some(((Area::of(kind)?.info().title)(), "")),
            kind if *subject == Subject::Audited(None) => Some((text::kind(kind), "")),
            Kind::Application if *subject == Subject::RolesAndApplications => Some((text::applications(), "")),
            _ => Some(match choice.group()? {
                RoleGroup::Application => (text::application_roles(), "application-roles"),
                RoleGroup::Business => (text::business_roles(), "business-roles"),
                RoleGroup::BuiltIn => (text::system_roles(), "tag-roles"),
                RoleGroup::Tag => (text::tag_roles(), "tag-roles"),
            }),
        }
    }
}
