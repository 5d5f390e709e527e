//! Loops on all cores. Results come in the order of the input, so they do not depend on the number
//! of threads.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

pub(crate) fn map_in_parallel<T: Sync, U: Send>(
    items: &[T],
    map: impl Fn(&T) -> U + Sync,
) -> Vec<U> {
    map_indices(items.len(), &|index| map(&items[index]))
}

/// The result for each index below `count`. Work that only one thread could do stays on this one, which is
/// quicker than waking another.
pub(crate) fn map_indices<U: Send>(count: usize, map: &(dyn Fn(usize) -> U + Sync)) -> Vec<U> {
    if count == 1 || rayon::current_num_threads() == 1 {
        return (0..count).map(map).collect();
    }
    let slots: Vec<Mutex<Option<U>>> = (0..count).map(|_| Mutex::new(None)).collect();
    for_each_index(count, &|index| {
        *slots[index].lock().unwrap_or_else(PoisonError::into_inner) = Some(map(index))
    });
    slots
        .into_iter()
        .filter_map(|slot| slot.into_inner().ok()?)
        .collect()
}

/// It is not generic, so rayon's scheduler is compiled once and not for every caller.
fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().for_each(work);
}
