//! Why an update needs a full run.

/// Why an update needs a full run. A variant with a text names a triple or a term, as the user would write it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fallback {
    /// The state was read from a store, or made for one update only.
    #[error("no closure is kept from an earlier run in this process")]
    NoClosure,
    /// The store's inferred graph is for other triples, or for another goal.
    #[error("the inferred graph of the store was not current")]
    StaleStore,
    /// The goal is the closure under a W3C rule set.
    #[error("the closure under a rule set is not maintained")]
    Ruleset,
    /// The goal has rules of the user.
    #[error("the conclusions of users' rules are not maintained")]
    UserRules,
    /// The ontology has SWRL rules.
    #[error("the conclusions of SWRL rules are not maintained")]
    SwrlRules,
    /// The goal has `owl:differentFrom`.
    #[error("inferred owl:differentFrom is not maintained")]
    Differences,
    /// An engine for axioms was asked for.
    #[error("only the results of the engine rl are maintained, and another was asked for")]
    ForcedEngine,
    /// The last run found a contradiction.
    #[error("the ontology was inconsistent")]
    Inconsistent,
    /// The last run left questions open, or was cancelled.
    #[error("the last full run was incomplete")]
    Incomplete,
    /// A list that an axiom needs cannot be read.
    #[error("the ontology has a broken list")]
    BrokenList,
    /// The rules are not complete for the ontology.
    #[error("the ontology is outside OWL 2 RL by more than harmless existential restrictions")]
    OutsideRl,
    /// The hierarchies depend on the assertions in a way that is not followed.
    #[error("the ontology has nominals through which assertions can change the hierarchies")]
    Nominals,
    /// An instance of a rule is no plain rule over triples.
    #[error("an axiom uses the vocabulary of OWL as data, or has too long a list")]
    UnsupportedAxiom,
    /// The rules need two terms for one name.
    #[error("an individual with the name of a class or a property is equal to another")]
    EqualPuns,
    /// Equality reaches something else than a plain individual.
    #[error("{0} is equal to another term, and is a class, a property, a literal or a part of an axiom")]
    EqualNonIndividual(String),

    /// An added file has parts that the reader passed over.
    #[error("a part of an added file could not be read")]
    UnreadInput,
    /// The dictionary has grown so much that its unused terms should be freed.
    #[error("so many terms have come since the last full run that the unused ones are to be freed")]
    ManyNewTerms,
    /// A changed triple belongs to the schema, or breaks a restriction.
    #[error("{0} is no plain assertion")]
    NotAnAssertion(String),
    /// A changed triple has a class or a property whose kind or presence in the signature depends on it.
    #[error("{0} has a class or a property that is new, has several roles, or is undeclared and falls out of use")]
    SignatureChanges(String),
    /// A changed triple has an object that would bring or take a warning or a gap.
    #[error("{0} has an object that is ill-typed, of an unknown datatype, or of the wrong kind for its property")]
    UnfitObject(String),
    /// A fact that rules were specialised to comes or goes.
    #[error("the change reaches the schema, at {0}")]
    SchemaChanges(String),
    /// A rule that concludes false has a match.
    #[error("the change leads to a clash")]
    Clash,
    /// A rule compares or passes on a literal whose value has another spelling.
    #[error("a rule reads {0}, whose value has several spellings")]
    SeveralSpellings(String),
    /// A class with an alias has members, so that the closure has its triples under another name than the result.
    #[error("a class that has members is also a datatype, or has a name that OWL reserves")]
    AliasedClass,
    /// The classes of a nominal, or the links to it, may have changed the hierarchies.
    #[error("the change reaches an individual that a superclass names, and may change the hierarchies")]
    NominalChanges,
    /// Delete and rederive has used up its budget.
    #[error("the change has so many consequences that a full run is quicker")]
    TooManySteps,
}
