//! N-Triples and N-Quads. Threads fill blocks with the texts of terms while the blocks before go out in order.

use std::io::{self, Write};

use rayon::prelude::*;
use surnia_tables::vocabulary::TYPE;
use surnia_tables::{Dictionary, Pair, TermId, Triple};

use super::Section;

const BLOCK_TRIPLES: usize = 1 << 11;
const BLOCKS_PER_THREAD: usize = 8;

/// Triples that are written together, after the name of their graph.
enum Block<'a> {
    Members(Option<TermId>, TermId, Vec<u32>),
    Pairs(Option<TermId>, TermId, &'a [Pair]),
    Named(&'a [(TermId, Triple)]),
}

pub(super) fn write(
    out: &mut (dyn Write + Send),
    sections: &[Section<'_>],
    dictionary: &Dictionary,
    progress: &(dyn Fn(u64) + Sync),
) -> io::Result<()> {
    let mut blocks = sections.iter().flat_map(|section| blocks(*section));
    let width = BLOCKS_PER_THREAD * rayon::current_num_threads();
    let mut ready = vec![Vec::new(); width];
    let mut filling = vec![Vec::new(); width];
    let mut done = 0;
    loop {
        // Small tables share a buffer, so that they share a system call too.
        let mut next_group = || {
            let mut group = Vec::new();
            let mut triples = 0;
            while triples < BLOCK_TRIPLES
                && let Some(block) = blocks.next()
            {
                triples += block.len();
                group.push(block);
            }
            done += triples as u64;
            group
        };
        let groups: Vec<Vec<Block<'_>>> = (0..width).map(|_| next_group()).collect();
        let fill = |(buffer, group): (&mut Vec<u8>, &Vec<Block<'_>>)| {
            buffer.clear();
            for block in group.iter() {
                block.format(dictionary, buffer);
            }
        };
        let (written, ()) = rayon::join(
            || ready.iter().try_for_each(|buffer| out.write_all(buffer)),
            || filling.par_iter_mut().zip(&groups).with_max_len(1).for_each(fill),
        );
        written?;
        if groups[0].is_empty() {
            return out.flush();
        }
        progress(done);
        std::mem::swap(&mut ready, &mut filling);
    }
}

fn blocks(section: Section<'_>) -> Box<dyn Iterator<Item = Block<'_>> + '_> {
    match section {
        Section::Named(quads) => Box::new(quads.chunks(BLOCK_TRIPLES).map(Block::Named)),
        Section::Graph(name, graph) => {
            let types = graph.classes.iter().flat_map(move |(&class, members)| {
                let mut members = members.iter();
                std::iter::from_fn(move || {
                    let some: Vec<u32> = members.by_ref().take(BLOCK_TRIPLES).collect();
                    (!some.is_empty()).then_some(Block::Members(name, class, some))
                })
            });
            let links = graph.properties.iter().flat_map(move |(&property, pairs)| {
                pairs.chunks(BLOCK_TRIPLES).map(move |some| Block::Pairs(name, property, some))
            });
            Box::new(types.chain(links))
        }
    }
}

impl Block<'_> {
    fn len(&self) -> usize {
        match self {
            Self::Members(_, _, members) => members.len(),
            Self::Pairs(_, _, pairs) => pairs.len(),
            Self::Named(quads) => quads.len(),
        }
    }

    fn format(&self, dictionary: &Dictionary, out: &mut Vec<u8>) {
        let text = |id: TermId| dictionary.text(id);
        let end = |graph: Option<TermId>| graph.map_or(" .\n".to_owned(), |name| format!(" {} .\n", text(name)));
        let mut put = |part: &str| out.extend_from_slice(part.as_bytes());
        match *self {
            Self::Members(graph, class, ref members) => {
                let rest = format!(" {} {}{}", text(TYPE), text(class), end(graph));
                for &member in members {
                    put(text(TermId(member)));
                    put(&rest);
                }
            }
            Self::Pairs(graph, property, pairs) => {
                let middle = format!(" {} ", text(property));
                let end = end(graph);
                for &(s, o) in pairs {
                    put(text(s));
                    put(&middle);
                    put(text(o));
                    put(&end);
                }
            }
            Self::Named(quads) => {
                for &(graph, [s, p, o]) in quads {
                    for part in [text(s), " ", text(p), " ", text(o), " ", text(graph), " .\n"] {
                        put(part);
                    }
                }
            }
        }
    }
}
