"""The spectre, by the substitution of Smith, Myers, Kaplan and Goodman-Strauss."""
