//! What has been computed, a vector at a time, at points of a lattice.

use crate::error::Result;
use crate::memory;

pub(super) struct Memo<T>(Vec<(i32, T)>);

impl<T: Copy> Memo<T> {
    pub(super) fn new() -> Self {
        Self(Vec::new())
    }

    pub(super) fn at<const N: usize>(
        &mut self,
        points: [i32; N],
        compute: impl FnOnce() -> Result<[T; N]>,
    ) -> Result<[T; N]> {
        let known = points.map(|point| self.get(point));
        if let Some(first) = known[0].filter(|_| known.iter().all(Option::is_some)) {
            return Ok(known.map(|result| result.unwrap_or(first)));
        }
        let results = compute()?;
        points.into_iter().zip(results).try_for_each(|entry| memory::push(&mut self.0, entry))?;
        Ok(results)
    }

    pub(super) fn get(&self, point: i32) -> Option<T> {
        self.0.iter().rfind(|entry| entry.0 == point).map(|entry| entry.1)
    }
}
