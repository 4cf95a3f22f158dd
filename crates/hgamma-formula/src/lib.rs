//! Parse, differentiate and evaluate formulas over arrays of points.
