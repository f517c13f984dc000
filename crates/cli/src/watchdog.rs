//! Ends the process when a budget runs out or a signal comes, whatever its other threads are doing.
//!
//! That is safe at any moment: a file has its name only once it is whole, and a store survives a kill.
//!
//! When a budget runs out, the tableau is first asked to give up. If it is there to hear that, the run may go on for a
//! short while, to write what is known.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{fs, io, thread};

use bytesize::ByteSize;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::console;
use crate::failure::Exit;

const INTERVAL: Duration = Duration::from_millis(10);
/// How long a write to a stalled pipe may put the end off.
const GRACE: Duration = Duration::from_secs(1);
/// How long the tableau has to hear that it is to give up.
const NOTICE: Duration = Duration::from_millis(100);
/// The least time to write a partial result in. A quarter of the time limit is granted if that is more.
const WIND_UP: Duration = Duration::from_secs(5);

static UNFINISHED_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
/// Is held while a step must not be cut in two.
static STEP: Mutex<()> = Mutex::new(());
static IS_ENDING: AtomicBool = AtomicBool::new(false);
static OWES_VERDICT: AtomicBool = AtomicBool::new(false);
static IS_DISMISSED: AtomicBool = AtomicBool::new(false);
static TAKES_SIGNAL: AtomicBool = AtomicBool::new(false);
static HAS_SIGNAL: AtomicBool = AtomicBool::new(false);
static OVERRUN: OnceLock<String> = OnceLock::new();
static IS_HEEDED: AtomicBool = AtomicBool::new(false);

pub struct Budgets {
    pub time: Option<Duration>,
    pub memory: Option<ByteSize>,
}

impl Budgets {
    fn overrun(&self, started: Instant) -> Option<String> {
        let time = self.time.filter(|&time| started.elapsed() >= time);
        let time = time.map(|time| format!("the time limit of {} s ran out", time.as_secs_f64()));
        let memory = || self.memory.filter(|limit| used_memory() > limit.0);
        time.or_else(|| Some(format!("the memory limit of {} ran out", memory()?)))
    }

    /// Whether a run that is past a budget since `overrun` may go on.
    fn allow_winding_up(&self, overrun: Instant) -> bool {
        let wind_up = WIND_UP.max(self.time.unwrap_or_default() / 4);
        overrun.elapsed() < if IS_HEEDED.load(Ordering::Relaxed) { wind_up } else { NOTICE }
            && self.memory.is_none_or(|limit| used_memory() <= limit.0.saturating_add(limit.0 / 10))
    }
}

fn used_memory() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// For the engines to ask. They must give up once this is true.
pub fn is_over() -> bool {
    let is_over = OVERRUN.get().is_some();
    if is_over {
        IS_HEEDED.store(true, Ordering::Relaxed);
    }
    is_over
}

/// Which budget ran out, if one did.
pub fn overrun() -> Option<&'static str> {
    OVERRUN.get().map(String::as_str)
}

/// Starts watching. `on_overrun` is called with which budget ran out.
pub fn start(budgets: Budgets, on_overrun: impl FnOnce(&str) + Send + 'static) -> io::Result<()> {
    let started = Instant::now();
    let signal = Arc::new(AtomicUsize::new(0));
    for number in [SIGINT, SIGTERM] {
        flag::register_usize(number, signal.clone(), number as usize)?;
    }
    // A limit on the size of files is then an error like a full disk, and no kill.
    #[cfg(unix)]
    flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;

    let watch = move || {
        let mut since = None;
        let overrun = loop {
            thread::sleep(INTERVAL);
            match signal.load(Ordering::Relaxed) as i32 {
                0 if IS_DISMISSED.load(Ordering::SeqCst) => continue,
                0 => {}
                _ if TAKES_SIGNAL.swap(false, Ordering::SeqCst) => {
                    signal.store(0, Ordering::Relaxed);
                    HAS_SIGNAL.store(true, Ordering::Relaxed);
                    continue;
                }
                SIGINT if !IS_DISMISSED.load(Ordering::SeqCst) => break Some("the run was interrupted"),
                _ => break None,
            }
            if since.is_none()
                && let Some(overrun) = budgets.overrun(started)
            {
                OVERRUN.get_or_init(|| overrun);
                since = Some(Instant::now());
            }
            if since.is_some_and(|since| !budgets.allow_winding_up(since)) {
                break overrun();
            }
        };
        stop_steps();
        console::end_progress();
        match overrun {
            // The result came in the last moment.
            Some(_) if IS_DISMISSED.load(Ordering::SeqCst) => return,
            Some(overrun) => {
                console::say("unknown", &format!("{overrun} before the result was whole"));
                on_overrun(overrun);
                if OWES_VERDICT.load(Ordering::SeqCst) {
                    let _ = io::stdout().write_all(b"unknown\n");
                }
            }
            None => {}
        }
        remove_unfinished_files();
        if overrun.is_none() {
            let _ = low_level::emulate_default_handler(signal.load(Ordering::Relaxed) as i32);
        }
        // The usual exit would run RocksDB's destructors under the feet of the other threads.
        low_level::exit(Exit::Unknown as i32);
    };
    thread::Builder::new().spawn(watch).map(drop)
}

fn remove_unfinished_files() {
    for file in UNFINISHED_FILES.lock().unwrap_or_else(PoisonError::into_inner).iter() {
        let _ = fs::remove_file(file);
    }
}

/// Ends the process with an error, from any thread.
#[cfg(feature = "cluster")]
pub fn abort(cause: &str) {
    stop_steps();
    console::say("error", cause);
    remove_unfinished_files();
    low_level::exit(Exit::BadInput as i32);
}

/// Lets no further step start, and waits a while for the one that has.
fn stop_steps() {
    IS_ENDING.store(true, Ordering::SeqCst);
    let ending = Instant::now();
    while STEP.try_lock().is_err() && ending.elapsed() < GRACE {
        thread::sleep(INTERVAL);
    }
}

/// Lets the first signal only raise a flag, for a command that then ends by itself.
pub fn take_first_signal() -> &'static AtomicBool {
    TAKES_SIGNAL.store(true, Ordering::SeqCst);
    &HAS_SIGNAL
}

pub fn remove_if_cut_short(file: &Path) {
    UNFINISHED_FILES.lock().unwrap_or_else(PoisonError::into_inner).push(file.to_owned());
}

/// Undoes [`remove_if_cut_short`].
#[cfg(feature = "cluster")]
pub fn keep(file: &Path) {
    UNFINISHED_FILES.lock().unwrap_or_else(PoisonError::into_inner).retain(|other| other != file);
}

/// Sets whether `unknown` goes to standard output if a budget runs out.
pub fn owe_verdict(owes: bool) {
    uninterrupted(|| OWES_VERDICT.store(owes, Ordering::SeqCst));
}

/// Does a short step wholly, or never starts it because the process is ending.
pub fn uninterrupted<T>(step: impl FnOnce() -> T) -> T {
    let held = STEP.lock().unwrap_or_else(PoisonError::into_inner);
    if IS_ENDING.load(Ordering::SeqCst) && !IS_DISMISSED.load(Ordering::SeqCst) {
        drop(held);
        loop {
            thread::park();
        }
    }
    step()
}

/// Lifts the budgets, because the result is there.
pub fn dismiss() {
    uninterrupted(|| IS_DISMISSED.store(true, Ordering::SeqCst));
}
