"""Parts to meshes and plates."""
