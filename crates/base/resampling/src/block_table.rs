//! Builds a block tree from a column of block labels, or from a table with a column per level.

use std::collections::BTreeMap;

use job::{Result, refuse};
use numeric::Matrix;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Block;

const MAX_LEVELS: usize = 64;

/// What shuffles may move: subjects within their block, blocks as wholes, or both.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum BlockMode {
    Within,
    Whole,
    Both,
}

impl Block {
    /// A row per subject. One column holds labels. Several run from the root to the leaves: a positive index lets
    /// that block's children swap, and a negative one fixes their order.
    pub fn from_table(table: &Matrix, mode: Option<BlockMode>) -> Result<Self> {
        if table.columns() == 1 {
            return from_labels(table.values(), mode.unwrap_or(BlockMode::Within));
        }
        if mode.is_some() {
            refuse!(InvalidBlocks, ["blocks"], "A block tree's signs say what may move, so leave out `blockMode`.");
        }
        if table.columns() > MAX_LEVELS {
            refuse!(LimitExceeded, ["blocks"], "A block tree may have at most {MAX_LEVELS} columns.");
        }
        if let Some(at) = table.values().iter().position(|&index| index == 0.0 || index.fract() != 0.0) {
            let (row, column) = (at / table.columns() + 1, at % table.columns() + 1);
            refuse!(
                InvalidBlocks,
                ["blocks"],
                "Row {row}, column {column} of the block tree must be a whole number other than 0."
            );
        }
        if let Some(row) = (0..table.rows()).find(|&row| table[(row, 0)].abs() != table[(0, 0)].abs()) {
            refuse!(
                InvalidBlocks,
                ["blocks"],
                "The first column of a block tree is its root and holds one index, but row {} differs from row 1. \
                 Put a column of -1 in front.",
                row + 1
            );
        }
        branch(table, 0, &Vec::from_iter(0..table.rows() as u32))
    }

    fn has_shape_of(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Group { swap, children }, Self::Group { swap: theirs, children: others }) => {
                swap == theirs
                    && children.len() == others.len()
                    && children.iter().zip(others).all(|(own, other)| own.has_shape_of(other))
            }
            _ => matches!((self, other), (Self::Row(_), Self::Row(_))),
        }
    }
}

fn of_rows(swap: bool, rows: &[u32]) -> Block {
    Block::Group { swap, children: rows.iter().copied().map(Block::Row).collect() }
}

fn from_labels(labels: &[f64], mode: BlockMode) -> Result<Block> {
    let mut members: BTreeMap<u64, Vec<u32>> = BTreeMap::new();
    (0..).zip(labels).for_each(|(row, label)| members.entry((label + 0.0).to_bits()).or_default().push(row));
    // In order of appearance, so that the shuffles do not depend on how the blocks are named.
    let mut blocks: Vec<Vec<u32>> = members.into_values().collect();
    blocks.sort();
    if let Some(other) = blocks.iter().find(|block| mode != BlockMode::Within && block.len() != blocks[0].len()) {
        refuse!(
            InvalidBlocks,
            ["blocks"],
            "Blocks that move as wholes must be of one size, but that of row 1 has {} rows and that of row {} has {}. \
             For unequal sizes give the labels as `families`.",
            blocks[0].len(),
            other[0] + 1,
            other.len()
        );
    }
    let children = blocks.iter().map(|rows| of_rows(mode != BlockMode::Whole, rows)).collect();
    Ok(Block::Group { swap: mode != BlockMode::Within, children })
}

/// The block that `rows` share in `column`.
fn branch(table: &Matrix, column: usize, rows: &[u32]) -> Result<Block> {
    let index = |row: u32, column: usize| table[(row as usize, column)];
    let swap = index(rows[0], column) > 0.0;
    if let Some(other) = rows.iter().find(|&&row| (index(row, column) > 0.0) != swap) {
        let (first, other, column) = (rows[0] + 1, other + 1, column + 1);
        refuse!(
            InvalidBlocks,
            ["blocks"],
            "Rows {first} and {other} give one block opposite signs in column {column}."
        );
    }
    if column + 1 == table.columns() {
        return Ok(of_rows(swap, rows));
    }
    let mut members: BTreeMap<u64, Vec<u32>> = BTreeMap::new();
    rows.iter().for_each(|&row| members.entry(index(row, column + 1).abs() as u64).or_default().push(row));
    // The last column may number the subjects themselves.
    if column + 2 == table.columns() && members.len() == rows.len() {
        return Ok(of_rows(swap, &members.into_values().flatten().collect::<Vec<_>>()));
    }
    let children = members.values().map(|rows| branch(table, column + 1, rows)).collect::<Result<Vec<_>>>()?;
    if let Some(odd) = children.iter().find(|child| swap && !child.has_shape_of(&children[0])) {
        refuse!(
            InvalidBlocks,
            ["blocks"],
            "The positive index in column {} lets the blocks of rows {} and {} swap, but they differ in size or \
             structure. Make the index negative, or put unlike blocks under different indices.",
            column + 1,
            children[0].rows()[0] + 1,
            odd.rows()[0] + 1
        );
    }
    Ok(Block::Group { swap, children })
}
