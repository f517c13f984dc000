//! The optimisations, and the thresholds at which one method takes over from another.

/// Which optimisations are used. The answers are the same with any of them off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// Restrictions on the left of an inclusion become deterministic rules, not disjunctions.
    pub absorption: bool,
    /// Large at-least restrictions are lowered where that preserves satisfiability.
    pub cardinality_reduction: bool,
    /// An asserted literal is replaced by the set of the values that no data range distinguishes from it, and a key
    /// whose values all differ is dropped.
    pub value_partition: bool,
    /// The class expressions of a question extend the compiled theory. Otherwise both are compiled together.
    pub extension: bool,
    /// Deterministic consequences are derived once for all tests, in contexts.
    pub saturation: bool,
    /// An atom is only propagated into a successor's context if a rule can fire on it there.
    pub lazy_propagation: bool,
    /// A model is first sought by contexts that pick disjuncts, and only then by a completion graph.
    pub nondeterministic_contexts: bool,
    /// A successor is not expanded if any expanded node has a superset of its label and fits under its parent.
    pub subset_blocking: bool,
    /// The pseudo models of earlier tests can block a successor in the same way.
    pub satisfiability_cache: bool,
    /// If a blocker only needs the parent to have some concept, the search branches on that concept.
    pub blocking_assumptions: bool,
    /// A test starts from a complete graph of the assertions, with its branching decisions.
    pub completion_graph_caching: bool,
    /// What all disjuncts imply is added before one is chosen.
    pub common_consequences: bool,
    /// A choice that fails for one successor of an at-least restriction is not tried for its siblings.
    pub symmetry: bool,
    /// Before possible subsumers or types are tested one by one, a model is sought that refutes many at once.
    pub bulk_refutation: bool,
    /// A class that is completely defined by one told superclass is not tested.
    pub completely_defined: bool,
    /// A class is not tested for being below an expression if the expression is false in a known model of the class.
    pub model_checking: bool,
    /// The assertions of complex roles are bounded by the paths of one graph, and not tested from each individual.
    pub path_bounds: bool,
    /// From this many individuals on, they are realized by abstraction refinement.
    pub many_individuals: usize,
    /// Individuals whose bounds do not meet go into graphs with only those that can affect them.
    pub islands: bool,
    /// The most assertions that are put into one graph. This is a limit, not an optimisation.
    pub largest_graph: u64,
    /// A test that takes more node expansions and backjumps is postponed until the others are done. At least 1.
    pub first_effort: u64,
    /// The finer thresholds.
    pub limits: Limits,
}

/// Where an optimisation gives way to a plainer method. No value changes an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// A longer list of disjoint classes is split in halves, and not made into a rule for each pair. At least 2.
    pub pairwise_disjoint: usize,
    /// A data property with more literals that trigger rules gets a binary tree of choices.
    pub flat_literal_choices: usize,
    /// With more data ranges there is no value partition. No more than 128 count.
    pub partitioned_ranges: usize,
    /// When all contexts hold this many concepts, no core grows any more.
    pub context_concepts: usize,
    /// The same for the contexts of one run.
    pub run_concepts: usize,
    /// A run with more contexts waits for other such runs, since they mostly make the same contexts.
    pub concurrent_run_contexts: usize,
    /// Nondeterministic contexts end when the failed ones hold this many concepts more than the complete ones.
    pub wasted_concepts: usize,
    /// How often a nondeterministic context restarts.
    pub context_restarts: u8,
    /// A context with more links does not look for redundant ones.
    pub compared_links: usize,
    /// The most atoms that are propagated lazily. Each takes two bits in each context.
    pub lazy_atoms: usize,
    /// The satisfiability cache is emptied when it holds this many concepts.
    pub cached_concepts: usize,
    /// How many blockers are kept, and tried, under one key. At least 1.
    pub blockers_per_key: usize,
    /// Contexts and cache are emptied between questions when they hold this many concepts, on top of four times the
    /// most that one question has added.
    pub retained_concepts: usize,
    /// A preferred concept whose failure undoes more decisions than this is not tried again in that test.
    pub costly_backjump: usize,
    /// A clash whose dependency set is made of more unions than this is not carried over to siblings.
    pub symmetry_unions: usize,
    /// A postponed test gets this many times its last effort. At least 2.
    pub effort_growth: u64,
    /// A class whose test is postponed this often waits until the others are classified.
    pub easy_class_rounds: usize,
    /// When a test of an extension is postponed this often, the question is compiled with the theory.
    pub extension_rounds: u32,
    /// The effort for each assertion that a graph for path bounds may take.
    pub path_model_effort: u64,
    /// Following the paths of a model is taken to cost as much as this many tests.
    pub path_walk_cost: usize,
    /// How many models are built to lower the upper bound of abstraction refinement. At least 1.
    pub upper_bound_models: usize,
    /// What travels over more asserted edges than this is left to the islands. At least 1.
    pub refinement_rounds: usize,
    /// A representative whose test is postponed this often is left to the islands.
    pub representative_rounds: usize,
    /// A batch takes no further island once it has this many individuals.
    pub batch_individuals: usize,
}

impl Limits {
    const DEFAULT: Self = Self {
        pairwise_disjoint: 24,
        flat_literal_choices: 4,
        partitioned_ranges: 128,
        context_concepts: 150_000_000,
        run_concepts: 40_000_000,
        concurrent_run_contexts: 256,
        wasted_concepts: 4_000_000,
        context_restarts: 16,
        compared_links: 400,
        lazy_atoms: 16_384,
        cached_concepts: 100_000_000,
        blockers_per_key: 6,
        retained_concepts: 2_000_000,
        costly_backjump: 200,
        symmetry_unions: 20_000,
        effort_growth: 4,
        easy_class_rounds: 2,
        extension_rounds: 3,
        path_model_effort: 20,
        path_walk_cost: 8,
        upper_bound_models: 6,
        refinement_rounds: 200,
        representative_rounds: 3,
        batch_individuals: 64,
    };
}

impl Default for Limits {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Settings {
    /// The plain method.
    pub const PLAIN: Self = Self {
        absorption: false,
        cardinality_reduction: false,
        value_partition: false,
        extension: false,
        saturation: false,
        lazy_propagation: false,
        nondeterministic_contexts: false,
        subset_blocking: false,
        satisfiability_cache: false,
        blocking_assumptions: false,
        completion_graph_caching: false,
        common_consequences: false,
        symmetry: false,
        bulk_refutation: false,
        completely_defined: false,
        model_checking: false,
        path_bounds: false,
        many_individuals: usize::MAX,
        islands: false,
        largest_graph: u64::MAX,
        first_effort: u64::MAX,
        limits: Limits::DEFAULT,
    };
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            absorption: true,
            cardinality_reduction: true,
            value_partition: true,
            extension: true,
            saturation: true,
            lazy_propagation: true,
            nondeterministic_contexts: true,
            subset_blocking: true,
            satisfiability_cache: true,
            blocking_assumptions: true,
            completion_graph_caching: true,
            common_consequences: true,
            symmetry: true,
            bulk_refutation: true,
            completely_defined: true,
            model_checking: true,
            path_bounds: true,
            many_individuals: 500,
            islands: true,
            largest_graph: u64::MAX,
            first_effort: 5000,
            limits: Limits::DEFAULT,
        }
    }
}
