//! Endless and deeply nested request bodies, sent to every route of a server with little memory.

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::guards::functions;
use crate::support::*;

const MEMORY_KILOBYTES: usize = 1 << 20;
const OTHER_ROUTES: &str = "/api/imports/preview /api/imports/apply /oauth/authorize /oauth/token /oauth/userinfo \
    /oauth/introspect /oauth/revoke /oauth/logout /sign-on/password /sign-on/code /sign-on/confirm /sign-on/callback \
    /scim/v2/Users /scim/v2/Groups /scim/v2/.search";

/// Sends an endless body. The server must answer or hang up before it has received enough to run out of memory.
async fn flood(server: &Server, path: &str, headers: &str) {
    let (mut reader, mut writer) =
        TcpStream::connect(server.url.trim_start_matches("http://")).await.unwrap().into_split();
    let head = format!("POST {path} HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n{headers}\r\n");
    let (chunk, mut answer) = (format!("10000\r\n{}\r\n", " ".repeat(0x10000)), [0; 12]);
    let sending = async {
        writer.write_all(head.as_bytes()).await?;
        for _ in 0..MEMORY_KILOBYTES / 64 {
            writer.write_all(chunk.as_bytes()).await?;
        }
        std::io::Result::Ok(())
    };
    tokio::select! {
        sent = sending => assert!(sent.is_err(), "{path} took it all"),
        Ok(_) = reader.read_exact(&mut answer) => assert!(answer.starts_with(b"HTTP/1.1 4"), "{path}: {answer:?}"),
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn every_route_refuses_them_and_the_server_lives() {
    let machine = Machine::new();
    let (token, scim_token) = (machine.token(), machine.ok("token create --source feed"));
    let server = super::serve_within(&machine, MEMORY_KILOBYTES >> 10, "");

    for path in functions().into_iter().chain(OTHER_ROUTES.split(' ')) {
        let (token, media_type) = match path.split('/').collect::<Vec<_>>()[1..] {
            ["api", "imports", _] => (token.as_str(), "application/octet-stream"),
            ["scim", ..] => (scim_token.trim(), "application/scim+json"),
            ["oauth" | "sign-on", _] => ("", "application/x-www-form-urlencoded"),
            _ => (token.as_str(), "application/json"),
        };
        flood(&server, path, &format!("Authorization: Bearer {token}\r\nContent-Type: {media_type}\r\n")).await;
        let caller = server.bearing(token).with_header("content-type", media_type);
        for nested in ["[".repeat(60_000), format!("{}1{}", "{\"details\":".repeat(5000), "}".repeat(5000))] {
            let answer = caller.send("POST", path, nested + "\n").await;
            // Form routes do not parse JSON, so they read these bodies as an empty form and may accept them.
            let is_form = media_type.ends_with("urlencoded");
            assert!(answer.status < 500 && (is_form || answer.status >= 400), "{path}: {answer:?}");
        }
    }
    for path in ["/metrics", "/healthz", "/"] {
        flood(&server, path, "").await;
    }
    let admin = server.bearing(&token);
    admin.call("users/search", json!({"query": "NOT(".repeat(400)})).await.invalid("query", "query_too_deep");
    let filter = json!({"filter": "(".repeat(9000)});
    assert_eq!(
        server.bearing(scim_token.trim()).send("POST", "/scim/v2/Users/.search", filter.to_string()).await.status,
        400
    );
    assert_eq!(admin.call("users/search", json!({})).await.ok()["total"], 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_body_that_breaks_off_is_malformed_and_not_too_large() {
    let machine = Machine::new();
    let server = machine.serve();
    let mut connection = TcpStream::connect(server.url.trim_start_matches("http://")).await.unwrap();
    let head = "POST /api/session/sign-in HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\nContent-Length: 90";
    connection.write_all(format!("{head}\r\n\r\n{{").as_bytes()).await.unwrap();
    connection.shutdown().await.unwrap();
    let mut answer = String::new();
    connection.read_to_string(&mut answer).await.unwrap();
    assert!(answer.starts_with("HTTP/1.1 400") && answer.contains("the body broke off"), "{answer}");

    let large = server.stranger().call("session/sign-in", json!({"name": "x".repeat(256 << 10)})).await;
    large.refused(413, "request_too_large");
}
