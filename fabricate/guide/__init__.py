"""guide.html: the tiling, the BOM and the sheets as one page to lay from. Its HTML, CSS and script are in `page/`."""
