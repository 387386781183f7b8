//! Random operations. Each names its objects by position, so that it fits any directory.

mod running;

use model::records::*;
use model::review_items::Decision;
use proptest::prelude::*;
use proptest::sample::{Index, select};

const FILTERS: [&str; 4] = ["", "IN_UNIT('110000002')", "IN_UNIT('100')", "EQUAL(securityClass=10)"];

/// When an assignment is in force, in days from now.
#[derive(Clone, Debug)]
pub struct Schedule {
    enabled: bool,
    starts_in: Option<i64>,
    lasts: Option<i64>,
}

#[derive(Clone, Debug)]
pub enum Verb {
    Grant(Schedule),
    Change(Schedule),
    Withdraw,
    Enable(bool),
    Join,
    Leave,
    Rename,
    SetPassword,
    CreatePerson,
    CreateUnit,
    PassDay,
    DeleteUnit,
    DefineBusinessRole {
        filter: &'static str,
    },
    GrantBusinessRole,
    WithdrawBusinessRole,
    Order,
    Decide {
        approves: bool,
    },
    GiveBack,
    AddToCatalogue {
        self_service: bool,
    },
    Attach,
    Detach,
    AppointAssigner,
    ImportPerson {
        enabled: Option<bool>,
    },
    JoinGroup,
    LeaveGroup,
    MovePerson,
    MoveUnit,
    MergeUnit,
    /// The first day, the last day, and the first and last day of an absence, in days from now.
    SetDays([Option<i64>; 4]),
    SetManager,
    Override {
        active: bool,
    },
    DecideRoles {
        keeps: bool,
    },
    Undo,
    Appoint(Duty),
    /// Ends someone's sessions, which needs the same as a password link.
    Help,
    SetPartner(bool),
    /// The end of a partner's validity, in days from now.
    EndPartner(Option<i64>),
    /// The stages of a role's policy. The operation's person is its owner, and is named where a stage names someone.
    SetPolicy(Vec<Deciders>),
    OrderForReport,
    NameDeputy,
    StartReview(ReviewedBy),
    DecideItem(Decision),
    Reassign,
    EndReview,
    /// Hands the roles to check after a move to the person's manager.
    SendToManager,
    LiftExclusion,
    /// Only a super administrator may.
    ApproveException,
}

impl Verb {
    /// The variant's name, without its fields.
    pub fn name(&self) -> String {
        format!("{self:?}").chars().take_while(char::is_ascii_alphabetic).collect()
    }
}

#[derive(Clone, Debug)]
pub struct Operation {
    pub verb: Verb,
    actor: Index,
    person: Index,
    unit: Index,
    /// The role, assignment, business role, request or catalogue that the verb is about.
    object: Index,
}

/// An operation on people, their assignments or units. It needs no more than [`Sandbox::new`].
pub fn people_operation() -> impl Strategy<Value = Operation> {
    let days = || prop::option::weighted(0.3, 1_i64..3);
    let schedule = || {
        let parts = (prop::bool::weighted(0.8), days(), days());
        parts.prop_map(|(enabled, starts_in, lasts)| Schedule { enabled, starts_in, lasts })
    };
    with_objects(prop_oneof![
        12 => schedule().prop_map(Verb::Grant),
        5 => schedule().prop_map(Verb::Change),
        4 => Just(Verb::Withdraw),
        3 => prop::bool::weighted(0.6).prop_map(Verb::Enable),
        2 => Just(Verb::Join),
        1 => Just(Verb::Leave),
        2 => Just(Verb::Rename),
        2 => Just(Verb::SetPassword),
        1 => Just(Verb::CreatePerson),
        1 => Just(Verb::CreateUnit),
        1 => Just(Verb::PassDay),
    ])
}

/// An operation of any kind, for [`Sandbox::furnished`].
pub fn any_operation() -> impl Strategy<Value = Operation> {
    let others = with_objects(prop_oneof![
        2 => Just(Verb::DeleteUnit),
        3 => select(&FILTERS[..]).prop_map(|filter| Verb::DefineBusinessRole { filter }),
        4 => Just(Verb::GrantBusinessRole),
        2 => Just(Verb::WithdrawBusinessRole),
        4 => Just(Verb::Order),
        3 => prop::bool::weighted(0.8).prop_map(|approves| Verb::Decide { approves }),
        2 => Just(Verb::GiveBack),
        1 => any::<bool>().prop_map(|self_service| Verb::AddToCatalogue { self_service }),
        1 => Just(Verb::Attach),
        1 => Just(Verb::Detach),
        2 => Just(Verb::AppointAssigner),
        3 => any::<Option<bool>>().prop_map(|enabled| Verb::ImportPerson { enabled }),
        3 => Just(Verb::JoinGroup),
        2 => Just(Verb::LeaveGroup),
    ]);
    prop_oneof![
        4 => people_operation(),
        3 => others,
        3 => lifecycle_operation(),
        2 => delegating_operation(),
        3 => deciding_operation(),
    ]
}

fn deciding_operation() -> impl Strategy<Value = Operation> {
    with_objects(prop_oneof![
        3 => prop::collection::vec(select(&Deciders::ALL[..]), 0..3).prop_map(Verb::SetPolicy),
        2 => Just(Verb::OrderForReport),
        8 => Just(Verb::Decide { approves: true }),
        2 => Just(Verb::NameDeputy),
        1 => select(&[ReviewedBy::Manager, ReviewedBy::Owners, ReviewedBy::Named][..]).prop_map(Verb::StartReview),
        6 => select(&[Decision::Keep, Decision::Revoke, Decision::Revoke][..]).prop_map(Verb::DecideItem),
        1 => Just(Verb::Reassign),
        1 => Just(Verb::EndReview),
        1 => Just(Verb::SendToManager),
        2 => Just(Verb::LiftExclusion),
        1 => Just(Verb::ApproveException),
    ])
}

fn delegating_operation() -> impl Strategy<Value = Operation> {
    with_objects(prop_oneof![
        4 => select(&[Duty::Administrator, Duty::HelpDesk, Duty::Reader][..]).prop_map(Verb::Appoint),
        3 => Just(Verb::Help),
        2 => any::<bool>().prop_map(Verb::SetPartner),
        3 => prop::option::weighted(0.7, -1_i64..3).prop_map(Verb::EndPartner),
    ])
}

fn lifecycle_operation() -> impl Strategy<Value = Operation> {
    let days = prop::array::uniform4(prop::option::weighted(0.25, -2_i64..3));
    with_objects(prop_oneof![
        4 => Just(Verb::MovePerson),
        4 => Just(Verb::MoveUnit),
        3 => Just(Verb::MergeUnit),
        6 => days.prop_map(Verb::SetDays),
        2 => Just(Verb::SetManager),
        3 => prop::bool::weighted(0.7).prop_map(|active| Verb::Override { active }),
        3 => prop::bool::weighted(0.7).prop_map(|keeps| Verb::DecideRoles { keeps }),
        8 => Just(Verb::Undo),
    ])
}

fn with_objects(verb: impl Strategy<Value = Verb>) -> impl Strategy<Value = Operation> {
    (verb, any::<[Index; 4]>()).prop_map(|(verb, [actor, person, unit, object])| Operation {
        verb,
        actor,
        person,
        unit,
        object,
    })
}
