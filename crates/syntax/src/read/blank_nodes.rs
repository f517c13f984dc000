//! Gives blank nodes labels that are unique across documents and the same in every run.

use std::fmt::Write;
use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io;

use hashbrown::HashMap;
use rayon::prelude::*;
use surnia_diagnostic::Fault;
use surnia_tables::{Dictionary, TermId};
use xxhash_rust::xxh3::Xxh3;

use super::ReadOptions;
use super::input::Source;
use super::piece::Piece;
use crate::fault;

pub(super) struct BlankNodes {
    /// For lasting labels, the number that each document's labels count from.
    scopes: Option<Vec<u128>>,
    document: usize,
    /// The position of each of the current document's labels, by first appearance.
    positions: HashMap<String, usize>,
    in_earlier_documents: usize,
}

impl BlankNodes {
    pub fn new(sources: &[Source], dictionary: &Dictionary, options: &ReadOptions<'_>) -> Result<Self, Fault> {
        let scopes = || -> Result<Vec<_>, Fault> {
            let files: Vec<_> = sources.iter().map(|source| (&source.name, &source.file, &source.url)).collect();
            let scopes = files.into_par_iter().map(|(name, file, url)| match file {
                Some((path, _)) => content_hash(path, options.base.or(url.as_deref()))
                    .map_err(|error| fault::of_io(error).in_place(name)),
                None => Ok(random()),
            });
            scopes.collect::<Vec<_>>().into_iter().collect()
        };
        let scopes = if options.lasting_labels { Some(scopes()?) } else { None };
        // The dictionary may hold the blank nodes of an earlier reading.
        let number = |id| dictionary.text(TermId(id)).strip_prefix("_:b")?.parse::<u32>().ok();
        let in_earlier_documents =
            dictionary.blanks().iter().filter_map(number).max().map_or(0, |last| last as usize + 1);
        Ok(Self { scopes, document: 0, positions: HashMap::new(), in_earlier_documents })
    }

    /// Relabels the next piece of the input.
    pub fn relabel(&mut self, document: usize, piece: &mut Piece) {
        if document != self.document {
            self.in_earlier_documents += std::mem::take(&mut self.positions).len();
            self.document = document;
        }
        let terms = &mut piece.statements.terms;
        let mut label = String::new();
        for &local in &piece.blank_nodes {
            let next = self.positions.len();
            let position = *self.positions.entry_ref(terms.text(local)).or_insert(next);
            label.clear();
            // oxigraph keeps a hexadecimal label as a number, without a string.
            let written = match &self.scopes {
                Some(scopes) => write!(label, "_:{:x}", scopes[document].wrapping_add(position as u128)),
                None => write!(label, "_:b{}", self.in_earlier_documents + position),
            };
            written.expect("a String accepts every write");
            terms.replace(local, &label);
        }
    }
}

/// Two documents with the same content and base are the same graph, so sharing their blank nodes changes no meaning.
fn content_hash(path: &std::path::Path, base: Option<&str>) -> io::Result<u128> {
    let mut hasher = Xxh3::new();
    hasher.update(base.unwrap_or_default().as_bytes());
    io::copy(&mut io::BufReader::with_capacity(1 << 18, File::open(path)?), &mut hasher)?;
    Ok(hasher.digest128())
}

fn random() -> u128 {
    let state = RandomState::new();
    u128::from(state.hash_one(0)) << 64 | u128::from(state.hash_one(1))
}
