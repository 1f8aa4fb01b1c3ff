//! One page's WebSocket. Binary messages are the wire's bytes; docs/wire-formats.md lists the text ones.

use std::io;
use std::net::TcpStream;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use morsetto_link::host::BAUD_RATES;
use tungstenite::protocol::{Role, WebSocketConfig};
use tungstenite::{Error, Message, WebSocket};

use crate::ports::{Endpoint, Stream, WRITE_TIMEOUT, is_timeout};

/// How long each side is listened to before the other.
const POLL_TIME: Duration = Duration::from_millis(2);
const LONGEST_MESSAGE: usize = 4096;
/// For the hand-back that a closing page sends. What has not gone out by then must never arrive.
const LAST_FRAMES_TIME: Duration = Duration::from_millis(500);
const PING_EVERY: Duration = Duration::from_secs(3);
/// A page that answers no ping for this long has gone, and gives its turn up.
const LONGEST_SILENCE: Duration = Duration::from_secs(10);

/// Takes the socket after the handshake, with any bytes that were read beyond it.
pub fn relay(
    socket: TcpStream,
    already_read: Vec<u8>,
    endpoint: &Endpoint,
    turn: &Mutex<()>,
) -> io::Result<()> {
    socket.set_write_timeout(Some(WRITE_TIMEOUT))?;
    socket.set_read_timeout(Some(POLL_TIME))?;
    let config = WebSocketConfig::default()
        .max_message_size(Some(LONGEST_MESSAGE))
        .max_frame_size(Some(LONGEST_MESSAGE));
    let mut page = WebSocket::from_partially_read(socket, already_read, Role::Server, Some(config));
    let outcome = match turn.try_lock() {
        Ok(_turn) => open_and_pass_bytes(&mut page, endpoint),
        Err(_) => Err("another page is using the bridge".into()),
    };
    if let Err(why) = outcome {
        _ = page.send(Message::text(format!("error {why}")));
    }
    _ = page.close(None);
    Ok(())
}

fn open_and_pass_bytes(
    page: &mut WebSocket<TcpStream>,
    endpoint: &Endpoint,
) -> Result<(), Box<dyn std::error::Error>> {
    let mut stream = endpoint.open(BAUD_RATES[0])?;
    let outcome = pass_bytes(page, &mut stream, endpoint);
    if let Stream::Tcp(_) = stream {
        std::thread::spawn(move || {
            std::thread::sleep(LAST_FRAMES_TIME);
            stream.abandon();
        });
    }
    outcome
}

fn pass_bytes(
    page: &mut WebSocket<TcpStream>,
    stream: &mut Stream,
    endpoint: &Endpoint,
) -> Result<(), Box<dyn std::error::Error>> {
    let broken = |error: io::Error| format!("the bridge has lost {}: {error}", endpoint.name());
    page.send(Message::text(format!("open {} {}", stream.baud().unwrap_or(0), endpoint.name())))?;
    let mut heard = Instant::now();
    let mut pinged = Instant::now();
    while heard.elapsed() < LONGEST_SILENCE {
        let message = page.read();
        if message.is_ok() {
            heard = Instant::now();
        }
        match message {
            Ok(Message::Binary(bytes)) => stream.write(&bytes).map_err(broken)?,
            Ok(Message::Text(text)) => {
                let baud = asked_baud(&text).ok_or("the bridge does not know that message")?;
                stream.set_baud(baud).map_err(broken)?;
            }
            Ok(Message::Close(_)) => break,
            Ok(_) => {}
            Err(Error::Io(error)) if is_timeout(&error) => {}
            Err(error) => return Err(error.into()),
        }
        let bytes = stream.read(POLL_TIME).map_err(broken)?;
        if !bytes.is_empty() {
            page.send(Message::binary(bytes))?;
        }
        if pinged.elapsed() > PING_EVERY {
            pinged = Instant::now();
            page.send(Message::Ping(Default::default()))?;
        }
    }
    Ok(())
}

/// Reads the message `baud N`.
fn asked_baud(text: &str) -> Option<u32> {
    let baud = text.strip_prefix("baud ")?.parse().ok()?;
    BAUD_RATES.contains(&baud).then_some(baud)
}
