"""The mathematics: Reitebuch's direct construction. NumPy only; knows no millimeters or files."""
