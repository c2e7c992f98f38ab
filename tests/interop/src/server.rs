//! A scripted HTTP server on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

pub struct Server {
    pub url: String,
    /// The head of each request so far.
    pub requests: Arc<Mutex<Vec<String>>>,
}

/// Answers each request with the bytes that `answer` gives for its path, then hangs up.
pub fn serve(answer: impl Fn(&str) -> Vec<u8> + Send + 'static) -> Server {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let server = Server {
        url: format!("http://{}", listener.local_addr().unwrap()),
        requests: Arc::default(),
    };
    let requests = server.requests.clone();
    std::thread::spawn(move || {
        for stream in listener.incoming() {
            let (mut stream, mut head) = (BufReader::new(stream.unwrap()), String::new());
            while stream.read_line(&mut head).unwrap_or(0) > 2 {}
            let length = head
                .to_lowercase()
                .lines()
                .find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
            _ = stream.read_exact(&mut vec![0; length.unwrap_or(0)]);
            requests.lock().unwrap().push(head.clone());
            _ = stream
                .get_mut()
                .write_all(&answer(head.split(' ').nth(1).unwrap_or_default()));
        }
    });
    server
}

/// `status` may go on with more header lines.
pub fn reply(status: &str, body: impl AsRef<[u8]>) -> Vec<u8> {
    let head = format!(
        "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n",
        body.as_ref().len()
    );
    [head.as_bytes(), body.as_ref()].concat()
}
