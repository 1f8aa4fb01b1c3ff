//! `bridge`: serves the built IDE, and relays its WebSocket to one serial port or TCP address.

mod http;
mod relay;

use std::net::TcpStream;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use clap::Args;

use self::http::Request;
use crate::ports::{self, Endpoint};
use crate::{Stop, complain, print};

const MOST_CONNECTIONS: usize = 64;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    endpoint: Endpoint,
    /// Where to serve the IDE: an address, or a port of loopback
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8020")]
    listen: String,
    /// The built IDE [default: `site` beside this command, or else `dist`]
    #[arg(long, value_name = "DIR")]
    site: Option<PathBuf>,
}

struct Bridge {
    endpoint: Endpoint,
    site: PathBuf,
    token: String,
    /// Held by the one page that is connected.
    turn: Mutex<()>,
}

/// Takes as long whichever character differs.
fn is_same_secret(given: &str, secret: &str) -> bool {
    given.len() == secret.len()
        && given.bytes().zip(secret.bytes()).fold(0, |differing, (a, b)| differing | (a ^ b)) == 0
}

impl Bridge {
    fn attend(&self, mut socket: TcpStream) -> std::io::Result<()> {
        let Some(request) = Request::read(&mut socket) else {
            return http::refuse(&mut socket, "400 Bad Request");
        };
        let Some(token) = request.target.strip_prefix("/bridge?token=") else {
            return http::send_file(&mut socket, &self.site, &request);
        };
        let is_own_page = request
            .header("origin")
            .and_then(|origin| origin.strip_prefix("http://"))
            .is_some_and(|host| Some(host) == request.header("host"));
        match request.header("sec-websocket-key") {
            Some(key) if is_own_page && is_same_secret(token, &self.token) => {
                relay::relay(socket, key, &self.endpoint, &self.turn)
            }
            _ => http::refuse(&mut socket, "403 Forbidden"),
        }
    }
}

pub fn bridge(options: &Options) -> Result<(), Stop> {
    let beside = std::env::current_exe().ok().map(|command| command.with_file_name("site"));
    let folders = options
        .site
        .clone()
        .map_or_else(|| beside.into_iter().chain(["dist".into()]).collect(), |site| vec![site]);
    let missing = || {
        Stop::Unusable(
            "the built IDE was not found; build it with `scripts/start`, and name its folder with --site"
                .to_owned(),
        )
    };
    let site = folders.into_iter().find(|folder| folder.join("index.html").is_file()).ok_or_else(missing)?;
    let mut secret = [0; 16];
    getrandom::fill(&mut secret).map_err(|error| Stop::Unusable(format!("cannot make a token: {error}")))?;
    let token = format!("{:032x}", u128::from_be_bytes(secret));

    let (listener, local) = ports::listen(&options.listen)?;
    if !local.ip().is_loopback() {
        complain("warning: the link is not encrypted, and anyone who learns it can work the plant");
    }
    if local.ip().is_unspecified() {
        complain(format_args!("In the link, put this computer's address in place of {}.", local.ip()));
    }
    print(format_args!("open http://{local}/#bridge={token}\n"))?;
    let bridge = Arc::new(Bridge { endpoint: options.endpoint.clone(), site, token, turn: Mutex::new(()) });
    let mut attendants: Vec<JoinHandle<_>> = Vec::new();
    for socket in listener.incoming().flatten() {
        attendants.retain(|attendant| !attendant.is_finished());
        if attendants.len() < MOST_CONNECTIONS {
            let bridge = bridge.clone();
            attendants.push(thread::spawn(move || bridge.attend(socket)));
        }
    }
    Ok(())
}
