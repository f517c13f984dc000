//! The hosts file: a `host:port` on each line.

use std::net::Ipv6Addr;

use crate::id::MOST_PROCESSES;

/// The address of each process, and which of them this one is.
#[derive(Clone, Debug)]
pub struct Hosts {
    pub(super) addresses: Vec<String>,
    pub(super) process: usize,
}

impl Hosts {
    /// Parses a hosts file. Blank lines and comments after `#` do not count. An error has the file and the line.
    pub fn parse(name: &str, text: &str, process: usize) -> Result<Self, String> {
        let mut addresses: Vec<String> = Vec::new();
        for (number, line) in (1..).zip(text.lines()) {
            let line = line.split('#').next().unwrap_or_default().trim();
            if line.is_empty() {
                continue;
            }
            let shown: String = line.chars().take(80).collect();
            let address = address(line).map_err(|cause| format!("{name}:{number}: `{shown}` {cause}"))?;
            if let Some(other) = addresses.iter().position(|known| *known == address) {
                return Err(format!("{name}:{number}: {address} is the address of process {other} already"));
            } else if addresses.len() == MOST_PROCESSES {
                return Err(format!("{name}:{number}: a cluster has at most {MOST_PROCESSES} processes"));
            }
            addresses.push(address);
        }
        match addresses.len() {
            0 => Err(format!("{name}: it lists no host")),
            count if process >= count => {
                Err(format!("{name}: it lists {count} host(s), so --process must be from 0 to {}", count - 1))
            }
            _ => Ok(Self { addresses, process }),
        }
    }

    /// A process as messages call it.
    pub(super) fn name(&self, process: usize) -> String {
        format!("process {process} ({})", self.addresses[process])
    }
}

fn address(line: &str) -> Result<String, &'static str> {
    let (host, port) = match line.rsplit_once(':') {
        Some(parts) if !line.ends_with(']') => parts,
        _ => return Err("has no port"),
    };
    let is_host = match host.strip_prefix('[').and_then(|host| host.strip_suffix(']')) {
        Some(host) => host.parse::<Ipv6Addr>().is_ok(),
        None => !host.is_empty() && host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_".contains(&byte)),
    };
    if !is_host {
        return Err("does not start with one host name, IPv4 address, or IPv6 address in brackets");
    }
    let port = port.parse::<u16>().ok().filter(|&port| port > 0).ok_or("does not end in a port from 1 to 65535")?;
    Ok(format!("{}:{port}", host.to_ascii_lowercase()))
}
