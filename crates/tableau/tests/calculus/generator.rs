//! Seeded random axioms of OWL 2 DL over a few names. `:t` and `:u` are the properties that need not be simple.

pub struct Generator {
    state: u64,
    /// Which of nominals, counting, inverses, data, chains and the rarer constructs are used.
    features: usize,
}

pub const CLASSES: [&str; 5] = [":A", ":B", ":C", ":D", ":E"];
pub const INDIVIDUALS: [&str; 4] = [":a", ":b", ":c", ":d"];
pub const LITERALS: [&str; 5] =
    ["\"0\"^^xsd:integer", "\"1\"^^xsd:integer", "\"2\"^^xsd:integer", "\"x\"", "\"true\"^^xsd:boolean"];

const NOMINALS: usize = 1;
const COUNTING: usize = 2;
const INVERSES: usize = 4;
const DATA: usize = 8;
const CHAINS: usize = 16;
const RARE: usize = 32;

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut generator = Self { state: seed, features: 0 };
        generator.features = generator.below(64) | (generator.below(64) & (COUNTING | INVERSES));
        generator
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((self.state ^ (self.state >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 33) as usize % bound
    }

    fn pick(&mut self, all: &[&str]) -> String {
        all[self.below(all.len())].to_owned()
    }

    fn has(&self, feature: usize) -> bool {
        self.features & feature != 0
    }

    fn property(&mut self, is_simple: bool) -> String {
        let name =
            self.pick(if is_simple || !self.has(CHAINS) { &[":r", ":s"] } else { &[":r", ":s", ":t", ":t", ":u"] });
        if self.has(INVERSES) && self.below(3) == 0 { format!("ObjectInverseOf({name})") } else { name }
    }

    fn range(&mut self) -> String {
        match self.below(6) {
            0 => self.pick(&["xsd:integer", "xsd:boolean", "xsd:string", "rdfs:Literal"]),
            1 => format!("DataComplementOf({})", self.range()),
            2 => format!("DataOneOf({} {})", self.pick(&LITERALS), self.pick(&LITERALS)),
            3 => format!("DataUnionOf({} {})", self.range(), self.range()),
            _ => {
                let low = self.pick(&LITERALS[..2]);
                let high = self.pick(&LITERALS[1..3]);
                format!("DatatypeRestriction(xsd:integer xsd:minInclusive {low} xsd:maxInclusive {high})")
            }
        }
    }

    pub fn class(&mut self, depth: usize) -> String {
        let Some(less) = depth.checked_sub(1) else { return self.pick(&CLASSES) };
        let bound = self.pick(&["Min", "Max", "Max", "Exact"]);
        match self.below(21) {
            0 | 1 => format!("ObjectIntersectionOf({} {})", self.class(less), self.class(less)),
            2 | 3 => format!("ObjectUnionOf({} {})", self.class(less), self.class(less)),
            4 => format!("ObjectComplementOf({})", self.class(less)),
            5..=7 => format!("ObjectSomeValuesFrom({} {})", self.property(false), self.class(less)),
            8 | 9 => format!("ObjectAllValuesFrom({} {})", self.property(false), self.class(less)),
            10 | 11 if self.has(COUNTING) => {
                format!("Object{bound}Cardinality({} {} {})", 1 + self.below(2), self.property(true), self.class(less))
            }
            12 if self.has(COUNTING) => {
                format!("Object{bound}Cardinality({} {})", 1 + self.below(3), self.property(true))
            }
            13 if self.has(NOMINALS) => format!("ObjectOneOf({} {})", self.pick(&INDIVIDUALS), self.pick(&INDIVIDUALS)),
            14 if self.has(NOMINALS) => format!("ObjectHasValue({} {})", self.property(false), self.pick(&INDIVIDUALS)),
            15 if self.has(RARE) => format!("ObjectHasSelf({})", self.property(true)),
            16 if self.has(DATA) => {
                format!("Data{}ValuesFrom({} {})", self.pick(&["Some", "All"]), self.pick(&[":p", ":q"]), self.range())
            }
            17 if self.has(DATA) => {
                format!("Data{bound}Cardinality({} {} {})", 1 + self.below(2), self.pick(&[":p", ":q"]), self.range())
            }
            _ => self.pick(&CLASSES),
        }
    }

    pub fn axiom(&mut self) -> String {
        let first = self.pick(&INDIVIDUALS);
        let second = self.pick(&INDIVIDUALS);
        match self.below(32) {
            0..=6 => format!("SubClassOf({} {})", self.class(0), self.class(2)),
            7 | 8 => format!("SubClassOf({} {})", self.class(2), self.class(1)),
            9..=11 => format!("EquivalentClasses({} {})", self.class(0), self.class(2)),
            12 => format!("DisjointClasses({} {})", self.class(0), self.class(1)),
            13 | 14 => format!("ClassAssertion({} {first})", self.class(2)),
            15 | 16 => format!("ObjectPropertyAssertion({} {first} {second})", self.property(false)),
            17 => format!("SubObjectPropertyOf({} {})", self.property(true), self.property(false)),
            18 => {
                format!("ObjectProperty{}({} {})", self.pick(&["Domain", "Range"]), self.property(false), self.class(1))
            }
            19 | 20 if self.has(COUNTING) => format!("FunctionalObjectProperty({})", self.property(true)),
            21 if first != second => format!(
                "{}({first} {second})",
                self.pick(&["DifferentIndividuals", "DifferentIndividuals", "SameIndividual"])
            ),
            22 if self.has(CHAINS) => format!("TransitiveObjectProperty({})", self.pick(&[":t", ":u"])),
            23 | 24 if self.has(CHAINS) => match self.below(3) {
                0 => format!("SubObjectPropertyOf(ObjectPropertyChain(:t {}) :t)", self.property(true)),
                1 => format!("SubObjectPropertyOf(ObjectPropertyChain({} :t) :u)", self.property(true)),
                _ => format!(
                    "SubObjectPropertyOf(ObjectPropertyChain({} {}) :t)",
                    self.property(true),
                    self.property(true)
                ),
            },
            25 if self.has(RARE) => {
                let kind = self.pick(&["Reflexive", "Irreflexive", "Asymmetric", "Symmetric"]);
                format!("{kind}ObjectProperty({})", self.property(true))
            }
            26 if self.has(RARE) => match self.below(5) {
                0 => format!("DisjointObjectProperties({} {})", self.property(true), self.property(true)),
                1 => format!("NegativeObjectPropertyAssertion({} {first} {second})", self.property(false)),
                2 => format!("HasKey({} ({}) ())", self.class(1), self.property(false)),
                3 => format!("HasKey({} () (:p))", self.class(0)),
                _ => format!(
                    "SubClassOf({} ObjectAllValuesFrom(owl:topObjectProperty {}))",
                    self.class(0),
                    self.class(1)
                ),
            },
            27 | 28 if self.has(DATA) => {
                format!("DataPropertyAssertion({} {first} {})", self.pick(&[":p", ":q"]), self.pick(&LITERALS))
            }
            29 if self.has(DATA) => {
                self.pick(&["FunctionalDataProperty(:p)", "SubDataPropertyOf(:q :p)", "DisjointDataProperties(:p :q)"])
            }
            30 => format!("SubClassOf(owl:Thing {})", self.class(2)),
            _ => self.axiom(),
        }
    }

    /// Like an anatomy: definitions over transitive properties that are used both ways, and a few other axioms.
    pub fn anatomy(&mut self) -> String {
        const PROPERTIES: [&str; 9] = [
            "TransitiveObjectProperty(:t)",
            "TransitiveObjectProperty(:t)",
            "SubObjectPropertyOf(:r :t)",
            "SubObjectPropertyOf(:s :r)",
            "SubObjectPropertyOf(:t :u)",
            "SubObjectPropertyOf(ObjectPropertyChain(ObjectInverseOf(:t) :t) :u)",
            "SubObjectPropertyOf(ObjectPropertyChain(:t :u) :u)",
            "SubObjectPropertyOf(ObjectPropertyChain(:s :t) :t)",
            "SymmetricObjectProperty(:s)",
        ];
        self.features = INVERSES | CHAINS;
        let mut axioms: Vec<String> = (0..self.below(5)).map(|_| self.pick(&PROPERTIES)).collect();
        let classes = 6 + self.below(8);
        let kinds = 16 + self.below(14);
        for _ in 0..8 + self.below(14) {
            let [a, b, c, d] = [(); 4].map(|()| format!(":C{}", self.below(classes)));
            let any = self.property(false);
            let other = self.property(false);
            let simple = self.property(true);
            let some = format!("ObjectSomeValuesFrom({any} {c})");
            let count = 1 + self.below(3);
            axioms.push(match self.below(kinds) {
                0..=5 => format!("SubClassOf({a} {some})"),
                6 | 7 => format!("SubClassOf({a} {b})"),
                8..=10 => format!("EquivalentClasses({a} ObjectIntersectionOf({b} {some}))"),
                11 => format!("SubClassOf(ObjectIntersectionOf({some} ObjectSomeValuesFrom({other} {d})) {a})"),
                12 => format!("SubClassOf(ObjectSomeValuesFrom({other} ObjectIntersectionOf({b} {some})) {a})"),
                13 => format!("SubClassOf(ObjectSomeValuesFrom({other} {some}) {a})"),
                14 => format!("SubClassOf({a} ObjectAllValuesFrom({any} {b}))"),
                15 => format!("ObjectPropertyDomain({any} {a})"),
                16 | 17 => format!("DisjointClasses({a} {})", self.pick(&[&b, &some])),
                18..=20 => format!("SubClassOf({a} ObjectUnionOf({b} {}))", self.pick(&[&d, &some])),
                21 => format!("SubClassOf({a} ObjectHasSelf({simple}))"),
                22 => format!("FunctionalObjectProperty({simple})"),
                23..=25 => format!("SubClassOf({a} ObjectMinCardinality({count} {simple} {b}))"),
                26 | 27 => format!("SubClassOf({a} ObjectMaxCardinality({count} {simple}))"),
                _ => format!("SubClassOf({a} ObjectMaxCardinality({count} {simple} {b}))"),
            });
        }
        axioms.join("\n")
    }

    /// Existential restrictions that run back into their parents, under bounds of one.
    pub fn folded(&mut self) -> String {
        let axiom = |_| {
            let [r, s] = [(); 2].map(|()| self.pick(&[":r", ":r", "ObjectInverseOf(:r)", "ObjectInverseOf(:r)", ":s"]));
            let [a, b, c] = [(); 3].map(|()| self.class(0));
            let [i, j] = [(); 2].map(|()| self.pick(&INDIVIDUALS));
            match self.below(16) {
                0 | 1 => format!("SubClassOf({a} ObjectSomeValuesFrom({r} ObjectSomeValuesFrom({s} {b})))\n"),
                2 | 3 => format!("SubClassOf({a} ObjectSomeValuesFrom({r} ObjectIntersectionOf({b} {c})))\n"),
                4 | 5 => format!("EquivalentClasses({a} ObjectSomeValuesFrom({r} {b}))\n"),
                6 | 7 => format!("FunctionalObjectProperty({r})\n"),
                8 => format!("SubClassOf({a} ObjectMaxCardinality(1 {r} {b}))\n"),
                9 => format!("SubObjectPropertyOf({r} {s})\n"),
                10 => format!("ClassAssertion({a} {i})\n"),
                11 => format!("ObjectPropertyAssertion({r} {i} {j}) ClassAssertion({a} {i})\n"),
                12 => format!("SubClassOf({a} ObjectHasValue({r} {i}))\n"),
                13 => format!("SubClassOf({a} ObjectUnionOf({b} ObjectAllValuesFrom({r} {c})))\n"),
                _ => format!("SubClassOf({a} ObjectSomeValuesFrom({r} {b}))\n"),
            }
        };
        (0..8).map(axiom).collect()
    }

    /// Chains that can go down to unnamed elements and come back, or leave them by a nominal.
    pub fn family(&mut self) -> String {
        self.features = INVERSES;
        let axiom = |_| {
            let [r, s] = [(); 2].map(|()| self.property(true));
            let [a, b, c] = [(); 3].map(|()| self.pick(&CLASSES[..3]));
            let [i, j] = [(); 2].map(|()| self.pick(&INDIVIDUALS));
            match self.below(20) {
                0..=3 => format!("SubClassOf({a} ObjectSomeValuesFrom({r} {b}))\n"),
                4..=6 => format!("ClassAssertion({a} {i})\n"),
                7 | 8 => format!("ObjectPropertyAssertion({r} {i} {j})\n"),
                9 | 10 => format!("SubObjectPropertyOf(ObjectPropertyChain({r} {s}) :t)\n"),
                11 => "SubObjectPropertyOf(ObjectPropertyChain(:r ObjectInverseOf(:r)) :t)\n".to_owned(),
                12 => "SubObjectPropertyOf(ObjectPropertyChain(:r :t ObjectInverseOf(:r)) :u)\n".to_owned(),
                13 => format!("SubObjectPropertyOf(ObjectPropertyChain({r} :t {s}) :u)\n"),
                14 => format!("TransitiveObjectProperty({})\n", self.pick(&[":t", ":u"])),
                15 => format!("SubClassOf({a} ObjectHasValue({r} {i}))\n"),
                16 => format!("SubClassOf({a} ObjectUnionOf({b} ObjectSomeValuesFrom({r} {c})))\n"),
                17 => format!("FunctionalObjectProperty({r})\n"),
                18 => format!("SubClassOf({a} ObjectHasSelf({r}))\n"),
                _ => format!("SubClassOf({a} ObjectAllValuesFrom({r} {b}))\n"),
            }
        };
        (0..14).map(axiom).collect()
    }

    /// Axioms that name no individual, and three copies of some assertions with a few more between the copies.
    pub fn population(&mut self) -> String {
        self.features &= !NOMINALS;
        let is_general =
            |axiom: &String| !["Assertion", "Individual", "HasKey", "top"].iter().any(|it| axiom.contains(it));
        let count = 2 + self.below(7);
        let mut axioms: Vec<String> = std::iter::repeat_with(|| self.axiom()).filter(is_general).take(count).collect();
        for _ in 0..self.below(3) {
            let [a, b, c, d] = [(); 4].map(|()| self.class(0));
            let role = self.property(false);
            let case = |class| format!("SubClassOf(ObjectSomeValuesFrom({role} {class}) {d})");
            axioms.extend([format!("SubClassOf({a} ObjectUnionOf({b} {c}))"), case(&b), case(&c)]);
        }
        for _ in 0..if self.has(DATA) { self.below(6) } else { 0 } {
            let [a, b] = [(); 2].map(|()| self.class(0));
            let [p, q] = [(); 2].map(|()| self.pick(&[":p", ":q", ":f"]));
            let value = self.pick(&LITERALS[..3]);
            let role = self.property(false);
            axioms.push(match self.below(8) {
                0 | 1 => format!("SubClassOf({a} DataHasValue({p} {value}))"),
                2 => format!("SubClassOf({a} ObjectUnionOf({b} DataSomeValuesFrom({p} xsd:integer)))"),
                3 => format!(
                    "SubClassOf({a} ObjectUnionOf(ObjectAllValuesFrom({role} {a}) ObjectAllValuesFrom({role} {b})))"
                ),
                4 => format!("FunctionalDataProperty({p})"),
                5 if p != q => format!("DisjointDataProperties({p} {q})"),
                6 => format!("HasKey({a} () ({p}))"),
                _ => format!("SubDataPropertyOf({p} {q}) FunctionalDataProperty({q})"),
            });
        }
        let shared = 3 + self.below(6);
        for number in 0..shared + self.below(4) {
            let [one, other] = [(); 2].map(|()| self.pick(&INDIVIDUALS));
            let kind = self.below(16);
            let class = self.class(usize::from(kind == 0));
            let role = self.property(false);
            let property = self.pick(&[":p", ":q", ":f"]);
            let offset = self.below(4);
            let copies =
                if number < shared { vec![(0, 0), (1, 1), (2, 2)] } else { vec![(self.below(3), self.below(3))] };
            axioms.extend(copies.into_iter().map(|(i, j)| match kind {
                0..=4 => format!("ClassAssertion({class} {one}{i})"),
                5 if one != other => format!("DifferentIndividuals({one}{i} {other}{j})"),
                6 if one != other && number >= shared => format!("SameIndividual({one}{i} {other}{j})"),
                7..=10 if self.has(DATA) => {
                    format!("DataPropertyAssertion({property} {one}{i} \"{}\"^^xsd:integer)", offset + i)
                }
                _ => format!("ObjectPropertyAssertion({role} {one}{i} {other}{j})"),
            }));
        }
        axioms.join("\n")
    }

    pub fn ontology(&mut self) -> String {
        (0..3 + self.below(12)).map(|_| self.axiom() + "\n").collect()
    }
}
