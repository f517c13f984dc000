"""One question to a reasoner: an ontology and a task."""

from dataclasses import dataclass
from pathlib import Path

from tests.differential.reduction import is_reducible, refutation
from tests.differential.restrictions import is_valid
from tests.differential.syntax import Term, document, head

TASKS = ("check", "classify", "realize", "materialize", "entails")


@dataclass(frozen=True)
class Case:
    """`conclusion` is the axiom that `entails` asks about. With `el`, the case must stay in OWL 2 EL."""

    name: str
    task: str
    axioms: tuple[Term, ...]
    conclusion: Term | None = None
    el: bool = False

    @property
    def asked(self) -> tuple[Term, ...]:
        return () if self.conclusion is None else (self.conclusion,)

    def premise(self) -> str:
        return document(self.axioms, also_declare=self.asked)

    def for_peer(self) -> tuple[str, str]:
        """The task of a peer's batch that settles this case, and the ontology to run it on."""
        if self.conclusion is not None:
            return "consistency", document([*self.axioms, *refutation(self.axioms, self.conclusion)], self.asked)
        return "consistency" if self.task == "check" else self.task, self.premise()

    def is_valid(self) -> bool:
        if not is_valid(self.axioms, el=self.el):
            return False
        if self.conclusion is None:
            return True
        together = [*self.axioms, self.conclusion]
        if head(self.conclusion) == "DatatypeDefinition":
            defined = self.conclusion[:2]
            together = [self.conclusion if axiom[:2] == defined else axiom for axiom in self.axioms]
            if self.conclusion not in together:
                return False
        return is_valid(together, el=self.el) and is_reducible(self.axioms, self.conclusion)

    def save(self, folder: Path) -> list[Path]:
        """Writes the premise and, if there is one, the conclusion."""
        folder.mkdir(parents=True, exist_ok=True)
        texts = {folder / f"{self.name}.ofn": self.premise()}
        if self.asked:
            texts[folder / f"{self.name}.conclusion.ofn"] = document(self.asked, name="conclusion")
        for path, text in texts.items():
            path.write_text(text, encoding="utf-8")
        return list(texts)
