//! Explaining a triple: by the rules if they derive it, and by the axiom that it maps to.

use oxigraph::model::{Triple as RdfTriple, TripleRef};
use oxttl::TurtleParser;
use surnia_reasoner::Goal as Inference;
use surnia_reasoner::justify::Goal;
use surnia_reasoner::knowledge_base::TripleMeaning;
use surnia_tables::vocabulary::{DIFFERENT_FROM, PREFIXES};
use surnia_tables::{Triple, text};

use super::Claim;
use crate::{Engine, Error, Fault, Gap, GapKind, Kind, Ontology, Summary, gaps};

const PLACE: &str = "the triple";

impl Ontology {
    /// Reads one triple in N-Triples or Turtle, with the prefixes of this ontology. The final dot may be left out.
    pub fn parse_triple(&self, text: &str) -> Result<RdfTriple, Error> {
        let hint = "write it as in Turtle, such as '<http://example.com/hedda> a :Bird'";
        let own = self.base.sources().closure().prefixes.iter().map(|(prefix, namespace)| (&**prefix, &**namespace));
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

    pub(super) fn explain_triple(
        &mut self,
        triple: TripleRef<'_>,
        most: usize,
    ) -> Result<(Vec<Claim>, Summary), Error> {
        let triple = self.intern(triple)?;
        let inference = self.inference_for(triple);
        let is_entailment = matches!(inference, Inference::Entailed(_));
        let mut derivation = self.run(|base| base.derive(triple, &inference));
        // The closure under a rule set is all that was asked for, and it does not follow the Direct Semantics.
        let meaning = if is_entailment { self.run(|base| base.meaning_of(triple)) } else { TripleMeaning::NotLogical };
        // A conclusion of the user's rules would be its own justification.
        let is_concluded =
            derivation.holds() && self.base.conclusions().is_some_and(|all| all.triples.contains(triple));
        let (mut claim, mut summary) = match meaning {
            TripleMeaning::Axiom(axiom) if !is_concluded => {
                let (mut claims, summary) = self.explain_goals(vec![Goal::Axioms(vec![axiom])], most);
                (claims.remove(0), summary)
            }
            _ => (Claim::open(None), self.preamble().clone()),
        };
        if meaning == TripleMeaning::NotLogical && is_entailment && !derivation.holds() {
            let found = self.run(|base| base.derive_by_all_engines(&mut derivation));
            summary.add_gaps(gaps::rendered(&found, &|node| self.base.sources().render(node)));
        }
        if derivation.holds() && claim.found.justifications.is_empty() {
            summary.clear_gaps();
        } else if meaning == TripleMeaning::Unmapped {
            let text = "the triple is no axiom of OWL 2 DL, so only the rules were asked";
            summary.add_gap(Gap::new(GapKind::Question, text));
        }
        claim.found.are_all |= meaning == TripleMeaning::NotLogical && !is_concluded && summary.is_complete();
        claim.derivation = Some(derivation);
        claim.is_triple = true;
        Ok((vec![claim], summary.followed_by(Summary { engines: vec![Engine::Rl], ..Summary::default() })))
    }

    /// What is to be inferred when a triple is asked about, without the user's rules.
    fn inference_for(&self, triple: Triple) -> Inference {
        let chosen = self.reasoner.goal.as_ref().map(Inference::base).filter(|&goal| *goal != Inference::Nothing);
        let mut inference = chosen.cloned().unwrap_or_default();
        if let Inference::Entailed(kinds) = &mut inference
            && triple[1] == DIFFERENT_FROM
        {
            kinds.insert(Kind::DifferentFrom);
        }
        inference
    }

    fn intern(&mut self, triple: TripleRef<'_>) -> Result<Triple, Error> {
        let texts = [text::of(triple.subject), text::of(triple.predicate), text::of(triple.object)];
        for term in &texts {
            if text::Kind::of(term) == text::Kind::Blank && self.base.factory().dictionary.find(term).is_none() {
                let fault = Fault::new(PLACE, format_args!("there is no blank node {term}"));
                return Err(Error::Query(fault.with_hint("use the label that `materialize` or a query gives it")));
            }
        }
        Ok(texts.map(|text| self.base.asked_term(&text)))
    }
}
