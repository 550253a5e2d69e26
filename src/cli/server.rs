//! A web server for one user on this machine.
//!
//! Listening on loopback keeps other machines out, but not other sites in the user's browser. So a request must name
//! this server as its host, which defeats DNS rebinding, and must not come from a page of another origin.

use std::io::Write;
use std::net::{Ipv4Addr, TcpListener, TcpStream};

use tiny_http::{Header, Request, Response};

use crate::base::{InContext, Result};

pub struct LocalServer {
    server: tiny_http::Server,
    port: u16,
}

impl LocalServer {
    /// Port 0 takes any that is free.
    pub fn bind(port: u16) -> Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
            .with_context(|| format!("cannot listen on port {port}; choose another with --port"))?;
        let port = listener.local_addr()?.port();
        Ok(Self {
            server: tiny_http::Server::from_listener(listener, None).map_err(crate::base::Error::file)?,
            port,
        })
    }

    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    /// Hands each request of the user's own to `answer`, for ever. A browser that has gone away is no error.
    pub fn serve(&self, mut answer: impl FnMut(Request) -> std::io::Result<()>) {
        for request in self.server.incoming_requests() {
            let refusal = "This server answers only its own pages, at the address that it printed.";
            if self.is_own(&request) { answer(request) } else { respond(request, 403, &[], refusal.into()) }
                .ok();
        }
    }

    fn is_own(&self, request: &Request) -> bool {
        let header = |name| {
            request
                .headers()
                .iter()
                .find(|header| header.field.equiv(name))
                .map(|header| header.value.as_str())
        };
        // A forwarded port, as with `ssh -L`, may have another number.
        let is_loopback =
            |host: &&str| ["127.0.0.1", "localhost"].contains(&host.split(':').next().unwrap_or_default());
        header("Host").filter(is_loopback).is_some_and(|host| {
            header("Origin").is_none_or(|origin| origin.strip_prefix("http://") == Some(host))
                && header("Sec-Fetch-Site").is_none_or(|site| ["none", "same-origin"].contains(&site))
        })
    }
}

/// The body is plain text, unless `headers` say otherwise.
pub fn respond(request: Request, status: u16, headers: &[(&str, &str)], body: String) -> std::io::Result<()> {
    let always =
        [("X-Frame-Options", "DENY"), ("X-Content-Type-Options", "nosniff"), ("Cache-Control", "no-store")];
    let headers =
        always.iter().chain(headers).filter_map(|(name, value)| Header::from_bytes(*name, *value).ok());
    request.respond(headers.fold(Response::from_string(body).with_status_code(status), Response::with_header))
}

/// Passes a request without a body to another server on loopback, and its answer back.
pub fn forward(request: Request, port: u16) -> std::io::Result<()> {
    let mut inner = TcpStream::connect((Ipv4Addr::LOCALHOST, port))?;
    write!(inner, "{} {} HTTP/1.0\r\nContent-Length: 0\r\n\r\n", request.method(), request.url())?;
    let mut out = request.into_writer();
    std::io::copy(&mut inner, &mut out)?;
    out.flush()
}
