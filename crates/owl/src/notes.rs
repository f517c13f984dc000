//! What a reader has to say about a document.

/// One kind of thing that was repaired or passed over, and how often.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    /// What was amiss and what was done, as in "an IRI is not valid, and was percent-encoded".
    pub kind: &'static str,
    /// Whether content was passed over, so that consequences may be missing.
    pub is_loss: bool,
    /// How often.
    pub count: u64,
    /// The line of the first, if that is known.
    pub line: Option<u64>,
    /// The first.
    pub example: String,
}

/// The notes on a document, one for each kind. Each is a warning, or with `--strict` an error.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Notes(pub Vec<Note>);

impl Notes {
    /// Notes something that has one sensible reading. `first` gives the line and the example, if they are needed.
    pub fn repair(&mut self, kind: &'static str, first: impl FnOnce() -> (Option<u64>, String)) {
        self.add(kind, first);
    }

    /// Notes something that was passed over, and may have had a logical meaning.
    pub fn loss(&mut self, kind: &'static str, first: impl FnOnce() -> (Option<u64>, String)) {
        self.add(kind, first).is_loss = true;
    }

    fn add(&mut self, kind: &'static str, first: impl FnOnce() -> (Option<u64>, String)) -> &mut Note {
        let at = self.0.iter().position(|note| note.kind == kind).unwrap_or_else(|| {
            let (line, example) = first();
            self.0.push(Note { kind, is_loss: false, count: 0, line, example });
            self.0.len() - 1
        });
        self.0[at].count += 1;
        &mut self.0[at]
    }
}
