//! The bridge's guards and its files. The browser tests use its relay.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use crate::folder_with;
use crate::servers::Server;

#[test]
fn only_its_own_page_with_the_token_is_relayed_and_only_the_site_is_served() {
    let folder = folder_with(&[("site/index.html", b"<p>IDE"), ("secret.html", b"no")]);
    let controller = Server::start(&folder, "serve --tcp 0");
    let bridge =
        Server::start(&folder, &format!("bridge --tcp {} --listen 0 --site site", controller.address));
    let (host, token) = bridge.address.trim_start_matches("http://").split_once("/#bridge=").unwrap();
    let status = |target: &str, origin: &str| {
        let (mut socket, mut line) = (TcpStream::connect(host).unwrap(), String::new());
        write!(socket, "GET {target} HTTP/1.1\r\nHost: {host}\r\n{origin}Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n").unwrap();
        BufReader::new(socket).read_line(&mut line).unwrap();
        line[9..12].to_owned()
    };
    let (relay, own) = (format!("/bridge?token={token}"), format!("Origin: http://{host}\r\n"));
    assert_eq!(status(&relay, &own), "101");
    assert_eq!(
        [
            status(&relay, "Origin: http://other.example\r\n"),
            status(&relay, ""),
            status("/bridge?token=", &own)
        ],
        ["403"; 3]
    );
    assert_eq!(status("/", ""), "200");
    let outside = format!("/{}", folder.path().join("secret.html").display());
    assert_eq!(
        [status("/../secret.html", ""), status("/%2e%2e/secret.html", ""), status(&outside, "")],
        ["404"; 3]
    );
}

/// The head in lower case, and the body. HTTP/1.0 has no chunks to undo.
fn get(host: &str, target: &str, headers: &str) -> (String, Vec<u8>) {
    let mut socket = TcpStream::connect(host).unwrap();
    write!(socket, "GET {target} HTTP/1.0\r\n{headers}\r\n").unwrap();
    let mut answer = Vec::new();
    socket.read_to_end(&mut answer).unwrap();
    let head_length = answer.windows(4).position(|bytes| bytes == b"\r\n\r\n").unwrap() + 4;
    let body = answer.split_off(head_length);
    (String::from_utf8(answer).unwrap().to_lowercase(), body)
}

#[test]
fn a_file_is_compressed_and_is_sent_again_only_once_it_has_changed() {
    let module = b"\0asm".repeat(10_000);
    let folder =
        folder_with(&[("site/index.html", b"<p>IDE"), ("site/app.wasm", &module), ("site/notes.txt", b"no")]);
    let controller = Server::start(&folder, "serve --tcp 0");
    let bridge =
        Server::start(&folder, &format!("bridge --tcp {} --listen 0 --site site", controller.address));
    let (host, _) = bridge.address.trim_start_matches("http://").split_once('/').unwrap();

    let (head, body) = get(host, "/app.wasm", "Accept-Encoding: gzip\r\n");
    assert!(
        head.contains("content-type: application/wasm") && head.contains("content-encoding: gzip"),
        "{head}"
    );
    let mut unpacked = Vec::new();
    flate2::read::GzDecoder::new(body.as_slice()).read_to_end(&mut unpacked).unwrap();
    assert!(unpacked == module && body.len() < module.len() / 10);
    assert_eq!(get(host, "/app.wasm", "").1, module);

    let tag = head.lines().find_map(|line| line.strip_prefix("etag: ")).unwrap().replace("w/", "W/");
    let ask_again = || get(host, "/app.wasm", &format!("If-None-Match: {tag}\r\n"));
    assert!(ask_again().0.starts_with("http/1.0 304"));
    std::fs::write(folder.path().join("site/app.wasm"), "newer").unwrap();
    assert_eq!(ask_again().1, b"newer");

    for missing in ["/notes.txt", "/other.js", "/app.wasm/a.js"] {
        assert!(get(host, missing, "").0.starts_with("http/1.0 404"), "{missing}");
    }
}
