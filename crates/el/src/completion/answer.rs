//! The answer, read off the saturated contexts.

use std::borrow::Cow;

use hashbrown::HashMap;
use rayon::prelude::*;
use surnia_datatypes::ranges::Datum;
use surnia_owl::Node;
use surnia_owl::task::{Answer, Facts, GIVEN_UP, Group, NOTHING, Open, Question, Theory};
use surnia_tables::vocabulary::{TOP_DATA_PROPERTY, TOP_OBJECT_PROPERTY};
use surnia_tables::{Graph, GraphBuilder, Lists, TermId};

use super::{Completion, remove_repeats};
use crate::ids::{BOTTOM, Concept, Context, DataRole, Id, Role, Set};
use crate::index::{Block, Shape, Values};
use crate::program::Program;
use crate::saturation::Saturation;

/// The subsumers of all contexts, without their locks.
pub(crate) struct Reader<'a> {
    program: &'a Program,
    subsumers: Vec<&'a Set<Concept>>,
}

impl<'a> Reader<'a> {
    /// The subsumers in `tried` replace those of the saturation.
    pub fn new(
        program: &'a Program,
        saturation: &'a mut Saturation,
        tried: &'a HashMap<Context, Set<Concept>>,
    ) -> Self {
        let mut subsumers = saturation.subsumers();
        for (&context, own) in tried {
            subsumers[context] = own;
        }
        Self { program, subsumers }
    }

    /// The subsumers in a context of a concept, without those that are found from its told superclasses. The ranks keep
    /// two classes from leaving a subsumer to each other.
    pub fn beyond_superclasses(&self, concept: Concept, context: Context) -> Cow<'a, Set<Concept>> {
        let rank = |class: Concept| self.program.ranks.get(class.index()).copied().unwrap_or(u32::MAX);
        let mut own = Cow::Borrowed(self.subsumers[context]);
        for &class in self.program.nearest_listed.above(concept).iter().filter(|&&class| rank(class) < rank(concept)) {
            let theirs = self.program.context(class);
            if theirs == context {
                return Cow::Owned(Set::default());
            }
            own = Cow::Owned(&*own - self.subsumers[theirs]);
        }
        own
    }

    /// The subsumers in a context beyond those in the context of a listed class.
    pub fn beyond_class(&self, class: Concept, context: Context) -> Set<Concept> {
        self.subsumers[context] - self.subsumers[self.program.context(class)]
    }

    /// Some of the listed superclasses of a concept with a context of its own. The others are above these.
    fn superclasses(&self, concept: Concept) -> Vec<u32> {
        let own = self.beyond_superclasses(concept, self.program.context(concept));
        self.program.listed_subsumers(self.program.nearest_listed.above(concept), &own)
    }
}

impl Program {
    /// Some `known` listed classes, and enough of those among some subsumers. A class comes into a context as a told
    /// subsumer, so it is found from the concept below it, unless it was derived for a nominal.
    pub fn listed_subsumers(&self, known: &[Concept], subsumers: &Set<Concept>) -> Vec<u32> {
        let listed = self.index.listed.len();
        let mut found: Vec<u32> = known.iter().map(|class| class.0).collect();
        if subsumers.contains(BOTTOM) {
            found.push(NOTHING);
        } else {
            if self.index.has_nominals {
                found.extend(subsumers.range(0..listed).map(Id::number));
            }
            for concept in subsumers.range(listed..self.index.concepts.len()) {
                found.extend(self.nearest_listed.above(concept).iter().map(|class| class.0));
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

impl Completion {
    /// The answer to the question that it was made for. It keeps the superclasses for later questions.
    pub(super) fn first_answer(&mut self, facts: Facts) -> Answer {
        let _span = tracing::info_span!("EL answer").entered();
        remove_repeats(&mut self.gaps);
        let program = self.saturation.program.clone();
        let reader = Reader::new(&program, &mut self.saturation, &self.tried);
        let classes = (0..program.index.listed.len() as u32).into_par_iter();
        let superclasses: Vec<_> = classes.map(|class| reader.superclasses(Concept(class))).collect();
        let holds = program.index.subsumptions.iter().map(|&(sub, sup)| {
            let subsumers = reader.subsumers[program.context(sub)];
            subsumers.contains(sup) || subsumers.contains(BOTTOM)
        });
        let holds = holds.collect();
        self.superclasses = superclasses.into_iter().collect();
        Answer { gaps: self.gaps.clone(), superclasses: self.superclasses.clone(), holds, ..self.individuals(facts) }
    }

    /// What is wanted about the individuals. There is a group for each block, in order.
    pub fn individuals(&mut self, facts: Facts) -> Answer {
        let program = self.saturation.program.clone();
        let index = &program.index;
        let mut answer = Answer::default();
        if facts >= Facts::Types {
            let reader = Reader::new(&program, &mut self.saturation, &self.tried);
            let group = |block: &Block| Group {
                members: block.members.iter().flat_map(|member| index.equal.names(member)).copied().collect(),
                types: reader.superclasses(block.concept),
            };
            answer.groups = index.blocks.iter().map(group).collect();
        }
        if facts == Facts::All {
            answer.equal = index.equal.clone();
            answer.relations = relations(&self.saturation);
        }
        answer
    }
}

/// The answer of cancelled work: what it had proved, if anything, with all the rest open.
pub(crate) fn given_up(proved: Option<Answer>, theory: &Theory, question: Question<'_>) -> Answer {
    let mut answer = proved.unwrap_or_else(|| {
        let mut groups = Vec::new();
        if question.facts >= Facts::Types && !theory.individuals.is_empty() {
            groups.push(Group { members: theory.individuals.iter().map(TermId).collect(), types: Vec::new() });
        }
        let superclasses = Lists::new(question.classes.len(), &[]);
        Answer { superclasses, holds: vec![false; question.subsumptions.len()], groups, ..Answer::default() }
    });
    answer.gaps.push(GIVEN_UP);
    if question.facts > Facts::Consistent {
        answer.open.push(Open::Consistency);
    }
    let classes = question.classes.iter().filter(|&&class| class != Node::NOTHING);
    answer.open.extend(classes.map(|&class| Open::Superclasses(class)));
    let unproved = question.subsumptions.iter().zip(&answer.holds).filter(|(_, holds)| !**holds);
    answer.open.extend(unproved.map(|(&(sub, sup), _)| Open::Subclass(sub, sup)));
    answer.open.extend(answer.groups.iter().flat_map(|group| &group.members).map(|&member| Open::Facts(member)));
    answer
}

pub(super) fn blocks_by_context(program: &Program) -> Lists<&Block> {
    let blocks = program.index.blocks.iter().map(|block| (program.context(block.concept).0, block));
    Lists::new(program.roots.len(), &blocks.collect::<Vec<_>>())
}

/// Shows `visit` the source, the role and the nominal of each link to one.
pub(super) fn links_to_nominals(saturation: &Saturation, mut visit: impl FnMut(Context, Role, Concept)) {
    for &(nominal, target) in &saturation.findings.nominals {
        let backward_links: Vec<_> =
            saturation.state(target).backward_links.iter().map(|links| (links.role, links.sources.clone())).collect();
        for (role, mut seen) in backward_links {
            let mut todo: Vec<_> = seen.iter().collect();
            while let Some(source) = todo.pop() {
                visit(source, role, nominal);
                todo.extend(saturation.state(source).children.iter().filter(|&&child| seen.insert(child)));
            }
        }
    }
}

/// Shows `visit` a property, a value and a literal for each value that the instances of a context have.
pub(super) fn known_values(saturation: &Saturation, context: Context, mut visit: impl FnMut(DataRole, &Datum, TermId)) {
    let index = &saturation.program.index;
    let state = saturation.state(context);
    for concept in state.subsumers.iter() {
        if let Shape::DataExistential(number) = index.concepts.shape(concept)
            && let (role, Values::One(value, literal)) = &index.data.restrictions[number as usize]
        {
            visit(*role, value, *literal);
        }
    }
    for merged in &state.values {
        if let Values::One(value, literal) = &merged.candidates {
            for role in merged.roles.iter() {
                visit(role, value, *literal);
            }
        }
    }
}

/// A path between individuals that leaves the asserted links comes back by a nominal, or is a loop. The links of
/// those two kinds are listed.
fn relations(saturation: &Saturation) -> Graph {
    let program = &saturation.program;
    let index = &program.index;
    let roles = &index.roles;
    let mut found = GraphBuilder::default();
    let mut add = |subjects: &[TermId], property, object| {
        for &subject in subjects {
            found.push([subject, property, object]);
        }
    };
    let name = |role: Role| if roles.is_universal(role) { None } else { roles.hierarchy.names[role] };
    for block in &index.blocks {
        let context = program.context(block.concept);
        for concept in saturation.state(context).subsumers.iter() {
            if let Shape::HasSelf(role) = index.concepts.shape(concept)
                && let Some(property) = name(role)
            {
                for &member in &block.members {
                    add(&[member], property, member);
                }
            }
        }
        known_values(saturation, context, |role, _, literal| match index.data.hierarchy.names[role] {
            None | Some(TOP_DATA_PROPERTY) => {}
            Some(property) => add(&block.members, property, literal),
        });
    }
    let blocks = blocks_by_context(program);
    links_to_nominals(saturation, |source, role, nominal| {
        if let Some(property) = name(role)
            && let Shape::Nominal(Some(target)) = index.concepts.shape(nominal)
        {
            for block in &blocks[source] {
                add(&block.members, property, target);
            }
        }
    });
    let everyone: Vec<_> = index.blocks.iter().flat_map(|block| &block.members).copied().collect();
    let universal = roles.hierarchy.all().filter(|&role| roles.is_universal(role));
    for property in universal.filter_map(|role| roles.hierarchy.names[role]) {
        if property != TOP_OBJECT_PROPERTY {
            for &object in &everyone {
                add(&everyone, property, object);
            }
        }
    }
    found.finish()
}
