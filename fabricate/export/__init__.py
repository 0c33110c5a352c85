"""One module a format, and the folder that the files go into. Writers make no geometric decisions."""
