//! Parallel loops whose results do not depend on the number of threads.
//!
//! The loops pass their work on as a `&dyn Fn`, so that rayon's generic code is not compiled again for each caller.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

pub use rayon::join;
use rayon::prelude::*;

pub use crate::chunk::ranges;
use crate::chunk_length;

/// The input of one task, and later its output.
struct Task<T, R> {
    input: Option<T>,
    output: Option<R>,
}

/// Calls `work` on each item, as a task of its own, and returns the results in order.
pub fn map<T: Send, R: Send>(items: impl IntoIterator<Item = T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    let mut tasks = Vec::new();
    for item in items {
        tasks.push(Mutex::new(Task { input: Some(item), output: None }));
    }
    run_tasks(tasks.len(), &|index| {
        let mut task = tasks[index].lock().unwrap_or_else(PoisonError::into_inner);
        task.output = task.input.take().map(&work);
    });
    let mut results = Vec::with_capacity(tasks.len());
    for task in tasks {
        results.extend(task.into_inner().unwrap_or_else(PoisonError::into_inner).output);
    }
    results
}

/// Calls `work` on each item, and returns the error of the first item that fails. Later items may then be skipped.
pub fn try_for_each<T: Send, E: Send>(items: Vec<T>, work: impl Fn(T) -> Result<(), E> + Sync) -> Result<(), E> {
    let first_failure = AtomicUsize::new(usize::MAX);
    let outcomes = map(items.into_iter().enumerate(), |(index, item)| {
        if first_failure.load(Ordering::Relaxed) < index {
            return Ok(());
        }
        work(item).inspect_err(|_| _ = first_failure.fetch_min(index, Ordering::Relaxed))
    });
    outcomes.into_iter().collect()
}

/// The `value` at each index below `count`. All cores write the result, because the first access to new memory is slow.
#[inline(never)]
pub fn tabulate<T: Send>(count: usize, value: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    indices(count).map(value).collect()
}

/// The indices below `count`, split no finer than the chunks of a vector of that length.
pub fn indices(count: usize) -> impl IndexedParallelIterator<Item = usize> {
    (0..count).into_par_iter().with_min_len(chunk_length(count) / 2 + 1)
}

fn run_tasks(count: usize, task: &(dyn Fn(usize) + Sync)) {
    if count == 1 { task(0) } else { (0..count).into_par_iter().for_each(task) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_their_items() {
        assert_eq!(map(ranges(7, 3), |range| range.sum::<usize>()), [3, 12, 6]);
        assert!(map(ranges(0, 3), |range| range).is_empty());
    }

    #[test]
    fn the_error_is_that_of_the_first_item_that_fails() {
        let fails_from =
            |first: usize| try_for_each(Vec::from_iter(0..500), |k| if k < first { Ok(()) } else { Err(k) });
        assert_eq!([0, 137, 500].map(fails_from), [Err(0), Err(137), Ok(())]);
    }
}
