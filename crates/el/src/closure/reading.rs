//! The answer, read off the saturated contexts.

use std::borrow::Cow;

use rayon::prelude::*;
use roaring::RoaringBitmap;
use surnia_datatypes::ranges::Datum;
use surnia_owl::task::{Answer, Facts, Group};
use surnia_tables::{Graph, GraphBuilder, Lists, TermId};

use super::{loose_ranges, nominals};
use crate::engine::Engine;
use crate::index::{Shape, Values};
use crate::program::{Context, Program};
use crate::{BOTTOM, Concept, NONE, Role};

pub(super) fn answer(engine: &mut Engine<'_>, certain: &[Context]) -> Answer {
    let (program, index) = (engine.program, engine.program.index);
    let mut gaps = index.gaps.clone();
    gaps.extend(loose_ranges(engine, 0));
    let goals = program.classes.iter().chain(&program.questions).copied();
    let tried = nominals::trials(engine, certain, goals, &mut gaps);
    let mut seen = hashbrown::HashSet::new();
    gaps.retain(|gap| seen.insert((gap.node, gap.reason)));

    let relations = if index.task.facts == Facts::All { relations(engine) } else { Graph::default() };
    let stored = engine.subsumers();
    let subsumers = |context: Context| tried.get(&context).unwrap_or(stored[context as usize]);
    let classes = |concept: Concept, context: Context| {
        let (mut found, mut own) = (program.listed.above(concept).to_vec(), Cow::Borrowed(subsumers(context)));
        // What a told superclass has is found from that class. The ranks keep two from leaving it to each other.
        let rank = |class: Concept| program.ranks.get(class as usize).copied().unwrap_or(NONE);
        for &class in found.iter().filter(|&&class| rank(class) < rank(concept)) {
            own = Cow::Owned(match program.classes[class as usize] {
                same if same == context => RoaringBitmap::new(),
                other => &*own - subsumers(other),
            });
        }
        add_classes(program, &own, &mut found);
        found.sort_unstable();
        found.dedup();
        found
    };
    let superclasses: Vec<_> =
        program.classes.par_iter().enumerate().map(|(class, &context)| classes(class as Concept, context)).collect();
    let questions = index.questions.iter().zip(&program.questions);
    let holds = questions.map(|(&(_, sup), &context)| [sup, BOTTOM].iter().any(|&it| subsumers(context).contains(it)));
    let blocks = index.blocks.iter().zip(&program.blocks).filter(|_| index.task.facts >= Facts::Types);
    let groups = blocks.map(|(block, &context)| Group {
        members: block.members.iter().flat_map(|member| index.equal.names(member)).copied().collect(),
        types: classes(block.concept, context),
    });
    Answer {
        gaps,
        superclasses: superclasses.into_iter().collect(),
        holds: holds.collect(),
        groups: groups.collect(),
        relations,
        ..Answer::default()
    }
}

/// Adds enough of the task's classes among some subsumers. A class comes into a context as a told superconcept, so
/// it is found from the concept below it, unless a nominal gained it.
fn add_classes(program: &Program<'_>, subsumers: &RoaringBitmap, found: &mut Vec<Concept>) {
    let listed = program.classes.len() as Concept;
    if subsumers.contains(BOTTOM) {
        return found.push(BOTTOM);
    }
    if program.index.has_nominals {
        found.extend(subsumers.range(..listed));
    }
    found.extend(subsumers.range(listed..program.effects.len() as Concept).flat_map(|it| program.listed.above(it)));
}

pub(super) fn blocks_by_context(program: &Program<'_>) -> Lists<u32> {
    Lists::new(program.roots.len(), &program.blocks.iter().copied().zip(0..).collect::<Vec<_>>())
}

/// Shows `visit` the source, the role and the nominal of each link to one.
pub(super) fn links_to_nominals(engine: &Engine<'_>, mut visit: impl FnMut(Context, Role, Concept)) {
    for &(nominal, holder) in &engine.notes.holders {
        let ports: Vec<_> = engine.state(holder).ports.iter().map(|port| (port.role, port.sources.clone())).collect();
        for (role, mut seen) in ports {
            let mut open: Vec<_> = seen.iter().collect();
            while let Some(source) = open.pop() {
                visit(source, role, nominal);
                open.extend(engine.state(source).heirs.iter().filter(|&&heir| seen.insert(heir)));
            }
        }
    }
}

/// Shows `visit` an attribute, a value and a literal for each value that the instances of a context have.
pub(super) fn known_values(engine: &Engine<'_>, context: Context, mut visit: impl FnMut(u32, &Datum, TermId)) {
    let (index, state) = (engine.program.index, engine.state(context));
    for shape in state.subsumers.iter().filter_map(|concept| index.shapes.get(concept as usize)) {
        if let Shape::Value(number) = shape
            && let (attribute, Values::One(value, literal)) = &index.data.restrictions[*number as usize]
        {
            visit(*attribute, value, *literal);
        }
    }
    for merged in &state.values {
        if let Values::One(value, literal) = &merged.values {
            merged.attributes.iter().for_each(|attribute| visit(attribute, value, *literal));
        }
    }
}

/// A path between individuals that leaves the asserted links comes back by a nominal, or is a loop. The links of
/// those two kinds are listed.
fn relations(engine: &Engine<'_>) -> Graph {
    let (program, index) = (engine.program, engine.program.index);
    let (roles, mut found) = (&index.roles, GraphBuilder::default());
    let name = |role: Role| roles.hierarchy.names[role as usize].filter(|_| !roles.is_universal(role));
    for (block, &context) in index.blocks.iter().zip(&program.blocks) {
        for concept in &engine.state(context).subsumers {
            if let Some(&Shape::Loop(role)) = index.shapes.get(concept as usize) {
                let loops = name(role).into_iter().flat_map(|it| block.members.iter().map(move |&one| [one, it, one]));
                loops.for_each(|triple| found.push(triple));
            }
        }
        known_values(engine, context, |attribute, _, literal| {
            // The first is the top property.
            if let Some(property) = index.data.hierarchy.names[attribute as usize].filter(|_| attribute > 0) {
                block.members.iter().for_each(|&member| found.push([member, property, literal]));
            }
        });
    }
    let blocks = blocks_by_context(program);
    links_to_nominals(engine, |source, role, nominal| {
        if let (Some(property), Shape::Nominal(Some(target))) = (name(role), index.shapes[nominal as usize]) {
            let members = blocks[source].iter().flat_map(|&block| &index.blocks[block as usize].members);
            members.for_each(|&member| found.push([member, property, target]));
        }
    });
    let everyone = || index.blocks.iter().flat_map(|block| block.members.iter().copied());
    // The first is the top property itself.
    for role in (1..roles.hierarchy.len()).filter(|&role| roles.is_universal(role)) {
        for (property, subject) in
            roles.hierarchy.names[role as usize].into_iter().flat_map(|it| everyone().map(move |one| (it, one)))
        {
            everyone().for_each(|object| found.push([subject, property, object]));
        }
    }
    found.finish()
}
