//! Reading one connection's requests, and answering them in their order.

use std::time::Duration;

use formats::ldap::{Failure, Operation, Reply, ReplyKind, Request, ResultCode, message_length};
use services::LdapSession;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::time::{Instant, timeout, timeout_at};

use super::LdapService;

/// How long a client may take to read a part of an answer.
const WRITE_PATIENCE: Duration = Duration::from_secs(60);

/// Its methods return `None` when the connection is to close.
pub(super) struct Connection<'a, Stream> {
    service: &'a LdapService,
    pub session: LdapSession,
    stream: Stream,
    is_encrypted: bool,
    takes_passwords: bool,
    input: Vec<u8>,
    pub output: Vec<u8>,
    /// When it was opened, or last had a request while it was bound.
    active_at: Instant,
    has_bound: bool,
}

impl<'a, Stream: AsyncRead + AsyncWrite + Unpin> Connection<'a, Stream> {
    pub fn plain(service: &'a LdapService, session: LdapSession, stream: Stream, takes_passwords: bool) -> Self {
        let (input, output, active_at) = (Vec::new(), Vec::new(), Instant::now());
        Self {
            service,
            session,
            stream,
            is_encrypted: false,
            takes_passwords,
            input,
            output,
            active_at,
            has_bound: false,
        }
    }

    pub fn encrypted(service: &'a LdapService, session: LdapSession, stream: Stream) -> Self {
        Self { is_encrypted: true, ..Self::plain(service, session, stream, true) }
    }

    pub async fn until_start_of_tls(mut self) -> Option<()> {
        loop {
            let Request { reply, operation } = match self.next_request().await? {
                Ok(request) => request,
                Err(failure) => {
                    failure.write_as_notice(&mut self.output);
                    return self.flush().await.and(None);
                }
            };
            let starts_tls = matches!(operation, Operation::StartTls) && self.may_start_tls().is_ok();
            self.answer(reply, operation).await?;
            self.flush().await?;
            if starts_tls {
                return Some(());
            }
            // A pool keeps a connection on which it has just tried someone's wrong password.
            self.has_bound |= self.session.is_bound();
            if self.has_bound {
                self.active_at = Instant::now();
            }
        }
    }

    async fn next_request(&mut self) -> Option<Result<Request, Failure>> {
        let patience = if self.has_bound { self.service.idle_limit } else { self.service.unbound_limit };
        loop {
            match message_length(&self.input) {
                Ok(Some(length)) => return Some(Request::decode(self.input.drain(..length).as_slice())),
                Ok(None) => self.input.reserve(4096),
                Err(failure) => return Some(Err(failure)),
            }
            let reading = timeout_at(self.active_at + patience, self.stream.read_buf(&mut self.input));
            reading.await.ok()?.ok().filter(|count| *count > 0)?;
        }
    }

    pub async fn flush(&mut self) -> Option<()> {
        let (output, stream) = (std::mem::take(&mut self.output), &mut self.stream);
        let writing = async { stream.write_all(&output).await.and(stream.flush().await) };
        timeout(WRITE_PATIENCE, writing).await.ok()?.ok()
    }

    fn may_start_tls(&self) -> Result<(), Failure> {
        match &self.service.tls {
            None => Err(Failure::new(ResultCode::Unavailable, "This server has no certificate (tls_cert).")),
            Some(_) if self.is_encrypted || !self.input.is_empty() => Err(Failure::new(
                ResultCode::OperationsError,
                "TLS has started already, or other requests are waiting.",
            )),
            Some(_) => Ok(()),
        }
    }

    async fn answer(&mut self, reply: Reply, operation: Operation) -> Option<()> {
        if reply.kind == ReplyKind::Bind {
            self.session.unbind();
        }
        let outcome = match operation {
            Operation::Unbind => return None,
            // Each request is answered before the next is read, so nothing is left to abandon.
            Operation::Abandon => return Some(()),
            Operation::Search(search) => return self.search(reply, search).await,
            Operation::Bind { password, .. } if !self.takes_passwords && !password.expose().is_empty() => {
                Err(Failure::new(ResultCode::ConfidentialityRequired, "Use ldaps or StartTLS."))
            }
            Operation::Bind { name, password } => self.session.bind(&name, &password).await,
            Operation::Compare { name, filter } => {
                self.session.compare(&name, &filter).await.and_then(|code| Err(Failure::new(code, "")))
            }
            Operation::StartTls => self.may_start_tls(),
            Operation::WhoAmI => match self.session.who_am_i().await {
                Ok(name) => {
                    reply.write_value(&mut self.output, &name);
                    return Some(());
                }
                Err(failure) => Err(failure),
            },
            Operation::Refused(failure) => Err(failure),
        };
        reply.write(&mut self.output, outcome);
        Some(())
    }
}
