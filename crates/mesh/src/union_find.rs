//! Disjoint sets of indices, for finding the connected components of a graph.

/// A partition of the indices below some count. The representative of each set is its smallest index.
pub struct UnionFind {
    /// The parent of each index, which is never a larger index.
    parents: Vec<u32>,
}

impl UnionFind {
    /// Puts each index below `count` in a set of its own.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    /// The representative of the set that contains `index`.
    #[inline]
    pub fn find(&mut self, mut index: u32) -> u32 {
        while self.parents[index as usize] != index {
            self.parents[index as usize] = self.parents[self.parents[index as usize] as usize];
            index = self.parents[index as usize];
        }
        index
    }

    /// Merges the sets of two indices.
    #[inline]
    pub fn union(&mut self, [first, second]: [u32; 2]) {
        let [first, second] = [self.find(first), self.find(second)];
        self.parents[first.max(second) as usize] = first.min(second);
    }

    /// The number of the set of each index. Sets are numbered from zero, in the order of their representatives.
    pub fn into_labels(self) -> Vec<u32> {
        let mut labels = self.parents;
        let mut count = 0;
        for index in 0..labels.len() {
            let is_representative = labels[index] as usize == index;
            labels[index] = if is_representative { count } else { labels[labels[index] as usize] };
            count += u32::from(is_representative);
        }
        labels
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_are_known_by_their_smallest_index() {
        let mut sets = UnionFind::new(6);
        for pair in [[5, 3], [4, 0], [3, 1]] {
            sets.union(pair);
        }
        assert_eq!([5, 4, 2].map(|index| sets.find(index)), [1, 0, 2]);
        assert_eq!(sets.into_labels(), [0, 1, 2, 1, 0, 1]);
    }
}
