import unittest

from tests.differential import canonical
from tests.differential.answer import INCONSISTENT, Answer, Status, disagree
from tests.differential.canonical import NOTHING, SAME_AS, THING, TYPE
from tests.differential.syntax import BASE, OWL, RDFS, parse

SUB, EQUIVALENT = f"{RDFS}subClassOf", f"{OWL}equivalentClass"


class CanonicalTest(unittest.TestCase):
    def test_literals_are_skipped_and_other_text_is_refused(self) -> None:
        text = '<a> <p> "x ."@en .\n# remark\n_:b <p> _:c.\n<a> <p> <b> .\n'
        self.assertEqual(list(canonical.read(text)), [("_:b", "p", "_:c"), ("a", "p", "b")])
        self.assertRaises(ValueError, list, canonical.read("consistent"))

    def test_the_hierarchy_is_closed(self) -> None:
        triples = [("a", SUB, "b"), ("b", EQUIVALENT, "c"), ("d", SUB, "e"), ("e", SUB, NOTHING)]
        expected = {"a\tb", "a\tc", "b\tc", "c\tb", f"d\t{NOTHING}", f"e\t{NOTHING}"}
        self.assertEqual(canonical.hierarchy(triples), expected)

    def test_what_is_above_thing_is_above_everything(self) -> None:
        self.assertEqual(canonical.hierarchy([("a", EQUIVALENT, THING), ("b", SUB, THING)]), {f"{THING}\ta", "b\ta"})
        self.assertEqual(canonical.hierarchy([(THING, SUB, NOTHING)]), INCONSISTENT)

    def test_assertions_are_between_names(self) -> None:
        ignored = [("a", TYPE, THING), ("a", SAME_AS, "a"), ("a", "p", "_:b"), ("c", SUB, "d")]
        facts = canonical.assertions([*ignored, ("a", TYPE, "c"), ("a", "p", "b")])
        self.assertEqual(facts, {f"a\t{TYPE}\tc", "a\tp\tb"})
        self.assertEqual(canonical.types(facts), {"a\tc"})

    def test_a_stated_inverse_is_turned_round(self) -> None:
        axioms = parse("ObjectPropertyAssertion(ObjectInverseOf(:r0) :i0 :i1)")
        self.assertEqual(list(canonical.stated(axioms)), [(f"{BASE}i1", f"{BASE}r0", f"{BASE}i0")])

    def test_an_incomplete_answer_need_only_be_sound(self) -> None:
        theirs = Answer(Status.COMPLETE, frozenset({"a\tb", f"c\t{NOTHING}"}))
        self.assertTrue(disagree(Answer(Status.COMPLETE, frozenset({"a\tb"})), theirs))
        self.assertFalse(disagree(Answer(Status.INCOMPLETE, frozenset({"c\ta"})), theirs))
        self.assertTrue(disagree(Answer(Status.INCOMPLETE, frozenset({"b\ta"})), theirs))
