"""The command line. Libraries are imported by the command that needs them, so that help comes at once."""
