"""The mathematics of each tile family, behind one interface. NumPy only; knows no millimeters or files."""
