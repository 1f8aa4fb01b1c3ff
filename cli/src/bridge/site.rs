//! Hands out the files of the built IDE, with validators.

use std::io;
use std::path::Path;

use http_body_util::combinators::UnsyncBoxBody;
use http_body_util::{BodyExt, Full};
use hyper::body::{Bytes, Incoming};
use hyper::{Request, Response, StatusCode};
use tower_http::services::ServeFile;

pub type Answer = Response<UnsyncBoxBody<Bytes, io::Error>>;

/// Only these are handed out, in case the folder holds more than the site.
const EXTENSIONS: [&str; 9] = ["html", "js", "json", "css", "wasm", "svg", "png", "ttf", "webmanifest"];

pub fn answer_with(status: StatusCode, text: String) -> Answer {
    let mut answer = Response::new(Full::from(text).map_err(io::Error::other).boxed_unsync());
    *answer.status_mut() = status;
    answer
}

pub fn refusal(status: StatusCode) -> Answer {
    answer_with(status, status.to_string())
}

/// The file that a request's path names, unless it could lie outside the site or is of another kind.
fn file_name(path: &str) -> Option<&str> {
    let name = match path.strip_prefix('/')? {
        "" => "index.html",
        name => name,
    };
    let is_plain = |part: &str| {
        !part.is_empty()
            && !part.starts_with('.')
            && part.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
    };
    let (_, extension) = name.rsplit_once('.')?;
    (name.split('/').all(is_plain) && EXTENSIONS.contains(&extension)).then_some(name)
}

pub async fn file(site: &Path, request: Request<Incoming>) -> Answer {
    let Some(name) = file_name(request.uri().path()) else {
        return refusal(StatusCode::NOT_FOUND);
    };
    match ServeFile::new(site.join(name)).try_call(request).await {
        Ok(answer) => answer.map(BodyExt::boxed_unsync),
        Err(_) => refusal(StatusCode::NOT_FOUND),
    }
}
