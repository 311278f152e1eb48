//! Charts, colour maps and animations as PNG, SVG and GIF. No physics.
