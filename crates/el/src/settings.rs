//! The engine's thresholds.

/// When one method takes over from another. No setting changes what an answer says.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// An inert concept with more nearest triggers above it than this is stored itself, which bounds the copying.
    pub most_nearest_triggers: usize,
    /// A context with more subsumers than this drops those that no rule will read again.
    pub large_context: u64,
    /// Contexts are started so many at a time, which keeps their queues short.
    pub contexts_per_wave: usize,
    /// A thread takes so many active contexts at a time. Fewer are not worth a second thread.
    pub contexts_per_task: usize,
    /// Each round of the bisimulation looks one link further. If more are needed, no individuals share a context.
    pub bisimulation_rounds: usize,
    /// Up to this many properties, their hierarchy is also kept as a matrix of bits.
    pub largest_property_matrix: usize,
    /// A later question with more subexpressions and automaton states than this is compiled with the theory.
    pub largest_query: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            most_nearest_triggers: 24,
            large_context: 512,
            contexts_per_wave: 8192,
            contexts_per_task: 32,
            bisimulation_rounds: 16,
            largest_property_matrix: 4096,
            largest_query: 512,
        }
    }
}
