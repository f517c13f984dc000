"""The command lines that are compared. Their inputs are named from the folder of the real files."""

from dataclasses import dataclass

PATO = "bio/pato.obo"
SO = "bio/so.obo"
CL = "bio/cl-edit/cl-edit.owl"
UBERON = "bio/cl-edit/imports/uberon_import.owl"
GO = "bio/cl-edit/imports/go_import.owl"
RO = "bio/ro-edit/ro-edit.owl"
CORE = "bio/ro-edit/components/core.owl"
KOALA = "dl/koala.owl"
UOBM = "abox/uobm/univ-bench-dl.owl"
LUBM = "abox/lubm-nt/univ-bench.nt"
WINE = "dl/wine.fss"

MALES = "extract --prefixes context.json --method BOT --term koala:Male"
BEYOND_ELK = "ELK misses some subsumptions"

FILES = {
    "labels.rq": "SELECT ?term ?label { ?term <http://www.w3.org/2000/01/rdf-schema#label> ?label }",
    "classes.rq": "SELECT ?class { ?class a <http://www.w3.org/2002/07/owl#Class> FILTER isIRI(?class) }",
    "none.rq": "SELECT ?term { ?term a <urn:none> }",
    "any.rq": "ASK { ?s ?p ?o }",
    "parents.rq": "CONSTRUCT { ?a <urn:is-a> ?b } { ?a <http://www.w3.org/2000/01/rdf-schema#subClassOf> ?b "
    "FILTER (isIRI(?a) && isIRI(?b)) }",
    "rename.ru": "PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> "
    "DELETE { ?term rdfs:label ?label } INSERT { ?term rdfs:comment ?label } WHERE { ?term rdfs:label ?label }",
    "terms.txt": "# Seeds\nUBERON:0002107 # liver\nUBERON:0000955\nUBERON:0000062\nBFO:0000050\n",
    "context.json": '{"@context": {"ex": "http://example.com/", '
    '"koala": "http://protege.stanford.edu/plugins/owl/owl-library/koala.owl#"}}',
    "notes.ttl": "<urn:notes> a <http://www.w3.org/2002/07/owl#Ontology> ; "
    '<http://www.w3.org/2000/01/rdf-schema#comment> "A note" .',
}


@dataclass(frozen=True)
class Case:
    """A chain, whose first command gets the input. Every file named `out*` is compared, and whether it fails."""

    input: str
    chain: str
    #: Why the results differ, where that is known and meant.
    cause: str = ""


def _to_file(input: str, chain: str, cause: str = "") -> Case:
    return Case(input, f"{chain} -o out.ofn", cause)


CASES = [
    _to_file(CL, "merge"),
    _to_file(RO, "merge --collapse-import-closure false"),
    _to_file(GO, f"merge -i {CORE} --include-annotations true"),
    _to_file(GO, "merge --inputs 'bio/cl-edit/imports/p*.owl'"),
    _to_file(GO, f"merge -i {UBERON} --annotate-defined-by true"),
    _to_file(GO, f"merge -i {UBERON} --annotate-derived-from true"),
    _to_file(RO, "merge --catalog bio/ro-edit/catalog-v001.xml"),
    *(Case(GO, f"convert -o out.{extension}") for extension in ("owl", "owx", "ttl", "json")),
    Case(RO, "convert -o out.owl"),
    Case(GO, "convert -o out.omn", "ROBOT declares built-in entities"),
    Case(SO, "convert --format obo -o out.obo"),
    Case(PATO, "convert -o out.obo"),
    Case(PATO, "convert --check false -o out.obo"),
    Case(PATO, "convert --clean-obo simple -o out.obo"),
    Case(CL, "merge convert --check false -o out.obo", "spaces at the ends of text, and nested definitions"),
    _to_file(CL, "reason", BEYOND_ELK),
    _to_file(
        CL, "merge reason -e asserted-only -t structural relax reduce", f"{BEYOND_ELK}, and ROBOT loses one axiom"
    ),
    _to_file(PATO, "reason"),
    _to_file(UBERON, "reason --exclude-tautologies all", BEYOND_ELK),
    _to_file(UBERON, "reason --exclude-tautologies all --reasoner hermit"),
    _to_file(GO, "reason --include-indirect true --remove-redundant-subclass-axioms false"),
    _to_file(GO, "reason --create-new-ontology true"),
    _to_file(GO, "reason --create-new-ontology-with-annotations true"),
    _to_file(GO, "reason --annotate-inferred-axioms true --exclude-owl-thing true"),
    _to_file(CL, "reason --exclude-duplicate-axioms true --exclude-external-entities true", BEYOND_ELK),
    _to_file(SO, "reason --reasoner structural"),
    _to_file(GO, "reason --reasoner emr"),
    _to_file(WINE, "reason --reasoner hermit --equivalent-classes-allowed none"),
    _to_file(WINE, "reason --reasoner hermit --equivalent-classes-allowed asserted-only"),
    Case(KOALA, "reason --reasoner hermit --dump-unsatisfiable out.ofn", "ROBOT's module has more assertions"),
    _to_file(WINE, "reason -r hermit --axiom-generators 'SubClass EquivalentClass ClassAssertion'"),
    _to_file(WINE, "reason -r hermit -A PropertyAssertion -s false"),
    _to_file(CORE, "reason -r hermit -A DisjointClasses -s false"),
    _to_file(UOBM, "reason -r hermit -A 'ObjectPropertyDomain ObjectPropertyRange InverseObjectProperties' -s false"),
    _to_file(
        UOBM, "reason -r hermit -A 'SubDataProperty EquivalentDataProperties DataPropertyCharacteristic' -s false"
    ),
    _to_file(GO, "reason -A 'SubObjectProperty EquivalentObjectProperty' -s false"),
    _to_file(UOBM, "reason -r hermit -A ObjectPropertyCharacteristic -s false", "ROBOT infers none"),
    _to_file(UBERON, "relax"),
    _to_file(
        WINE,
        "relax --enforce-obo-format true --include-subclass-of true --exclude-named-classes false",
        "ROBOT reads at most as some",
    ),
    _to_file(UBERON, "relax reduce"),
    _to_file(SO, "relax reduce --preserve-annotated-axioms true --include-subproperties true"),
    _to_file(SO, "reduce --named-classes-only true"),
    _to_file(GO, "materialize --term BFO:0000050"),
    _to_file(UBERON, "materialize --term-file terms.txt", BEYOND_ELK),
    _to_file(GO, "materialize"),
    _to_file(CL, "materialize --term RO:0002215", f"{BEYOND_ELK}, and ROBOT omits two entailed restrictions"),
    _to_file(LUBM, "materialize --reasoner hermit"),
    *(_to_file(UBERON, f"extract --method {method} --term-file terms.txt") for method in ("BOT", "TOP", "STAR")),
    _to_file(CL, "extract -m BOT --term CL:0000540 --imports exclude --output-iri urn:m -c true"),
    _to_file(GO, "extract -m BOT --term GO:0005634 --annotate-with-source true", "ROBOT annotates built-in entities"),
    _to_file(GO, "extract -m BOT --term GO:0"),
    _to_file(GO, "extract -m BOT --term GO:0 --force true"),
    *(_to_file(KOALA, f"{MALES} --individuals {which}") for which in ("include", "definitions", "exclude")),
    _to_file(KOALA, f"{MALES} --individuals minimal", "ROBOT counts owl:Thing as a class of the module"),
    Case(KOALA, "explain -r hermit --mode unsatisfiability --unsatisfiable list --explanation out.txt"),
    Case(KOALA, "explain -r hermit --axiom 'Koala SubClassOf Person' --max 2 convert -o out.ofn"),
    _to_file(CORE, "annotate -R -O urn:a -V urn:a:1 -a rdfs:label A -k dc:license obo:b -A notes.ttl"),
    _to_file(
        CORE, "annotate -l ex:a b en -t ex:c 1 xsd:int -e true -a ex:d '%{ontology_iri}' --add-prefixes context.json"
    ),
    *(
        Case(input, f"validate-profile --profile {profile}")
        for input, profile in ((CL, "DL"), (SO, "EL"), (GO, "EL"), (KOALA, "RL"), (WINE, "DL"), (RO, "DL"))
    ),
    Case(PATO, "validate-profile --profile DL", "the OWL API leaves the properties of an OBO header undeclared"),
    Case(GO, "query --query labels.rq out.csv --select labels.rq out.tsv -q any.rq out.txt -q none.rq out-none.csv"),
    Case(RO, "query --query classes.rq out.csv"),
    Case(RO, "query --use-graphs true --format tsv --query classes.rq out.txt"),
    Case(GO, "query --construct parents.rq out.nt"),
    _to_file(GO, "query --update rename.ru"),
    Case(GO, "verify --queries none.rq labels.rq --output-dir out"),
    Case(GO, "verify --queries labels.rq --fail-on-violation false --output-dir out"),
]
