//! What each engine settled and what was left open, in words.

use surnia_owl::task::{Matter, Method, Open};
use surnia_owl::{Factory, Node, Tag};
use surnia_reasoner::is_fresh;
use surnia_tables::TermId;

use crate::Engine;

/// What one engine settled in one way.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settled {
    /// The engine.
    pub engine: Engine,
    /// `rules`; `saturation`, which makes no choice; `bounds`, for individuals that look alike; or `search`.
    pub method: &'static str,
    /// The classes whose superclasses it found.
    pub classes: u64,
    /// The individuals of which it found all that was asked.
    pub individuals: u64,
    /// The questions of yes or no that it answered.
    pub questions: u64,
}

/// From the cheapest method to the dearest.
pub(crate) fn settled(counts: &surnia_owl::task::Settled) -> Vec<Settled> {
    let share = |own: &[(Method, Matter, u64)]| {
        let (engine, method) = match own[0].0 {
            Method::Rules => (Engine::Rl, "rules"),
            Method::El => (Engine::El, "saturation"),
            Method::Contexts => (Engine::Tableau, "saturation"),
            Method::Bounds => (Engine::Tableau, "bounds"),
            Method::Search => (Engine::Tableau, "search"),
        };
        let [classes, individuals, questions] = [Matter::Class, Matter::Individual, Matter::Question]
            .map(|matter| own.iter().filter(|count| count.1 == matter).map(|count| count.2).sum());
        Settled { engine, method, classes, individuals, questions }
    };
    counts.iter().collect::<Vec<_>>().chunk_by(|a, b| a.0 == b.0).map(share).collect()
}

/// A line for each question, sorted. `name` writes a node.
pub(crate) fn open_questions(open: &[Open], factory: &Factory, name: &dyn Fn(Node) -> String) -> Vec<String> {
    let is_literal = |term: TermId| factory.dictionary.literals().contains(term.0);
    let thing = |term: TermId| {
        let individual =
            if factory.dictionary.blanks().contains(term.0) { Tag::AnonymousIndividual } else { Tag::NamedIndividual };
        name(Node::leaf(if is_literal(term) { Tag::Literal } else { individual }, term))
    };
    // A question about properties has classes that were made up for it, and is named by the user's entities in it.
    let made_up = |nodes: &[Node]| {
        let mut leaves = Vec::new();
        for &node in nodes {
            factory.for_each_leaf(node, &mut |leaf| leaves.push(leaf));
        }
        let (fresh, own): (Vec<_>, Vec<_>) =
            leaves.into_iter().partition(|leaf| leaf.term().is_some_and(|term| is_fresh(term, factory)));
        let own: Vec<_> =
            own.into_iter().filter(|leaf| leaf.tag() != Tag::Datatype && *leaf != Node::NOTHING).map(name).collect();
        (!fresh.is_empty())
            .then(|| format!("a test about {}", if own.is_empty() { "properties".to_owned() } else { own.join(", ") }))
    };
    let line = |open: &Open| match *open {
        Open::Consistency => "consistency".to_owned(),
        Open::Superclasses(class) => {
            made_up(&[class]).unwrap_or_else(|| format!("further superclasses of {}", name(class)))
        }
        Open::Subclass(sub, sup) => {
            made_up(&[sub, sup]).unwrap_or_else(|| format!("{} SubClassOf {}", name(sub), name(sup)))
        }
        Open::Facts(one) => format!("further facts about {}", thing(one)),
        Open::Type(one, class) => format!("{} Type {}", thing(one), name(class)),
        Open::Links(one) => format!("further property assertions and names of {}", thing(one)),
        Open::Link([subject, property, object]) => {
            let kind = if is_literal(object) { Tag::DataProperty } else { Tag::ObjectProperty };
            format!("{} {} {}", thing(subject), name(Node::leaf(kind, property)), thing(object))
        }
    };
    let mut lines: Vec<String> = open.iter().map(line).collect();
    lines.sort_unstable();
    lines.dedup();
    lines
}
