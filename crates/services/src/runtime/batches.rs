//! Dividing bulk work into commits: large enough to spread the cost of syncing, and short enough to let other writers in.

/// People per commit.
pub(crate) const BATCH: usize = 100;
/// Deleting a row costs SurrealDB several times what inserting it does.
const DELETIONS_PER_BATCH: usize = 40;

/// Batches that stay short although each item deletes so many assignments. Every batch has one item at least.
pub(crate) fn batches<T>(items: &[T], deletions: impl Fn(&T) -> usize) -> Vec<&[T]> {
    batches_of(BATCH, items, deletions)
}

/// The same for items that are one assignment each. A new person takes about as many rows as three of those.
pub(crate) fn assignment_batches<T>(items: &[T], deletions: impl Fn(&T) -> usize) -> Vec<&[T]> {
    batches_of(3 * BATCH, items, deletions)
}

fn batches_of<T>(size: usize, mut items: &[T], deletions: impl Fn(&T) -> usize) -> Vec<&[T]> {
    let mut batches = Vec::new();
    while !items.is_empty() {
        let mut sum = 0;
        let fitting = items.iter().take(size).take_while(|item| {
            sum += deletions(item);
            sum <= DELETIONS_PER_BATCH
        });
        let (batch, rest) = items.split_at(fitting.count().max(1));
        batches.push(batch);
        items = rest;
    }
    batches
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn deletions_shorten_a_batch() {
        let sizes = |items: &[usize]| Vec::from_iter(batches(items, |count| *count).iter().map(|batch| batch.len()));
        assert_eq!(sizes(&[0; 250]), [100, 100, 50]);
        assert_eq!(sizes(&[10; 9]), [4, 4, 1]);
        assert_eq!(sizes(&[0, 200, 0, 1]), [1, 1, 2]);
    }
}
