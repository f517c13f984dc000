//! The whole answer: fixpoints, repeated while they find individuals to be equal.

mod hub;
mod keys;
mod nominals;
mod reading;

use surnia_owl::Tag;
use surnia_owl::task::{Answer, Conflict, Facts, Gap, Task};
use surnia_tables::{Lists, Partition};

use crate::engine::Engine;
use crate::index::{Index, Shape};
use crate::program::{Context, Program, Schedule};
use crate::{BOTTOM, TOP};

/// Contexts are started so many at a time, which keeps few messages waiting.
const WAVE: usize = 8192;

/// Answers a task.
pub fn saturate(task: Task<'_>) -> Answer {
    saturate_if(task, |_| true).expect("nothing is turned down")
}

/// Answers a task only if some of its axioms cannot be used in full, which is quick to tell.
pub fn saturate_if_incomplete(task: Task<'_>) -> Option<Answer> {
    saturate_if(task, |index| !index.gaps.is_empty())
}

fn saturate_if(task: Task<'_>, is_wanted: impl Fn(&Index<'_>) -> bool) -> Option<Answer> {
    let mut equal = Partition::default();
    for axiom in task.axioms.iter().filter(|axiom| axiom.tag() == Tag::SameIndividual) {
        let names: Vec<_> = task.factory.arguments(*axiom).iter().filter_map(|name| name.term()).collect();
        names.iter().for_each(|&name| _ = equal.join(names[0], name));
    }
    let mut keeps_every_link = false;
    loop {
        let index = Some(Index::new(task, &equal)).filter(&is_wanted)?;
        let program = Program::new(&index, keeps_every_link);
        let (mut engine, schedule) = rayon::join(|| Engine::new(&program), || Schedule::new(&program));
        let certain = certain(&program);
        run(&mut engine, &schedule.waves(&certain), false);
        nominals::settle(&mut engine, &certain);
        if let Some(conflict) = conflict(&engine) {
            return Some(Answer { conflict: Some(conflict), ..Answer::default() });
        }
        let equations = equations(&engine);
        if equations.is_empty() {
            let goals = [&program.classes[..], &program.questions, &program.unlinked].concat();
            run(&mut engine, &schedule.waves(&goals), true);
            if !program.unlinked.iter().any(|&target| engine.has(target, BOTTOM)) {
                let answer = reading::answer(&mut engine, &certain);
                engine.discard();
                return Some(Answer {
                    equal: if task.facts == Facts::All { equal.clone() } else { Partition::default() },
                    ..answer
                });
            }
            keeps_every_link = true;
        }
        equations.into_iter().for_each(|(a, b)| _ = equal.join(a, b));
    }
}

/// The contexts that have an instance in every model, in order.
fn certain(program: &Program<'_>) -> Vec<Context> {
    let mut all = program.blocks.clone();
    all.extend(program.homes.values().chain([&program.classes[TOP as usize]]));
    all.sort_unstable();
    all.dedup();
    all
}

fn run(engine: &mut Engine<'_>, waves: &Lists<Context>, tells: bool) {
    let (mut done, all) = (0, waves.iter().map(|(_, wave)| wave.len() as u64).sum());
    for wave in waves.iter().flat_map(|(_, wave)| wave.chunks(WAVE)) {
        if let Some(progress) = engine.program.index.task.progress.filter(|_| tells) {
            progress(done, all);
        }
        done += wave.len() as u64;
        wave.iter().for_each(|&context| engine.start(context));
        engine.saturate();
    }
}

fn conflict(engine: &Engine<'_>) -> Option<Conflict> {
    let (program, index) = (engine.program, engine.program.index);
    let is_empty = |context: &Context| engine.has(*context, BOTTOM);
    if is_empty(&program.classes[TOP as usize]) {
        return Some(Conflict::Anywhere);
    }
    let individual = program.blocks.iter().position(is_empty).map(|block| index.blocks[block].members[0]);
    let hub = program.homes.values().any(is_empty).then_some(Conflict::Anywhere);
    index.conflict.or(individual.map(Conflict::Individual)).or(hub)
}

/// el-same and el-key, between individuals that the index still tells apart.
fn equations(engine: &Engine<'_>) -> Vec<surnia_tables::Pair> {
    let (program, index) = (engine.program, engine.program.index);
    let name = |nominal: u32| if let Shape::Nominal(name) = index.shapes[nominal as usize] { name } else { None };
    let blocks = reading::blocks_by_context(program);
    let mut equations: Vec<_> = keys::matches(engine).into_iter().filter_map(|(a, b)| name(a).zip(name(b))).collect();
    for (name, context) in engine.notes.holders.iter().filter_map(|&(nominal, context)| Some((name(nominal)?, context)))
    {
        let members = blocks[context].iter().flat_map(|&block| &index.blocks[block as usize].members);
        equations.extend(members.filter(|&&member| member != name).map(|&member| (name, member)));
    }
    equations
}

/// The ranges that some link which a chain made was not found to have.
fn loose_ranges(engine: &Engine<'_>, from: usize) -> impl Iterator<Item = Gap> {
    let ends = engine.notes.loose[from..].iter().filter(|&&(context, _)| !engine.has(context, BOTTOM));
    let lacking = ends.flat_map(move |&(context, role)| {
        engine.program.index.roles.loose[role].iter().filter(move |(range, _)| !engine.has(context, *range))
    });
    lacking.map(|&(_, axiom)| Gap::of_axiom(Some(axiom), "the last property of a chain lacks this range"))
}
