//! As much HTTP as it takes to hand out the IDE's files.

use std::fs;
use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::time::{Duration, Instant};

use crate::ports::WRITE_PATIENCE;

const LONGEST_HEAD: usize = 16 << 10;
const HEAD_PATIENCE: Duration = Duration::from_secs(10);

pub struct Request {
    pub target: String,
    headers: Vec<(String, String)>,
}

impl Request {
    /// Only GET is known.
    pub fn read(socket: &mut TcpStream) -> Option<Self> {
        let (mut head, mut buffer, began) = (Vec::new(), [0; 2048], Instant::now());
        socket
            .set_read_timeout(Some(HEAD_PATIENCE))
            .and_then(|()| socket.set_write_timeout(Some(WRITE_PATIENCE)))
            .ok()?;
        while head.len() < LONGEST_HEAD && began.elapsed() < HEAD_PATIENCE {
            let count = socket.read(&mut buffer).ok().filter(|&count| count > 0)?;
            head.extend(&buffer[..count]);
            let mut headers = [httparse::EMPTY_HEADER; 64];
            let mut request = httparse::Request::new(&mut headers);
            if request.parse(&head).ok()?.is_complete() {
                let own = |header: &httparse::Header| {
                    (header.name.to_ascii_lowercase(), String::from_utf8_lossy(header.value).into_owned())
                };
                let target = request.path.filter(|_| request.method == Some("GET"))?.to_owned();
                return Some(Self { target, headers: request.headers.iter().map(own).collect() });
            }
        }
        None
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(each, _)| each == name).map(|(_, value)| value.as_str())
    }
}

fn respond(socket: &mut TcpStream, status: &str, media_type: &str, body: &[u8]) -> io::Result<()> {
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {media_type}\r\nContent-Length: {}\r\nCache-Control: no-cache\r\n\
         X-Content-Type-Options: nosniff\r\nX-Frame-Options: DENY\r\nConnection: close\r\n\r\n",
        body.len()
    );
    socket.write_all(head.as_bytes()).and_then(|()| socket.write_all(body))
}

pub fn refuse(socket: &mut TcpStream, status: &str) -> io::Result<()> {
    respond(socket, status, "text/plain", status.as_bytes())
}

fn media_type(name: &str) -> Option<&'static str> {
    Some(match name.rsplit_once('.')?.1 {
        "html" => "text/html; charset=utf-8",
        "js" => "text/javascript",
        "css" => "text/css",
        "wasm" => "application/wasm",
        "svg" => "image/svg+xml",
        "png" => "image/png",
        "ttf" => "font/ttf",
        "webmanifest" => "application/manifest+json",
        _ => return None,
    })
}

pub fn send_file(socket: &mut TcpStream, site: &Path, request: &Request) -> io::Result<()> {
    let path = request.target.split('?').next().and_then(|path| path.strip_prefix('/'));
    let is_plain = |part: &str| {
        !part.is_empty()
            && !part.starts_with('.')
            && part.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
    };
    let name = path
        .map(|path| if path.is_empty() { "index.html" } else { path })
        .filter(|name| name.split('/').all(is_plain));
    match name.and_then(|name| Some((media_type(name)?, fs::read(site.join(name)).ok()?))) {
        Some((media_type, body)) => respond(socket, "200 OK", media_type, &body),
        None => refuse(socket, "404 Not Found"),
    }
}
