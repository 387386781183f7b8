//! Serves the web app: from inside the binary, or from `dist/` in a debug build in the checkout.

use std::borrow::Cow;
use std::path::Path;

use axum::http::header::{ACCEPT_ENCODING, CACHE_CONTROL, CONTENT_ENCODING, CONTENT_TYPE, VARY};
use axum::http::{HeaderMap, StatusCode, Uri};
use axum::response::{IntoResponse, Response};

/// What build.rs had Trunk build. It is empty if the files are read from disk.
#[derive(rust_embed::Embed)]
#[folder = "$WEB_APP_EMBEDDED"]
struct Embedded;

/// Each content encoding with the extension of its precompressed files. The one that compresses best is first.
const ENCODINGS: [(&str, &str); 2] = [("br", "br"), ("gzip", "gz")];
/// An unknown path below these gets a 404 instead of the app's page.
const PROTOCOL_PREFIXES: [&str; 4] = ["scim/", "oauth/", "sign-on/", ".well-known/"];

fn file(name: &str) -> Option<Cow<'static, [u8]>> {
    match option_env!("WEB_APP_FOLDER") {
        // rust-embed can read from disk too, but it hashes the file on each request: a second for the debug module.
        Some(folder) => std::fs::read(Path::new(folder).join(name)).ok().map(Cow::Owned),
        None => Embedded::get(name).map(|file| file.data),
    }
}

/// Answers with an asset or the service worker. Any other path gets `index.html`, and the app routes it itself.
pub async fn serve(uri: Uri, headers: HeaderMap) -> Response {
    let path = uri.path().trim_start_matches('/');
    if path.contains("..") || PROTOCOL_PREFIXES.iter().any(|prefix| path.starts_with(prefix)) {
        return StatusCode::NOT_FOUND.into_response();
    }
    // The folder below `assets/` is named after a hash of its content, so its files never change.
    let (name, caching) = if path.starts_with("assets/") {
        (path, "public, max-age=31536000, immutable")
    } else if path == "service-worker.js" {
        (path, "no-cache")
    } else {
        ("index.html", "no-cache")
    };
    let offered = headers.get(ACCEPT_ENCODING).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let mut usable = ENCODINGS.into_iter().filter(|(encoding, _)| accepts(offered, encoding));
    let packed = usable.find_map(|(encoding, ending)| Some((Some(encoding), file(&format!("{name}.{ending}"))?)));
    match packed.or_else(|| Some((None, file(name)?))) {
        Some((encoding, content)) => {
            let media_type = mime_guess::from_path(name).first_raw().unwrap_or("application/octet-stream");
            let always = [(CONTENT_TYPE, media_type), (CACHE_CONTROL, caching), (VARY, "accept-encoding")];
            (always, encoding.map(|encoding| [(CONTENT_ENCODING, encoding)]), content).into_response()
        }
        None if path.is_empty() => {
            (StatusCode::NOT_FOUND, "This build has no web app. Build it with scripts/run.\n").into_response()
        }
        None => StatusCode::NOT_FOUND.into_response(),
    }
}

fn accepts(offered: &str, encoding: &str) -> bool {
    offered.split(',').any(|offer| {
        let (name, weight) = offer.split_once(';').unwrap_or((offer, ""));
        let is_refused = weight.trim().strip_prefix("q=").is_some_and(|weight| weight.parse() == Ok(0.0));
        name.trim().eq_ignore_ascii_case(encoding) && !is_refused
    })
}

/// The path of this release's assets, such as `/assets/0123456789abcdef`, read from `index.html`.
pub fn folder() -> Option<String> {
    let page = file("index.html")?;
    let (_, rest) = std::str::from_utf8(&page).ok()?.split_once("\"/assets/")?;
    Some(format!("/assets/{}", rest.split_once('/')?.0))
}

#[cfg(test)]
mod tests {
    use super::accepts;

    #[test]
    fn a_weight_of_zero_refuses_an_encoding() {
        assert!(accepts("gzip, deflate, BR;q=0.5", "br"));
        assert!(!accepts("gzip, br; q=0.0", "br"));
        assert!(!accepts("", "gzip"));
    }
}
