//! The options of a job.

use std::fmt;
use std::sync::Arc;

use surnia_reasoner::Goal;
use surnia_syntax::{FileCheck, ImportOptions};
use surnia_tables::Cancellation;

use crate::{Encoding, Engine, FileRead, Kind, Ruleset, Syntax, Thresholds};

/// How far a job has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress {
    /// It reads its input.
    #[non_exhaustive]
    Reading {
        /// The bytes read so far, before unpacking.
        bytes: u64,
        /// The bytes in all, unless an input is a stream.
        total: Option<u64>,
    },
    /// It applies the rules.
    #[non_exhaustive]
    Reasoning {
        /// The facts derived so far.
        facts: u64,
    },
    /// It saturates classes, or tests them with the tableau.
    #[non_exhaustive]
    Classifying {
        /// The steps that are done.
        done: u64,
        /// The steps in all, as far as they are known.
        total: u64,
    },
    /// It writes the result.
    #[non_exhaustive]
    Writing {
        /// The triples written so far.
        triples: u64,
        /// The triples in all.
        total: u64,
    },
}

/// The options of a job, and the methods that run one.
///
/// ```
/// use surnia::{Reasoner, Ruleset};
///
/// let reasoner = Reasoner::new().ruleset(Ruleset::Rdfs).threads(1);
/// let result = reasoner.materialize([surnia::Input::text("<urn:a> <urn:p> <urn:b> .")])?;
/// assert!(result.summary().is_complete());
/// # Ok::<(), surnia::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reasoner {
    pub(crate) goal: Option<Goal>,
    pub(crate) rules: Option<surnia_datalog::Rules>,
    pub(crate) engine: Option<Engine>,
    pub(crate) syntax: Option<Syntax>,
    pub(crate) encoding: Encoding,
    pub(crate) base: Option<String>,
    pub(crate) imports: ImportOptions,
    pub(crate) is_strict: bool,
    pub(crate) allows_missing_imports: bool,
    pub(crate) allows_broken_lists: bool,
    pub(crate) allows_inconsistency: bool,
    pub(crate) notes_sources: bool,
    pub(crate) threads: usize,
    pub(crate) thresholds: Thresholds,
    pub(crate) listener: Listener,
    pub(crate) cancellation: Cancellation,
}

impl Reasoner {
    /// A reasoner that infers [`Kind::DEFAULT`], or for a store whatever its last run inferred.
    pub fn new() -> Self {
        Self::default()
    }

    /// Infers the entailed triples of these kinds.
    pub fn infer(self, kinds: impl IntoIterator<Item = Kind>) -> Self {
        Self { goal: Some(Goal::Entailed(kinds.into_iter().collect())), ..self }
    }

    /// Infers the plain closure under a rule set, with its schema and reflexive triples.
    pub fn ruleset(self, ruleset: Ruleset) -> Self {
        Self { goal: Some(Goal::Closure(ruleset)), ..self }
    }

    /// Infers nothing, and looks for no clash.
    pub fn without_inference(self) -> Self {
        Self { goal: Some(Goal::Nothing), ..self }
    }

    /// Reasons with this engine, in place of the cheapest that is complete. The result is sound, and says if it may
    /// be incomplete. Materializing applies the rules in any case.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine: Some(engine), ..self }
    }

    /// Reads every input in this syntax, in place of detecting it.
    pub fn syntax(self, syntax: Syntax) -> Self {
        Self { syntax: Some(syntax), ..self }
    }

    /// Reads inputs, imports and catalogs in this encoding, unless a byte order mark or an XML declaration states
    /// another. The default is UTF-8.
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self { encoding, ..self }
    }

    /// Resolves relative IRIs against this one, in place of each file's URL.
    pub fn base(self, iri: impl Into<String>) -> Self {
        Self { base: Some(iri.into()), ..self }
    }

    /// Looks imports up in this XML catalog too, before the `catalog-v001.xml` beside an input.
    pub fn catalog(mut self, path: impl Into<std::path::PathBuf>) -> Self {
        self.imports.catalogs.push(path.into());
        self
    }

    /// Fetches the imports that no file meets, by HTTP or HTTPS.
    pub fn fetch_imports(mut self, fetch: bool) -> Self {
        self.imports.fetches = fetch;
        self
    }

    /// Shows `check` the file of each input, import and catalog, after reading and before reasoning. A cause that it
    /// returns ends the job with [`Error::Input`](crate::Error::Input).
    pub fn check_files(mut self, check: impl Fn(FileRead<'_>) -> Result<(), String> + Send + Sync + 'static) -> Self {
        self.imports.check = Some(FileCheck::new(check));
        self
    }

    /// Refuses input that would otherwise be repaired or passed over with a warning.
    pub fn strict(self, is_strict: bool) -> Self {
        Self { is_strict, ..self }
    }

    /// Goes on without an `owl:imports` that nothing meets. The result is then incomplete.
    pub fn allow_missing_imports(self, allow: bool) -> Self {
        Self { allows_missing_imports: allow, ..self }
    }

    /// Goes on without an axiom whose RDF list is cyclic or broken. The result is then incomplete.
    pub fn allow_broken_lists(self, allow: bool) -> Self {
        Self { allows_broken_lists: allow, ..self }
    }

    /// Gives what the rules derive from an inconsistent ontology, with every clash in the summary, in place of
    /// [`Error::Inconsistent`](crate::Error::Inconsistent).
    pub fn allow_inconsistency(self, allow: bool) -> Self {
        Self { allows_inconsistency: allow, ..self }
    }

    /// Lets [`load`](Self::load) note which document has which triple, for 12 bytes each. Without that, an explanation
    /// cannot tell several documents in RDF apart, and names none of them.
    pub fn note_sources(self, notes_sources: bool) -> Self {
        Self { notes_sources, ..self }
    }

    /// Works on this many threads of its own. With 0, the default, it works on rayon's current pool.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Sets the sizes at which one method takes over from another. That changes no answer.
    pub fn thresholds(self, thresholds: Thresholds) -> Self {
        Self { thresholds, ..self }
    }

    /// Calls `listener` as a job goes on, from any of its threads.
    pub fn on_progress(self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { listener: Listener(Some(Arc::new(listener))), ..self }
    }

    /// Lets a token stop the reasoning. The job still ends with a sound result, which says that it is incomplete, and
    /// [`Summary::open_questions`](crate::Summary::open_questions) lists what is missing. Reading runs to its end.
    ///
    /// ```
    /// use surnia::{Cancellation, Reasoner};
    ///
    /// let token = Cancellation::new();
    /// let reasoner = Reasoner::new().cancellation(token.clone());
    /// std::thread::spawn(move || token.cancel());
    /// ```
    pub fn cancellation(self, cancellation: Cancellation) -> Self {
        Self { cancellation, ..self }
    }

    /// As [`cancellation`](Self::cancellation), once `is_over` has returned true. It is called very often, from any
    /// thread.
    ///
    /// ```
    /// use std::time::{Duration, Instant};
    ///
    /// let deadline = Instant::now() + Duration::from_secs(60);
    /// let reasoner = surnia::Reasoner::new().give_up_when(move || Instant::now() > deadline);
    /// ```
    pub fn give_up_when(self, is_over: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        self.cancellation(Cancellation::when(is_over))
    }
}

#[derive(Clone, Default)]
pub(crate) struct Listener(Option<Arc<dyn Fn(Progress) + Send + Sync>>);

impl Listener {
    pub fn tell(&self, progress: Progress) {
        if let Some(listener) = &self.0 {
            listener(progress);
        }
    }
}

impl fmt::Debug for Listener {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.as_ref().map(|_| ..).fmt(f)
    }
}
