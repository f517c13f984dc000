//! The time of many questions after one classification, as a ratio to that classification.
//!
//! `cargo bench -p surnia --no-default-features --bench questions -- FILE...`

use std::time::{Duration, Instant};

use surnia::{Error, Extent, Ontology, Reasoner, Relatives};

const ROUNDS: usize = 7;
const NAMED_QUESTIONS: usize = 1000;
const EXPRESSION_QUESTIONS: usize = 100;

/// Picks entities by a fixed sequence, so that every run asks the same.
struct Entities {
    classes: Vec<String>,
    properties: Vec<String>,
    state: u64,
}

impl Entities {
    fn of(path: &str) -> Result<Self, Error> {
        let taxonomy = Reasoner::new().load([path])?.taxonomy()?;
        let names = |hierarchy: &surnia::Hierarchy| hierarchy.entities().iter().map(ToString::to_string).collect();
        Ok(Self { classes: names(taxonomy.classes()), properties: names(taxonomy.object_properties()), state: 1 })
    }

    fn next(&mut self, count: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % count
    }

    fn class(&mut self) -> String {
        let index = self.next(self.classes.len());
        self.classes[index].clone()
    }

    /// With `is_el` the expression stays in OWL 2 EL.
    fn expression(&mut self, is_el: bool) -> String {
        let index = self.next(self.properties.len());
        let property = self.properties[index].clone();
        let [a, b] = [self.class(), self.class()];
        match self.next(if is_el { 3 } else { 5 }) {
            0 => format!("{property} some {a}"),
            1 => format!("{a} and {property} some {b}"),
            2 => format!("{a} and {b}"),
            3 => format!("{a} and {property} only {b}"),
            _ => format!("{property} some ({a} or {b})"),
        }
    }
}

/// Asks five kinds of question in turn, each about a class and for a subsumption about a named class too.
fn ask(ontology: &mut Ontology, questions: &[[String; 2]]) -> Result<Duration, Error> {
    let started = Instant::now();
    for (number, [class, other]) in questions.iter().enumerate() {
        let summary = match number % 5 {
            0 => ontology.entails(&format!("{class} SubClassOf {other}"))?.summary,
            1 => ontology.satisfiable(class)?.summary,
            2 => ontology.query_class(class, Relatives::Superclasses, Extent::Direct)?.summary,
            3 => ontology.query_class(class, Relatives::Subclasses, Extent::Direct)?.summary,
            _ => ontology.query_class(class, Relatives::Equivalents, Extent::Direct)?.summary,
        };
        assert!(summary.is_complete(), "{:?}", summary.gaps);
    }
    Ok(started.elapsed())
}

fn measure(path: &str) -> Result<(), Error> {
    let mut entities = Entities::of(path)?;
    let is_el = Reasoner::new().load([path])?.profile(0).after_repairs.contains(&"el");
    let named = Vec::from_iter((0..NAMED_QUESTIONS).map(|_| [entities.class(), entities.class()]));
    let expressions = Vec::from_iter((0..EXPRESSION_QUESTIONS).map(|_| [entities.expression(is_el), entities.class()]));
    let mut times: [Vec<Duration>; 3] = Default::default();
    for _ in 0..ROUNDS {
        let mut ontology = Reasoner::new().load([path])?;
        let started = Instant::now();
        ontology.classify(Extent::Direct)?;
        times[0].push(started.elapsed());
        times[1].push(ask(&mut ontology, &named)?);
        times[2].push(ask(&mut ontology, &expressions)?);
    }
    let [classification, named, expressions] = times.map(|mut all| {
        all.sort_unstable();
        all[ROUNDS / 2].as_secs_f64() * 1000.0
    });
    println!("{path}: classification {classification:.1} ms");
    println!("  {NAMED_QUESTIONS} about named classes: {named:.1} ms, {:.2} times that", named / classification);
    println!(
        "  {EXPRESSION_QUESTIONS} about expressions: {expressions:.1} ms, {:.2} times that",
        expressions / classification
    );
    Ok(())
}

fn main() -> Result<(), Error> {
    std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).try_for_each(|path| measure(&path))
}
