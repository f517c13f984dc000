import tempfile
import unittest
from collections import Counter
from pathlib import Path

from benchmarks.robot import content
from benchmarks.robot.agreement import Outcome, verdict
from benchmarks.tests.test_command_line import invoke

MOCK = """#!/bin/sh
for last; do :; done
echo 'Ontology(SubClassOf(<urn:a> <urn:{}>) Declaration(Class(<urn:{}>)))' > "$last"
"""


class RobotTest(unittest.TestCase):
    def test_spelling_and_the_order_of_sets_do_not_count(self) -> None:
        short = """Prefix(:=<urn:>) Prefix(xsd:=<http://www.w3.org/2001/XMLSchema#>) Ontology(<urn:o> # a comment
            DisjointClasses(Annotation(:p "a (b) # c"^^xsd:string) Annotation(:p "d"@EN) :B :A))"""
        long = 'Ontology(<urn:o> DisjointClasses(Annotation(<urn:p> "d"@en) Annotation(<urn:p> "a (b) # c") <urn:A> <urn:B>))'
        self.assertEqual(content.statements(short), content.statements(long))
        self.assertEqual(len(content.statements(short)), 2)

    def test_annotations_and_the_order_of_lists_count(self) -> None:
        bodies = ("<urn:a> <urn:b>", "<urn:b> <urn:a>", 'Annotation(<urn:p> "x") <urn:a> <urn:b>')
        self.assertEqual(len(content.statements(f"Ontology({' '.join(f'SubClassOf({body})' for body in bodies)})")), 3)

    def test_a_clause_belongs_to_its_stanza(self) -> None:
        text = 'owl-axioms: x\n\n[Term]\nid: X:1\nis_a: X:2 {b="1", a="2"} ! two\n'
        self.assertEqual(content.clauses(text)[-1], "X:1 is_a: X:2 ['a=\"2\"', 'b=\"1\"'] ! two")

    def test_a_verdict_counts_both_ways(self) -> None:
        theirs = Outcome(False, Counter("abc"))
        self.assertEqual(verdict(theirs, theirs), "Same 3")
        self.assertEqual(verdict(theirs, Outcome(False, Counter("ade"))), "2 of 3 lacking, 2 more")
        self.assertEqual(verdict(theirs, Outcome(True, Counter())), "Only Surnia fails")

    def test_the_pipeline_passes_on_the_same_logical_axioms(self) -> None:
        for parent, expected in (("b", (0, "the same 1")), ("c", (1, "2 differ"))):
            with self.subTest(parent), tempfile.TemporaryDirectory() as folder:
                robot, surnia = Path(folder, "robot"), Path(folder, "surnia")
                for program, text in ((robot, MOCK.format("b", "x")), (surnia, MOCK.format(parent, "y"))):
                    program.write_text(text)
                    program.chmod(0o755)
                code, printed = invoke("robot", __file__, "--robot", str(robot), "--surnia", str(surnia))
                self.assertEqual(code, expected[0], printed)
                self.assertIn(expected[1], printed)
