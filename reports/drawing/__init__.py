"""Pictures: schematics, plots and the paper's 19 charts."""
