//! Which locations touch.
//!
//! Sweeps address *cells*. On a grid these are the voxels of the mask's box, padded by one, so that a neighbour is
//! a fixed offset away and never outside. Elsewhere a cell is a location.

use std::cell::Cell;
use std::ops::BitOr;

use job::{Result, refuse};

use crate::Grid;

pub struct Neighbours {
    cell_of_location: Vec<u32>,
    location_of_cell: Vec<u32>,
    pub(crate) links: Links,
    /// Of each cell, where extents are areas and not counts.
    areas: Option<Vec<f64>>,
}

pub(crate) enum Links {
    Faces(Offsets<6>),
    Edges(Offsets<18>),
    Corners(Offsets<26>),
    Listed(Lists),
}

const NO_LOCATION: u32 = u32::MAX;

pub(crate) trait Adjacency {
    fn each(&self, cell: u32, visit: impl FnMut(u32));

    /// A function that gives, for a cell, the OR of `look_up` over its neighbours' `values`.
    #[inline(always)]
    fn union<T: Copy, R: Default + Copy + BitOr<Output = R>>(
        &self,
        values: &[Cell<T>],
        look_up: impl Fn(T) -> R,
    ) -> impl Fn(u32) -> R {
        move |cell| {
            let mut union = R::default();
            self.each(cell, |other| union = union | look_up(values[other as usize].get()));
            union
        }
    }
}

/// Ascending.
pub(crate) struct Offsets<const COUNT: usize>([i32; COUNT]);

impl<const COUNT: usize> Adjacency for Offsets<COUNT> {
    #[inline(always)]
    fn each(&self, cell: u32, mut visit: impl FnMut(u32)) {
        for offset in self.0 {
            visit(cell.wrapping_add_signed(offset));
        }
    }

    /// One shifted view per offset, all of one length, so that a single bounds check serves every neighbour.
    #[inline(always)]
    fn union<T: Copy, R: Default + Copy + BitOr<Output = R>>(
        &self,
        values: &[Cell<T>],
        look_up: impl Fn(T) -> R,
    ) -> impl Fn(u32) -> R {
        let reach = self.0[COUNT - 1] as usize;
        let length = values.len() - 2 * reach;
        let mut views = [values; COUNT];
        for k in 0..COUNT {
            views[k] = &values[reach.wrapping_add_signed(self.0[k] as isize)..][..length];
        }
        move |cell| {
            let mut union = R::default();
            for k in 0..COUNT {
                union = union | look_up(views[k][..length][(cell as usize).wrapping_sub(reach)].get());
            }
            union
        }
    }
}

/// The neighbours of cell i are `cells[starts[i]..starts[i + 1]]`.
pub(crate) struct Lists {
    starts: Vec<u32>,
    cells: Vec<u32>,
}

impl Adjacency for Lists {
    #[inline(always)]
    fn each(&self, cell: u32, mut visit: impl FnMut(u32)) {
        let listed = self.starts[cell as usize] as usize..self.starts[cell as usize + 1] as usize;
        self.cells[listed].iter().for_each(|&other| visit(other));
    }
}

/// Evaluates `$body` with `$adjacency` bound to the concrete kind of links, so that inner loops are unrolled.
macro_rules! with_adjacency {
    ($neighbours:expr, $adjacency:ident => $body:expr) => {
        match &$neighbours.links {
            $crate::neighbours::Links::Faces($adjacency) => $body,
            $crate::neighbours::Links::Edges($adjacency) => $body,
            $crate::neighbours::Links::Corners($adjacency) => $body,
            $crate::neighbours::Links::Listed($adjacency) => $body,
        }
    };
}
pub(crate) use with_adjacency;

impl Neighbours {
    /// Voxels that share a face (`connectivity` 6), also an edge (18), or also a corner (26).
    pub fn on_grid(grid: &Grid, connectivity: u32) -> Result<Self> {
        let (first, size) = grid.bounds();
        // One empty layer serves both as the end of a row or plane and as the start of the next.
        let (row, plane) = (size[0] + 1, (size[0] + 1) * (size[1] + 1));
        let margin = plane + row + 1;
        if plane as f64 * (size[2] + 2) as f64 > f64::from(1 << 30) {
            refuse!(LimitExceeded, ["mask"], "The box around the mask holds over 2³⁰ voxels, too many to cluster.");
        }
        let cell = |location| {
            let [i, j, k] = grid.indices(location);
            (margin + (i - first[0]) + (j - first[1]) * row + (k - first[2]) * plane) as u32
        };
        let (row, plane) = (row as i32, plane as i32);
        let links = match connectivity {
            6 => Links::Faces(offsets(1, row, plane)),
            18 => Links::Edges(offsets(2, row, plane)),
            26 => Links::Corners(offsets(3, row, plane)),
            _ => refuse!(InvalidOption, [], "Connectivity must be 6, 18 or 26, not {connectivity}."),
        };
        let cells = 2 * margin + plane as usize * size[2];
        Ok(Self::new((0..grid.voxels.len()).map(cell).collect(), cells, links))
    }

    /// Any graph. A link works both ways, and may be given more than once.
    pub fn linked(locations: usize, mut links: Vec<[u32; 2]>, areas: Option<Vec<f64>>) -> Self {
        links.retain(|[a, b]| a != b);
        links.extend(links.clone().iter().map(|&[a, b]| [b, a]));
        links.sort_unstable();
        links.dedup();
        let starts = (0..=locations as u32).map(|cell| links.partition_point(|link| link[0] < cell) as u32).collect();
        let lists = Lists { starts, cells: links.iter().map(|link| link[1]).collect() };
        Self { areas, ..Self::new((0..locations as u32).collect(), locations, Links::Listed(lists)) }
    }

    fn new(cell_of_location: Vec<u32>, cells: usize, links: Links) -> Self {
        let mut location_of_cell = vec![NO_LOCATION; cells];
        for (location, &cell) in cell_of_location.iter().enumerate() {
            location_of_cell[cell as usize] = location as u32;
        }
        Self { cell_of_location, location_of_cell, links, areas: None }
    }

    pub fn locations(&self) -> usize {
        self.cell_of_location.len()
    }

    pub fn each_neighbour(&self, location: usize, mut visit: impl FnMut(usize)) {
        with_adjacency!(self, adjacency => adjacency.each(self.cell_of_location[location], |cell| {
            let neighbour = self.location_of_cell[cell as usize];
            if neighbour != NO_LOCATION {
                visit(neighbour as usize);
            }
        }));
    }

    pub(crate) fn areas(&self) -> Option<&[f64]> {
        self.areas.as_deref()
    }

    pub(crate) fn cell_count(&self) -> usize {
        self.location_of_cell.len()
    }

    pub(crate) fn cells(&self) -> &[u32] {
        &self.cell_of_location
    }

    #[inline]
    pub(crate) fn location(&self, cell: u32) -> usize {
        self.location_of_cell[cell as usize] as usize
    }
}

/// The steps that change at most `axes` of the three indices.
fn offsets<const COUNT: usize>(axes: i32, row: i32, plane: i32) -> Offsets<COUNT> {
    let steps = (0..27).map(|code| [code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1]);
    let allowed = steps.filter(|step: &[i32; 3]| (1..=axes).contains(&step.iter().map(|d| d.abs()).sum()));
    let offsets: Vec<i32> = allowed.map(|[i, j, k]| i + j * row + k * plane).collect();
    Offsets(std::array::from_fn(|i| offsets[i]))
}
