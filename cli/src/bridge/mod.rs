//! `bridge`: serves the built IDE, and relays its WebSocket to one serial port or TCP address.

mod relay;
mod server;
mod site;

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use clap::Args;

use self::server::Bridge;
use crate::ports::{self, Endpoint};
use crate::{Stop, complain, print};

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

/// The folder with the built IDE.
fn find_site(given: Option<&Path>) -> Result<PathBuf, Stop> {
    let mut folders = Vec::new();
    if let Some(given) = given {
        folders.push(given.to_owned());
    } else {
        if let Ok(command) = std::env::current_exe() {
            folders.push(command.with_file_name("site"));
        }
        folders.push("dist".into());
    }
    let missing =
        "the built IDE was not found; build it with `scripts/start`, and name its folder with --site";
    let site = folders.into_iter().find(|folder| folder.join("index.html").is_file());
    site.ok_or_else(|| Stop::Unusable(missing.to_owned()))
}

fn new_token() -> Result<String, Stop> {
    let mut secret = [0; 16];
    getrandom::fill(&mut secret).map_err(|error| Stop::Unusable(format!("cannot make a token: {error}")))?;
    Ok(format!("{:032x}", u128::from_be_bytes(secret)))
}

pub fn bridge(options: &Options) -> Result<(), Stop> {
    let site = find_site(options.site.as_deref())?;
    let token = new_token()?;
    let (listener, local) = ports::listen(&options.listen)?;
    if !local.ip().is_loopback() {
        complain("warning: the link is not encrypted, and anyone who learns it can work the plant");
    }
    if local.ip().is_unspecified() {
        complain(format_args!("In the link, put this computer's address in place of {}.", local.ip()));
    }
    print(format_args!("open http://{local}/#bridge={token}\n"))?;
    let bridge = Bridge { endpoint: options.endpoint.clone(), site, token, turn: Mutex::new(()) };
    bridge.serve(listener).map_err(|error| Stop::Unusable(format!("cannot serve on {local}: {error}")))
}
