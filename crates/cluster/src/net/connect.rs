//! Opens two connections between each two processes: one for timely, and one for the [`Watch`].
//!
//! Timely can open its own, but waits for ever, prints to standard output, and panics at a stranger.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::watch::Watch;

const RETRY: Duration = Duration::from_millis(20);
const ATTEMPT: Duration = Duration::from_secs(3);
const LONGEST_GREETING: usize = 1000;

/// The first line from each side.
#[derive(Clone, Serialize, Deserialize)]
struct Greeting {
    /// Ids are made of hashes and sent as bytes, so the kind of machine counts too.
    surnia: String,
    hosts: u64,
    process: usize,
    threads: usize,
    is_for_watch: bool,
}

impl Greeting {
    fn send(&self, mut stream: &TcpStream) -> io::Result<()> {
        stream.write_all((serde_json::to_string(self)? + "\n").as_bytes())
    }

    /// Reads no byte past the line.
    fn receive(mut stream: &TcpStream, limit: Duration) -> io::Result<Self> {
        let mut line = Vec::new();
        let mut byte = [0];
        stream.set_nonblocking(false)?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(limit))?;
        while byte != *b"\n" && line.len() < LONGEST_GREETING {
            stream.read_exact(&mut byte)?;
            line.extend(byte);
        }
        stream.set_read_timeout(None)?;
        Ok(serde_json::from_slice(&line)?)
    }
}

/// The connection to each other process, and the fewest threads that any process has.
pub(super) fn connect(watch: &Arc<Watch>, threads: usize) -> io::Result<(Vec<Option<TcpStream>>, usize)> {
    let hosts = &watch.hosts;
    let started = Instant::now();
    let endianness = if cfg!(target_endian = "little") { "little" } else { "big" };
    let own = Greeting {
        surnia: format!("{} for {} bits, {endianness}-endian", env!("CARGO_PKG_VERSION"), usize::BITS),
        hosts: xxhash_rust::xxh3::xxh3_64(hosts.addresses.join(" ").as_bytes()),
        process: hosts.process,
        threads,
        is_for_watch: false,
    };
    let listener = TcpListener::bind(&hosts.addresses[hosts.process])?;
    listener.set_nonblocking(true)?;
    let (greeted, arrivals) = channel();
    let faults = Arc::new(Mutex::new(BTreeMap::new()));
    for peer in 0..hosts.process {
        let watch = watch.clone();
        let own = own.clone();
        let greeted = greeted.clone();
        let faults = faults.clone();
        thread::Builder::new().spawn(move || call(&watch, peer, &own, &greeted, &faults))?;
    }

    let mut streams: Vec<Option<TcpStream>> = hosts.addresses.iter().map(|_| None).collect();
    let mut is_watched = vec![false; streams.len()];
    let mut fewest = threads;
    loop {
        let is_missing = |&peer: &usize| peer != hosts.process && !(streams[peer].is_some() && is_watched[peer]);
        let missing: Vec<usize> = (0..streams.len()).filter(is_missing).collect();
        let Some(&first) = missing.first() else { return Ok((streams, fewest)) };
        if started.elapsed() > watch.limit {
            let more = if missing.len() > 1 { format!(" and {} more", missing.len() - 1) } else { String::new() };
            let faults = faults.lock().unwrap_or_else(PoisonError::into_inner);
            let fault = faults.get(&first).map(|fault| format!(": {fault}")).unwrap_or_default();
            let name = hosts.name(first);
            let limit = watch.limit.as_secs_f64();
            watch.fail(&format!("{name}{more} did not join within the --peer-timeout of {limit} s{fault}"));
        }
        while let Ok((stream, _)) = listener.accept() {
            let own = own.clone();
            let greeted = greeted.clone();
            let limit = watch.limit;
            // What does not greet is no process of a cluster, and is passed over.
            thread::Builder::new().spawn(move || {
                let peer = Greeting::receive(&stream, limit).ok()?;
                Greeting { is_for_watch: peer.is_for_watch, ..own }.send(&stream).ok()?;
                greeted.send((peer, stream)).ok()
            })?;
        }
        let Ok((peer, stream)) = arrivals.recv_timeout(RETRY / 4) else { continue };
        if peer.surnia != own.surnia {
            watch.fail(&format!(
                "process {} runs Surnia {}, and process {} runs {}",
                peer.process, peer.surnia, own.process, own.surnia
            ));
        } else if peer.hosts != own.hosts || peer.process >= streams.len() {
            watch.fail(&format!("the hosts files of processes {} and {} differ", peer.process, own.process));
        } else if peer.is_for_watch {
            is_watched[peer.process] = true;
            watch.add(peer.process, stream)?;
        } else {
            streams[peer.process] = Some(stream);
        }
        fewest = fewest.min(peer.threads.max(1));
    }
}

/// Tries until the peer answers, or the process ends.
fn call(
    watch: &Watch,
    peer: usize,
    own: &Greeting,
    greeted: &Sender<(Greeting, TcpStream)>,
    faults: &Mutex<BTreeMap<usize, io::Error>>,
) {
    let attempt = |is_for_watch| {
        let mut stream = Err(io::Error::other("its name has no address"));
        for address in watch.hosts.addresses[peer].to_socket_addrs()? {
            stream = stream.or_else(|_| TcpStream::connect_timeout(&address, ATTEMPT));
        }
        let stream = stream?;
        Greeting { is_for_watch, ..own.clone() }.send(&stream)?;
        // A call to a free port of this machine can be connected to itself.
        let answer =
            Greeting::receive(&stream, watch.limit).ok().filter(|it| it.process == peer || it.hosts != own.hosts);
        Ok((answer.ok_or_else(|| io::Error::other("something else answers there"))?, stream))
    };
    for is_for_watch in [true, false] {
        let arrival = loop {
            match attempt(is_for_watch) {
                Ok(arrival) => break arrival,
                Err(error) => faults.lock().unwrap_or_else(PoisonError::into_inner).insert(peer, error),
            };
            thread::sleep(RETRY);
        };
        // Nobody receives once the run has failed.
        let _ = greeted.send(arrival);
    }
}
