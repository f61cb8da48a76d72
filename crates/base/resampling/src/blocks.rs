//! Exchangeability, as a tree of blocks over the subjects.

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Block {
    Row(u32),
    /// Children that may swap move as wholes, and must have the same shape.
    Group {
        swap: bool,
        children: Vec<Block>,
    },
}

impl Block {
    /// Any subject may take any other's place.
    pub fn free(subjects: usize) -> Self {
        Self::Group { swap: true, children: (0..subjects as u32).map(Self::Row).collect() }
    }

    /// The subjects, depth first.
    pub fn rows(&self) -> Vec<u32> {
        match self {
            Self::Row(row) => vec![*row],
            Self::Group { children, .. } => children.iter().flat_map(Self::rows).collect(),
        }
    }

    /// Numbers the subjects so that those who can take each other's place share a number.
    pub fn exchangeable_sets(&self) -> Vec<u32> {
        let mut sets = vec![0; self.rows().len()];
        let of_rows = self.orbits().into_iter().filter(|orbit| matches!(orbit.blocks[0], Self::Row(_)));
        for (number, orbit) in (0..).zip(of_rows) {
            orbit.blocks.iter().flat_map(|row| row.rows()).for_each(|row| sets[row as usize] = number);
        }
        sets
    }

    /// Whether every allowed permutation leaves each subject with its own label.
    pub fn keeps(&self, labels: &[u32]) -> bool {
        let mut label_of_set = vec![None; labels.len()];
        self.exchangeable_sets()
            .iter()
            .zip(labels)
            .all(|(&set, label)| *label_of_set[set as usize].get_or_insert(label) == label)
    }

    /// The sets of subjects whose signs flip together: the children of the highest blocks that allow swaps.
    pub(crate) fn flip_units(&self) -> Vec<Vec<u32>> {
        match self {
            Self::Row(_) => Vec::new(),
            Self::Group { swap: true, children } => children.iter().map(Self::rows).collect(),
            Self::Group { swap: false, children } => children.iter().flat_map(Self::flip_units).collect(),
        }
    }

    /// Families of blocks that permutations move only among themselves, children before their parents.
    pub(crate) fn orbits(&self) -> Vec<Orbit<'_>> {
        fn visit<'a>(blocks: Vec<&'a Block>, flips_whole: bool, orbits: &mut Vec<Orbit<'a>>) {
            if let Block::Group { swap, children } = blocks[0] {
                let child = |position: usize| blocks.iter().map(move |block| &block.children()[position]);
                if *swap {
                    visit((0..children.len()).flat_map(child).collect(), true, orbits);
                } else {
                    (0..children.len()).for_each(|position| visit(child(position).collect(), flips_whole, orbits));
                }
            }
            orbits.push(Orbit { blocks, flips_whole });
        }
        let mut orbits = Vec::new();
        visit(vec![self], false, &mut orbits);
        orbits
    }

    pub(crate) fn children(&self) -> &[Self] {
        match self {
            Self::Row(_) => &[],
            Self::Group { children, .. } => children,
        }
    }
}

pub(crate) struct Orbit<'a> {
    pub blocks: Vec<&'a Block>,
    /// Each block lies within one flip unit.
    pub flips_whole: bool,
}
