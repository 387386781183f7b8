//! Testing the connection to a SCIM service: each failure in plain words.

use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::authority::Authority;
use super::*;

pub async fn tested(world: &World, details: Value, secret: &str) -> String {
    let id = create_target(world, merged(details, json!({"name": rand::random::<u64>().to_string()})), secret).await;
    world.admin.on("targets/test", id).await.body["message"].as_str().unwrap_or("works").to_owned()
}

/// Answers every request over TLS with an empty list.
async fn secure_service(authority: &Authority) -> String {
    let (listener, acceptor) = (tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap(), authority.acceptor());
    let url = format!("https://{}", listener.local_addr().unwrap());
    tokio::spawn(async move {
        loop {
            let Ok(mut stream) = acceptor.accept(listener.accept().await.unwrap().0).await else { continue };
            assert!(stream.read(&mut [0; 4096]).await.unwrap() > 0);
            let answer = "HTTP/1.1 200 OK\r\nconnection: close\r\ncontent-length: 18\r\n\r\n{\"totalResults\":0}";
            stream.write_all(answer.as_bytes()).await.unwrap();
            stream.shutdown().await.ok();
        }
    });
    url
}

#[tokio::test]
async fn each_failure_is_named_and_no_redirect_is_followed() {
    let (world, service, elsewhere, authority) =
        (World::new().await, ScimService::start().await, ScimService::start().await, Authority::new());
    // Bound and never listening, so that the port is ours and refuses.
    let closed = tokio::net::TcpSocket::new_v4().unwrap();
    closed.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let secure = secure_service(&authority).await;
    for (details, secret, words) in [
        (json!({"url": service.url}), SCIM_TOKEN, "works"),
        (json!({"url": format!("{}/", service.url)}), SCIM_TOKEN, "works"),
        (json!({"url": service.url}), "wrong", "credentials were not accepted"),
        (json!({"url": format!("{}/Other", service.url)}), SCIM_TOKEN, "not the expected service"),
        (json!({"url": format!("http://{}", closed.local_addr().unwrap())}), SCIM_TOKEN, "cannot be reached"),
        (json!({"url": secure}), SCIM_TOKEN, "certificate cannot be verified"),
        (json!({"url": secure, "authority": Authority::new().own}), SCIM_TOKEN, "certificate cannot be verified"),
        (json!({"url": secure, "authority": authority.own.replace('\n', "\r\n")}), SCIM_TOKEN, "works"),
    ] {
        let outcome = tested(&world, details.clone(), secret).await;
        assert!(outcome.contains(words), "{details}: {outcome}");
    }
    service.fail(|_, path, _| (path == "Groups").then(|| Fault::Status(403, vec![])));
    assert!(tested(&world, json!({"url": service.url}), SCIM_TOKEN).await.contains("lacks a right"));
    let location = elsewhere.url.clone();
    service.fail(move |_, _, _| Some(Fault::Status(307, vec![("location", location.clone())])));
    assert!(tested(&world, json!({"url": service.url}), SCIM_TOKEN).await.contains("HTTP 307"));
    assert_eq!((service.take_writes(), elsewhere.take_requests()), (vec![], vec![]));
}

#[tokio::test]
async fn unfit_settings_are_refused_by_field() {
    let world = World::new().await;
    let usual =
        json!({"name": "Target", "url": "https://app.example.org/scim", "application": world.application().await});
    for (changes, field, code) in [
        (json!({"url": "https://me:secret@app.example.org"}), "url", "not_an_address"),
        (json!({"url": "file:///etc/passwd"}), "url", "not_an_address"),
        (json!({"kind": "ldap"}), "url", "not_an_address"),
        (json!({"kind": "ldap", "base": "people"}), "base", "not_a_distinguished_name"),
        (json!({"kind": "active_directory"}), "bind_name", "required"),
        (json!({"authority": Authority::new().key}), "authority", "not_a_certificate"),
        (json!({"attributes": mapped(&[("title", "{unit}")])}), "attributes", "attribute_needed"),
        (json!({"match_attribute": "nickName"}), "match_attribute", "attribute_needed"),
        (json!({"delete_after_days": 0}), "delete_after_days", "out_of_range"),
    ] {
        world.admin.create("targets", merged(usual.clone(), changes)).await.invalid(field, code);
    }
}
