//! `surnia materialize --hosts FILE --process N`: one process of a cluster.

use std::mem::ManuallyDrop;
use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::HumanCount;
use serde_json::{Value, json};
use surnia::{Engine, INFERRED_GRAPH, Summary, Syntax};
use surnia_cluster::{Format, Graphs, Hosts, Net, Options};

use crate::failure::{Exit, Failure};
use crate::materialize::Arguments;
use crate::output::{self, Output};
use crate::run::Run;
use crate::{console, watchdog};

const MOST_HOSTS_BYTES: u64 = 1 << 20;

pub fn run(arguments: &Arguments, hosts: &Path, process: usize, mut run: Run) -> Result<Exit, Failure> {
    let hint = "a hosts file has a host:port on each line, and the first is that of process 0";
    let text = surnia_syntax::read_text_file(hosts, arguments.reading.encoding, MOST_HOSTS_BYTES)?;
    let hosts =
        Hosts::parse(&hosts.display().to_string(), &text, process).map_err(|cause| Failure::new(cause, Some(hint)))?;
    let syntax = output::syntax(arguments.to, arguments.output.as_deref())?;
    refuse_unfit(arguments, syntax)?;
    // The allocator asks for huge pages, which for the many threads and buffers here would waste some 100 MB.
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
    let peer_timeout = arguments.cluster.peer_timeout.min(Duration::from_secs(u32::MAX.into()));
    let options = Options { threads: run.threads(), peer_timeout, on_failure: watchdog::abort };
    let hint = "its line in the hosts file must be an address of this machine, with a port that nothing else uses";
    let net = Net::join(hosts, options).map_err(|cause| Failure::new(cause, Some(hint)))?;

    let outcome = take_part(arguments, syntax, &net, &mut run);
    match &outcome {
        Err(Failure::Refused { message, .. }) => net.abandon(message),
        Err(Failure::Inconsistent(_)) => net.leave(),
        Ok(_) => {}
    }
    run.finish(outcome.map(|summary| (summary, None)))
}

fn refuse_unfit(arguments: &Arguments, syntax: Syntax) -> Result<(), Failure> {
    if !syntax.is_rdf() {
        let hint = "write triples, such as N-Triples, then join the shares and convert them";
        return Err(Failure::new(format_args!("a share of a result cannot be written as {syntax}"), Some(hint)));
    }
    match arguments.reasoning.choice.engine.forced() {
        None | Some(Engine::Rl) => Ok(()),
        Some(engine) => {
            let cause =
                format!("a cluster applies rules to the assertions, so it cannot use --engine {}", engine.name());
            Err(Failure::new(cause, Some("leave out --engine, or --hosts")))
        }
    }
}

fn take_part(arguments: &Arguments, syntax: Syntax, net: &Net, run: &mut Run) -> Result<Summary, Failure> {
    let inferred_only = if arguments.inferred_only { "given" } else { "not given" };
    net.agree(&[
        ("--inferred-only".into(), inferred_only.into()),
        ("the syntax of the result".into(), syntax.to_string()),
    ]);
    let mut output = run.output(arguments.output.as_deref())?;
    refuse_shared_file(&output, net);

    let reasoner = run.reasoner(&arguments.reading, &arguments.reasoning)?;
    let inputs = arguments.reading.inputs();
    // All processes must have the same hierarchies, so none goes on with a part of them when its budget runs out.
    let reasoner = reasoner.give_up_when(|| false);
    let graphs = if syntax.has_graphs() && !arguments.inferred_only { Graphs::Kept } else { Graphs::Merged };
    let (share, mut summary, prefixes) = surnia::cluster::materialize(&reasoner, net, inputs, graphs)?;
    // The process ends next, which frees the memory faster.
    let share = ManuallyDrop::new(share);
    let started = Instant::now();
    let format = Format {
        syntax,
        prefixes: &prefixes,
        inferred_graph: INFERRED_GRAPH.as_str(),
        inferred_only: arguments.inferred_only,
    };
    let threads = rayon::ThreadPoolBuilder::new().num_threads(run.threads()).build();
    let threads = threads.map_err(|error| surnia::Error::Threads(error.to_string()))?;
    let written =
        output.write(|out| threads.install(|| share.write(net, out, format)).map_err(surnia::Error::Output))?;
    summary.write_time = started.elapsed();

    // No file gets its name before all are written, and none keeps it unless all get theirs.
    let read = share.triples_read;
    let sent = net.bytes_sent();
    let peak = peak_memory();
    let processes: Vec<Value> = net.gather(&json!({
        "address": net.addresses()[net.process()],
        "triples_read": read,
        "triples_written": written,
        "bytes_sent": sent,
        "peak_memory_bytes": peak,
    }));
    output.commit_with_others(|| net.leave())?;

    run.add_to_report("cluster", json!({ "process": net.process(), "processes": processes }));
    if !run.options().quiet {
        let peak = peak.map(|peak| format!(", and held at most {}", bytesize::ByteSize(peak))).unwrap_or_default();
        let read = HumanCount(read);
        let written = HumanCount(written);
        let sent = bytesize::ByteSize(sent);
        console::say(
            &format!("process {}", net.process()),
            &format!("read {read} triples, wrote {written}, sent {sent}{peak}"),
        );
    }
    Ok(summary)
}

/// Two processes with one file would leave one share. Each looks beside its own for the other's unfinished file.
fn refuse_shared_file(output: &Output, net: &Net) {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let own = output.paths().map(|paths| paths.map(name));
    for (process, other) in net.gather(&own).into_iter().enumerate().filter(|(process, _)| *process != net.process()) {
        if let (Some([_, path]), Some([unfinished, whole])) = (output.paths(), other)
            && name(path) == whole
            && path.with_file_name(unfinished).exists()
        {
            let first = process.min(net.process());
            let second = process.max(net.process());
            net.fail(&format!("processes {first} and {second} both write {whole}; give each its own -o"));
        }
    }
}

/// The most resident memory so far, where the system tells it.
fn peak_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}
