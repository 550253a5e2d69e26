//! Where the agents are: given points, position files, generated points and grids; and the graphs on which they meet.

#[cfg(feature = "positions")]
mod file;
mod graph;
mod grid;
pub mod layouts;
mod population;
#[cfg(feature = "proptest")]
mod strategy;

#[cfg(feature = "positions")]
pub use file::PositionFile;
pub use graph::{Family, Graph, GraphSetting};
pub use grid::Grid;
pub use population::{Population, points_text};

/// What a check covers: one [`Population`], or every placement on a [`Grid`]. Both convert into it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Placements {
    /// One set of positions.
    One(Population),
    /// All sets of positions on a grid.
    All(Grid),
}

impl From<Population> for Placements {
    fn from(population: Population) -> Self {
        Self::One(population)
    }
}

impl From<Grid> for Placements {
    fn from(grid: Grid) -> Self {
        Self::All(grid)
    }
}
