//! Fields of auxiliary sources at one complex frequency.
