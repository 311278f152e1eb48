//! Fields of auxiliary and incident sources against time.
