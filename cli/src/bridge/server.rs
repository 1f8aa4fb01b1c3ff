//! The bridge's HTTP server. It answers for the site, and gives a page's WebSocket a thread of its own.

use std::convert::Infallible;
use std::error::Error;
use std::io;
use std::net::TcpListener;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use hyper::body::Incoming;
use hyper::header::{self, HeaderValue};
use hyper::server::conn::http1;
use hyper::upgrade::OnUpgrade;
use hyper::{Request, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpStream;
use tokio::sync::Semaphore;
use tower_http::compression::Compression;
use tungstenite::handshake::derive_accept_key;

use super::relay::relay;
use super::site::{self, Answer, answer_with, refusal};
use crate::ports::Endpoint;

/// An error such as running out of file handles lasts, and must not keep a core busy.
const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(100);
const MOST_CONNECTIONS: usize = 64;
const LONGEST_HEAD: usize = 16 << 10;
/// For a request's head to arrive. It also closes a connection that is idle.
const HEAD_TIME: Duration = Duration::from_secs(10);
/// A client that never reads its answer gives its place up after this. A WebSocket has no such limit.
const CONNECTION_TIME: Duration = Duration::from_secs(300);

pub struct Bridge {
    pub endpoint: Endpoint,
    pub site: PathBuf,
    pub token: String,
    /// Held by the one page that is connected.
    pub turn: Mutex<()>,
}

/// Takes as long whichever character differs.
fn is_same_secret(given: &str, secret: &str) -> bool {
    given.len() == secret.len()
        && given.bytes().zip(secret.bytes()).fold(0, |differing, (a, b)| differing | (a ^ b)) == 0
}

fn is_from_own_page(request: &Request<Incoming>) -> bool {
    let text = |name| request.headers().get(name)?.to_str().ok();
    let origin = text(header::ORIGIN).and_then(|origin| origin.strip_prefix("http://"));
    origin.is_some() && origin == text(header::HOST)
}

impl Bridge {
    /// Serves until the process ends.
    pub fn serve(self, listener: TcpListener) -> io::Result<()> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        runtime.block_on(Arc::new(self).accept(listener))
    }

    async fn accept(self: Arc<Self>, listener: TcpListener) -> io::Result<()> {
        listener.set_nonblocking(true)?;
        let listener = tokio::net::TcpListener::from_std(listener)?;
        let permits = Arc::new(Semaphore::new(MOST_CONNECTIONS));
        loop {
            let Ok((socket, _)) = listener.accept().await else {
                tokio::time::sleep(PAUSE_AFTER_ERROR).await;
                continue;
            };
            let Ok(permit) = permits.clone().try_acquire_owned() else { continue };
            let connection = tokio::time::timeout(CONNECTION_TIME, self.clone().serve_connection(socket));
            tokio::spawn(async move {
                // A client that breaks off harms only itself.
                _ = connection.await;
                drop(permit);
            });
        }
    }

    async fn serve_connection(
        self: Arc<Self>,
        socket: TcpStream,
    ) -> Result<(), Box<dyn Error + Send + Sync>> {
        socket.set_nodelay(true)?;
        let service = tower::service_fn(move |request| self.clone().answer(request));
        http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(HEAD_TIME)
            .max_buf_size(LONGEST_HEAD)
            .serve_connection(TokioIo::new(socket), TowerToHyperService::new(Compression::new(service)))
            .with_upgrades()
            .await?;
        Ok(())
    }

    async fn answer(self: Arc<Self>, request: Request<Incoming>) -> Result<Answer, Infallible> {
        let mut answer = match request.uri().path() {
            "/bridge" => self.open_web_socket(request),
            _ => site::file(&self.site, request).await,
        };
        let headers = answer.headers_mut();
        // The browser may keep a file, but asks whether it has changed.
        headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-cache"));
        headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
        headers.insert(header::X_FRAME_OPTIONS, HeaderValue::from_static("DENY"));
        Ok(answer)
    }

    fn open_web_socket(self: Arc<Self>, request: Request<Incoming>) -> Answer {
        let token = request.uri().query().and_then(|query| query.strip_prefix("token="));
        let is_allowed =
            is_from_own_page(&request) && token.is_some_and(|token| is_same_secret(token, &self.token));
        if !is_allowed {
            return refusal(StatusCode::FORBIDDEN);
        }
        let Some(key) = request.headers().get(header::SEC_WEBSOCKET_KEY) else {
            return refusal(StatusCode::FORBIDDEN);
        };
        let accept = derive_accept_key(key.as_bytes()).parse().expect("it is Base64");
        let mut answer = answer_with(StatusCode::SWITCHING_PROTOCOLS, String::new());
        let headers = answer.headers_mut();
        headers.insert(header::UPGRADE, HeaderValue::from_static("websocket"));
        headers.insert(header::CONNECTION, HeaderValue::from_static("Upgrade"));
        headers.insert(header::SEC_WEBSOCKET_ACCEPT, accept);
        tokio::spawn(self.start_relay(hyper::upgrade::on(request)));
        answer
    }

    /// The relay has a blocking socket and its own thread, so that compressing a file never delays a frame.
    async fn start_relay(self: Arc<Self>, upgrade: OnUpgrade) -> Result<(), Box<dyn Error + Send + Sync>> {
        let upgraded =
            upgrade.await?.downcast::<TokioIo<TcpStream>>().map_err(|_| "it is not a TCP socket")?;
        let socket = upgraded.io.into_inner().into_std()?;
        socket.set_nonblocking(false)?;
        std::thread::spawn(move || relay(socket, upgraded.read_buf.to_vec(), &self.endpoint, &self.turn));
        Ok(())
    }
}
