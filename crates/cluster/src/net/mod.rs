//! The processes of a cluster, with the timely workers of this one.

mod connect;
mod hosts;
mod watch;

use std::cell::RefCell;
use std::io;
use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

pub use hosts::Hosts;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::{AllocatorBuilder, Hooks, initialize_from};
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::{Operator, ToStream};
use timely::worker::Worker;
use watch::{Watch, Wire};

use crate::id::{Fact, Id};

/// Each worker has buffers for each other one.
const MOST_WORKERS: usize = 32;

type Job = Box<dyn FnOnce(&mut Worker) + Send>;

/// How to join a cluster.
#[derive(Clone, Copy)]
pub struct Options {
    /// The threads that this process may use.
    pub threads: usize,
    /// How long another process may take to join, and how long it may be silent.
    pub peer_timeout: Duration,
    /// Is called, on any thread, with why the run cannot go on. It must see to it that the process ends.
    pub on_failure: fn(&str),
}

/// What one process sends another in one step.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Parcel {
    pub numbers: Vec<u64>,
    /// Lines, such as the texts of terms.
    pub text: String,
}

impl Parcel {
    pub fn push_line(&mut self, parts: &[&str]) {
        self.text.extend(parts.iter().copied().chain(["\n"]));
    }

    pub fn lines(&self) -> impl Iterator<Item = &str> {
        self.text.split_terminator('\n')
    }

    pub fn push_ids(&mut self, ids: &[Id]) {
        self.numbers.extend(ids.iter().map(|id| id.0));
    }

    pub fn ids<const N: usize>(&self) -> impl Iterator<Item = [Id; N]> {
        self.numbers.as_chunks::<N>().0.iter().map(|numbers| numbers.map(Id))
    }
}

/// One process of a cluster. Its threads and connections last until it ends.
pub struct Net {
    watch: Arc<Watch>,
    workers: Vec<Sender<Job>>,
}

impl Net {
    /// Waits for all processes. An error is one of this process's own address or threads.
    pub fn join(hosts: Hosts, options: Options) -> Result<Self, String> {
        let name = hosts.name(hosts.process);
        Self::start(hosts, options).map_err(|error| format!("{name} cannot listen at its address: {error}"))
    }

    fn start(hosts: Hosts, Options { threads, peer_timeout, on_failure }: Options) -> io::Result<Self> {
        let watch = Watch::start(hosts, peer_timeout, on_failure)?;
        let (streams, count) = connect::connect(&watch, threads.min(MOST_WORKERS))?;
        let wire = |(peer, stream): (usize, Option<_>)| Some(Wire { stream: stream?, peer, watch: watch.clone() });
        let wires = streams.into_iter().enumerate().map(wire).collect();
        let mut hooks = Hooks::default();
        // The allocator keeps spare buffers for all connections together.
        hooks.refill.limit = Some(0);
        let local = ProcessBuilder::new_typed_vector(count, hooks.refill.clone(), None);
        let (builders, threads) = initialize_networking_from_sockets(local, wires, watch.hosts.process, count, hooks)?;
        let (workers, queues): (Vec<_>, Vec<_>) = (0..count).map(|_| channel::<Job>()).unzip();
        let queues: Vec<_> = queues.into_iter().map(Mutex::new).collect();
        let work = move |allocator| {
            let mut worker = Worker::new(Default::default(), allocator, None);
            let queue = queues[worker.index() % count].lock().unwrap_or_else(PoisonError::into_inner);
            for job in queue.iter() {
                job(&mut worker);
            }
            watch::wait_for_the_end();
        };
        let builders = builders.into_iter().map(AllocatorBuilder::Tcp).collect();
        // Dropping the threads would wait for the other processes.
        std::mem::forget(initialize_from::<(), _>(builders, Box::new(threads), work).map_err(io::Error::other)?);
        Ok(Self { watch, workers })
    }

    /// The number of this process.
    pub fn process(&self) -> usize {
        self.watch.hosts.process
    }

    /// The address of each process.
    pub fn addresses(&self) -> &[String] {
        &self.watch.hosts.addresses
    }

    /// The bytes that this process has sent to others.
    pub fn bytes_sent(&self) -> u64 {
        self.watch.bytes_sent.load(Ordering::Relaxed)
    }

    /// Ends the run of all processes.
    pub fn fail(&self, cause: &str) -> ! {
        self.watch.fail(cause)
    }

    /// Ends the run of the others, because this process is about to end with an error.
    pub fn abandon(&self, cause: &str) {
        if !self.watch.give_up(&format!("{} stopped: {cause}", self.watch.hosts.name(self.process()))) {
            watch::wait_for_the_end();
        }
    }

    /// Waits until all have come this far, after which each may end.
    pub fn leave(&self) {
        self.watch.leave();
    }

    /// Ends the run unless all have the same values, whatever they call each.
    pub fn agree(&self, own: &[(String, String)]) {
        let all: Vec<Vec<(String, String)>> = self.gather(&own.to_vec());
        for (process, other) in all.iter().enumerate() {
            let value = |list: &[(String, String)], at: usize| list.get(at).map_or("missing".into(), |it| it.1.clone());
            if let Some(at) = (0..all[0].len().max(other.len())).find(|&at| value(&all[0], at) != value(other, at)) {
                let (what, _) = all[0].get(at).unwrap_or_else(|| &other[at]);
                let first = value(&all[0], at);
                let second = value(other, at);
                self.fail(&format!(
                    "the processes disagree: {what} is {first} in process 0, and {second} in process {process}"
                ));
            }
        }
    }

    /// A small value of each process.
    pub fn gather<T: Serialize + DeserializeOwned>(&self, own: &T) -> Vec<T> {
        let text = serde_json::to_string(own).expect("plain data has a form in JSON");
        let read = |parcel: Parcel| {
            serde_json::from_str(&parcel.text)
                .unwrap_or_else(|_| self.fail("the processes are different builds of Surnia"))
        };
        self.broadcast(Parcel { text, ..Parcel::default() }).into_iter().map(read).collect()
    }

    /// Whether something holds in any process.
    pub(crate) fn any(&self, own: bool) -> bool {
        self.gather(&own).contains(&true)
    }

    /// The facts of all processes, in order and each once.
    pub(crate) fn union(&self, own: impl IntoIterator<Item = Fact>) -> Vec<Fact> {
        let numbers = own.into_iter().flatten().map(|id| id.0).collect();
        let parcels = self.broadcast(Parcel { numbers, ..Parcel::default() });
        let mut all: Vec<Fact> = parcels.iter().flat_map(Parcel::ids).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    fn broadcast(&self, parcel: Parcel) -> Vec<Parcel> {
        self.exchange(vec![parcel; self.addresses().len()])
    }

    /// An empty parcel for each process.
    pub(crate) fn parcels(&self) -> Vec<Parcel> {
        vec![Parcel::default(); self.addresses().len()]
    }

    /// Sends each process its parcel, and gives the one from each.
    pub(crate) fn exchange(&self, parcels: Vec<Parcel>) -> Vec<Parcel> {
        type Addressed = (usize, usize, Parcel);
        let from = self.process();
        let workers = self.workers();
        let mut outgoing: Vec<Addressed> =
            (0..).zip(parcels).map(|(to, parcel)| (from, to * workers, parcel)).collect();
        let mut received = self.on_workers(|_| {
            let outgoing = std::mem::take(&mut outgoing);
            move |worker: &mut Worker| {
                let received = Rc::new(RefCell::new(Vec::<Addressed>::new()));
                let inbox = received.clone();
                let route = Exchange::new(|parcel: &Addressed| parcel.1 as u64);
                worker.dataflow::<u32, _, _>(|scope| {
                    outgoing.to_stream(scope).container::<Vec<_>>().sink(route, "Parcels", move |(input, _)| {
                        input.for_each(|_, parcels| inbox.borrow_mut().append(parcels));
                    });
                });
                finish(worker);
                received.take()
            }
        });
        received[0].sort_unstable_by_key(|parcel| parcel.0);
        received.swap_remove(0).into_iter().map(|parcel| parcel.2).collect()
    }

    /// The number of workers in each process.
    pub(crate) fn workers(&self) -> usize {
        self.workers.len()
    }

    /// Gives each worker of this process a job, and waits for their results.
    pub(crate) fn on_workers<T, F>(&self, mut job_for: impl FnMut(usize) -> F) -> Vec<T>
    where
        T: Send + 'static,
        F: FnOnce(&mut Worker) -> T + Send + 'static,
    {
        let (done, results) = channel();
        for (number, worker) in self.workers.iter().enumerate() {
            let job = job_for(number);
            let done = done.clone();
            let _ = worker.send(Box::new(move |worker| {
                let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| job(worker)));
                let _ = done.send((number, result.ok()));
            }));
        }
        let or_fail = |(number, result): (usize, Option<T>)| {
            (number, result.unwrap_or_else(|| self.fail(&format!("a worker of process {} failed", self.process()))))
        };
        let mut results: Vec<_> = results.iter().take(self.workers()).map(or_fail).collect();
        results.sort_unstable_by_key(|result| result.0);
        results.into_iter().map(|result| result.1).collect()
    }
}

/// Runs a worker until its dataflow has ended in all processes.
pub(crate) fn finish(worker: &mut Worker) {
    while worker.has_dataflows() {
        worker.step_or_park(None);
    }
}
