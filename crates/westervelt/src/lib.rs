//! Finite elements for Westervelt's equation of nonlinear acoustics.
