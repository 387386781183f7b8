//! Decoding what a client sends.

use model::records::Secret;
use rasn::types::OctetString;
use rasn::{AsnType, Decode, Decoder};
use rasn_ldap::{AuthenticationChoice, LdapMessage, ProtocolOp, SearchRequest};

use super::bounds::{check_structure, malformed};
use super::{Attribute, Failure, Filter, PAGED_RESULTS, Reply, ReplyKind, ResultCode, START_TLS, Scope, WHO_AM_I};

/// It asks not to be sent referrals, of which there are none.
const MANAGE_DSA_IT: &str = "2.16.840.1.113730.3.4.2";

#[derive(Debug)]
pub struct Request {
    pub reply: Reply,
    pub operation: Operation,
}

#[derive(Debug)]
pub enum Operation {
    Bind {
        name: String,
        password: Secret,
    },
    Unbind,
    Abandon,
    Search(Search),
    Compare {
        name: String,
        filter: Filter,
    },
    StartTls,
    WhoAmI,
    /// One that is well formed, and that this server does not do.
    Refused(Failure),
}

#[derive(Clone, Debug)]
pub struct Search {
    pub base: String,
    pub scope: Scope,
    pub filter: Filter,
    pub attributes: Vec<Attribute>,
    pub types_only: bool,
    pub size_limit: Option<usize>,
    pub seconds: Option<u32>,
    pub page: Option<Page>,
}

/// RFC 2696. The cookie is empty for the first page.
#[derive(Clone, Debug)]
pub struct Page {
    pub size: usize,
    pub cookie: Vec<u8>,
}

#[derive(AsnType, Decode)]
struct PagedResults {
    size: u32,
    cookie: OctetString,
}

impl Request {
    pub fn decode(bytes: &[u8]) -> Result<Self, Failure> {
        check_structure(bytes)?;
        let message: LdapMessage = rasn::ber::decode(bytes).map_err(|_| malformed())?;
        let (kind, mut operation) = operation(message.protocol_op)?;
        for control in message.controls.into_iter().flatten() {
            match (str::from_utf8(&control.control_type), &mut operation) {
                (Ok(PAGED_RESULTS), Operation::Search(search)) => {
                    let value = control.control_value.unwrap_or_default();
                    check_structure(&value)?;
                    let PagedResults { size, cookie } = rasn::ber::decode(&value).map_err(|_| malformed())?;
                    search.page = Some(Page { size: size as usize, cookie: cookie.to_vec() });
                }
                (Ok(MANAGE_DSA_IT), _) | (_, Operation::Unbind | Operation::Abandon) => {}
                _ if control.criticality => {
                    operation = refused(ResultCode::UnavailableCriticalExtension, "A critical control is unknown.");
                }
                _ => {}
            }
        }
        Ok(Self { reply: Reply { id: message.message_id, kind }, operation })
    }
}

fn refused(code: ResultCode, words: &str) -> Operation {
    Operation::Refused(Failure::new(code, words))
}

fn operation(given: ProtocolOp) -> Result<(ReplyKind, Operation), Failure> {
    let read_only = || refused(ResultCode::UnwillingToPerform, "This directory is read-only.");
    Ok(match given {
        ProtocolOp::BindRequest(bind) => {
            let operation = match bind.authentication {
                _ if bind.version != 3 => refused(ResultCode::ProtocolError, "Only version 3 is served."),
                AuthenticationChoice::Simple(password) => match String::from_utf8(password.to_vec()) {
                    Ok(password) => Operation::Bind { name: bind.name.0, password: password.into() },
                    Err(_) => refused(ResultCode::InvalidCredentials, "The password is not in UTF-8."),
                },
                _ => refused(ResultCode::AuthMethodNotSupported, "Only simple binds are served."),
            };
            (ReplyKind::Bind, operation)
        }
        ProtocolOp::SearchRequest(request) => (ReplyKind::Search, Operation::Search(search(request))),
        ProtocolOp::CompareRequest(request) => {
            let filter = Filter::asserting(&request.ava, Filter::Equal);
            (ReplyKind::Compare, Operation::Compare { name: request.entry.0, filter })
        }
        ProtocolOp::ExtendedReq(request) => {
            let operation = match str::from_utf8(&request.request_name) {
                Ok(START_TLS) => Operation::StartTls,
                Ok(WHO_AM_I) => Operation::WhoAmI,
                _ => refused(ResultCode::ProtocolError, "This extended operation is not served."),
            };
            (ReplyKind::Extended, operation)
        }
        ProtocolOp::UnbindRequest(_) => (ReplyKind::Extended, Operation::Unbind),
        ProtocolOp::AbandonRequest(_) => (ReplyKind::Extended, Operation::Abandon),
        ProtocolOp::ModifyRequest(_) => (ReplyKind::Modify, read_only()),
        ProtocolOp::AddRequest(_) => (ReplyKind::Add, read_only()),
        ProtocolOp::DelRequest(_) => (ReplyKind::Delete, read_only()),
        ProtocolOp::ModDnRequest(_) => (ReplyKind::Rename, read_only()),
        _ => return Err(malformed()),
    })
}

fn search(request: SearchRequest) -> Search {
    let names = &request.attributes;
    let has = |sign: &str| names.iter().any(|name| name.0 == sign);
    let (all_usual, all_operational) = (names.is_empty() || has("*"), has("+"));
    let named: Vec<Attribute> = names.iter().filter_map(|name| Attribute::named(name)).collect();
    let is_wanted = |attribute: &Attribute| {
        named.contains(attribute) || if attribute.is_operational() { all_operational } else { all_usual }
    };
    Search {
        attributes: Attribute::ALL.iter().copied().filter(is_wanted).collect(),
        filter: Filter::of(&request.filter),
        base: request.base_object.0,
        scope: request.scope,
        types_only: request.types_only,
        size_limit: Some(request.size_limit as usize).filter(|limit| *limit > 0),
        seconds: Some(request.time_limit).filter(|limit| *limit > 0),
        page: None,
    }
}
