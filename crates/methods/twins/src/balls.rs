//! The locations within a distance of each location, nearest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use job::{Result, Room, Watch};
use numeric::norm;
use space::{Grid, Neighbours};

use crate::geometry::Geometry;

/// What distances are measured in.
#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    /// The shortest side of a voxel, or the mean length of an edge.
    Step,
    World,
}

pub enum Balls {
    /// `occupants` holds each location plus 1 in a box that is padded by the radius, and `places` each one's place there.
    Lattice {
        occupants: Vec<u32>,
        places: Vec<u32>,
        offsets: Vec<(isize, f64)>,
    },
    Listed {
        starts: Vec<usize>,
        members: Vec<(u32, f64)>,
    },
}

fn apart(a: [f64; 3], b: [f64; 3]) -> f64 {
    norm(&[a[0] - b[0], a[1] - b[1], a[2] - b[2]])
}

impl Balls {
    pub fn new(
        geometry: &Geometry,
        locations: usize,
        (radius, unit): (f64, Unit),
        room: Room,
        watch: &Watch,
    ) -> Result<Self> {
        if let Some(grid) = geometry.parts.grid() {
            return Self::on_grid(grid, radius, unit, room);
        }
        let graph = geometry.neighbours(26)?.unwrap_or_else(|| Neighbours::linked(locations, Vec::new(), None));
        Self::along_edges(geometry, &graph, (radius, unit), room, watch)
    }

    fn on_grid(grid: &Grid, radius: f64, unit: Unit, room: Room) -> Result<Self> {
        let (first, size) = grid.bounds();
        let shortest = (0..3).filter(|&axis| size[axis] > 1).map(|axis| grid.spacing(axis)).reduce(f64::min);
        let unit = shortest.filter(|_| unit == Unit::Step).unwrap_or(1.0);
        let reach = [0, 1, 2].map(|axis| ((radius * unit / grid.spacing(axis)).ceil() as usize).min(size[axis] - 1));
        let padded = [0, 1, 2].map(|axis| size[axis] + 2 * reach[axis]);
        room.per_thread(4.0 * padded.iter().map(|&length| length as f64).product::<f64>(), 0.0)?;
        let strides = [1, padded[0], padded[0] * padded[1]];
        let (mut occupants, mut places) = (vec![0; strides[2] * padded[2]], Vec::new());
        for location in 0..grid.voxels.len() {
            let indices = grid.indices(location);
            let place: usize = (0..3).map(|axis| (indices[axis] - first[axis] + reach[axis]) * strides[axis]).sum();
            occupants[place] = location as u32 + 1;
            places.push(place as u32);
        }
        let (span, mut offsets) = (|axis: usize| -(reach[axis] as isize)..=reach[axis] as isize, Vec::new());
        for step in span(2).flat_map(|z| span(1).flat_map(move |y| span(0).map(move |x| [x, y, z]))) {
            let mm = [0, 1, 2].map(|row| (0..3).map(|axis| grid.affine[row][axis] * step[axis] as f64).sum());
            if norm(&mm) / unit <= radius {
                offsets.push(((0..3).map(|axis| step[axis] * strides[axis] as isize).sum(), norm(&mm) / unit));
            }
        }
        offsets.sort_by(|a, b| a.1.total_cmp(&b.1));
        Ok(Self::Lattice { occupants, places, offsets })
    }

    /// By Dijkstra's shortest paths. Voxels that lie beside meshes keep their straight distances.
    fn along_edges(
        geometry: &Geometry,
        graph: &Neighbours,
        (radius, unit): (f64, Unit),
        room: Room,
        watch: &Watch,
    ) -> Result<Self> {
        let locations = graph.locations();
        let points = Vec::from_iter((0..locations).map(|location| geometry.point(location)));
        let is_voxel = Vec::from_iter((0..locations).map(|location| geometry.parts.place(location).voxel.is_some()));
        let length = |a: usize, b: usize| points[a].zip(points[b]).map_or(1.0, |(a, b)| apart(a, b));
        let (mut side, mut sum, mut edges) = (f64::INFINITY, 0.0, 0.0);
        for location in (0..locations).filter(|&location| points[location].is_some()) {
            graph.each_neighbour(location, |other| match is_voxel[location] {
                true => side = side.min(length(location, other)),
                false => (sum, edges) = (sum + length(location, other), edges + 1.0),
            });
        }
        let (mut starts, mut members) = (vec![0], Vec::new());
        let (mut reached_from, mut queue) = (vec![usize::MAX; locations], BinaryHeap::new());
        for centre in 0..locations {
            watch.check()?;
            room.per_thread(32.0 * members.len() as f64, 0.0)?;
            let step = if is_voxel[centre] { side } else { sum / edges };
            let unit = if unit == Unit::Step && points[centre].is_some() && step > 0.0 { step } else { 1.0 };
            // The bits of numbers that are not negative sort as the numbers do.
            queue.push(Reverse((0f64.to_bits(), centre)));
            while let Some(Reverse((bits, location))) = queue.pop() {
                if std::mem::replace(&mut reached_from[location], centre) == centre {
                    continue;
                }
                let distance = f64::from_bits(bits);
                members.push((location as u32, distance));
                graph.each_neighbour(location, |other| {
                    let (from, so_far) = if is_voxel[centre] { (centre, 0.0) } else { (location, distance) };
                    let further = so_far + length(from, other) / unit;
                    if reached_from[other] != centre && further <= radius {
                        queue.push(Reverse((further.to_bits(), other)));
                    }
                });
            }
            members[starts[centre]..].sort_by(|a, b| a.1.total_cmp(&b.1));
            starts.push(members.len());
        }
        Ok(Self::Listed { starts, members })
    }

    /// Visits those nearer than `radius` with their distances, the centre among them.
    #[inline(always)]
    pub fn each(&self, centre: usize, radius: f64, mut visit: impl FnMut(usize, f64)) {
        match self {
            Self::Lattice { occupants, places, offsets } => {
                for &(offset, distance) in offsets.iter().take_while(|offset| offset.1 < radius) {
                    if let Some(other) = occupants[(places[centre] as usize).wrapping_add_signed(offset)].checked_sub(1)
                    {
                        visit(other as usize, distance);
                    }
                }
            }
            Self::Listed { starts, members } => {
                let near = members[starts[centre]..starts[centre + 1]].iter().take_while(|member| member.1 < radius);
                near.for_each(|&(other, distance)| visit(other as usize, distance));
            }
        }
    }
}
