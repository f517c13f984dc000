//! Explaining a triple: by the rules if they derive it, and by the axiom that it maps to.

use oxigraph::model::{Triple as RdfTriple, TripleRef};
use oxttl::TurtleParser;
use surnia_owl::{Axiom, Factory, Node, Notes, Tag};
use surnia_rdf_mapping::{from_rdf_for_reasoning, to_rdf};
use surnia_reasoner::Goal as Inference;
use surnia_reasoner::justify::Goal;
use surnia_reasoner::proof::{Step, Trace, Tracer};
use surnia_reasoner::rules::Purpose;
use surnia_syntax::Closure;
use surnia_tables::vocabulary::{DIFFERENT_FROM, PREFIXES, SAME_AS};
use surnia_tables::{Graph, Triple, text};

use super::Claim;
use crate::{Engine, Error, Fault, Gap, GapKind, Kind, Ontology, Summary};

const PLACE: &str = "the triple";

/// What the rules make of a triple.
pub(super) struct Derivation {
    pub triple: Triple,
    pub trace: Trace,
    /// The rules' run on one justification, for an axiom that was asked. Without it they ran on the whole ontology.
    pub tracer: Option<Tracer>,
    /// The engine of the steps without a rule.
    pub engine: Engine,
    /// Whether the triple is what was asked about.
    pub is_of_claim: bool,
}

impl Derivation {
    pub fn holds(&self) -> bool {
        self.trace != Trace::NotDerived
    }
}

impl Ontology {
    /// Reads one triple in N-Triples or Turtle, with the prefixes of this ontology. The final dot may be left out.
    pub fn parse_triple(&self, text: &str) -> Result<RdfTriple, Error> {
        let hint = "write it as in Turtle, such as '<http://example.com/hedda> a :Bird'";
        let own = self.closure.prefixes.iter().map(|(prefix, namespace)| (&**prefix, &**namespace));
        let with_prefix = |parser: TurtleParser, (prefix, namespace): (&str, &str)| {
            parser.clone().with_prefix(prefix, namespace).unwrap_or(parser)
        };
        let parser = PREFIXES.into_iter().chain(own).fold(TurtleParser::new(), with_prefix);
        let parse = |text: &str| parser.clone().for_slice(text).collect::<Result<Vec<_>, _>>();
        let triples = parse(text).or_else(|_| parse(&format!("{text} ."))).map_err(|error| {
            let at = error.location().start;
            Error::Query(Fault::new(PLACE, error.message()).at(at.line + 1, at.column + 1).with_hint(hint))
        })?;
        let several =
            |all: Vec<_>| Fault::new(PLACE, format_args!("it has {} triples, and not one", all.len())).with_hint(hint);
        let [triple] = triples.try_into().map_err(several).map_err(Error::Query)?;
        Ok(triple)
    }

    pub(super) fn of_triple(&mut self, triple: TripleRef<'_>, most: usize) -> Result<(Vec<Claim>, Summary), Error> {
        let triple = self.intern(triple)?;
        let (rules, mut inference) = (self.inference().rules().cloned(), self.inference().base().clone());
        if let (Inference::Entailed(kinds), DIFFERENT_FROM) = (&mut inference, triple[1]) {
            kinds.insert(Kind::DifferentFrom);
        }
        let by_rules =
            rules.and_then(|rules| self.trace_with_rules(&[triple], &inference.with_rules(rules), Purpose::Triples));
        let (trace, engine) = by_rules.unwrap_or_else(|| (self.trace(triple, &inference), Engine::Rl));
        let mut derivation = Derivation { triple, trace, tracer: None, engine, is_of_claim: true };
        // The closure under a rule set is all that was asked for, and it does not follow the Direct Semantics.
        let axiom = if matches!(inference, Inference::Entailed(_)) { self.axiom_of(triple) } else { Ok(None) };
        // A conclusion of the user's rules would be its own justification.
        let is_concluded = self.ruled.as_ref().is_some_and(|ruled| ruled.triples.contains(triple));
        let axiom = if is_concluded && derivation.holds() { Err(()) } else { axiom };
        let (mut claim, mut summary) = match axiom {
            Ok(Some(axiom)) => {
                let (mut claims, summary) = self.of_goals(vec![Goal::Axioms(vec![axiom])], most);
                (claims.remove(0), summary)
            }
            _ => (Claim::open(), self.summary_with_rules()),
        };
        if axiom == Ok(None) && !derivation.holds() && matches!(inference, Inference::Entailed(_)) {
            summary.add_gaps(self.derive_by_all_engines(&mut derivation));
        }
        if derivation.holds() && claim.found.justifications.is_empty() {
            summary.clear_gaps();
        } else if axiom.is_err() {
            summary.add_gap(Gap::new(
                GapKind::Question,
                "the triple is no axiom of OWL 2 DL, so only the rules were asked",
            ));
        }
        claim.found.are_all |= axiom == Ok(None) && summary.is_complete();
        claim.derivation = Some(derivation);
        Ok((vec![claim], summary.followed_by(Summary { engines: vec![Engine::Rl], ..Summary::default() })))
    }

    /// An annotation can follow from an equality or a value that the rules do not find. Gives the gaps of the search.
    fn derive_by_all_engines(&mut self, derivation: &mut Derivation) -> Vec<Gap> {
        let outcome = self.materialized();
        if outcome.inferred.contains(derivation.triple) {
            let step = Step { conclusion: derivation.triple, rule: None, premises: Vec::new(), conditions: Vec::new() };
            derivation.trace = Trace::Derived(vec![step]);
            derivation.engine = outcome.engines.last().copied().unwrap_or(Engine::Rl);
        }
        self.with_names(|name| crate::gaps::rendered(&outcome.gaps, name))
    }

    fn intern(&mut self, triple: TripleRef<'_>) -> Result<Triple, Error> {
        let texts = [text::of(triple.subject), text::of(triple.predicate), text::of(triple.object)];
        let dictionary = &mut self.closure.factory.dictionary;
        for new in texts.iter().filter(|text| dictionary.find(text).is_none()) {
            match text::Kind::of(new) {
                text::Kind::Blank => {
                    let hint = "use the label that `materialize` or a query gives it";
                    return Err(Error::Query(
                        Fault::new(PLACE, format_args!("there is no blank node {new}")).with_hint(hint),
                    ));
                }
                // It may be another spelling of a value, which the rules must see.
                text::Kind::Literal => self.tracer = None,
                _ => {}
            }
        }
        Ok(texts.map(|text| dictionary.intern_text(&text)))
    }

    fn trace(&mut self, triple: Triple, inference: &Inference) -> Trace {
        self.tracer.take_if(|tracer| tracer.goal != *inference);
        let asserted = if self.tracer.is_none() { self.triples() } else { Graph::default() };
        let Self { closure: Closure { factory, .. }, tracer, pool, .. } = self;
        pool.run(|| {
            let tracer = tracer.get_or_insert_with(|| Tracer::new(factory, &asserted, inference));
            tracer.trace(triple, &factory.dictionary)
        })
    }

    /// The logical axiom that a triple maps to. A declaration or an annotation has none.
    fn axiom_of(&mut self, triple: Triple) -> Result<Option<Node>, ()> {
        let kinds = self.kinds_for_reasoning();
        let factory = &mut self.closure.factory;
        let mapped = from_rdf_for_reasoning(&Graph::from_iter([triple]), &kinds, factory, &mut Notes::default());
        let row = mapped.ontology.assertions.triples().next().map(|row| factory.assertion(row));
        match row.or(surnia_owl::task::logical_axioms(&mapped.ontology).pop()) {
            Some(axiom) => Ok(Some(with_constants(axiom, factory))),
            None if mapped.unmapped.is_empty() => Ok(None),
            None => Err(()),
        }
    }

    /// The steps by which the rules get an assertion from its first justification, if they do.
    pub(super) fn derive_from_justification(&mut self, claim: &Claim) -> Option<Derivation> {
        let (Some(Goal::Axioms(asked)), factory) = (&claim.goal, &mut self.closure.factory) else { return None };
        let triple = match factory.open(asked[0]) {
            (Tag::SameIndividual, &[a, b]) => [a.term()?, SAME_AS, b.term()?],
            _ => factory.row(asked[0])?,
        };
        let plain = |line: &surnia_reasoner::justify::Line| Axiom { body: line.axiom, annotations: Node::UNANNOTATED };
        let axioms = claim.found.justifications.first()?.axioms.iter().map(plain).collect();
        let (asserted, _) = to_rdf(&surnia_owl::Ontology { axioms, ..Default::default() }, factory);
        let tracer = self.pool.run(|| Tracer::new(factory, &asserted, &Inference::default()));
        let trace = tracer.trace(triple, &factory.dictionary);
        Some(Derivation { triple, trace, tracer: Some(tracer), engine: Engine::Rl, is_of_claim: false })
    }
}

/// In a conclusion, an anonymous individual stands for any element. Here it is the one that the ontology has.
fn with_constants(axiom: Node, factory: &mut Factory) -> Node {
    let named = |&argument: &Node| match (argument.tag(), argument.term()) {
        (Tag::AnonymousIndividual, Some(term)) => Node::leaf(Tag::NamedIndividual, term),
        _ => argument,
    };
    let arguments: Vec<_> = factory.arguments(axiom).iter().map(named).collect();
    factory.make(axiom.tag(), &arguments).expect("an individual stands for an individual")
}
