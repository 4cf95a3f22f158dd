//! Read a table of numbers as people save or type it.
