//! The web app: inside the binary, or read from `dist/` by a debug build in the checkout.

use std::borrow::Cow;
use std::path::Path;

use axum::http::header::{ACCEPT_ENCODING, CACHE_CONTROL, CONTENT_ENCODING, CONTENT_TYPE, VARY};
use axum::http::{HeaderMap, StatusCode, Uri};
use axum::response::{IntoResponse, Response};

// Declares `FILES` and `FOLDER`.
include!(concat!(env!("OUT_DIR"), "/web_app.rs"));

/// Each with the ending of its files, the smallest first.
const ENCODINGS: [(&str, &str); 2] = [("br", "br"), ("gzip", "gz")];
const OF_OTHER_ROUTES: [&str; 4] = ["scim/", "oauth/", "sign-on/", ".well-known/"];

fn file(name: &str) -> Option<Cow<'static, [u8]>> {
    match FOLDER {
        Some(folder) => std::fs::read(Path::new(folder).join(name)).ok().map(Cow::Owned),
        None => FILES.iter().find(|(known, _)| *known == name).map(|(_, content)| Cow::Borrowed(*content)),
    }
}

/// Every path that is no file belongs to the app, which reads it itself.
pub async fn serve(uri: Uri, headers: HeaderMap) -> Response {
    let path = uri.path().trim_start_matches('/');
    if path.contains("..") || OF_OTHER_ROUTES.iter().any(|prefix| path.starts_with(prefix)) {
        return StatusCode::NOT_FOUND.into_response();
    }
    // The folder below `assets/` is named after its content, so its files never change.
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

/// The folder of the present release's files, as the app's own page names it.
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
