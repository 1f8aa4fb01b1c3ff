//! The bridge's guards. The browser tests use its relay.

use std::io::{BufRead, BufReader, Write};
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
