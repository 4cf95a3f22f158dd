//! Check that a PDE solver converges at the order that the theory promises.
