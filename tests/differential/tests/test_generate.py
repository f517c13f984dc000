import unittest

from tests.differential.families.family import DL_KINDS, EL_KINDS
from tests.differential.generate import FAMILIES, cases
from tests.differential.reduction import refutation
from tests.differential.restrictions import is_valid
from tests.differential.simplify import with_simpler_expressions
from tests.differential.syntax import head, parse, render, walk

EL_CONSTRUCTORS = {
    *EL_KINDS,
    *("ObjectIntersectionOf", "ObjectSomeValuesFrom", "ObjectHasValue", "ObjectHasSelf", "ObjectOneOf"),
    *("DataIntersectionOf", "DataSomeValuesFrom", "DataHasValue", "DataOneOf", ""),
}


class GenerateTest(unittest.TestCase):
    def test_a_case_depends_on_the_seed_and_not_on_the_other_tasks(self) -> None:
        for family in FAMILIES:
            self.assertEqual(list(cases(family, 1, ["entails"])), list(cases(family, 1))[4:])
            self.assertNotEqual(next(cases(family, 1)).axioms, next(cases(family, 2)).axioms)

    def test_cases_and_their_refutations_are_valid(self) -> None:
        for case in (case for family in FAMILIES for seed in range(25) for case in cases(family, seed, ["entails"])):
            with self.subTest(case.name):
                self.assertTrue(case.is_valid())
                self.assertTrue(is_valid([*case.axioms, *refutation(case.axioms, case.asked[0])]))
                self.assertEqual(parse(" ".join(map(render, case.axioms))), case.axioms)

    def test_el_has_all_of_the_profile_and_shrinks_within_it(self) -> None:
        found = [case for seed in range(80) for case in cases("el", seed, ["entails"])]
        found += [simpler for case in found[:30:3] for simpler in with_simpler_expressions(case)]
        terms = (term for case in found for term in walk(*case.axioms, *case.asked))
        self.assertEqual({head(term) for term in terms if not isinstance(term, str)}, EL_CONSTRUCTORS)

    def test_every_kind_of_axiom_is_asked_about(self) -> None:
        missing = set(DL_KINDS)
        for case in (case for seed in range(3000) for case in cases("dl", seed, ["entails"])):
            missing -= set(map(head, walk(*case.asked)))
            if not missing:
                return
        self.fail(missing)
