//! Sending a search's entries batch by batch, within its page and its limits.

use std::sync::Arc;
use std::time::{Duration, Instant};

use formats::ldap::{Failure, Reply, ResultCode, Search};
use services::SearchBatch;
use tokio::io::{AsyncRead, AsyncWrite};

use super::connection::Connection;

/// For a client that sets no shorter limit.
const LONGEST_SEARCH_SECONDS: u32 = 600;

/// How far a paged search has come. The client keeps it, as its cookie.
#[derive(Default)]
struct Progress {
    position: u64,
    sent: usize,
}

impl Progress {
    fn of(cookie: &[u8]) -> Option<Self> {
        if cookie.is_empty() {
            return Some(Self::default());
        }
        let (position, sent) = str::from_utf8(cookie).ok()?.split_once(' ')?;
        Some(Self { position: position.parse().ok()?, sent: sent.parse::<u32>().ok()? as usize })
    }

    fn cookie(&self) -> Vec<u8> {
        format!("{} {}", self.position, self.sent).into_bytes()
    }
}

impl<Stream: AsyncRead + AsyncWrite + Unpin> Connection<'_, Stream> {
    pub async fn search(&mut self, reply: Reply, search: Search) -> Option<()> {
        let search = Arc::new(search);
        match self.send_entries(reply.id, &search).await? {
            Ok(cookie) if search.page.is_some() => reply.write_page_end(&mut self.output, &cookie),
            outcome => reply.write(&mut self.output, outcome.map(drop)),
        }
        Some(())
    }

    /// Returns the cookie for the next page.
    async fn send_entries(&mut self, message_id: u32, search: &Arc<Search>) -> Option<Result<Vec<u8>, Failure>> {
        let failed = |code: ResultCode, words: &str| Some(Err(Failure::new(code, words)));
        let seconds = search.seconds.unwrap_or(u32::MAX).min(LONGEST_SEARCH_SECONDS);
        let deadline = Instant::now() + Duration::from_secs(seconds.into());
        let Some(mut progress) = Progress::of(search.page.as_ref().map_or(&[], |page| &page.cookie)) else {
            return failed(ResultCode::UnwillingToPerform, "The cookie is not from this server.");
        };
        let page_end = match &search.page {
            // That is how a client gives up a paged search.
            Some(page) if page.size == 0 => return Some(Ok(Vec::new())),
            page => page.as_ref().map_or(usize::MAX, |page| progress.sent + page.size),
        };
        let size_limit = search.size_limit.unwrap_or(usize::MAX);
        loop {
            let most = page_end.min(size_limit).saturating_sub(progress.sent);
            let mut found =
                match self.session.search(search, SearchBatch { message_id, from: progress.position, most }).await {
                    Ok(found) => found,
                    Err(failure) => return Some(Err(failure)),
                };
            self.output.append(&mut found.encoded);
            let Some(position) = found.next else { return Some(Ok(Vec::new())) };
            progress = Progress { position, sent: progress.sent + found.count };
            if found.is_overfull && progress.sent >= size_limit {
                return failed(ResultCode::SizeLimitExceeded, "");
            } else if found.is_overfull {
                return Some(Ok(progress.cookie()));
            } else if Instant::now() > deadline {
                return failed(ResultCode::TimeLimitExceeded, "");
            }
            self.flush().await?;
        }
    }
}
