//! The closure of all facts: the sketch is closed in each process, and the rules for its schema run on the rest.
//!
//! The assertions can add to the schema, for instance by making two classes equal. Such facts are then copied to all
//! processes, and the next pass starts over. Once a pass copies nothing, its rules are all the instances that the
//! closure has, so nothing is missing. Most inputs take one pass.

mod prepare;
mod roles;
mod schema_changes;
mod values;

use std::collections::BTreeSet;
use std::sync::Arc;

use hashbrown::HashMap;
use surnia_datalog::Rule;
use surnia_datatypes::Datatype;
use surnia_diagnostic::Fault;
use surnia_owl::task::{Gap, GapKind};
use surnia_reasoner::sketch::{Basis, NOMINALS};
use surnia_reasoner::{Goal, Ruleset};
use surnia_saturation::specialise::Specialiser;
use surnia_saturation::{Closure, Options, saturate};
use surnia_tables::vocabulary::{DIFFERENT_FROM, SAME_AS, TYPE};
use surnia_tables::{Dictionary, Graph, TermId, Triple};
use tracing::{info, info_span};

use crate::id::{Fact, Id};
use crate::load::Part;
use crate::net::Net;
use crate::rules::{self, Derived, Inputs};
use crate::terms::Position;

/// So many clashes are kept where a single process lists all.
pub const MOST_CLASHES: usize = 10_000;

const ODD_CONCLUSION: Gap = Gap::new(
    GapKind::RulesOnly,
    "a rule concludes an assertion outside OWL 2 RL, such as with a literal of another datatype, and a cluster applies \
    only the RL rules, so other entailments may be missing",
);

/// One process's part of the closure.
pub struct Saturated {
    /// What the rules may have missed beyond the gaps of the sketch. It is the same in every process.
    pub gaps: Vec<Gap>,
    pub(crate) enough_clashes: Option<usize>,
    pub(crate) part: Part,
    pub(crate) schema: Schema,
    /// The facts about this process's terms that are not in [`Part::asserted`], in order.
    pub(crate) derived: Vec<Fact>,
    /// The terms of the first clashes in all processes.
    pub(crate) clashes: BTreeSet<Vec<Id>>,
    /// The facts that the passes have copied.
    pub(crate) learnt: Graph,
}

/// The closure of the sketch.
pub(crate) struct Schema {
    pub closure: Closure,
    representatives: HashMap<TermId, TermId>,
}

impl Schema {
    pub fn find(&self, term: TermId) -> TermId {
        self.representatives.get(&term).copied().unwrap_or(term)
    }

    pub fn contains(&self, triple: Triple) -> bool {
        let triple @ [subject, predicate, object] = triple.map(|term| self.find(term));
        self.closure.facts.contains(triple) || predicate == self.find(SAME_AS) && subject == object
    }

    /// Each term with each other name.
    fn names(&self) -> impl Iterator<Item = (TermId, TermId)> {
        self.closure.equal.iter().flat_map(|(&first, all)| all[1..].iter().map(move |&name| (first, name)))
    }
}

/// What stays the same through the passes.
struct Run<'a> {
    net: &'a Net,
    basis: &'a Basis,
    program: Specialiser,
    datatypes: Vec<(Datatype, TermId)>,
    /// The user's rules.
    own: Vec<Rule<TermId>>,
    /// The constants of all rules.
    constants: Vec<TermId>,
}

impl Part {
    /// Applies the rules to the facts of all processes. `dictionary` is that of the sketch.
    ///
    /// With `enough_clashes`, so many are kept, and the first pass that finds one is the last. It is an error if the
    /// rules have taken one class or property for another, since the closure is then not sound.
    pub fn saturate(
        mut self,
        net: &Net,
        basis: &Basis,
        dictionary: &mut Dictionary,
        enough_clashes: Option<usize>,
    ) -> Result<Saturated, Fault> {
        let _span = info_span!("rules on the cluster").entered();
        let run = Run::new(net, basis, dictionary);
        let most_clashes = enough_clashes.unwrap_or(MOST_CLASHES);
        // The literals of the user's rules may be written, as those of the input may.
        let mut literals = self.terms.requests(net);
        let concluded = run.own.iter().flat_map(|rule| &rule.head).filter_map(|head| head[2].constant());
        for &literal in concluded.filter(|term| dictionary.literals().contains(term.0)) {
            literals.push(dictionary.text(literal), Position::IN_RULES);
        }
        self.terms.intern(net, literals);
        let mut learnt = Graph::default();
        // Whether facts are copied between equal terms.
        let mut copies = false;
        loop {
            let schema = run.close(&learnt, dictionary);
            let (mut plan, seeds, gaps) = run.prepare(&mut self, &schema, dictionary);
            copies |= schema.names().any(|(_, name)| !dictionary.literals().contains(name.0));
            plan.copies = copies;
            let inputs =
                Inputs { plan: Arc::new(plan), asserted: self.asserted.clone(), seeds: Arc::new(seeds), most_clashes };
            let Derived { facts: derived, clashes, has_equations } = rules::run(net, &inputs);
            drop(inputs);

            let clashes = clashes.into_iter().map(|terms| terms.into_vec()).chain(run.mistyped(&self, &derived));
            let clashes: Vec<Vec<Id>> = BTreeSet::from_iter(clashes).into_iter().take(most_clashes).collect();
            let of_schema = schema.closure.clashes.iter().map(|clash| {
                let ends = clash.triples.iter().flat_map(|&[subject, _, object]| [subject, object]);
                ends.map(|term| self.bridge.id(term)).collect()
            });
            let clashes: BTreeSet<Vec<Id>> = net.gather(&clashes).into_iter().flatten().chain(of_schema).collect();
            if let Some(name) = run.confused_pun(&self, &schema, &derived, dictionary) {
                let cause = format!(
                    "{} is a class or a property, and as an individual it is equal to another; a cluster cannot keep \
                    the two apart",
                    dictionary.text(name)
                );
                return Err(Fault::new("the ontology", cause).with_hint("materialize it without --hosts"));
            }
            if enough_clashes.is_none() || clashes.is_empty() {
                // Until the equations are closed, it is a matter of chance which are listed, so nothing is learnt yet.
                if !copies && net.any(has_equations) {
                    info!(reason = "the rules found equal names", "starting another pass");
                    copies = true;
                    continue;
                }
                let changes = net.union(run.schema_changes(&self, &schema, &derived, dictionary));
                if !changes.is_empty() {
                    info!(reason = "the assertions added to the schema", "starting another pass");
                    learnt.add(&self.bridge.fetch(net, &self.terms, &changes, dictionary, |_, _| {}));
                    continue;
                }
            }
            let mut gaps = Vec::from_iter(basis.gap.into_iter().chain(gaps));
            if net.any(!basis.links_nominals(&schema.closure) || run.retypes_nominals(&self, &schema, &derived)) {
                gaps.push(NOMINALS);
            }
            if net.any(run.leaves_rl(&self, &schema, &derived)) {
                gaps.push(ODD_CONCLUSION);
            }
            let clashes = clashes.into_iter().take(most_clashes).collect();
            return Ok(Saturated { gaps, enough_clashes, part: self, schema, derived, clashes, learnt });
        }
    }
}

impl<'a> Run<'a> {
    fn new(net: &'a Net, basis: &'a Basis, dictionary: &mut Dictionary) -> Self {
        let program = Specialiser::new(&basis.program, dictionary);
        let with_id = |&datatype: &Datatype| (datatype, dictionary.intern_text(&format!("<{}>", datatype.iri())));
        let datatypes: Vec<_> = basis.program.datatype_map.datatypes().iter().map(with_id).collect();
        let mut constants = vec![TYPE, SAME_AS, DIFFERENT_FROM];
        if let Some(guard) = &basis.encoding.key_guard {
            constants.extend(guard.identity);
            constants.push(guard.class);
        }
        constants.extend(basis.encoding.aliased_tables().iter().filter_map(|table| table.entity.term()));
        constants.extend(datatypes.iter().map(|datatype| datatype.1));
        let mut intern = |constant: &oxrdf::Term| {
            let id = dictionary.intern(constant);
            constants.push(id);
            id
        };
        let all = basis.program.rules.iter().chain(&basis.rules).map(|rule| rule.map(|variable| variable, &mut intern));
        let own = all.collect::<Vec<_>>().split_off(basis.program.rules.len());
        Self { net, basis, program, datatypes, own, constants }
    }

    fn is_plain_rl(&self) -> bool {
        self.basis.goal == Goal::Closure(Ruleset::Owl2Rl)
    }

    fn close(&self, learnt: &Graph, dictionary: &mut Dictionary) -> Schema {
        let mut premises = self.basis.premises.clone();
        premises.add(learnt);
        let facts = self.own.iter().filter(|rule| rule.body.is_empty()).flat_map(|rule| &rule.head);
        premises.add(&facts.filter_map(|[s, p, o]| Some([*s.constant()?, *p.constant()?, *o.constant()?])).collect());
        let options = Options { max_clashes: Some(1), ..Options::default() };
        let closure = saturate(&self.basis.program, dictionary, &premises, options);
        let mut schema = Schema { closure, representatives: HashMap::new() };
        schema.representatives = schema.names().map(|(first, name)| (name, first)).collect();
        schema
    }
}
