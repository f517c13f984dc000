//! Running spareval on a dataset, with the joins in order and the workarounds in place.

use spareval::{DeleteInsertQuad, QueryEvaluationError, QueryResults, QueryableDataset};
use surnia_tables::Cancellation;

use crate::plan::{self, Demand};
use crate::workarounds::checkpoints;
use crate::workarounds::interrupt::{self, Guard, Monitored};
use crate::workarounds::merge::Merge;
use crate::{Modify, Query, algebra};

pub(crate) fn query<'a>(
    query: &Query,
    dataset: impl QueryableDataset<'a>,
) -> Result<QueryResults<'a>, QueryEvaluationError> {
    let guard = Guard::new(query.cancellation.as_ref(), query.options.trust);
    let mut algebra = query.algebra.clone();
    let (graphs, pattern) = algebra::clauses(&mut algebra);
    let evaluator = checkpoints::insert(pattern, &query.options.evaluator, guard.as_ref());
    // The samples are taken from the dataset's own default graph.
    if graphs.is_none() {
        plan::order_joins(pattern, Demand::All, &dataset, None);
    }
    let mut prepared = evaluator.prepare(&algebra);
    let dataset = Monitored::new(Merge::new(dataset, prepared.dataset_mut())?, guard.clone());
    match guard {
        Some(guard) => guard.catch(|| prepared.execute(dataset)).map(interrupt::catch_in_results),
        None => prepared.execute(dataset),
    }
}

/// The quads that a `DELETE` and `INSERT` gives, solution by solution.
pub(crate) fn modify<'a, D: QueryableDataset<'a>>(
    modify: Modify,
    dataset: D,
    cancellation: Option<&Cancellation>,
) -> Result<impl Iterator<Item = Result<DeleteInsertQuad, QueryEvaluationError>> + use<'a, D>, QueryEvaluationError> {
    let Modify { delete, insert, using, mut pattern, base, options } = modify;
    let guard = Guard::new(cancellation, options.trust);
    let evaluator = checkpoints::insert(&mut pattern, &options.evaluator, guard.as_ref());
    if using.is_none() {
        plan::order_joins(&mut pattern, Demand::All, &dataset, None);
    }
    let mut prepared = evaluator.prepare_delete_insert(delete, insert, base, using, &pattern);
    let dataset = Monitored::new(Merge::new(dataset, prepared.dataset_mut())?, guard.clone());
    let changes = match guard {
        Some(guard) => guard.catch(|| prepared.execute(dataset))?,
        None => prepared.execute(dataset)?,
    };
    Ok(interrupt::catch_in_items(changes))
}
