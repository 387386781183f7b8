//! Accepting HTTP connections, and keeping idle ones from using up the process's file descriptors.

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use axum::Router;
use axum::extract::ConnectInfo;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use protocols::Tls;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::oneshot;
use tokio::task::JoinSet;

/// How long a connection may wait for the head of its next request. It is longer than the 60 seconds for which proxies
/// keep an idle connection, so that they close first.
const IDLE_TIMEOUT: Duration = Duration::from_secs(75);
const CONNECTION_LIMIT: u64 = 10_000;
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

/// Serves until `stop`, and then until the requests that are under way have been answered.
pub async fn serve(listener: TcpListener, tls: Option<Tls>, site: Router, stop: impl Future<Output = ()>) {
    // Leave half of the descriptors to the database.
    let limit = rlimit::increase_nofile_limit(2 * CONNECTION_LIMIT)
        .map_or(CONNECTION_LIMIT, |files| (files / 2).min(CONNECTION_LIMIT));
    // Oldest first. Dropping a sender asks its connection to close.
    let mut open: VecDeque<oneshot::Sender<()>> = VecDeque::new();
    let (mut tasks, mut stop) = (JoinSet::new(), pin!(stop));
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            Some(_) = tasks.join_next() => continue,
            () = &mut stop => break,
        };
        let Ok((stream, peer)) = accepted else {
            // Running out of descriptors is the usual cause.
            open.pop_front();
            tokio::time::sleep(ACCEPT_PAUSE).await;
            continue;
        };
        if open.len() as u64 >= limit {
            open.retain(|connection| !connection.is_closed());
        }
        if open.len() as u64 >= limit {
            open.pop_front();
            // Let it close before the next one is accepted.
            tokio::task::yield_now().await;
        }
        let (keep_open, closing) = oneshot::channel();
        open.push_back(keep_open);
        tasks.spawn(open_connection(stream, peer, tls.clone(), site.clone(), closing));
    }
    drop((listener, open));
    while tasks.join_next().await.is_some() {}
}

async fn open_connection(
    stream: TcpStream,
    peer: SocketAddr,
    tls: Option<Tls>,
    site: Router,
    mut closing: oneshot::Receiver<()>,
) {
    let Some(tls) = tls else { return serve_connection(stream, peer, site, closing).await };
    // A response takes several records, and the last would otherwise wait for an acknowledgement.
    stream.set_nodelay(true).ok();
    let accepted = tokio::select! {
        accepted = tls.accept(stream) => accepted,
        _ = &mut closing => None,
    };
    if let Some(stream) = accepted {
        serve_connection(stream, peer, site, closing).await;
    }
}

async fn serve_connection(
    stream: impl AsyncRead + AsyncWrite + Unpin,
    peer: SocketAddr,
    site: Router,
    closing: oneshot::Receiver<()>,
) {
    let site = TowerToHyperService::new(site);
    let was_used = Arc::new(AtomicBool::new(false));
    let used = was_used.clone();
    let service = service_fn(move |mut request: hyper::Request<hyper::body::Incoming>| {
        used.store(true, Ordering::Relaxed);
        request.extensions_mut().insert(ConnectInfo(peer));
        site.call(request)
    });
    let mut connection = pin!(
        http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(IDLE_TIMEOUT)
            .serve_connection(TokioIo::new(stream), service)
    );
    tokio::select! {
        _ = &mut connection => return,
        _ = closing => {}
    }
    // A graceful shutdown would wait for the rest of a first request that has only begun to arrive.
    if was_used.load(Ordering::Relaxed) {
        // This closes an idle connection at once, and any other after its response.
        connection.as_mut().graceful_shutdown();
        connection.await.ok();
    }
}
