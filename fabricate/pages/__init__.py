"""What people look at, laid out on pages: previews, the assembly map and templates."""
